"""Predicting from a given wall superheat, by solving a model's curve for the heat flux."""

import numpy as np

from ebullio.arrays import Array
from ebullio.features.builders import RECIPES
from ebullio.flag_list import Flag
from ebullio.models.parts.curve import Curve, Parts
from ebullio.models.parts.intervals import Intervals
from ebullio.notes import Notes
from ebullio.physics.state import State
from ebullio.roots import rising_root

_LIMITS = np.log(1e-3), np.log(1e9)  # of the heat flux
_WIDEST, _HALVINGS = np.log(1000), 11


def heat_flux_at(curve: Curve, state: State, notes: Notes) -> Array:
    """The heat flux at which the curve has the state's superheat. Within a step of the trees it is that of the step."""
    # A target that is slightly low finds the start of a level stretch.
    target = np.log(state.superheat + state.subcooling) - 1e-9

    def excess(ln_q: Array) -> Array:
        return curve.parts(state.at(heat_flux=np.exp(ln_q))).response - target

    start = np.clip(target + np.log(5e3), _LIMITS[0] + 1, _LIMITS[1] - 1)
    curve.features.refuse_missing(state.at(heat_flux=np.exp(start)), notes)
    ln_q, _ = rising_root(excess, *_LIMITS, start, slope=0.6, skip=notes.failed | np.isnan(target), within=1e-7)
    at_a_limit = (ln_q < _LIMITS[0] + 0.1) | (ln_q > _LIMITS[1] - 0.1)
    notes.refuse("no root: no heat flux gives this wall superheat", at_a_limit)
    notes.flag(Flag.SEVERAL_ROOTS, excess(ln_q + 0.01) < 1e-7)
    return np.exp(ln_q)


def widths_at(
    curve: Curve, intervals: Intervals, answered: State, parts: Parts, response: Array
) -> tuple[Array, Array]:
    """How far ln h reaches below and above the answer, at a given superheat.

    The interval for a given heat flux is a band around the boiling curve. A measurement lies inside that band or not,
    whichever quantity is given. So the heat fluxes at which the band has this superheat form an interval with the same
    coverage. Where the curve is flat, that interval is wide.
    """
    spread = curve.spread(parts)

    def reach(direction: int) -> Array:
        inside = np.zeros(answered.size)
        outside = np.full(answered.size, _WIDEST)
        for _ in range(_HALVINGS):
            middle = (inside + outside) / 2
            state = answered.at(heat_flux=answered.heat_flux * np.exp(direction * middle))
            # The basis of the interval stays that of the answer.
            there = curve.parts(state)._replace(within_rig=parts.within_rig, within_data=parts.within_data)
            unsteady = np.broadcast_to(RECIPES[state.mode].unsteady(state), state.size)
            below, above, _ = intervals.around(there, spread, unsteady)
            within = direction * (there.response - response) < (above if direction > 0 else below)
            inside = np.where(within, middle, inside)
            outside = np.where(within, outside, middle)
        return (inside + outside) / 2

    return reach(-1), reach(1)
