"""The quality at which the film on the wall begins to dry. Every estimate falls as heat flux rises."""

import numpy as np

from ebullio.arrays import Array, Mask
from ebullio.fluids.families import REFRIGERANTS
from ebullio.physics.groups import FlowGroups
from ebullio.physics.memo import steady
from ebullio.physics.state import Duct
from ebullio.rowwise import any_row, either, greater

LARGEST_SMALL_TUBE = 6.5e-3
_KIM_POWER, _WOJTAN_POWER = 0.15, 0.7
_WOJTAN_UNHEATED = 0.58 * float(np.exp(0.52))


def kim_mudawar(flow: FlowGroups) -> Array:
    """Kim and Mudawar (2013), for channels up to 6.5 mm. It can leave [0, 1]."""
    unheated, ln_slope = _kim_mudawar_terms(flow)
    return unheated - np.exp(ln_slope + _KIM_POWER * np.log(flow.bo))


@steady
def _kim_mudawar_terms(flow: FlowGroups) -> tuple[Array, Array]:
    weber, lead = np.log(flow.we_lo), np.log(15 * flow.heated_fraction**0.15)
    unheated = 1.4 * np.exp(0.03 * weber + 0.08 * flow.ln_p_r)
    return unheated, lead + 0.35 * (weber - flow.ln_re_lo) - 0.06 * flow.ln_density_ratio


def wojtan_inception(flow: FlowGroups) -> Array:
    return _WOJTAN_UNHEATED * np.exp(-_wojtan_rate(flow) * (flow.heat_flux / flow.zuber_chf) ** _WOJTAN_POWER)


@steady
def _wojtan_rate(flow: FlowGroups) -> Array:
    return 0.235 * flow.we_vo**0.17 * flow.fr_v**0.37 * flow.density_ratio**-0.25


def wojtan_completion(flow: FlowGroups) -> Array:
    group = flow.we_vo**0.38 * flow.fr_v**0.15 * flow.density_ratio**0.09
    completion = 0.61 * np.exp(0.57 - 0.0058 * group * (flow.heat_flux / flow.zuber_chf) ** 0.27)
    return np.clip(completion, wojtan_inception(flow), 0.999)


def by_wojtan(flow: Duct) -> Mask:
    """Where Wojtan's data lie: refrigerants in large horizontal tubes."""
    if flow.fluid.family not in REFRIGERANTS:
        return flow.diameter < 0  # no row
    return flow.horizontal & (flow.diameter > LARGEST_SMALL_TUBE)


def best_estimate(flow: FlowGroups) -> Array:
    onset, large = kim_mudawar(flow), by_wojtan(flow)
    if any_row(large):
        onset = np.where(large, wojtan_inception(flow), onset)
    return onset.clip(0.0, 1.0)


def heat_flux_at(flow: FlowGroups, quality: Array) -> Array:
    """At which `best_estimate` is this quality. Zero if the film is gone by then with no heat at all."""
    large = by_wojtan(flow)
    if not any_row(large):
        return _kim_mudawar_heat_flux(flow, quality)
    share = greater(np.log(_WOJTAN_UNHEATED / quality), 0.0) / _wojtan_rate(flow)
    return either(large, flow.zuber_chf * share ** (1 / _WOJTAN_POWER), _kim_mudawar_heat_flux(flow, quality))


def _kim_mudawar_heat_flux(flow: FlowGroups, quality: Array) -> Array:
    unheated, ln_slope = _kim_mudawar_terms(flow)
    room = unheated - quality
    ln_room = np.log(greater(room, 1e-30))  # the logarithm of zero is many times slower
    return flow.evaporation_flux * np.exp((ln_room - ln_slope) / _KIM_POWER) * (room > 0)
