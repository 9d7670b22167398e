"""Enthalpy along an isobar from CoolProp, one phase at a time."""

from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from CoolProp import CoolProp

from ebullio.arrays import Array
from ebullio.errors import InputError
from ebullio.fluids.single_phase.streams import BOILS, CONDENSES, FREEZES, TOO_COLD, TOO_HOT

Node: TypeAlias = tuple[float, float, float]  # temperature, enthalpy, cp

_WITHIN = 5e-4  # K, of a straight line between two nodes
_NARROWEST = 1e-3  # K
_GAP = 1e-6  # K between a liquid and its vapour, so that each enthalpy has a temperature of its own


class UnknownLiquidError(InputError):
    """CoolProp has no oil or brine of this name."""


class Phase(NamedTuple):
    """Rows of temperature, enthalpy and cp, and words for what befalls the fluid below and above them."""

    nodes: Array
    below: str
    above: str


def substance(name: str, pressure: float) -> list[Phase]:
    """Return the phases of a pure fluid at a pressure, the coldest first: a liquid and its vapour, or just one."""
    state = CoolProp.AbstractState("HEOS", name)
    if pressure > state.pmax():
        raise InputError(f"pressure {pressure:.6g} Pa is above the property range of {name} ({state.pmax():.6g} Pa)")
    try:
        return _phases(state, pressure)
    except ValueError as error:
        raise InputError(f"CoolProp cannot compute {name} at {pressure:.6g} Pa ({error})") from error


def solution(name: str, share: float, pressure: float, t_bubble: float) -> list[Phase]:
    """Return the one phase of water with a mass fraction of glycol, from freezing to boiling or the fit's end."""
    state = CoolProp.AbstractState("INCOMP", name)
    state.set_mass_fractions([share])
    coldest, hottest = state.keyed_output(CoolProp.iT_freeze) + _GAP, min(t_bubble, state.Tmax())
    nodes = _nodes(_sampler(state, pressure), coldest, hottest)
    return [Phase(nodes, FREEZES, BOILS if hottest < state.Tmax() else TOO_HOT)]


def liquid(code: str, share: float | None, pressure: float) -> list[Phase]:
    """Return the one phase of one of CoolProp's oils or brines, whose share is by the measure that its data have."""
    pure, solutions = (
        {name.lower(): name for name in CoolProp.get_global_param_string(f"incompressible_list_{kind}").split(",")}
        for kind in ("pure", "solution")
    )
    if code.lower() in solutions and share is None:
        raise InputError(f"{code} is a solution, and needs its concentration, as in {code}-20%")
    if not (known := (pure if share is None else solutions).get(code.lower())):
        raise UnknownLiquidError(code)
    state = CoolProp.AbstractState("INCOMP", known)
    coldest, hottest, below, sample = state.Tmin(), state.Tmax(), TOO_COLD, _sampler(state, pressure)
    if share is not None:
        least, most = (state.keyed_output(key) for key in (CoolProp.ifraction_min, CoolProp.ifraction_max))
        if not least <= share <= most:
            raise InputError(
                f"the properties of {known} reach from {100 * least:g} to {100 * most:g} %, not {100 * share:g}"
            )
        (state.set_volu_fractions if state.using_volu_fractions() else state.set_mass_fractions)([share])
        with suppress(ValueError):  # some have no freezing curve
            if coldest <= (freezing := state.keyed_output(CoolProp.iT_freeze)) < hottest:
                coldest, below = freezing, FREEZES
    try:
        sample(coldest := coldest + _GAP)
    except ValueError as error:
        raise InputError(f"CoolProp cannot compute {known} at {pressure:.6g} Pa ({error})") from error
    # CoolProp declines where the liquid would boil, if it knows the vapour pressure.
    liquid_up_to, boiling = coldest, hottest
    while boiling - liquid_up_to > _NARROWEST:
        try:
            liquid_up_to = sample((liquid_up_to + boiling) / 2)[0]
        except ValueError:
            boiling = (liquid_up_to + boiling) / 2
    return [Phase(_nodes(sample, coldest, liquid_up_to), below, BOILS if boiling < hottest else TOO_HOT)]


def _phases(state: CoolProp.AbstractState, pressure: float) -> list[Phase]:
    sample, coldest, hottest = _sampler(state, pressure), state.Tmin() + _GAP, state.Tmax()
    state.update(CoolProp.QT_INPUTS, 0, coldest)
    if pressure <= state.p():
        state.specify_phase(CoolProp.iphase_gas)
        return [Phase(_nodes(sample, coldest, hottest), TOO_COLD, TOO_HOT)]
    below = FREEZES if coldest < state.Ttriple() + 0.1 else TOO_COLD
    if state.has_melting_line():
        with suppress(ValueError):  # some lines begin above the triple point's pressure
            coldest = max(coldest, state.melting_line(CoolProp.iT, CoolProp.iP, pressure) + _GAP)
    if pressure >= state.p_critical():
        return [Phase(_nodes(sample, coldest, hottest), below, TOO_HOT)]
    bubble, dew = (_saturated(state, pressure, quality) for quality in (0, 1))
    dew = max(dew[0], bubble[0] + _GAP), dew[1], dew[2]

    def with_saturation(temperature: float) -> Node:
        if temperature in (bubble[0], dew[0]):
            return bubble if temperature == bubble[0] else dew
        return sample(temperature)

    return [
        Phase(_nodes(with_saturation, coldest, bubble[0]), below, BOILS),
        Phase(_nodes(with_saturation, dew[0], max(hottest, dew[0] + 1)), CONDENSES, TOO_HOT),
    ]


def _saturated(state: CoolProp.AbstractState, pressure: float, quality: int) -> Node:
    state.update(CoolProp.PQ_INPUTS, pressure, quality)
    return state.T(), state.hmass(), state.cpmass()


def _sampler(state: CoolProp.AbstractState, pressure: float) -> Callable[[float], Node]:
    def sample(temperature: float) -> Node:
        state.update(CoolProp.PT_INPUTS, pressure, temperature)
        return temperature, state.hmass(), state.cpmass()

    return sample


def _nodes(sample: Callable[[float], Node], coldest: float, hottest: float) -> Array:
    """Closer together where the curve bends, as it does sharply near the critical point."""

    def after(left: Node, right: Node) -> list[Node]:
        width = right[0] - left[0]
        chord = (right[1] - left[1]) / width
        bend = abs(left[2] - chord) + abs(right[2] - chord)
        if width < _NARROWEST or (bend * width < 8 * _WITHIN * chord and bend < 0.02 * chord):
            return [right]
        try:
            middle = sample(left[0] + width / 2)
        except ValueError:  # CoolProp declines within a hair of saturation
            return [right]
        return after(left, middle) + after(middle, right) if left[1] < middle[1] < right[1] else [right]

    coarse = [sample(temperature) for temperature in np.linspace(coldest, hottest, 17).tolist()]
    return np.array([coarse[0], *(node for left, right in pairwise(coarse) for node in after(left, right))])
