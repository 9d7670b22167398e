"""Dryout: the quality at which the liquid film on the wall begins to dry, and the heat flux that dries it there.

Kim and Mudawar's correlation serves small channels, and Wojtan's refrigerants in large horizontal tubes. Both fall as
heat flux rises, and each is written once, as its terms without the heat flux, so that it can be solved either way.
"""

import numpy as np

from ebullio.arrays import Array, Mask
from ebullio.fluids.families import REFRIGERANTS
from ebullio.physics.groups import FlowGroups
from ebullio.physics.memo import steady
from ebullio.physics.state import Duct
from ebullio.rowwise import any_row, either, positive_power

LARGEST_SMALL_TUBE = 6.5e-3
_KIM_POWER, _WOJTAN_POWER = 0.15, 0.7  # on the heat flux
_WOJTAN_UNHEATED = 0.58 * float(np.exp(0.52))


def kim_mudawar(flow: FlowGroups) -> Array:
    """The quality at which dryout begins by Kim and Mudawar (2013), for channels up to 6.5 mm. It can leave [0, 1].

    x_di = 1.4 We_lo^0.03 p_r^0.08 − 15 (Bo P_heated/P_wetted)^0.15 Ca^0.35 (ρ_v/ρ_l)^0.06
    """
    unheated, slope = _kim_mudawar_terms(flow)
    return unheated - slope * flow.powers(bo=_KIM_POWER)


@steady
def _kim_mudawar_terms(flow: FlowGroups) -> tuple[Array, Array]:
    unheated = 1.4 * flow.powers(we_lo=0.03, p_r=0.08)
    slope = 15 * flow.heated_fraction**_KIM_POWER * flow.powers(ca=0.35, density_ratio=-0.06)
    return unheated, slope


def _kim_mudawar_heat_flux(flow: FlowGroups, quality: Array) -> Array:
    unheated, slope = _kim_mudawar_terms(flow)
    return flow.evaporation_flux * positive_power((unheated - quality) / slope, 1 / _KIM_POWER)


def wojtan_inception(flow: FlowGroups) -> Array:
    """The quality at which dryout begins by Wojtan, Ursenbacher and Thome (2005). q_c is Zuber's critical heat flux.

    x_di = 0.58 exp[0.52 − 0.235 We_vo^0.17 Fr_v^0.37 (ρ_v/ρ_l)^0.25 (q/q_c)^0.7]
    """
    return _WOJTAN_UNHEATED * np.exp(-_wojtan_rate(flow) * (flow.heat_flux / flow.zuber_chf) ** _WOJTAN_POWER)


@steady
def _wojtan_rate(flow: FlowGroups) -> Array:
    return 0.235 * flow.we_vo**0.17 * flow.fr_v**0.37 * flow.density_ratio**-0.25


def _wojtan_heat_flux(flow: FlowGroups, quality: Array) -> Array:
    return flow.zuber_chf * positive_power(np.log(_WOJTAN_UNHEATED / quality) / _wojtan_rate(flow), 1 / _WOJTAN_POWER)


def wojtan_completion(flow: FlowGroups) -> Array:
    """The quality at which the wall is wholly dry by Wojtan, and mist flow begins."""
    group = flow.we_vo**0.38 * flow.fr_v**0.15 * flow.density_ratio**0.09
    completion = 0.61 * np.exp(0.57 - 0.0058 * group * (flow.heat_flux / flow.zuber_chf) ** 0.27)
    return np.clip(completion, wojtan_inception(flow), 0.999)


def suits_wojtan(flow: Duct) -> Mask:
    """The rows that are like Wojtan's data but for their size: refrigerants in horizontal flow."""
    return flow.horizontal if flow.fluid.family in REFRIGERANTS else flow.diameter < 0


def by_wojtan(flow: Duct) -> Mask:
    """The rows that lie where Wojtan's data do: refrigerants in large horizontal tubes."""
    return suits_wojtan(flow) & (flow.diameter > LARGEST_SMALL_TUBE)


def best_estimate(flow: FlowGroups) -> Array:
    """The quality at which dryout begins, within 0 to 1: Wojtan's where his data lie, else Kim and Mudawar's."""
    onset, large = kim_mudawar(flow), by_wojtan(flow)
    if any_row(large):
        onset = np.where(large, wojtan_inception(flow), onset)
    return onset.clip(0.0, 1.0)


def heat_flux_at(flow: FlowGroups, quality: Array) -> Array:
    """The heat flux at which `best_estimate` is this quality. Zero if the film is gone by then with no heat at all."""
    heat_flux, large = _kim_mudawar_heat_flux(flow, quality), by_wojtan(flow)
    return either(large, _wojtan_heat_flux(flow, quality), heat_flux) if any_row(large) else heat_flux
