"""90 % intervals, from the errors on curves and on rigs that were held out.

A row on a known test section gets the width that held-out curves showed there, and any other row the width that rigs
left out showed. Where nothing was held out that is like the row, the interval is only a warning, and says so.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ebullio.arrays import Array, Labels, Mask, Values
from ebullio.models.folds import equal_group_weights, group_folds, root_group_weights
from ebullio.models.parts.curve import Parts
from ebullio.models.parts.general import tree_inputs
from ebullio.models.parts.trees import TreeSettings, fit_trees

if TYPE_CHECKING:
    from xgboost import Booster

COVERAGE = 0.9
NORMAL_WIDTH = 1.645  # standard deviations to either side, for that coverage
BASES = ("known rig", "new rig", "not calibrated")
KNOWN_ABOVE = 0.9  # of the local correction's weight
_UNCALIBRATED = float(np.log(2))  # no better is claimed for a correlation on strange ground
_BY_SIMILARITY = float(np.log(1.5))  # added where only similarity carries the model
_HIGHEST_LEVEL = 0.97  # with under 13 rigs the allowance would ask for the very worst row
_PRIOR_CURVES = 3
_RIGS_FOR_SCATTER = 20
_SCATTER_TREES = TreeSettings(n_estimators=50, max_depth=3, learning_rate=0.1, min_leaf=200)


@dataclass(frozen=True)
class Intervals:
    """Half-widths in the logarithm, each for steady rows and for unsteady ones."""

    known: list[list[float]]  # for each test section, as factors on the spread of its local correction
    new: list[float] | None  # None where there was no second rig to measure on
    scatter: "Booster | None" = None  # with many rigs: ln of how large errors are at a row, which scales `new`

    def around(
        self, parts: Parts, spread: Array, unsteady: Mask, drying_fades: bool = False
    ) -> tuple[Array, Array, Labels]:
        """Each row's reach below and above its prediction, and the basis for them. `spread` is the curve's."""
        place, kind, shared = parts.place, unsteady.astype(np.intp), parts.in_section.shared
        known, own = is_known(parts), spread * np.array(self.known or [[np.nan] * 2])[place.section, kind]
        calibrated = (place.learned_weight > 0.999) & parts.within_data & (self.new is not None)
        calibrated &= place.fluid_likeness == 1
        new, least = np.array(self.new or [_UNCALIBRATED] * 2), np.where(calibrated, 0.0, _UNCALIBRATED)
        scale: Values = 1.0
        if self.scatter:
            scale = np.exp(
                self.scatter.inplace_predict(tree_inputs(parts.in_section.view, shared.actual)).astype(float)
            )
        below = np.maximum(scale * new[kind] + np.where(place.tested, 0.0, _BY_SIMILARITY), least)
        # At best a wall that should be drying is still wet.
        drying = place.learned_weight if drying_fades else 1.0
        still_wet = np.maximum(scale * new[0], least) + drying * np.abs(shared.actual - shared.wet)
        above = np.where(parts.in_section.view.dry_share > 0, np.fmin(below, still_wet), below)
        return (
            np.where(known, own, below),
            np.where(known, own, above),
            Labels(BASES, np.where(known, 0, 2 - (calibrated & place.tested))),
        )


def is_known(parts: Parts) -> Mask:
    """The rows that lie on a test section of the training data, within its ranges."""
    return (parts.place.local_weight >= KNOWN_ABOVE) & parts.within_section & parts.place.tested


def known_widths(
    errors: Array, usable: Mask, unsteady: Mask, section: Array, curves: Array, sections: int
) -> list[list[float]]:
    """For each test section, the half-widths for steady and for unsteady rows, from the errors on held-out curves.

    Some sections scatter more than others, so each has its own scale, drawn toward the common one. The errors come from
    models with less data than the final one, which is allowance enough for a small sample.
    """
    usable = usable if len(np.unique(curves[usable])) >= 3 else np.ones_like(usable)
    sizes, overall = np.abs(errors), np.abs(errors[usable]).mean() + 1e-9
    common = [_drawn(sizes, curves, np.flatnonzero(usable & (unsteady == kind)), overall) for kind in (0, 1)]
    scales = np.array(
        [
            [_drawn(sizes, curves, rows[usable[rows] & (unsteady[rows] == kind)], common[kind]) for kind in (0, 1)]
            for rows in (np.flatnonzero(section == index) for index in range(sections))
        ]
    )
    scores = (sizes / scales[section, unsteady.astype(np.intp)])[usable]
    return (scales * np.quantile(scores, COVERAGE, method="higher")).tolist()


def with_prior(widths: list[list[float]], held_out_curves: int, sections: int) -> list[list[float]]:
    """Factors on a smooth part's standard deviation: those that held-out curves showed, drawn toward its own."""
    shown = np.array(widths) if held_out_curves else np.zeros((sections, 2))
    return ((held_out_curves * shown + _PRIOR_CURVES * NORMAL_WIDTH) / (held_out_curves + _PRIOR_CURVES)).tolist()


def new_intervals(errors: Array, inputs: Array, unsteady: Mask, rigs: Array) -> Intervals:
    """The intervals for a new rig, from errors on rigs held out. Many rigs also show where those are large."""
    if len(np.unique(rigs)) < _RIGS_FOR_SCATTER:
        return Intervals([], new_widths(errors, unsteady, rigs))
    sizes = np.log(np.abs(errors) + 0.3 * np.median(np.abs(errors)) + 1e-6)

    def scatter(rows: Array) -> "Booster":
        return fit_trees(
            inputs[rows], sizes[rows], [False] * inputs.shape[1], _SCATTER_TREES, weights=root_group_weights(rigs[rows])
        )

    expected = np.empty(len(errors))
    for train, test in group_folds(rigs, 3, seed=0):
        expected[test] = scatter(train).inplace_predict(inputs[test])
    return Intervals([], new_widths(errors / np.exp(expected), unsteady, rigs), scatter(np.arange(len(errors))))


def new_widths(errors: Array, unsteady: Mask, rigs: Array) -> list[float]:
    """The half-widths for steady and for unsteady rows. A user's tube is one new rig, so every rig counts alike."""

    def width(rows: Mask) -> float:
        rows = rows if len(np.unique(rigs[rows])) >= 2 else np.ones_like(rows)
        return float(
            np.quantile(
                np.abs(errors[rows]), _level(rigs[rows]), weights=equal_group_weights(rigs[rows]), method="inverted_cdf"
            )
        )

    steady = width(~unsteady)
    return [steady, max(steady, width(unsteady))]


def _drawn(sizes: Array, curves: Array, rows: Array, toward: float) -> float:
    count = len(np.unique(curves[rows]))
    return float((count * sizes[rows].mean() + _PRIOR_CURVES * toward) / (count + _PRIOR_CURVES)) if count else toward


def _level(groups: Array) -> float:
    """The rows of a group err together, so the allowance for a small sample counts groups."""
    count = len(np.unique(groups))
    return min(COVERAGE * (count + 1) / count, _HIGHEST_LEVEL)
