"""A liquid below its boiling point: its subcooling from its enthalpy, and its buoyancy when it is warmed."""

import numpy as np

from ebullio.arrays import GRAVITY, Array
from ebullio.fluids.saturation import Saturation
from ebullio.roots import rising_root

_STEP = 0.2  # K


def subcooling_at_enthalpy(fluid: Saturation, shortfall: Array) -> Array:
    """The subcooling in K of a liquid this many J/kg short of saturation. NaN if frozen, or above saturation."""

    def excess(subcooling: Array) -> Array:
        return (fluid.sensible_heat(fluid.t_sat - subcooling, fluid.t_sat) - shortfall) / fluid.cp_l

    start = np.minimum(shortfall / fluid.cp_l, 0.5 * fluid.t_sat)
    found, miss = rising_root(excess, 0.0, fluid.t_sat, start, skip=~(start > 0))
    return np.where(shortfall == 0, 0.0, np.where((start > 0) & (np.abs(miss) < 1e-4), found, np.nan))


def subcooling_at_quality(fluid: Saturation, quality: Array) -> Array:
    """The subcooling in K at a negative equilibrium quality; NaN where no liquid has that quality."""
    return subcooling_at_enthalpy(fluid, -quality * fluid.h_fg)


def buoyancy(fluid: Saturation) -> Array:
    """g β/(ν α) of the saturated liquid: the Rayleigh number for each kelvin and cubic metre."""
    expansion = np.log(fluid.liquid_at(fluid.t_sat - _STEP).rho_l / fluid.rho_l) / _STEP
    return GRAVITY * np.abs(expansion) * fluid.rho_l**2 * fluid.cp_l / (fluid.mu_l * fluid.k_l)
