"""How a model of an older format sees a state and words its answer.

The physics that it was trained with, where that has since changed, is kept here as subclasses of the states. What was
wrong is not kept: see `corrections`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import numpy as np

from ebullio.arrays import Array, Labels, Mask
from ebullio.flag_list import Flag
from ebullio.models.model import Model
from ebullio.models.parts.curve import FullCurve, Parts
from ebullio.models.parts.intervals import Intervals
from ebullio.notes import Notes
from ebullio.physics.burnout import dryout
from ebullio.physics.burnout import grid as burnout_grid
from ebullio.physics.burnout import margin as burnout_margin
from ebullio.physics.memo import per_flux, steady
from ebullio.physics.single_phase import LAMINAR_NUSSELT
from ebullio.physics.state import Duct, State
from ebullio.physics.states.flow import Flow
from ebullio.physics.states.subcooled import Subcooled


@cache
def _second_grid() -> burnout_grid.Grid:
    with np.load(Path(__file__).with_name("second_grid.npz"), allow_pickle=False) as arrays:
        return burnout_grid.shipped()._replace(ln_value=arrays["ln_value"].astype(float))


@steady
def _second_line(duct: Duct) -> burnout_grid.WaterLine:
    return burnout_grid.WaterLine(duct, _second_grid())


class _SecondFlow(Flow):
    """The wall dries by that format's grid of critical heat fluxes. A row's margin is still today's."""

    @property
    @per_flux
    def burnout_quality(self) -> Array:
        return burnout_margin.water_quality(self, _second_line)

    @property
    @per_flux
    def is_dry(self) -> Mask:
        return self.past(self.dryout_quality)


class _DevelopedInATube:
    """A laminar liquid has the Nusselt number of a long round tube, whatever its channel."""

    def laminar_nusselt(self, peclet: Array) -> Array:
        return np.full(np.size(peclet), LAMINAR_NUSSELT)


class _FirstFlow(_DevelopedInATube, _SecondFlow):
    """The wall dries by a film correlation alone."""

    @property
    @per_flux
    def burnout_quality(self) -> Array:
        return np.full(self.size, np.inf)

    @property
    @per_flux
    def dryout_quality(self) -> Array:
        return dryout.best_estimate(self)


class _FirstSubcooled(_DevelopedInATube, Subcooled):
    pass


# For each format, the state of each mode whose physics has changed since.
_STATES: Mapping[int, Mapping[str, type[State]]] = {
    1: {"saturated": _FirstFlow, "subcooled": _FirstSubcooled},
    2: {"saturated": _SecondFlow},
    3: {},
}


class FirstIntervals(Intervals):
    """In format 1 the wall dries only as far as what was learned applies."""

    def drying(self, parts: Parts) -> Array:
        return parts.place.learned_weight * super().drying(parts)


@dataclass(eq=False)
class OldModel(Model):
    """A model that was first stored in format 1, 2 or 3, or one that was trained on top of such a model."""

    first_format: int = field(kw_only=True)

    def as_seen(self, state: State) -> State:
        kinds = _STATES[self.first_format]
        return state.as_kind(kinds[state.mode]) if state.mode in kinds else state

    def interval(
        self, parts: Parts, driven: State, given_response: Array | None, notes: Notes, detailed: bool
    ) -> tuple[Array, Array, Labels]:
        if self.first_format == 1 and given_response is not None:  # it has no interval for a given superheat
            notes.flag(Flag.INTERVAL_TOO_NARROW)
            given_response = None
        return super().interval(parts, driven, given_response, notes, detailed)

    def local_weight(self, state: State) -> Array:
        has_local = isinstance(self.curve, FullCurve) and self.curve.local is not None
        return super().local_weight(state) * has_local
