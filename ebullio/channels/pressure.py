"""The pressure along a heated channel: friction, weight in upflow, and acceleration.

The momentum balance says that pressure plus momentum flux falls from the inlet by the losses to friction and weight.
The momentum flux itself grows as the pressure falls. Where it grows as fast as the pressure falls, no lower pressure
balances a further loss: the flow chokes.
"""

from typing import NamedTuple

import numpy as np

from ebullio.arrays import GRAVITY, Array, Mask
from ebullio.channels.geometry import Passage
from ebullio.physics.flow_pattern import HorizontalMap, Phases
from ebullio.physics.geometry import laminar_friction
from ebullio.wall.bulk import Bulk

_PROBE = 1e-4  # the share by which the pressure is lowered, to see how the flow responds
_NEARLY_SONIC = 0.2  # of 1 − Mach², below which a straight line says nothing of the response


class Hydraulics(NamedTuple):
    """What the momentum balance needs of each node, at a trial pressure."""

    pressure: Array
    gradient: Array  # of friction and weight, in Pa/m
    momentum: Array  # its flux, in Pa
    mach_squared: Array  # how much the momentum flux grows for each Pa lost
    cooling: Array  # how much the flow cools for each Pa lost, in K

    @classmethod
    def of(cls, passage: Passage, bulk: Bulk, pressure: Array, enthalpy: Array) -> "Hydraulics":
        """All zero for a channel whose pressure is held."""
        if not passage.pressure_drop:
            return cls(pressure, *np.zeros((4, len(pressure))))
        lower, lost = passage.feed.bulk((1 - _PROBE) * pressure, enthalpy), _PROBE * pressure
        phases = _phases(bulk)
        density, momentum = _inertia(passage, bulk.quality, phases)
        weight = 0.0 if passage.state.horizontal[0] else GRAVITY * density
        growth, cooling = (
            _inertia(passage, lower.quality, _phases(lower))[1] - momentum,
            bulk.temperature - lower.temperature,
        )
        gradient = _friction(passage, bulk.quality, phases) + weight
        return cls(pressure, gradient, momentum, np.fmax(growth / lost, 0.0), np.fmax(cooling / lost, 0.0))

    def losses(self, position: Array) -> Array:
        """To friction and weight, from the inlet to each of these positions, which may end before the nodes do."""
        gradient = self.gradient[: len(position)]
        return np.concatenate([[0.0], np.cumsum((gradient[1:] + gradient[:-1]) / 2 * np.diff(position))])

    def balanced(self, position: Array, lowest: float) -> tuple[Array, Mask]:
        """The next trial's pressures at these positions, and where the flow chokes or has no pressure left.

        Around the trial, the momentum flux is taken as a + c/p, as for a gas. A node that chokes gets its sonic
        pressure, where that form is exact in the next trial.
        """
        trial, momentum, mach_squared = (
            values[: len(position)] for values in (self.pressure, self.momentum, self.mach_squared)
        )
        half = (trial[0] + momentum[0] - self.losses(position) - momentum + mach_squared * trial) / 2
        sonic = trial * np.sqrt(mach_squared)
        pressure = np.where(half < sonic, sonic, half + np.sqrt(np.maximum(half**2 - sonic**2, 0.0)))
        collapsed = (half < sonic) | (pressure <= lowest)
        pressure[0], collapsed[0] = trial[0], False
        return np.clip(pressure, lowest, trial[0]), collapsed

    def colder_by(self) -> tuple[Array, Array]:
        """How much colder than at the trial each node is, in K: with no loss on its way, and for each Pa of loss."""
        response = self.cooling / np.maximum(1 - self.mach_squared, _NEARLY_SONIC)
        return response * (self.pressure + self.momentum - self.pressure[0] - self.momentum[0]), response


def _phases(bulk: Bulk) -> Phases:
    """With the liquid and the vapour at the bulk's temperature."""
    fluid, rho_v, mu_v = bulk.fluid, bulk.fluid.rho_v, bulk.fluid.mu_v
    liquid = fluid.liquid_at(np.minimum(bulk.temperature, fluid.t_sat)) if (bulk.quality < 0).any() else fluid
    if (dry := bulk.quality > 1).any():
        vapour = bulk.feed.vapour_at(bulk.temperature)
        rho_v, mu_v = np.where(dry, vapour.rho, rho_v), np.where(dry, vapour.mu, mu_v)
    return Phases(liquid.rho_l, rho_v, liquid.mu_l, mu_v, fluid.sigma)


def _inertia(passage: Passage, quality: Array, phases: Phases) -> tuple[Array, Array]:
    """The mean density and the momentum flux, with Steiner's void fraction."""
    duct = passage.state
    chart = HorizontalMap(phases, duct.mass_flux, duct.diameter, quality)
    volume = chart.x**2 / (phases.rho_v * chart.void) + (1 - chart.x) ** 2 / (phases.rho_l * chart.holdup)
    return chart.void * phases.rho_v + chart.holdup * phases.rho_l, duct.mass_flux**2 * volume


def _friction(passage: Passage, quality: Array, phases: Phases) -> Array:
    from fluids.friction import one_phase_dP
    from fluids.two_phase import Muller_Steinhagen_Heck

    duct = passage.state
    diameter = float(duct.diameter[0])
    # Jones's rule for another shape: a Reynolds number that gives its laminar friction serves in turbulence too.
    shape = float(laminar_friction(duct.columns)[0])
    mass_flow = float(duct.mass_flux[0]) * np.pi * diameter**2 / 4  # of a round tube with the same hydraulic diameter
    states = np.array([np.clip(quality, 0, 1), phases.rho_l, phases.rho_v, shape * phases.mu_l, shape * phases.mu_v])
    gradient = np.full(len(quality), np.nan)
    for row in np.flatnonzero(np.isfinite(states).all(axis=0)):
        x, rho_l, rho_v, mu_l, mu_v = states[:, row].tolist()
        if 0 < x < 1:
            gradient[row] = Muller_Steinhagen_Heck(mass_flow, x, rho_l, rho_v, mu_l, mu_v, diameter, L=1.0)
        else:
            gradient[row] = one_phase_dP(mass_flow, *((rho_v, mu_v) if x else (rho_l, mu_l)), diameter, L=1.0)
    return gradient
