"""Fitting the general trees of the full form, and weighting them by their gain on held-out rigs."""

from dataclasses import replace

import numpy as np

from ebullio.arrays import Array
from ebullio.models.fitting.rows import TrainingRows
from ebullio.models.folds import group_folds, root_group_weights
from ebullio.models.parts.curve import SLOPE_CUT, GeneralTrees
from ebullio.models.parts.trees import Trees, TreeSettings
from ebullio.models.record import PartGain

# With so few rigs, every learned correction that we tried was worse on an unseen rig than no correction.
TOO_FEW_RIGS = 8
_HALF_TRUSTED = 5  # rigs beyond those
_SHARES = np.linspace(0.05, 1, 20)
_FOLDS = 5
_LARGE, _FOLDS_IF_LARGE = 50_000, 3  # rows
_ROWS_FOR_LARGER_LEAVES, _ROWS_PER_LEAF_ROW = 5000, 250


def fit_general_trees(rows: TrainingRows, settings: TreeSettings) -> tuple[GeneralTrees | None, PartGain, Array]:
    """The general trees, the record of their gain, and the response with them on held-out rigs.

    Their weight is the share of them that is best on held-out rigs. It is reduced where the gain is small beside its
    standard error, and where the rigs are few.
    """
    start = rows.view.start
    if rows.rig_count <= TOO_FEW_RIGS:
        return None, rows.untried("rigs"), start
    change = np.empty(len(rows))
    for train, test in group_folds(rows.rigs, _FOLDS_IF_LARGE if len(rows) > _LARGE else _FOLDS, settings.seed):
        seen = rows.take(train)
        held = rows.take(test)
        change[test] = general_trees(seen, settings).change(held.view) * held.where.learned_weight(seen.where.domain())

    share = float(min(_SHARES, key=lambda share: rows.mean_error(start + share * change)))
    best = rows.gain(start, start + share * change, "rigs", share)
    gain = best["gain"] or 0.0
    clearness = max(1 - ((best["standard_error"] or 0.0) / gain) ** 2, 0.0) if gain > 0 else 0.0
    further = rows.rig_count - TOO_FEW_RIGS
    weight = share * clearness * further**2 / (further**2 + _HALF_TRUSTED**2)

    record = rows.gain(start, start + (weight or 1.0) * change, "rigs", weight)
    return general_trees(rows, settings, weight) if weight else None, record, start + weight * change


def general_trees(rows: TrainingRows, settings: TreeSettings, weight: float = 1.0) -> GeneralTrees:
    """Trees that are fitted to what the start leaves of the measured response."""
    # What carries over to another rig is coarse.
    coarse = replace(settings.coarser(2), min_leaf=2 * settings.min_leaf)
    if len(rows) > _ROWS_FOR_LARGER_LEAVES:
        # A small leaf's value bounds all the leaves that are constrained against it, which harms a large table.
        coarse = replace(settings, min_leaf=max(settings.min_leaf, len(rows) // _ROWS_PER_LEAF_ROW))
    start = rows.view.start
    row_weights = rows.weights * root_group_weights(rows.rigs)
    target = rows.measured - (1 - SLOPE_CUT) * start
    trees = Trees.fitted(rows.view.tree_inputs(start), rows.slopes, target, row_weights / row_weights.mean(), coarse)
    return GeneralTrees(replace(trees, weight=weight), (float(start.min()), float(start.max())))
