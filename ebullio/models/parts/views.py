"""All that a model sees of some rows, as plain arrays. Predicting and training both start from it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array, Rows
from ebullio.conditions.modes import MODES
from ebullio.correlations.method import Method
from ebullio.features.builders import RECIPES
from ebullio.physics.state import State


class View(NamedTuple):
    """Rows are along the last axis of each array."""

    offset: Array  # of the response, as its target defines it
    ln_driver: Array
    ln_baseline: Array
    ln_members: Array
    dry_share: Array
    dry_value: Array
    features: Array

    def take(self, rows: Rows) -> "View":
        return View(*(values[..., rows] for values in self))


def view_of(state: State, baseline: Method, own: Array | None = None) -> View:
    """The view of a state. `own` is the baseline's value there, if it is at hand."""
    recipe, target, zero = RECIPES[state.mode], MODES[state.mode].target, np.zeros(state.size)
    features = np.empty((len(recipe.features), state.size))
    for row, feature in zip(features, recipe.features.values(), strict=True):
        row[:] = feature.value(state)
    return View(
        target.offset(state),
        target.ln_driver(state),
        np.log(recipe.level(baseline, state, own)),
        recipe.consensus.ln_members(state),
        zero + recipe.consensus.dry_share(state),
        zero + recipe.consensus.dry_value(state),
        features,
    )


def joined(views: Sequence[View], order: Array) -> View:
    """The views of several blocks as one, with its rows in this order."""
    return View(*(np.concatenate(parts, axis=-1)[..., order] for parts in zip(*views, strict=True)))
