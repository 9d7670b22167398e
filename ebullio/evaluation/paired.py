"""The difference between two models' held-out errors on the same rows, with its standard error.

The rows of a curve err together, so the standard error is taken across curves, or across rigs for unseen rigs. A record
therefore keeps the mean error of each curve and rig. It keeps them in an order that follows from their content, so that
two records pair up even if one table was sorted. It holds no measured value.
"""

import hashlib
from collections.abc import Mapping
from typing import TypedDict

import numpy as np

from ebullio.arrays import Array, Labels, rows_by_group
from ebullio.conditions.inputs import OWN_COLUMN
from ebullio.data.measurements import Measurements
from ebullio.evaluation.metrics import members
from ebullio.models.record import About, GroupErrors, PairingRecord, Scores

# More curves are dealt into this many groups. That keeps the record small, and estimates the same standard error.
MOST_GROUPS = 200
_CONFIDENCE = 0.95


class Difference(TypedDict):
    """The second model's MAE minus the first's in one split, in points."""

    difference: float
    standard_error: float | None  # None if there is only one group
    across: str  # "curves", "groups of curves" or "rigs"
    groups: int
    rows: int
    clear: bool  # whether the 95 % confidence interval excludes zero


def pairing_record(data: Measurements, errors: Mapping[str, Array]) -> PairingRecord:
    """What a later comparison needs of each split's errors, which are in percent, and NaN for a row without one."""
    rows = _row_texts(data)
    curves = sorted((_sha256(rows[own]), own.tolist()) for own in rows_by_group(data.curves))
    by_curve = np.empty(len(data), dtype=np.intp)
    for place, (_, own) in enumerate(curves):
        by_curve[own] = place % MOST_GROUPS
    by_rig = np.empty(len(data), dtype=np.intp)
    rigs = members(data.rigs)
    for place, name in enumerate(sorted(rigs)):
        by_rig[rigs[name]] = place
    return {
        "rows_sha256": _sha256(rows),
        "groups_sha256": _sha256(
            np.array([digest for digest, _ in curves] + [_sha256(rows[own]) for own in rigs.values()])
        ),
        "splits": {split: _by_group(own, by_rig if split == "rigs" else by_curve) for split, own in errors.items()},
    }


def is_same_data(first: About, second: About) -> bool:
    """Whether both were made from the same rows. Records that hold a pairing may have them in any order."""
    if "data_sha256" in first and first["data_sha256"] == second.get("data_sha256"):
        return True
    return (
        "pairing" in first
        and "pairing" in second
        and first["pairing"]["rows_sha256"] == second["pairing"]["rows_sha256"]
    )


def pairs_by_curve(first: About, second: About) -> bool:
    """Whether both records hold errors for the same curves and rigs."""
    if "pairing" not in first or "pairing" not in second:
        return False
    return first["pairing"]["groups_sha256"] == second["pairing"]["groups_sha256"]


def difference(first: About, second: About, split: str) -> Difference | None:
    """The paired difference in one split, for records of the same data. None if their errors cannot be paired."""
    if pairs_by_curve(first, second):
        one = first["pairing"]["splits"].get(split)
        other = second["pairing"]["splits"].get(split)
        across = "curves" if first["curves"] <= MOST_GROUPS else "groups of curves"
        if one and other:
            return _paired(one, other, "rigs" if split == "rigs" else across, pooled=split != "rigs")
        return None
    rigs = _scores_by_rig(first, split)
    other_rigs = _scores_by_rig(second, split)
    if not rigs or rigs.keys() != other_rigs.keys():
        return None
    one, other = (
        GroupErrors(n=[own[rig]["n"] for rig in rigs], mae=[own[rig]["mae"] or 0.0 for rig in rigs])
        for own in (rigs, other_rigs)
    )
    return _paired(one, other, "rigs", pooled=split != "rigs")


def _scores_by_rig(about: About, split: str) -> dict[str, Scores]:
    found = about.get("validation", {}).get(split)
    return found["model"].get("by_rig", {}) if found else {}


def _paired(first: GroupErrors, second: GroupErrors, across: str, pooled: bool) -> Difference | None:
    """The mean difference with its cluster-robust standard error. A group counts by its rows only if `pooled`."""
    from scipy.special import stdtrit

    rows = np.array(first["n"])
    # Where one model answered fewer rows of a group, the two means are of different rows.
    shared = (rows > 0) & (rows == second["n"])
    count = int(shared.sum())
    if not count:
        return None
    changes = np.subtract(second["mae"], first["mae"])[shared]
    weights = rows[shared] / rows[shared].sum() if pooled else np.full(count, 1 / count)
    mean = float(weights @ changes)
    error = None
    clear = False
    if count > 1:
        error = float(np.sqrt(count / (count - 1) * np.sum((weights * (changes - mean)) ** 2)))
        clear = bool(abs(mean) > stdtrit(count - 1, (1 + _CONFIDENCE) / 2) * error)
    return Difference(
        difference=mean, standard_error=error, across=across, groups=count, rows=int(rows[shared].sum()), clear=clear
    )


def _by_group(errors: Array, groups: Array) -> GroupErrors:
    answered = np.isfinite(errors)
    counts = np.bincount(groups[answered], minlength=groups.max() + 1)
    sums = np.bincount(groups[answered], np.abs(errors[answered]), minlength=len(counts))
    return GroupErrors(n=counts.tolist(), mae=np.round(sums / np.maximum(counts, 1), 4).tolist())


def _row_texts(data: Measurements) -> Array:
    """Each row's values as text, to the digits that every file format keeps."""
    # A table must pair with itself, whether or not one of its columns was read as a feature.
    columns = {name: values for name, values in data.columns.items() if not name.startswith(OWN_COLUMN)}
    columns[data.target.name] = data.measured
    cells = (
        values.texts() if isinstance(values, Labels) else map("{:.9g}".format, values.tolist())
        for _, values in sorted(columns.items())
    )
    return np.array([",".join(row) for row in zip(*cells, strict=True)], dtype=object)


def _sha256(texts: Array) -> str:
    """A hash of the texts that does not depend on their order."""
    return hashlib.sha256("\n".join(sorted(texts)).encode()).hexdigest()
