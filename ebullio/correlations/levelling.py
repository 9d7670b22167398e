"""A correlation's boiling curve, held level wherever its superheat would fall as heat flux rises.

Some published formulas have such stretches or jumps. A model promises that its superheat never falls, and can keep that
promise only if what it builds on does too.
"""

import numpy as np

from ebullio.arrays import Array
from ebullio.correlations.method import Method
from ebullio.correlations.solving import BESIDE_A_JUMP, LN_HEAT_FLUXES
from ebullio.physics.memo import steady
from ebullio.physics.state import State


def levelled(method: Method, state: State, own: Array | None = None) -> Array:
    """The method's coefficient on its levelled curve. `own` is its unlevelled one at this state, if that is at hand."""
    q = state.heat_flux
    if method.driven_by == "heat_flux" and not method.rising:
        return q / np.exp(_interpolated(_running_maximum(state, method), np.log(q)))
    htc = method.solve(state) if own is None else own
    if method.driven_by == "heat_flux" and method.jumps:  # else the lowest root already never falls
        for flux, difference in _before_jumps(state, method):
            htc = np.where(q > flux, np.minimum(htc, q / difference), htc)
    return htc


@steady
def _before_jumps(state: State, method: Method) -> list[tuple[Array, Array]]:
    assert method.jumps
    fluxes = [np.broadcast_to(jump * (1 - BESIDE_A_JUMP), state.size) for jump in method.jumps(state)]
    return [(flux, flux / method.formula(state.at(heat_flux=flux))) for flux in fluxes]


@steady
def _running_maximum(state: State, method: Method) -> Array:
    curve = [u - np.log(method.formula(state.at(heat_flux=np.full(state.size, np.exp(u))))) for u in LN_HEAT_FLUXES]
    return np.fmax.accumulate(curve, axis=0)


def _interpolated(curve: Array, ln_q: Array) -> Array:
    position = (ln_q - LN_HEAT_FLUXES[0]) / (LN_HEAT_FLUXES[1] - LN_HEAT_FLUXES[0])
    cell, rows = np.fmin(np.fmax(position, 0), len(curve) - 2).astype(np.intp), np.arange(np.size(ln_q))
    return curve[cell, rows] + (position - cell) * (curve[cell + 1, rows] - curve[cell, rows])
