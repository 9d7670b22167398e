"""Fitting the residual form: trees on what the baseline leaves, with intervals from held-out curves and rigs."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ebullio.arrays import Array
from ebullio.models.fitting.calibration import known_widths, new_rig_intervals
from ebullio.models.fitting.rows import TrainingRows
from ebullio.models.folds import MOST_RIG_FOLDS, group_folds
from ebullio.models.parts.curve import TYPICAL_ERROR
from ebullio.models.parts.intervals import Intervals
from ebullio.models.parts.trees import Trees, TreeSettings


def residual_trees(rows: TrainingRows, settings: TreeSettings) -> Trees:
    """Trees that are fitted to what the baseline leaves of the measured response, and never fall along the driver."""
    slopes = {name: feature.slope for name, feature in rows.features.groups.items()}
    target = rows.measured - rows.view.baseline
    return Trees.fitted(rows.view.features, slopes, target, rows.weights, replace(settings, squared_error=True))


def held_out_response(rows: TrainingRows, folds: Iterable[tuple[Array, Array]], settings: TreeSettings) -> Array:
    """Each row's response from trees that did not see its fold; NaN for a row that was not held out."""
    response = np.full(len(rows), np.nan)
    for train, test in folds:
        held = rows.view.take(test)
        response[test] = held.baseline + residual_trees(rows.take(train), settings.coarser(4)).predict(held.features)
    return response


def residual_intervals(rows: TrainingRows, section: Array | None, settings: TreeSettings) -> Intervals:
    """The intervals for a new rig, and for each test section if `section` gives each row's."""
    intervals = Intervals([], None)
    if rows.rig_count > 1:
        response = held_out_response(rows, group_folds(rows.rigs, MOST_RIG_FOLDS, settings.seed), settings)
        intervals = new_rig_intervals(rows.errors(response), rows)
    if section is None:
        return intervals
    errors = rows.errors(held_out_response(rows, rows.curve_folds(settings.seed), settings))
    return replace(intervals, known=known_widths(errors / TYPICAL_ERROR, rows, section))
