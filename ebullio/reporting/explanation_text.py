"""An explanation in sentences and tables."""

from dataclasses import replace

import numpy as np

from ebullio.data.measurements import Measurements
from ebullio.errors import counted
from ebullio.evaluation.explanation import Explanation
from ebullio.evaluation.findings import Bound, Finding
from ebullio.evaluation.regimes import in_words
from ebullio.models.parts.curve import RESIDUAL
from ebullio.reporting.text_table import Listing, number
from ebullio.tables.columns.quantities import COLUMNS, si_unit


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
    if by_rig := _by_rig(finding):
        text += f" ({by_rig})"
    text += f", which is {finding.share:.0f} % of its squared error."
    text = " ".join([text, *_switches(finding, result)])
    if finding.drivers:
        text += f" The miss goes with {' and '.join(_pulls(finding, result))}."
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


def _by_rig(finding: Finding) -> str:
    if finding.rigs == 1 or finding.both_ways:
        return ""
    least, most = sorted(ratio if finding.ratio > 1 else 1 / ratio for ratio in finding.ratio_range)
    return f"{least:.2f} to {most:.2f} by rig"


def _switches(finding: Finding, result: Explanation) -> list[str]:
    jump = f", and its error jumps there by a factor {finding.jump:.1f}" if finding.jump else ""
    return [
        f"Its own formula switches at {result.words[name]} = {at:g}{jump}." for name, at in finding.switches.items()
    ]


def _pulls(finding: Finding, result: Explanation) -> list[str]:
    pulls = zip(finding.drivers, finding.driver_factors, strict=True)
    return [f"{result.words[name]} (×{size:.2f})" for name, size in pulls]


def verdict(result: Explanation) -> list[str]:
    """How far off the correlation is on the whole, and how many findings hold across rigs."""
    unmeasured = f"the model (the table has no measured {result.data.target.name})"
    against = "the measurements" if result.measured else unmeasured
    mae = 100 * np.abs(result.baseline / result.data.measured - 1).mean()
    whole = f"Against {against}, {result.subject} has an MAE of {mae:.0f} %, pooled."
    if not result.findings:
        return [whole, "No regime in which it misses by over 10 % held on rows left out."]
    on_one = sum(finding.one_rig for finding in result.findings)
    counts = {"on several rigs": len(result.findings) - on_one, "on one rig, which may be that rig's own doing": on_one}
    seen = ", and in ".join(f"{counted(count, 'regime')} {words}" for words, count in counts.items() if count)
    return [whole, f"It misses in {seen}."]


def findings(result: Explanation) -> list[Listing]:
    """The table of findings, with a row for each; none if there are none."""
    rows, notes = [], []
    for index, finding in enumerate(result.findings):
        where = f"{_conditions(finding, result)}\n({_extent(index, result)})"
        share = f"{finding.share:.0f} %"
        rows.append([str(index + 1), where, _miss(finding, result), share, _support(finding), _best(finding, result)])
        notes += [f"On {index + 1}: {sentence}" for sentence in _switches(finding, result)]
    notes.append("The share is of the squared logarithmic error. The method is chosen in hindsight, on those rows.")
    best = "best method there" if result.measured else "nearest method there"
    headers = ("", "where", "which way,\nby what factor", "share\nof error", "rigs that\nagree", best)
    return [Listing(f"Where {result.subject} misses", headers, rows, "\n".join(notes), len(headers))] if rows else []


def _conditions(finding: Finding, result: Explanation) -> str:
    """The rule with its units, one condition to a line."""
    units = ("" if "equals" in bound else si_unit(bound["feature"]) for bound in finding.rule)
    lines = (f"{_condition(bound, result)} {unit}".strip() for bound, unit in zip(finding.rule, units, strict=True))
    return "\nand ".join(lines) or finding.regime


def _extent(index: int, result: Explanation) -> str:
    """How many rows a finding has, and how many of them the rules above it have too."""
    rows, count = result.finding_rows[index], counted(result.findings[index].rows, "row")
    ruled = {rank: own for rank, own in enumerate(result.finding_rows, 1) if result.findings[rank - 1].rule}
    if not result.findings[index].rule:  # it has all rows, and stands for what the rules leave
        return f"{count}; {(~np.any(list(ruled.values()), axis=0)).sum():,} in no other" if ruled else count
    shared = {rank: rows & own for rank, own in ruled.items() if rank <= index and (rows & own).any()}
    if not shared:
        return count
    return f"{count}; {np.any(list(shared.values()), axis=0).sum():,} also in {', '.join(map(str, shared))}"


def _miss(finding: Finding, result: Explanation) -> str:
    high, low = ("too high", "too low") if result.measured else ("above the model", "below the model")
    way = "off both ways" if finding.both_ways else high if finding.ratio > 1 else low
    return "\n".join(filter(None, [f"{way}, {finding.factor:.2f}", _by_rig(finding)]))


def _support(finding: Finding) -> str:
    return f"only one:\n{finding.leading_rig}" if finding.one_rig else f"{finding.agreeing_rigs} of {finding.rigs}"


def _best(finding: Finding, result: Explanation) -> str:
    if finding.best_method == result.subject:
        return f"none is better\nMAE {finding.mae:.0f} %"
    return f"{finding.best_method}\nMAE {finding.mae:.0f} → {finding.best_mae:.0f} %"


def details(result: Explanation) -> list[Listing]:
    """A table of each finding's rows as a rig is set, and of the groups with the largest factors there."""
    rows = []
    for rank, (finding, own) in enumerate(zip(result.findings, result.finding_rows, strict=True), 1):
        settings, pulls = _settings(result.data.take(np.flatnonzero(own))), "\n".join(_pulls(finding, result))
        rows.append([str(rank), _conditions(finding, result), settings, pulls or "–"])
    note = "A miss goes with the groups that have the largest SHAP factors on its rows. That shows no cause."
    headers = ("", "where", "its rows span", "the miss goes with")
    return [Listing("The rows of each finding", headers, rows, note, len(headers))] if rows else []


def _settings(data: Measurements) -> str:
    spans = {name: dict.fromkeys(map(number, span)) for name, span in data.ranges().items() if name in COLUMNS}
    return "\n".join(f"{name} {' to '.join(ends)} {si_unit(name)}".strip() for name, ends in spans.items())


def importance(result: Explanation) -> Listing:
    """A table of the factors' typical and extreme sizes, the largest first."""
    rows = [
        [result.words[name], f"{size:.1f}", f"{result.factors[name].min():.2f}", f"{result.factors[name].max():.2f}"]
        for name, size in result.importance.items()
        if size >= 0.05
    ]
    origin = f"the model {result.model}" if result.model else "small trees fitted to this table's errors"
    kind = "Exact SHAP factors" if result.form == RESIDUAL else "SHAP factors"
    note = (
        f"This ranking answers: {result.question} {kind} of {origin}. They show association, not cause: related "
        "features share the credit."
    )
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
