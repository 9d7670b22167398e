"""The move from the baseline to a weighted geometric mean of general correlations.

With equal weights that mean is the consensus, which a model keeps unless fitted weights win on rigs held out.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array
from ebullio.conditions.modes import MODES
from ebullio.correlations.consensus import dried
from ebullio.features.builders import RECIPES
from ebullio.models.parts.views import View

_PULL = 0.1  # of the weights toward equal
_MOST_ROWS = 5000  # seven weights need no more


class Responses(NamedTuple):
    """The response of a blend, with the drying of the wall and without."""

    actual: Array
    wet: Array  # as if the wall never dried


@dataclass(frozen=True)
class CorrelationBlend:
    """A blend's weights, and how far the model moves to it from its baseline."""

    weight: float = 0.0  # of the blend; the rest stays with the baseline
    blend: dict[str, float] = field(default_factory=dict)

    @classmethod
    def consensus(cls, mode: str) -> "CorrelationBlend":
        """All the way to the equal blend."""
        return cls(1.0, RECIPES[mode].consensus.equal)

    def responses(self, view: View, mode: str) -> Responses:
        """The response of the blend for these rows."""
        actual = wet = view.ln_baseline
        if self.weight:
            members = dict(zip(RECIPES[mode].consensus.members, view.ln_members, strict=True))
            mean = np.exp(sum(weight * members[name] for name, weight in self.blend.items() if weight))
            kept = (1 - self.weight) * view.ln_baseline
            wet, actual = (kept + self.weight * np.log(side) for side in dried(mean, view.dry_share, view.dry_value))
        sign = MODES[mode].target.sign
        return Responses(view.offset + sign * actual, view.offset + sign * wet)


def fit_blend(view: View, ln_measured: Array, row_weights: Array, seed: int) -> Array:
    """The members' weights, none negative and together 1, that give the least error."""
    from scipy.optimize import minimize

    rows = np.arange(len(row_weights))
    if len(rows) > _MOST_ROWS:
        rows = np.random.default_rng(seed).choice(rows, _MOST_ROWS, replace=False, p=row_weights / row_weights.sum())
        row_weights = np.ones(len(row_weights))
    view, measured, shares = view.take(rows), np.exp(ln_measured[rows]), row_weights[rows] / row_weights[rows].sum()
    members = np.fmax(view.ln_members, -70.0).T
    equal = np.full(members.shape[1], 1 / members.shape[1])

    def loss(weights: Array) -> tuple[float, Array]:
        blend = np.exp(members @ weights)
        error = dried(blend, view.dry_share, view.dry_value)[1] / measured - 1
        size = np.sqrt(error**2 + 0.01)  # |error|, rounded off so that it has a slope
        slope = shares * error / size * (1 - view.dry_share) * blend * (blend > view.dry_value) / measured
        return shares @ size + _PULL * np.sum((weights - equal) ** 2), slope @ members + 2 * _PULL * (weights - equal)

    whole = {"type": "eq", "fun": lambda weights: weights.sum() - 1, "jac": np.ones_like}
    weights = minimize(loss, equal, jac=True, method="SLSQP", bounds=[(0, 1)] * len(equal), constraints=whole).x
    weights = np.maximum(weights, 0.0)
    return weights / weights.sum()
