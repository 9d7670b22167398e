"""Solving q = h × (wall-to-fluid difference) for whichever of the two a method does not start from.

A boiling curve is nearly straight in logarithms, so the roots are sought there. A curve that may fall or jump is first
scanned at *nodes*, and its lowest root is given.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ebullio.arrays import Array, Mask, Values
from ebullio.flag_list import Flag
from ebullio.notes import Notes
from ebullio.physics.state import State
from ebullio.roots import rising_root, smooth_root

LN_HEAT_FLUXES = np.log(np.geomspace(1.0, 1e8, 97))
LN_DIFFERENCES = np.log(np.geomspace(1e-3, 1e3, 73))
BESIDE_A_JUMP = 1e-9
_STEP = LN_HEAT_FLUXES[1] - LN_HEAT_FLUXES[0]
_SLOPE = 0.6  # a first guess
_SOLVED = 1e-7
_REACH = 25.0  # in the logarithm, beyond the grids above


def invert(
    response: Callable[[Array], Array],
    target: Array,
    start: Array,
    grid: Array,
    nodes: Sequence[Values],
    notes: Notes,
) -> tuple[Array, Array]:
    """The lowest logarithm at which the response reaches the target, and by how much it misses.

    The response rises between the nodes; with no nodes it rises everywhere.
    """
    low: Values = grid[0] - _REACH
    high: Values = grid[-1] + _REACH
    hopeless = notes.failed | np.isnan(target + start)
    if not nodes and (found := smooth_root(lambda x: response(x) - target, start, _SLOPE, hopeless)):
        return found
    if nodes:
        low, high, several = _bracket(lambda x: response(x) - target, nodes, hopeless, low, high)
        notes.flag(Flag.SEVERAL_ROOTS, several)
        margin = np.minimum(0.1, (high - low) / 2)
        start = np.clip(start, low + margin, high - margin)
    return rising_root(lambda x: response(x) - target, low, high, start, slope=_SLOPE, skip=hopeless)


def _bracket(
    excess: Callable[[Array], Array], nodes: Sequence[Values], hopeless: Mask, floor: Values, ceiling: Values
) -> tuple[Array, Array, Mask]:
    """The nodes on either side of the first crossing, and whether the curve comes back below it."""
    size = np.size(hopeless)
    low, high, peak, highest = (np.full(size, value) for value in (floor, ceiling, 0.0, -np.inf))
    reached, several = np.zeros((2, size), dtype=bool)
    for node in np.sort([np.broadcast_to(node, size) for node in nodes], axis=0):
        value = excess(node)
        several |= reached & (value < 0)
        low = np.where(~reached & (value < 0), node, low)
        high = np.where(~reached & (value >= 0), node, high)
        peak, highest = np.where(value > highest, node, peak), np.fmax(value, highest)
        reached |= value >= 0
    if len(nodes) >= len(LN_DIFFERENCES) and not (reached | hopeless).all():
        top = _summit(excess, peak - _STEP, peak + _STEP)
        grazed = ~reached & (excess(top) >= 0)
        return np.where(grazed, peak - _STEP, low), np.where(grazed, top, high), several | grazed
    return low, high, several


def _summit(excess: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """A curve can rise above its target and fall back between two nodes."""
    for _ in range(20):
        middle = (low + high) / 2
        rises = excess(middle + 1e-7) > excess(middle)
        low, high = np.where(rises, middle, low), np.where(rises, high, middle)
    return low


def heat_flux_for(state: State, response: Callable[[Array], Array], nodes: Sequence[Values], notes: Notes) -> Array:
    """The heat flux at a given superheat. The response is ln(q/h) as a function of ln q."""
    target = np.log(state.superheat + state.subcooling)
    ln_q, miss = invert(response, target, target + np.log(5e3), LN_HEAT_FLUXES, nodes, notes)
    if not _unsolved(miss):
        return np.exp(ln_q)
    unsolved = ~(np.abs(miss) < _SOLVED)
    notes.refuse(
        lambda row: (
            f"no root: no heat flux gives a wall superheat of {state.superheat[row]:.4g} K by this method, "
            "because its boiling curve jumps over that value or never reaches it"
        ),
        unsolved & np.isfinite(response(np.full(state.size, np.log(2e4)))),
    )
    return np.where(unsolved, np.nan, np.exp(ln_q))


def difference_for(state: State, response: Callable[[Array], Array], nodes: Sequence[Values], notes: Notes) -> Array:
    """The wall-to-fluid difference at a given heat flux. The response is ln q as a function of its logarithm."""
    target = np.log(state.heat_flux)
    start = np.log(np.cbrt(state.heat_flux / 100) + state.subcooling)
    ln_difference, miss = invert(response, target, start, LN_DIFFERENCES, nodes, notes)
    if not _unsolved(miss):
        return np.exp(ln_difference)
    below, above = (np.isfinite(response(ln_difference + side)) for side in (-1e-9, 1e-9))
    unsolved = ~(np.abs(miss) < _SOLVED)
    notes.flag(Flag.NO_EXACT_ROOT, unsolved & above)
    notes.refuse("no root: the wall would be hotter than the fluid's properties reach", unsolved & below & ~above)
    return np.where(unsolved & ~(below & above), np.nan, np.exp(ln_difference))


def _unsolved(miss: Array) -> bool:
    return not (np.abs(miss) < _SOLVED).all()
