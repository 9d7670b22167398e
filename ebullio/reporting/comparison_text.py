"""The comparison of two stored results, in tables and sentences."""

from ebullio.errors import counted
from ebullio.evaluation.comparison import Comparison
from ebullio.evaluation.metrics import mae
from ebullio.evaluation.paired import Difference, pairs_by_curve
from ebullio.evaluation.validation import SPLITS
from ebullio.models.record import About
from ebullio.reporting.text_table import Listing, number, percent
from ebullio.reporting.training_text import seen_by_parent

_FACTS = ("mode", "baseline", "rows", "curves", "rigs", "simulated", "shared_weight", "local")
_OTHER_DATA = (
    "Their data differ, so their errors do not compare. Score both on one file: benchmark FILE --model A --model B."
)


def tables(result: Comparison) -> list[Listing]:
    """The two records side by side, the settings that differ, and the paired differences of the errors."""
    found = [_records(result)]
    if settings := result.differing_settings:
        rows = [[name, *map(_setting, values)] for name, values in settings.items()]
        found.append(Listing("Settings that differ", ("", *result.names), rows))
    if any(result.differences.values()):
        found.append(_differences(result))
    return found


def verdict(result: Comparison) -> list[str]:
    """Sentences on whether either model is clearly better, and on what limits the comparison."""
    lines = [] if result.differing_settings else ["Their recorded settings are the same."]
    if not result.same_data:
        return lines
    lines += [_outcome(result.names, split, found) for split, found in result.differences.items() if found]
    records = dict(zip(result.names, (result.first, result.second), strict=True))
    basis = "the errors are paired by rig" if any(result.differences.values()) else "the errors cannot be paired"
    if older := [name for name, about in records.items() if "pairing" not in about]:
        lines.append(
            f"No errors by curve were stored with {' and '.join(older)}, so {basis}. To compare by curve, train or fit "
            "again with this release."
        )
    elif not pairs_by_curve(result.first, result.second):
        lines.append(f"The two grouped the rows into different curves, so {basis}.")
    elif not any(result.differences.values()):
        lines.append("No split was made for both, so the errors cannot be paired.")
    if "seed" in result.differing_settings and None not in result.differing_settings["seed"]:
        lines.append("The seeds differ, so the folds differ too, and that is part of the difference.")
    return [*lines, *dict.fromkeys(filter(None, map(seen_by_parent, records.values())))]


def _records(result: Comparison) -> Listing:
    records = result.first, result.second
    rows = [
        [key.replace("_", " "), *(str(about.get(key, "–")) for about in records)]
        for key in _FACTS
        if any(key in about for about in records)
    ]
    rows += [[f"MAE in %, {words}", *(_error(about, split) for about in records)] for split, words in SPLITS.items()]
    note = "Both come from the same data." if result.same_data else _OTHER_DATA
    return Listing("Two models", ("", *result.names), rows, note)


def _error(about: About, split: str) -> str:
    found = about.get("validation", about.get("errors", {})).get(split)
    if not found:
        return percent(None)
    return percent(mae(found["model" if "model" in found else "after"], by_rig=split == "rigs"))


def _setting(value: object) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value)) or "none"
    return number(value) if isinstance(value, float) or value is None else str(value)


def _differences(result: Comparison) -> Listing:
    rows = [
        [
            SPLITS[split],
            _groups(found),
            f"{found['rows']:,}",
            f"{found['difference']:+.2f}",
            "–" if found["standard_error"] is None else f"{found['standard_error']:.2f}",
            "yes" if found["clear"] else "no",
        ]
        for split, found in result.differences.items()
        if found
    ]
    note = (
        f"The MAE of {result.names[1]} minus that of {result.names[0]}, in points; for unseen rigs, as a mean over "
        "rigs. A difference is clear if its 95 % confidence interval, by Student's t, excludes zero."
    )
    headers = ("split", "across", "rows", "difference", "standard error", "clear")
    return Listing("Paired differences of the held-out errors", headers, rows, note, 2)


def _groups(found: Difference) -> str:
    if found["across"] == "groups of curves":
        return f"{found['groups']} groups of curves"
    return counted(found["groups"], found["across"].removesuffix("s"))


def _outcome(names: tuple[str, str], split: str, found: Difference) -> str:
    start = f"On {SPLITS[split]},"
    size = abs(found["difference"])
    better = names[1] if found["difference"] < 0 else names[0]
    if size == 0:
        return f"{start} their errors are the same."
    if found["standard_error"] is None:
        return (
            f"{start} {better} is better by {size:.2f} points, but {_groups(found)} cannot show whether that is chance."
        )
    amount = f"{size:.2f} ± {found['standard_error']:.2f} points"
    if found["clear"]:
        return f"{start} {better} is clearly better, by {amount}."
    return f"{start} the difference is not clear: {better} is better by {amount}, which may be chance."
