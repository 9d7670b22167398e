"""Dryout: the quality at which the liquid film on the wall begins to dry, and the heat flux that dries it there.

Kim and Mudawar's correlation is for small channels, and Wojtan's is for refrigerants in large horizontal tubes.
`film_onset` joins the two without a step, and `film_heat_flux` is its inverse.
"""

import numpy as np

from ebullio.arrays import Array, Mask, Values
from ebullio.fluids.families import REFRIGERANTS
from ebullio.interpolation import smoothstep
from ebullio.physics.groups import FlowGroups
from ebullio.physics.memo import per_flux, steady
from ebullio.physics.state import Duct
from ebullio.roots import rising_root
from ebullio.rowwise import any_row, either, greater, lesser, positive_power

LARGEST_SMALL_TUBE = 6.5e-3
_SMALL_TO_LARGE = 5e-3, 8e-3  # m: over these bores the estimates for small channels lose their weight
_WATER_WITHOUT_FILM = 1.5e-3, 2e-3  # m: the same for water, whose own measurements of burnout begin at 2 mm
# A flow of low quality has bubbles or slugs, and no film that could dry. The published onsets go to zero and below,
# far outside their data. Below the second of these qualities, the onset therefore only approaches the first.
_NO_FILM, _WHOLE_FILM = 0.2, 0.45
_LN_HEAT_FLUXES = -10.0, 40.0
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


def _wojtan_unbounded(flow: FlowGroups) -> Array:
    """Wojtan's onset, continued below `_WHOLE_FILM` along its tangent, so that it has no lower bound."""
    onset = wojtan_inception(flow)
    return either(onset < _WHOLE_FILM, _WHOLE_FILM * (1 + np.log(greater(onset, 1e-300) / _WHOLE_FILM)), onset)


def _wojtan_heat_flux(flow: FlowGroups, quality: Array) -> Array:
    """The inverse of `_wojtan_unbounded`."""
    ln_onset = np.log(greater(quality, _WHOLE_FILM)) + lesser(quality / _WHOLE_FILM - 1, 0.0)
    load = positive_power((np.log(_WOJTAN_UNHEATED) - ln_onset) / _wojtan_rate(flow), 1 / _WOJTAN_POWER)
    return flow.zuber_chf * load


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


def published_onset(flow: FlowGroups) -> Array:
    """The onset as published, within 0 to 1: Wojtan's where his data lie, and else Kim and Mudawar's."""
    onset, large = kim_mudawar(flow), by_wojtan(flow)
    if any_row(large):
        onset = np.where(large, wojtan_inception(flow), onset)
    return onset.clip(0.0, 1.0)


@steady
def largeness(duct: Duct) -> Array:
    """0 in a small channel and 1 in a large one."""
    return smoothstep(np.log(duct.diameter), *np.log(_SMALL_TO_LARGE))


@steady
def wojtan_weight(duct: Duct) -> Array:
    """1 for refrigerants in large horizontal tubes, and 0 in small tubes and for other flows."""
    return suits_wojtan(duct) * largeness(duct)


@steady
def film_weight(duct: Duct) -> Values:
    """How far the film correlations apply. They are not used for water in tubes whose burnout was measured."""
    return 1 - smoothstep(duct.diameter, *_WATER_WITHOUT_FILM) if duct.fluid.is_water else 1.0


def film_onset(flow: FlowGroups, factor: float = 1.0) -> Array:
    """The quality at which the film begins to dry, or 1 if it lasts. A `factor` gives an end of its interval."""
    joined = joined_onset(flow)
    span = _WHOLE_FILM - _NO_FILM
    onset = either(joined < _WHOLE_FILM, _NO_FILM + span**2 / (span + greater(_WHOLE_FILM - joined, 0.0)), joined)
    return 1 - film_weight(flow) * (1 - lesser(factor * onset, 1.0))


def film_heat_flux(flow: FlowGroups, factor: float = 1.0) -> Array:
    """The heat flux at which `film_onset` is the flow's quality. It is infinite where there is no film."""
    onset = (1 - (1 - flow.quality) / np.maximum(film_weight(flow), 1e-30)) / factor
    span = _WHOLE_FILM - _NO_FILM
    joined = either(onset < _WHOLE_FILM, _WHOLE_FILM + span - span**2 / greater(onset - _NO_FILM, 1e-3), onset)
    return either(onset <= _NO_FILM, np.inf, _joined_heat_flux(flow, joined))


@per_flux
def joined_onset(flow: FlowGroups) -> Array:
    """The two published onsets, weighted by the bore. The result can lie outside 0 to 1."""
    small = kim_mudawar(flow)
    weight = wojtan_weight(flow)
    return small + weight * (_wojtan_unbounded(flow) - small) if any_row(weight > 0) else small


def _joined_heat_flux(flow: FlowGroups, onset: Array) -> Array:
    """The inverse of `joined_onset`. Only a bore between the two correlations needs a search."""
    small = _kim_mudawar_heat_flux(flow, onset)
    weight = wojtan_weight(flow)
    if not any_row(weight > 0):
        return small
    large = _wojtan_heat_flux(flow, onset)
    nearer = either(weight > 0.5, large, small)
    is_between = (weight > 0) & (weight < 1)
    if not any_row(is_between):
        return nearer

    def excess(ln_heat_flux: Array) -> Array:
        return onset - joined_onset(flow.at(heat_flux=np.exp(ln_heat_flux)))

    unheated = (1 - weight) * _kim_mudawar_terms(flow)[0] + weight * _WOJTAN_UNHEATED
    needs_search = is_between & (onset < unheated) & (onset > -100)
    start = np.log(greater(weight * large + (1 - weight) * small, 1.0))
    ln_heat_flux, _ = rising_root(excess, *_LN_HEAT_FLUXES, start, slope=0.2, skip=~needs_search)
    return either(needs_search, np.exp(ln_heat_flux), either(is_between & (onset >= unheated), 0.0, nearer))
