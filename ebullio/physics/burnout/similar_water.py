"""Katto's scaling: the flow of water that burns out at the same boiling number as a flow of another fluid.

It has the same density ratio, Weber number, tube and quality.
"""

from functools import cache

import numpy as np

from ebullio.arrays import Array
from ebullio.fluids.families import WATER
from ebullio.fluids.library import library_fluid
from ebullio.fluids.saturation import Saturation
from ebullio.fluids.table import node_pressures


def similar_water(fluid: Saturation, mass_flux: Array) -> tuple[Saturation, Array]:
    """The saturation state and the mass flux of the water that burns out as this flow does."""
    if fluid.is_water:
        return fluid, mass_flux
    water = library_fluid(WATER).at_pressure(pressure_at_density_ratio(fluid.rho_l / fluid.rho_v))
    return water, mass_flux * np.sqrt(water.rho_l * water.sigma / (fluid.rho_l * fluid.sigma))


def pressure_at_density_ratio(liquid_over_vapour: Array) -> Array:
    """The pressure at which saturated water has this ρ_l/ρ_v, in Pa."""
    return np.interp(-np.log(liquid_over_vapour), *_pressure_by_density_ratio())


@cache
def _pressure_by_density_ratio() -> tuple[Array, Array]:
    table = library_fluid(WATER).table
    values = table.samples.values
    return np.log(values["rho_v"] / values["rho_l"])[1:-1], node_pressures(table.constants)[1:-1]
