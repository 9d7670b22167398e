"""The physics that older models were trained with, as subclasses of the states.

A model must go on giving its own predictions, so it keeps the onset of dryout and the drying curve of its release. The
flags and the margin of its rows are today's. What was wrong is not kept: see `corrections`.
"""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np

from ebullio.arrays import Array, Mask
from ebullio.physics.burnout import dryout
from ebullio.physics.burnout import grid as burnout_grid
from ebullio.physics.burnout import margin as burnout_margin
from ebullio.physics.memo import per_flux, steady
from ebullio.physics.single_phase import LAMINAR_NUSSELT
from ebullio.physics.state import Duct, State
from ebullio.physics.states.flow import Flow
from ebullio.physics.states.pool import Pool
from ebullio.physics.states.subcooled import Subcooled

_WATER_ONLY_UP_TO = 0.3  # quality, where a film correlation had data
_SMALLEST_WATER_TUBE = 1.99e-3
_LATEST_DRYOUT = 0.95
_ABRUPT = 0.03  # in quality


class _ThirdFlow(Flow):
    """The film dries at the published onset, and the consensus has no members for laminar flow."""

    def water_line(self) -> burnout_grid.WaterLine:
        return burnout_margin.water_line(self)

    @property
    @per_flux
    def burnout_quality(self) -> Array:
        line = self.water_line()
        has_film_data = (self.diameter <= dryout.LARGEST_SMALL_TUBE) | dryout.by_wojtan(self)
        is_limited = has_film_data & (not self.fluid.is_water)
        least = np.where(is_limited, line.heat_flux_at(_WATER_ONLY_UP_TO), 0.0)
        return np.where(self.heat_flux >= least, line.quality_at(self.heat_flux), np.inf)

    @property
    @per_flux
    def dryout_quality(self) -> Array:
        onset = self.burnout_quality.clip(0.0, 1.0)
        has_film = self.diameter < (_SMALLEST_WATER_TUBE if self.fluid.is_water else np.inf)
        return np.where(has_film, np.minimum(onset, dryout.published_onset(self)), onset)

    @property
    @per_flux
    def dry_share(self) -> Array:
        onset = np.minimum(self.dryout_quality, _LATEST_DRYOUT)
        gradual = np.maximum((self.quality - onset) / (1 - onset), 0.0) ** 2
        return np.clip((self.quality - self.burnout_quality) / _ABRUPT, gradual, 1.0)

    @property
    @per_flux
    def is_dry(self) -> Mask:
        return self.past(self.dryout_quality)

    @property
    def laminar_confinement(self) -> Array:
        return np.zeros(self.size)


@cache
def _second_grid() -> burnout_grid.Grid:
    with np.load(Path(__file__).with_name("second_grid.npz"), allow_pickle=False) as arrays:
        return burnout_grid.shipped()._replace(ln_value=arrays["ln_value"].astype(float))


@steady
def _second_line(duct: Duct) -> burnout_grid.WaterLine:
    return burnout_grid.WaterLine(duct, _second_grid())


class _SecondFlow(_ThirdFlow):
    """The wall dries by that format's grid of critical heat fluxes."""

    def water_line(self) -> burnout_grid.WaterLine:
        return _second_line(self)


class _DevelopedInATube:
    """A laminar liquid has the Nusselt number of a long round tube, whatever its channel."""

    def laminar_nusselt(self, peclet: Array) -> Array:
        return np.full(np.size(peclet), LAMINAR_NUSSELT)


class _FirstFlow(_DevelopedInATube, _ThirdFlow):
    """The wall dries by a film correlation alone."""

    @property
    @per_flux
    def burnout_quality(self) -> Array:
        return np.full(self.size, np.inf)

    @property
    @per_flux
    def dryout_quality(self) -> Array:
        return dryout.published_onset(self)


class _FirstSubcooled(_DevelopedInATube, Subcooled):
    pass


class _ThirdPool(Pool):
    """Subcooling does not raise the peak of the boiling curve."""

    @property
    def subcooling_gain(self) -> float:
        return 1.0


# For each format, the state of each mode whose physics has changed since.
STATES: Mapping[int, Mapping[str, type[State]]] = {
    1: {"saturated": _FirstFlow, "subcooled": _FirstSubcooled, "pool": _ThirdPool},
    2: {"saturated": _SecondFlow, "pool": _ThirdPool},
    3: {"saturated": _ThirdFlow, "pool": _ThirdPool},
}
