"""scikit-learn's `y` and `sample_weight`, as columns of a table. Both pair with its rows by position."""

from dataclasses import replace

import numpy as np

from ebullio.arrays import Array, Labels
from ebullio.errors import InputError
from ebullio.physics.targets import Target
from ebullio.tables.frames.containers import in_si
from ebullio.tables.table import Table

WEIGHT = "sample_weight"


def measured_in_si(y: object, target: Target, size: int) -> Array:
    """Masked where `y` is."""
    values = _numbers("y", y, target.unit).ravel()
    if len(values) != size:
        raise InputError(f"X has {size} rows, but y has {len(values)} values")
    return values


def checked_weights(sample_weight: object, size: int) -> Array:
    weights = np.ma.filled(_numbers("sample_weight", sample_weight, ""), np.nan)
    if not weights.ndim:
        weights = np.full(size, weights)
    if weights.shape != (size,):
        raise InputError(f"X has {size} rows, but sample_weight has the shape {weights.shape}")
    if len(wrong := np.flatnonzero(~np.isfinite(weights) | (weights < 0))):
        raise InputError(
            f"sample_weight is {weights[wrong[0]]:g} in row {wrong[0]}: it must be finite and not negative"
        )
    if not weights.any():
        raise InputError("sample_weight is zero in every row: at least one weight must be above zero")
    return weights


def with_measured(table: Table, y: object, target: Target) -> Table:
    values = measured_in_si(y, target, len(table))
    if np.ma.is_masked(values):  # left empty, the value could be worked out from other columns
        reasons = np.where(np.ma.getmaskarray(values), "y is masked", table.unreadable.texts())
        table = replace(table, unreadable=Labels.of(reasons))
    return _with_column(table, target.name, np.ma.filled(values, np.nan))


def with_weights(table: Table, sample_weight: object) -> Table:
    """Less the rows of weight zero, so that they shape neither the model nor its domain."""
    weights = checked_weights(sample_weight, len(table))
    if WEIGHT in table.known:
        table = replace(table, notices=[*table.notices, f"the argument {WEIGHT} is used in place of that column"])
    weighted = _with_column(table, WEIGHT, weights)
    return weighted if weights.all() else weighted.take(np.flatnonzero(weights))


def _with_column(table: Table, name: str, values: Array) -> Table:
    return replace(table, data=table.data | {name: values}, known=table.known | {name})


def _numbers(name: str, values: object, unit: str) -> Array:
    try:
        return in_si(values, unit)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: {error}") from error
