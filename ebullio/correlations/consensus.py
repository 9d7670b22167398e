"""The equal geometric mean of several general correlations, which gives way to a dry wall.

Each member fails somewhere, and they fail in different places. Nothing in the mean is fitted, so nothing in it can be
particular to the rigs that we happened to have.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import numpy as np

from ebullio.arrays import Array, Values
from ebullio.physics.memo import per_flux
from ebullio.physics.state import Outputs, State
from ebullio.rowwise import any_row

S = TypeVar("S", bound=State, contravariant=True)


@dataclass(frozen=True, eq=False)
class Consensus(Generic[S]):
    """The members of one mode's mean, with the share of the wall that is dry and the value that holds there."""

    members: Mapping[str, Callable[[S], Values]]  # each keeps its target's promise, so that their mean does too
    dry_share: Callable[[S], Values] = lambda state: 0.0
    dry_value: Callable[[S], Values] = lambda state: 0.0
    # A second set of members for conditions that the first was not made for, and the weight of its mean.
    specialists: Mapping[str, Callable[[S], Values]] = field(default_factory=dict)
    specialists_weight: Callable[[S], Values] = lambda state: 0.0

    @property
    def equal(self) -> dict[str, float]:
        """The same weight for each member, by name."""
        return dict.fromkeys(self.members, 1 / len(self.members))

    def ln_members(self, state: S) -> Array:
        """The logarithm of each member's value, with a line for each member and a column for each row."""
        return _ln_members(state, self)

    def ln_mean(self, state: S) -> Array:
        """The logarithm of the geometric mean."""
        return self._over_members(state, np.mean)

    def value(self, state: S) -> Array:
        """The members' geometric mean, moved toward the dry wall's value as the wall dries."""
        return self._dried(state, self.ln_mean(state))

    def wet(self, state: S) -> Array:
        """The same for a wall that stays wet."""
        return dried(np.exp(self.ln_mean(state)), 0.0, self.dry_value(state))[0]

    def spread(self, state: S, _: object) -> Outputs:
        """The output columns with the least and the greatest of the members."""
        return {
            "consensus_low": self._dried(state, self._over_members(state, np.fmin.reduce)),
            "consensus_high": self._dried(state, self._over_members(state, np.fmax.reduce)),
        }

    def _over_members(self, state: S, reduce: Callable[[Array, int], Array]) -> Array:
        """A statistic of the members' logarithms, which passes to that of the specialists by their weight."""
        general = reduce(self.ln_members(state), 0)
        weight = self.specialists_weight(state)
        if not any_row(weight > 0):
            return general
        special = reduce(np.log([member(state) + np.zeros(state.size) for member in self.specialists.values()]), 0)
        return np.where(weight > 0, general + weight * (special - general), general)

    def _dried(self, state: S, ln_mean: Array) -> Array:
        return dried(np.exp(ln_mean), self.dry_share(state), self.dry_value(state))[1]


@per_flux
def _ln_members(state: S, consensus: Consensus[S]) -> Array:
    return np.log([member(state) + np.zeros(state.size) for member in consensus.members.values()])


def dried(mean: Array, dry_share: Values, dry_value: Values) -> tuple[Array, Array]:
    """The value of a wall that stays wet, and of one that has dried by this share."""
    wet = np.fmax(mean, dry_value)  # at quality 1 most members have no value
    return wet, wet + dry_share * (dry_value - wet)
