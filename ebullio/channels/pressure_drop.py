"""The pressure along a heated channel: friction, acceleration and, in upflow, weight."""

from collections.abc import Callable

import numpy as np

from ebullio.arrays import GRAVITY, Array
from ebullio.physics.geometry import laminar_friction
from ebullio.physics.state import Duct
from ebullio.wall.bulk import Bulk

_MOST_PASSES = 60
_SETTLED = 1e-7


def settle_pressure(bulk_at: Callable[[Array], Bulk], entering: Duct, position: Array) -> Array:
    """Pressure and quality depend on each other, so the channel is passed until they agree.

    NaN from the position at which the pressure collapses.
    """
    inlet = float(entering.pressure[0])
    pressure = np.full(len(position), inlet)
    for _ in range(_MOST_PASSES):
        previous, pressure = pressure, pressure_along(bulk_at(pressure), entering, position)
        moving = np.abs(pressure - previous) > _SETTLED * inlet
        if not moving.any() and np.array_equal(np.isnan(pressure), np.isnan(previous)):
            break
    return np.where(np.logical_or.accumulate(moving | ~(pressure > 0)), np.nan, pressure)


def pressure_along(bulk: Bulk, entering: Duct, position: Array) -> Array:
    gradient, momentum = _local_terms(bulk, entering)
    lost = np.concatenate([[0.0], np.cumsum((gradient[1:] + gradient[:-1]) / 2 * np.diff(position))])
    return entering.pressure[0] - lost - (momentum - momentum[0])


def _local_terms(bulk: Bulk, duct: Duct) -> Array:
    """The pressure gradient and the momentum flux at each position. Subcooled vapour is left out."""
    from fluids.friction import one_phase_dP
    from fluids.two_phase import Muller_Steinhagen_Heck
    from fluids.two_phase_voidage import Steiner

    fluid, mass_flux, diameter = bulk.fluid, float(duct.mass_flux[0]), float(duct.diameter[0])
    # Jones's rule for another shape: a Reynolds number that gives its laminar friction serves in turbulence too.
    shape, vertical = float(laminar_friction(duct.columns)[0]), not duct.horizontal[0]
    liquid = fluid.liquid_at(np.minimum(bulk.temperature, fluid.t_sat))
    mass_flow = mass_flux * np.pi * diameter**2 / 4  # of a round tube with the same hydraulic diameter
    rho_v, mu_v = fluid.rho_v, fluid.mu_v
    if (dry := bulk.quality > 1).any():
        vapour = bulk.feed.vapour_at(bulk.temperature)
        rho_v, mu_v = np.where(dry, vapour.rho, rho_v), np.where(dry, vapour.mu, mu_v)
    states = np.array(
        [
            np.clip(bulk.quality, 0, 1),
            liquid.rho_l,
            rho_v,
            shape * liquid.mu_l,
            shape * mu_v,
            fluid.sigma,
        ]
    )
    terms = np.full((len(bulk.quality), 2), np.nan)
    for row in np.flatnonzero(np.isfinite(states).all(axis=0)):
        x, rho_l, rho_g, mu_l, mu_g, sigma = states[:, row].tolist()
        if x < 1e-12:
            friction, density, volume = one_phase_dP(mass_flow, rho_l, mu_l, diameter, L=1.0), rho_l, 1 / rho_l
        elif x > 1 - 1e-9:
            friction, density, volume = one_phase_dP(mass_flow, rho_g, mu_g, diameter, L=1.0), rho_g, 1 / rho_g
        else:
            void = Steiner(x, rho_l, rho_g, sigma, mass_flow, diameter)
            friction = Muller_Steinhagen_Heck(mass_flow, x, rho_l, rho_g, mu_l, mu_g, diameter, L=1.0)
            density = void * rho_g + (1 - void) * rho_l
            volume = x**2 / (rho_g * void) + (1 - x) ** 2 / (rho_l * (1 - void))
        terms[row] = friction + vertical * GRAVITY * density, mass_flux**2 * volume
    return terms.T
