"""The inputs of a model for some rows, as plain arrays. Prediction and training both begin with them."""

from dataclasses import dataclass

import numpy as np

from ebullio.arrays import Array, Rows
from ebullio.conditions.modes import MODES
from ebullio.correlations.consensus import dried
from ebullio.correlations.method import Method
from ebullio.features.builders import RECIPES
from ebullio.features.selection import EXPECTED, FeatureSelection
from ebullio.physics.state import State


@dataclass(frozen=True)
class View:
    """The responses of the correlations, and the features, with one value for each row."""

    ln_driver: Array
    baseline: Array
    start: Array
    wet: Array  # the start's response if the wall stayed wet
    fallback: Array  # the response far outside the training data
    dry_share: Array  # of the wall, by the consensus
    features: dict[str, Array]

    def take(self, rows: Rows) -> "View":
        """The view of some of the rows."""
        arrays = {name: values[rows] for name, values in vars(self).items() if name != "features"}
        return View(**arrays, features={name: values[rows] for name, values in self.features.items()})

    def bounded(self, response: Array, max_factor: float) -> Array:
        """The response, kept within this factor of the baseline."""
        return np.clip(response, self.baseline - np.log(max_factor), self.baseline + np.log(max_factor))

    def tree_inputs(self, expected: Array) -> dict[str, Array]:
        """The features, and the temperature difference that belongs to an expected response."""
        return {EXPECTED: np.exp(expected), **self.features}


@dataclass(frozen=True)
class Start:
    """The correlation that a model corrects: the consensus, or else the baseline."""

    is_consensus: bool

    def view(
        self, state: State, baseline: Method, features: FeatureSelection, baseline_value: Array | None = None
    ) -> View:
        """The view of a state. A caller that already has the baseline's value there may give it."""
        recipe = RECIPES[state.mode]
        target = MODES[state.mode].target
        dry_share = np.zeros(state.size) + recipe.consensus.dry_share(state)
        of_baseline = target.response(state, np.log(recipe.level(baseline, state, baseline_value)))
        wet = start = of_baseline
        if self.is_consensus:
            mean = np.exp(recipe.consensus.ln_mean(state))
            sides = dried(mean, dry_share, recipe.consensus.dry_value(state))
            wet, start = (target.response(state, np.log(side)) for side in sides)
        return View(target.ln_driver(state), of_baseline, start, wet, start, dry_share, features.values(state))

    @property
    def fallback_words(self) -> str:
        """The correlation that answers far outside the training data, for a flag."""
        return "consensus" if self.is_consensus else "baseline"

    def name(self, baseline: Method) -> str:
        """The start, for a model's record."""
        return "consensus" if self.is_consensus else baseline.id

    @property
    def has_baseline(self) -> bool:
        """Whether the baseline is part of the start."""
        return not self.is_consensus
