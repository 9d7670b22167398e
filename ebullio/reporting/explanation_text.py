"""An explanation in sentences and tables."""

from dataclasses import replace

from ebullio.errors import counted
from ebullio.evaluation.explanation import Explanation
from ebullio.evaluation.findings import Bound, Finding
from ebullio.evaluation.regimes import in_words
from ebullio.reporting.text_table import Listing, number


def with_texts(result: Explanation) -> Explanation:
    """The explanation with each finding's `regime` and `text` in words."""
    placed = (replace(finding, regime=_where(finding.rule, result)) for finding in result.findings)
    return replace(result, findings=[replace(finding, text=_sentence(finding, result)) for finding in placed])


def _where(rule: list[Bound], result: Explanation) -> str:
    return " and ".join(_condition(bound, result) for bound in rule) or "over all rows"


def _condition(bound: Bound, result: Explanation) -> str:
    if "equals" in bound:
        return in_words(bound["feature"], bound["equals"])
    words, low, high = result.words[bound["feature"]], bound["low"], bound["high"]
    if bound["feature"] == "horizontal":
        return "vertical tube" if low is None else words
    if low is None or high is None:
        return f"{words} < {high:g}" if low is None else f"{words} ≥ {low:g}"
    return f"{words} {low:g} to {high:g}"


def _sentence(finding: Finding, result: Explanation) -> str:
    if finding.both_ways:
        miss = "errs both ways, typically"
    elif result.measured:
        miss = "is too high" if finding.ratio > 1 else "is too low"
    else:
        miss = "is above the model" if finding.ratio > 1 else "is below the model"
    text = f"{finding.regime} ({counted(finding.rows, 'row')}, {counted(finding.rigs, 'rig')}): "
    text += f"it {miss} by a factor {finding.factor:.2f}"
    if finding.rigs > 1 and not finding.both_ways:
        least, most = sorted(ratio if finding.ratio > 1 else 1 / ratio for ratio in finding.ratio_range)
        text += f" ({least:.2f} to {most:.2f} by rig)"
    text += f", which is {finding.share:.0f} % of its squared error."
    for name, value in finding.switches.items():
        text += f" Its own formula switches at {result.words[name]} = {value:g}"
        text += f", and its error jumps there by a factor {finding.jump:.1f}." if finding.jump else "."
    if finding.drivers:
        pulls = zip(finding.drivers, finding.driver_factors, strict=True)
        text += f" The miss goes with {' and '.join(f'{result.words[name]} (×{size:.2f})' for name, size in pulls)}."
    if finding.best_method == result.subject:
        text += f" Even so, with an MAE of {finding.mae:.0f} %, no other method does better there."
    else:
        best = "does best" if result.measured else "is nearest to the model"
        text += (
            f" There {finding.best_method} {best}, with an MAE of {finding.best_mae:.0f} % against {finding.mae:.0f} %."
        )
    if finding.one_rig:
        text += f" This rests on one rig ({finding.leading_rig})."
    elif finding.agreeing_rigs < finding.rigs:
        text += f" {finding.agreeing_rigs} of the {finding.rigs} rigs agree."
    return text


def verdict(result: Explanation) -> list[str]:
    """A heading and the numbered findings, or one sentence if there are none."""
    unmeasured = f"the model (the table has no measured {result.data.target.name})"
    against = "the measurements" if result.measured else unmeasured
    if not result.findings:
        return [f"Against {against}, no regime in which {result.subject} misses by over 10 % held on rows left out."]
    listed = (f"{rank}. {finding.text}" for rank, finding in enumerate(result.findings, 1))
    return [f"Where {result.subject} misses, against {against}:", *listed]


def importance(result: Explanation) -> Listing:
    """A table of the factors' typical and extreme sizes, the largest first."""
    rows = [
        [result.words[name], f"{size:.1f}", f"{result.factors[name].min():.2f}", f"{result.factors[name].max():.2f}"]
        for name, size in result.importance.items()
        if size >= 0.05
    ]
    origin = f"the model {result.model}" if result.model else "small trees fitted to this table's errors"
    note = f"SHAP factors of {origin}. They show association, not cause: related features share the credit."
    return Listing(f"Factors on {result.subject}", ("factor", "typical size, %", "least", "greatest"), rows, note)


def one_row(result: Explanation, index: int) -> Listing:
    """A table that leads from one row's baseline, through its factors, to its prediction."""
    data, large = result.data, {name: size for name, size in result.row_factors(index).items() if abs(size - 1) >= 5e-4}
    rows = [[result.subject, number(result.baseline[index])]]
    rows += [[result.words[name], f"× {size:.3f}"] for name, size in large.items()]
    rows.append(["prediction", number(result.predicted[index])])
    if result.measured:
        rows.append(["measured", number(data.measured[index])])
    return Listing(f"{data.target.symbol} in {data.target.unit} at {data.places.where(index)}", ("", ""), rows)
