"""The recipe of each mode, and its features as columns or as the matrix that trees take."""

from collections.abc import Iterable
from importlib import import_module

import numpy as np

from ebullio.arrays import Array, Values
from ebullio.conditions.modes import MODES
from ebullio.correlations import registry
from ebullio.features.recipe import Recipe
from ebullio.physics.state import Outputs, State

RECIPES: dict[str, Recipe[State]] = {mode: import_module(f"ebullio.features.{mode}").RECIPE for mode in MODES}
_LARGEST = 1e30  # Xtt and Co are infinite at quality 0


def feature_columns(state: State) -> Outputs:
    """The mode's groups, and the prediction of its default correlation, at a given heat flux."""
    groups = {name: feature.value(state) for name, feature in RECIPES[state.mode].groups.items()}
    baseline = registry.default(state.mode, state.fluid.is_blend).solve(state)
    columns: Outputs = {name: np.zeros(state.size) + values for name, values in groups.items()}
    return columns | {MODES[state.mode].target.column("baseline"): baseline}


def as_matrix(columns: Iterable[Values], size: int) -> Array:
    """Rows by columns, finite, in the single precision that trees work in."""
    listed = list(columns)
    matrix = np.empty((len(listed), size), dtype=np.float32)
    for row, values in zip(matrix, listed, strict=True):
        np.minimum(values, _LARGEST, out=row, casting="unsafe")
    return np.ascontiguousarray(matrix.T)
