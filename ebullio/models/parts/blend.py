"""The move from the baseline to a blend of general correlations: the consensus, unless other weights have earned it."""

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
    actual: Array
    wet: Array  # as if the wall never dried


@dataclass(frozen=True)
class SharedCorrection:
    weight: float = 0.0  # of the blend; the rest stays with the baseline
    blend: dict[str, float] = field(default_factory=dict)

    @classmethod
    def consensus(cls, mode: str) -> "SharedCorrection":
        return cls(1.0, RECIPES[mode].consensus.equal)

    def responses(self, view: View, mode: str) -> Responses:
        actual = wet = view.ln_baseline
        if self.weight:
            members = dict(zip(RECIPES[mode].consensus.members, view.ln_members, strict=True))
            mean = np.exp(sum(weight * members[name] for name, weight in self.blend.items() if weight))
            kept = (1 - self.weight) * view.ln_baseline
            wet, actual = (kept + self.weight * np.log(side) for side in dried(mean, view.dry_share, view.dry_value))
        sign = MODES[mode].target.sign
        return Responses(view.offset + sign * actual, view.offset + sign * wet)


def fit_blend(view: View, ln_measured: Array, say: Array, seed: int) -> Array:
    """The members' weights, none negative and together 1, that give the least error. `say` weighs the rows."""
    from scipy.optimize import minimize

    rows = np.arange(len(say))
    if len(rows) > _MOST_ROWS:
        rows = np.random.default_rng(seed).choice(rows, _MOST_ROWS, replace=False, p=say / say.sum())
        say = np.ones(len(say))
    view, measured, say = view.take(rows), np.exp(ln_measured[rows]), say[rows] / say[rows].sum()
    members = np.fmax(view.ln_members, -70.0).T
    equal = np.full(members.shape[1], 1 / members.shape[1])

    def loss(weights: Array) -> tuple[float, Array]:
        blend = np.exp(members @ weights)
        error = dried(blend, view.dry_share, view.dry_value)[1] / measured - 1
        size = np.sqrt(error**2 + 0.01)  # |error|, rounded off so that it has a slope
        slope = say * error / size * (1 - view.dry_share) * blend * (blend > view.dry_value) / measured
        return say @ size + _PULL * np.sum((weights - equal) ** 2), slope @ members + 2 * _PULL * (weights - equal)

    whole = {"type": "eq", "fun": lambda weights: weights.sum() - 1, "jac": np.ones_like}
    weights = minimize(loss, equal, jac=True, method="SLSQP", bounds=[(0, 1)] * len(equal), constraints=whole).x
    weights = np.maximum(weights, 0.0)
    return weights / weights.sum()
