"""The bulk state of a flow from its pressure and its enthalpy, in equilibrium."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array
from ebullio.fluids.mixtures.pairs import MixtureSaturation
from ebullio.fluids.pure import PureSaturation
from ebullio.fluids.saturation import Saturation
from ebullio.roots import rising_root

_NO_GLIDE = 1e-3  # K


class Bulk(NamedTuple):
    temperature: Array
    quality: Array  # below zero where the liquid is subcooled, and above 1 where the vapour is superheated
    fluid: Saturation  # at the local liquid's composition
    feed: Saturation  # at that of the whole flow, which is the vapour's once no liquid is left


@dataclass(frozen=True)
class Feed:
    """The fluid that enters. Enthalpies count from its saturated liquid at the inlet pressure."""

    inlet: Saturation

    def at(self, pressure: Array) -> Saturation:
        """NaN where the pressure is out of the fluid's range."""
        inlet = self.inlet
        if isinstance(inlet, MixtureSaturation):
            return inlet.mixture.at_pressure(np.full(len(pressure), inlet.x[0]), pressure)
        assert isinstance(inlet, PureSaturation)
        known = inlet.substance.constants
        return inlet.substance.at_pressure(
            np.where((pressure >= known.p_min) & (pressure <= known.p_max), pressure, np.nan)
        )

    def enthalpy_at_temperature(self, temperature: float) -> float:
        return -float(self.inlet.sensible_heat(np.array([temperature]), self.inlet.t_sat)[0])

    def enthalpy_at_quality(self, quality: float) -> float:
        def excess(enthalpy: Array) -> Array:
            return self.bulk(self.inlet.pressure, enthalpy * self.inlet.h_fg).quality - quality

        return float((rising_root(excess, -1e-9, 5.0, np.array([quality]))[0] * self.inlet.h_fg)[0])

    def enthalpy_at_outlet(self, pressure: float, quality: float, superheat: float) -> float:
        """With a superheat over the dew point, the quality is 1."""
        here = np.array([pressure])
        feed = self.at(here)
        start = feed.enthalpy_above(self.inlet) / feed.h_fg + quality

        def excess(share: Array) -> Array:
            return self.bulk(here, share * feed.h_fg).quality - quality

        enthalpy = rising_root(excess, -5.0, 5.0, start)[0] * feed.h_fg
        if superheat:
            enthalpy += feed.vapour_at(feed.vapour_temperature(np.zeros(1)) + superheat).enthalpy
        return float(enthalpy[0])

    def bulk(self, pressure: Array, enthalpy: Array) -> Bulk:
        feed = self.at(pressure)
        surplus = enthalpy - feed.enthalpy_above(self.inlet)
        surplus = np.where(np.abs(surplus) < 1e-6, 0.0, surplus)
        quality, liquid = feed.quality_at(surplus), self._liquid_temperature(feed, surplus)
        fluid: Saturation
        if isinstance(feed, MixtureSaturation) and (surplus > 0).any():
            quality, own = _flash(feed, surplus)
            boiling, fluid = own.t_sat, own
        else:
            boiling, fluid = feed.temperature_at(np.minimum(quality, 1.0)), feed
        if (quality > 1).any():
            boiling = np.where(quality > 1, feed.vapour_temperature(np.maximum(quality - 1, 0) * fluid.h_fg), boiling)
        return Bulk(np.where(surplus < 0, liquid, boiling), quality, fluid, feed)

    def _liquid_temperature(self, feed: Saturation, surplus: Array) -> Array:
        def excess(temperature: Array) -> Array:
            return -(surplus + feed.sensible_heat(temperature, feed.t_sat)) / feed.cp_l

        start = np.maximum(feed.t_sat + surplus / feed.cp_l, feed.coldest + 0.01)
        return rising_root(excess, feed.coldest, feed.t_sat, start, skip=~(surplus < 0))[0]


def _flash(feed: MixtureSaturation, surplus: Array) -> tuple[Array, MixtureSaturation]:
    """As a mixture evaporates, its liquid moves from the feed's composition to that of the last drop."""
    equilibrium = feed.mixture.equilibrium
    dew, last_drop = equilibrium.dew_point(feed.x, feed.pressure, feed.t_sat)
    shifting = (surplus > 0) & (dew - feed.t_sat > _NO_GLIDE)

    def state(progress: Array) -> tuple[Array, MixtureSaturation]:
        x = feed.x + np.where(shifting, progress, 0.0) * (last_drop - feed.x)
        fluid = feed.mixture.at_bubble_point(
            x, feed.pressure, equilibrium.bubble_temperature(x, feed.pressure, feed.t_sat)
        )
        lever = (feed.by_mass(feed.x) - fluid.by_mass(x)) / (fluid.by_mass(fluid.y) - fluid.by_mass(x))
        return lever, fluid

    def excess(progress: Array) -> Array:
        quality, fluid = state(progress)
        return (feed.cp_l * (fluid.t_sat - feed.t_sat) + quality * fluid.h_fg - surplus) / feed.h_fg

    dry = excess(np.ones(len(surplus))) <= 0
    progress, _ = rising_root(excess, 0.0, 1.0, np.full(len(surplus), 0.5), skip=~shifting | dry)
    quality, fluid = state(np.where(dry, 1.0, progress))
    beyond = np.where(dry, -excess(np.ones(len(surplus))), 0.0)
    return np.where(shifting, quality + beyond, surplus / feed.h_fg), fluid
