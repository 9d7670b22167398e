"""The widths of the intervals, from the errors on held-out curves and on held-out rigs."""

import numpy as np

from ebullio.arrays import Array, Mask, rows_by_group
from ebullio.models.fitting.rows import TrainingRows
from ebullio.models.folds import equal_group_weights, group_folds, root_group_weights
from ebullio.models.parts.intervals import Intervals
from ebullio.models.parts.trees import Trees, TreeSettings

COVERAGE = 0.9
NORMAL_WIDTH = 1.645  # standard deviations to either side, for that coverage
_HIGHEST_LEVEL = 0.97  # with under 13 groups, the allowance for a small sample would ask for the very worst row
_PRIOR_CURVES = 3
_RIGS_FOR_SCATTER = 20
_SCATTER_TREES = TreeSettings(n_estimators=50, max_depth=3, learning_rate=0.1, min_leaf=200)


def known_widths(scores: Array, rows: TrainingRows, section: Array) -> list[list[float]]:
    """For each test section, the factors on the model's own spread, for steady rows and for unsteady ones.

    `scores` are the errors on held-out curves over that spread, and NaN for a row that was not held out. Each section
    has its own scale, drawn toward the common one. A few curves cannot make a factor much smaller than its prior.
    """
    usable = np.isfinite(scores) & (rows.weights > 0)
    if not usable.any():
        return np.full((section.max() + 1, 2), NORMAL_WIDTH).tolist()
    sizes = np.abs(scores)

    def scale(among: Array, unsteady: int, toward: float) -> float:
        own = among[usable[among] & (rows.unsteady[among] == unsteady)]
        count = len(np.unique(rows.curves[own]))
        return (count * sizes[own].mean() + _PRIOR_CURVES * toward) / (count + _PRIOR_CURVES) if count else toward

    common = [scale(np.arange(len(sizes)), unsteady, sizes[usable].mean() + 1e-9) for unsteady in (0, 1)]
    scales = np.array([[scale(own, kind, common[kind]) for kind in (0, 1)] for own in rows_by_group(section)])
    relative = sizes / scales[section, rows.unsteady.astype(np.intp)]
    curves = len(np.unique(rows.curves[usable]))
    shown = scales * np.quantile(relative[usable], _level(curves), method="higher")
    return np.maximum(shown, (curves * shown + _PRIOR_CURVES * NORMAL_WIDTH) / (curves + _PRIOR_CURVES)).tolist()


def new_rig_intervals(errors: Array, rows: TrainingRows) -> Intervals:
    """The intervals for a new rig, from errors on held-out rigs. With many rigs, trees learn where those are large."""
    if rows.rig_count < 2:
        return Intervals([], None)
    usable = np.flatnonzero(rows.weights > 0)
    errors = errors[usable]
    rows = rows.take(usable)
    if rows.rig_count < _RIGS_FOR_SCATTER:
        return Intervals([], new_widths(errors, rows.unsteady, rows.rigs))
    sizes = np.log(np.abs(errors) + 0.3 * np.median(np.abs(errors)) + 1e-6)

    def scatter(own: Array) -> Trees:
        view = rows.view.take(own)
        weights = root_group_weights(rows.rigs[own])
        return Trees.fitted(
            view.tree_inputs(view.start), dict.fromkeys(rows.slopes, 0), sizes[own], weights, _SCATTER_TREES
        )

    expected = np.empty(len(errors))
    for train, test in group_folds(rows.rigs, 3, seed=0):
        held = rows.view.take(test)
        expected[test] = scatter(train).predict(held.tree_inputs(held.start))
    widths = new_widths(errors / np.exp(expected), rows.unsteady, rows.rigs)
    return Intervals([], widths, scatter(np.arange(len(errors))))


def new_widths(errors: Array, unsteady: Mask, rigs: Array) -> list[float]:
    """The half-widths for steady and for unsteady rows. A user's tube is one new rig, so every rig counts alike."""

    def width(rows: Mask) -> float:
        rows = rows if len(np.unique(rigs[rows])) >= 2 else np.ones_like(rows)
        level = _level(len(np.unique(rigs[rows])))
        weights = equal_group_weights(rigs[rows])
        return float(np.quantile(np.abs(errors[rows]), level, weights=weights, method="inverted_cdf"))

    steady = width(~unsteady)
    return [steady, max(steady, width(unsteady))]


def _level(groups: int) -> float:
    """The quantile to take. The rows of a group err together, so the allowance for a small sample counts groups."""
    return min(COVERAGE * (groups + 1) / groups, _HIGHEST_LEVEL)
