"""The physics that models of older formats were trained on, so that they go on giving their own predictions."""

from functools import cache
from pathlib import Path

import numpy as np

from ebullio.arrays import Array, Mask
from ebullio.models.rules import TODAY, Rules
from ebullio.physics import burnout_grid, burnout_margin, dryout
from ebullio.physics.convection import LAMINAR_NUSSELT
from ebullio.physics.flow import Flow
from ebullio.physics.memo import per_flux, steady
from ebullio.physics.state import Duct
from ebullio.physics.subcooled import Subcooled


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


_FIRST = Rules(
    format_version=1,
    states={"saturated": _FirstFlow, "subcooled": _FirstSubcooled},
    beneath="baseline",
    has_superheat_interval=False,
    drying_fades=True,
)
_SECOND = Rules(format_version=2, states={"saturated": _SecondFlow})
RULES = {rules.format_version: rules for rules in (_FIRST, _SECOND, TODAY)}
