"""The general trees: a boosted correction that applies on any rig within the data's groups and fluids.

Trees under a rising constraint can only steepen the response. So they are given a response whose slope has been cut,
and restore as much of it as the data asks for.
"""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ebullio.arrays import Array
from ebullio.features.builders import RECIPES, as_matrix
from ebullio.models.parts.trees import TreeSettings, fit_trees
from ebullio.models.parts.views import View

if TYPE_CHECKING:
    from xgboost import Booster

_SLOPE_CUT = 0.3
_FASTER = 2  # than the local trees: what carries to another rig is coarse
_LARGE, _ROWS_PER_LEAF_ROW = 5000, 250


def tree_inputs(view: View, expected: Array) -> Array:
    """The matrix that trees are given: the response that the parts above expect, and then the recipe's features."""
    return as_matrix([np.exp(expected), *view.features], len(expected))


@dataclass(frozen=True, eq=False)
class GeneralTrees:
    """Trees that are added to the blend's response, at a weight."""

    booster: "Booster"
    span: tuple[float, float]  # of the expected response in training; beyond it the trees are level, and so is the cut
    weight: float = 1.0

    def change(self, view: View, expected: Array) -> Array:
        """What the trees add to the response that the blend expects."""
        trees = self.booster.inplace_predict(tree_inputs(view, expected), validate_features=False)
        return self.weight * (trees + self.cut(expected))

    def cut(self, expected: Array) -> Array:
        return -_SLOPE_CUT * np.clip(expected, *self.span)


def fit_general(
    mode: str, view: View, expected: Array, measured: Array, row_weights: Array, settings: TreeSettings
) -> GeneralTrees:
    """Trees fitted to what the expected response leaves of the measured one."""
    coarse = replace(
        settings,
        n_estimators=-(-settings.n_estimators // _FASTER),
        learning_rate=min(_FASTER * settings.learning_rate, max(settings.learning_rate, 0.5)),
        min_leaf=2 * settings.min_leaf,
    )
    if len(measured) > _LARGE:
        # A small leaf's value bounds all that are constrained against it, which costs a large table dearly.
        coarse = replace(settings, min_leaf=max(settings.min_leaf, len(measured) // _ROWS_PER_LEAF_ROW))
    rising = [1, *(feature.slope for feature in RECIPES[mode].features.values())]
    left = measured - (1 - _SLOPE_CUT) * expected
    booster = fit_trees(tree_inputs(view, expected), left, rising, coarse, weights=row_weights)
    return GeneralTrees(booster, (float(expected.min()), float(expected.max())))
