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
    """An input of the trees.

    Along the target's sweeps, such as a rising heat flux, a feature is `rising`, `falling`, or constant.
    """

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
    """A direction, other than the heat flux, in which a row can leave the training data."""

    value: Formula[S]
    local_reach: float  # the distance beyond a test section's range at which a row is no longer on that section
    shared_reach: float = np.inf  # the distance beyond all the data at which nothing that was learned applies


@dataclass(frozen=True)
class Axis(Generic[S]):
    """An input of the Gaussian process. It must be constant along the target's sweeps."""

    value: Formula[S]
    length: float = 1.5  # the kernel's length scale: the correction changes over about this distance
    of_surface: bool = False  # it describes the tube or the surface, so its effect is shared between fluids


@dataclass(frozen=True)
class Prior:
    """How far a new rig is expected to lie from the starting correlation, as standard deviations of the response."""

    # The level is the sum of four terms, which differ in the rows that share them.
    rig: float = 0.15  # all rows of the rig
    surface: float = 0.13  # rows on a similar tube or surface
    conditions: float = 0.3  # rows of one fluid that are near each other on all axes
    setting: float = 0.05  # rows of one fluid that have nearly the same value on one axis, for each axis
    # The shape of the boiling curve is shared in the same way. These are multiples of the level's size.
    slope: float = 0.9
    bend: float = 0.55
    drying: float = 1.6
    # The noise of the measurements.
    curve: float = 0.07  # common to the rows of one curve
    row: float = 0.03
    unsteady_row: float = 0.2


@dataclass(frozen=True)
class Recipe(Generic[S]):
    """A mode's features, its consensus, the coordinates of its domain, and the axes of its Gaussian process."""

    features: Mapping[str, Feature[S]]
    consensus: Consensus[S]
    coordinates: Mapping[str, Coordinate[S]]
    axes: Mapping[str, Axis[S]]
    properties: frozenset[str]  # the fluid properties that all of the above use
    familiar: tuple[str, ...]  # the features in common use in the field, which a finding prefers
    unsteady: Formula[S] = lambda state: False  # rows whose errors are larger, such as those past dryout
    level: Callable[[Method, S, Array | None], Array] = levelled  # a baseline, made to keep the physical constraints
    prior: Prior = Prior()
    by_similarity: bool = False  # what is learned applies to any fluid; the interval holds only within the data

    @property
    def groups(self) -> dict[str, Feature[S]]:
        """The features that are physical groups."""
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
    "p_r": Coordinate(lambda state: np.log(state.p_r), 2.5, 3.0),
    "composition": Coordinate(composition, 0.4),
}
DUCT_COORDINATES: dict[str, Coordinate[Duct]] = {
    "diameter": Coordinate(lambda flow: np.log(flow.diameter), 0.15, 2.5),
    "heated_fraction": Coordinate(lambda flow: flow.heated_fraction, 0.2, 1.2),
}
FLUID_AXES: dict[str, Axis[State]] = {
    "p_r": Axis(lambda state: np.log(state.p_r)),
    "composition": Axis(composition, 0.5),
}
DUCT_AXES: dict[str, Axis[Duct]] = {
    "diameter": Axis(lambda flow: np.log(flow.diameter), 0.4, of_surface=True),
    "heated_fraction": Axis(lambda flow: flow.heated_fraction, 0.4, of_surface=True),
    "mass_flux": Axis(lambda flow: np.log(flow.mass_flux)),
}
