"""Nucleate boiling curves that methods of several modes build on."""

from collections.abc import Callable

import numpy as np

from ebullio.arrays import Array, Values
from ebullio.correlations.method import Cautions
from ebullio.flag_list import Flag
from ebullio.fluids.families import Family
from ebullio.fluids.user.custom_fluid import CustomSaturation
from ebullio.physics.memo import steady
from ebullio.physics.state import State
from ebullio.roots import rising_root

DEFAULT_SURFACE_FACTOR = 0.013
UNKNOWN_SURFACE: Cautions[State] = {
    Flag.SURFACE_FACTOR_ASSUMED: lambda state: state.lacks("surface_factor") & (state.fluid.family is not Family.WATER)
}
UNKNOWN_FAMILY: Cautions[State] = {
    Flag.FAMILY_UNKNOWN: lambda state: (
        isinstance(state.fluid, CustomSaturation) and not state.fluid.substance.family_is_known
    )
}
WALL_ABOVE_TABLE: Cautions[State] = {
    Flag.HOTTER_THAN_TABLE: lambda state: (
        isinstance(state.fluid, CustomSaturation) and state.fluid.is_above_table(state.t_sat + state.superheat)
    )
}


def forster_zuber_htc(state: State) -> Array:
    """Forster and Zuber's coefficient of pool boiling at the state's superheat; zero below saturation."""
    fluid, superheat = state.fluid, np.maximum(state.superheat, 0.0)
    pressure_rise = np.maximum(fluid.pressure_at(fluid.t_sat + superheat) - fluid.pressure, 0.0)
    return _forster_zuber_properties(state) * superheat**0.24 * pressure_rise**0.75


@steady
def _forster_zuber_properties(state: State) -> Array:
    fluid = state.fluid
    liquid = 0.00122 * fluid.k_l**0.79 * fluid.cp_l**0.45 * fluid.rho_l**0.49
    return liquid / (np.sqrt(fluid.sigma) * fluid.mu_l**0.29 * (fluid.h_fg * fluid.rho_v) ** 0.24)


def rohsenow_cube(state: State, surface_factor: Values = DEFAULT_SURFACE_FACTOR) -> Array:
    """Rohsenow's heat flux divided by the cube of the superheat."""
    fluid = state.fluid
    prandtl = state.pr_l ** (1.0 if fluid.family is Family.WATER else 1.7)
    per_kelvin = fluid.cp_l / (state.option("surface_factor", surface_factor) * fluid.h_fg * prandtl)
    return fluid.mu_l * fluid.h_fg / state.capillary_length * per_kelvin**3


def palen_depleted(state: State, h_nucleate: Array, heat_flux: Array) -> Array:
    """A nucleate coefficient with Palen's factor for a mixture, which is 1 where there is no glide."""
    return h_nucleate / (1 + 0.023 * heat_flux**0.15 * state.glide**0.75)


def with_depletion(
    state: State,
    convective_flux: Array,
    suppression: Values,
    h_nucleate: Array,
    correct: Callable[[State, Array, Array], Array] = State.depleted,
) -> Array:
    """The heat flux of convection plus a nucleate term, whose mixture correction depends on that total."""
    superheat = suppression * np.maximum(state.superheat, 0.0)
    pure = convective_flux + h_nucleate * superheat
    if not state.fluid.is_blend:
        return pure

    def excess(ln_q: Array) -> Array:
        return ln_q - np.log(convective_flux + correct(state, h_nucleate, np.exp(ln_q)) * superheat)

    start = np.log(pure)
    return np.exp(rising_root(excess, np.log(convective_flux), start + 1, start, skip=np.isnan(start))[0])
