"""What a mode supplies to the model. Everything else about training and predicting is common."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from ebullio.arrays import Array, Values
from ebullio.correlations.consensus import Consensus
from ebullio.correlations.levelling import levelled
from ebullio.correlations.method import Method
from ebullio.fluids.mixtures.pairs import MixtureSaturation
from ebullio.physics.state import Duct, State

S = TypeVar("S", bound=State, contravariant=True)
Formula = Callable[[S], Values]


@dataclass(frozen=True)
class Feature(Generic[S]):
    """Along the target's sweeps, such as a rising heat flux, it is `rising`, `falling`, or does not change at all."""

    words: str
    value: Formula[S]
    rising: bool = False
    falling: bool = False
    aid: bool = False  # a correlation's own term, which helps the trees and is no physical group

    @property
    def slope(self) -> int:
        return int(self.rising) - int(self.falling)


@dataclass(frozen=True)
class Coordinate(Generic[S]):
    """A direction, other than heat flux, in which a row can leave the data."""

    value: Formula[S]
    local_reach: float  # how far beyond a test section's own range its correction is gone
    shared_reach: float = np.inf  # the same for all the data, and the shared correction
    trend: str = ""  # the feature that is credited with a test section's slope along it
    length: float = 1.5  # with a trend: over how much of it a test section's correction changes


@dataclass(frozen=True)
class Prior:
    """How far a new test section is expected to lie from the parts above, as standard deviations in the response."""

    rig_level: float = 0.15  # common to all the sections of a rig
    level: float = 0.13  # of the section alone
    surface: float = 0.3  # as it changes with the coordinates
    rig_slope: float = 0.15  # against the expected response
    slope: float = 0.3
    bend: float = 0.2  # of that slope, between stretches of the curve
    drying: float = 0.6
    curve: float = 0.07  # the noise that the rows of one curve share
    row: float = 0.03
    unsteady_row: float = 0.2


@dataclass(frozen=True)
class Recipe(Generic[S]):
    """A mode's features, its consensus, and the coordinates of its domain."""

    features: Mapping[str, Feature[S]]
    consensus: Consensus[S]
    coordinates: Mapping[str, Coordinate[S]]
    properties: frozenset[str]  # all that the above use
    familiar: tuple[str, ...]  # the features in which the field thinks, which a finding prefers
    separable: tuple[str, ...] = ()  # features that act largely apart from the others
    unsteady: Formula[S] = lambda state: False  # rows whose errors are of another size, such as past dryout
    level: Callable[[Method, S, Array | None], Array] = levelled  # a baseline, made to keep the target's promise
    prior: Prior = Prior()
    trends_from: float = np.inf  # with so many curves, straight trends take the place of the smooth part
    by_similarity: bool = False  # what is learned applies to any fluid; the interval holds only within the data

    @property
    def groups(self) -> dict[str, Feature[S]]:
        return {name: feature for name, feature in self.features.items() if not feature.aid}


def composition(state: State) -> Array:
    """The liquid's mole fraction of the lighter component; zero for a pure fluid."""
    return state.fluid.x if isinstance(state.fluid, MixtureSaturation) else np.zeros(state.size)


# A pure fluid has zero for both.
MIXTURE_FEATURES: dict[str, Feature[State]] = {
    "enrichment": Feature("|y − x|", lambda state: np.abs(state.fluid.enrichment)),
    "glide": Feature("glide", lambda state: state.glide),
}
FLUID_FEATURES: dict[str, Feature[State]] = {
    "p_r": Feature("reduced pressure", lambda state: state.p_r),
    "pr": Feature("Prandtl number", lambda state: state.pr_l),
}
FLUID_COORDINATES: dict[str, Coordinate[State]] = {
    "p_r": Coordinate(lambda state: np.log(state.p_r), 2.5, 3.0, trend="p_r"),
    "composition": Coordinate(composition, 0.4, trend="enrichment", length=0.5),
}
DUCT_COORDINATES: dict[str, Coordinate[Duct]] = {
    "diameter": Coordinate(lambda flow: np.log(flow.diameter), 0.15, 2.5),
    "heated_fraction": Coordinate(lambda flow: flow.heated_fraction, 0.2, 1.2),
}
