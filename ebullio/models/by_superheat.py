"""A model's answer and interval where the wall's superheat is given, and the heat flux is to be found."""

import numpy as np

from ebullio.arrays import Array
from ebullio.features.builders import RECIPES
from ebullio.flag_list import Flag
from ebullio.models.curve import CorrectedCurve, Parts
from ebullio.models.intervals import Intervals
from ebullio.notes import Notes
from ebullio.physics.state import State
from ebullio.roots import rising_root

_LIMITS = np.log(1e-3), np.log(1e9)  # of the heat flux
_WIDEST, _HALVINGS = np.log(1000), 11


def heat_flux_at(curve: CorrectedCurve, state: State, notes: Notes) -> Array:
    """Trees make small upward steps in the curve; a superheat inside one has the heat flux of the step."""
    # Aiming a hair low finds the start of a level stretch.
    target = np.log(state.superheat + state.subcooling) - 1e-9

    def excess(ln_q: Array) -> Array:
        return curve.parts(state.at(heat_flux=np.exp(ln_q))).response - target

    start = np.clip(target + np.log(5e3), _LIMITS[0] + 1, _LIMITS[1] - 1)
    ln_q, _ = rising_root(excess, *_LIMITS, start, slope=0.6, skip=notes.failed | np.isnan(target), within=1e-7)
    notes.refuse(
        "no root: no heat flux gives this wall superheat", (ln_q < _LIMITS[0] + 0.1) | (ln_q > _LIMITS[1] - 0.1)
    )
    notes.flag(Flag.SEVERAL_ROOTS, excess(ln_q + 0.01) < 1e-7)
    return np.exp(ln_q)


def widths_at(
    curve: CorrectedCurve, intervals: Intervals, answered: State, parts: Parts, response: Array
) -> tuple[Array, Array]:
    """How far ln h reaches below and above the answer, at this superheat.

    The interval for a given heat flux is a band around the boiling curve. A measurement lies inside that band or not,
    whichever way one looks at it, so reading the band across keeps its coverage. Where the curve is flat it is wide.
    """

    def reach(direction: int) -> Array:
        inside, outside = np.zeros(answered.size), np.full(answered.size, _WIDEST)
        for _ in range(_HALVINGS):
            middle = (inside + outside) / 2
            state = answered.at(heat_flux=answered.heat_flux * np.exp(direction * middle))
            # The basis stays that of the answer.
            there = curve.parts(state)._replace(within_section=parts.within_section, within_data=parts.within_data)
            below, above, _ = intervals.around(there, np.broadcast_to(RECIPES[state.mode].unsteady(state), state.size))
            within = direction * (there.response - response) < (above if direction > 0 else below)
            inside, outside = np.where(within, middle, inside), np.where(within, outside, middle)
        return (inside + outside) / 2

    return reach(-1), reach(1)
