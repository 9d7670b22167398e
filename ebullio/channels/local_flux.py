"""The heat flux at which a boiling wall, and what lies behind it, take up a given temperature difference."""

from collections.abc import Callable

import numpy as np

from ebullio.arrays import Array, Mask, Values
from ebullio.correlations.answer import Predictor
from ebullio.correlations.method import Method
from ebullio.correlations.solving import LN_DIFFERENCES, LN_HEAT_FLUXES, invert
from ebullio.flag_list import Flag
from ebullio.notes import Notes
from ebullio.physics.state import State

_SCANNED = np.log(np.geomspace(30, 3e5, 14))  # overall coefficients, between which a curve is taken to rise
Effective = Callable[[Array], Array]


def balanced(
    predictor: Predictor, state: State, difference: Array, resistance: float, effective: Effective
) -> tuple[Array, Mask]:
    """The heat flux, and where there are several, of which this is the lowest. `effective` adjusts each h."""
    notes, target = Notes(state.size), np.log(difference)
    if isinstance(predictor, Method) and predictor.driven_by == "superheat":

        def flux_and_htc(ln_gap: Array) -> tuple[Array, Array]:
            htc = predictor.formula(state.at(superheat=np.exp(ln_gap) - state.subcooling))
            return htc * np.exp(ln_gap), htc

        start, grid = target - 1, LN_DIFFERENCES
        scanned: list[Values] = [target - step for step in np.linspace(-1, 7, 9)]
    else:

        def flux_and_htc(ln_gap: Array) -> tuple[Array, Array]:
            driven = state.at(heat_flux=np.exp(ln_gap))
            if isinstance(predictor, Method):
                return driven.heat_flux, predictor.formula(driven)
            return driven.heat_flux, predictor.answer(driven, Notes(state.size), detailed=False).value

        start, grid = target - np.log(resistance + 3e-4), LN_HEAT_FLUXES
        scanned = [target + step for step in _SCANNED]

    def response(ln_driver: Array) -> Array:
        heat_flux, htc = flux_and_htc(ln_driver)
        return np.log(heat_flux * (resistance + 1 / effective(htc)))

    nodes: list[Values] = []  # a model's curve always rises
    if isinstance(predictor, Method):
        nodes = predictor.nodes(state) if predictor.rising else scanned
    ln_driver, miss = invert(response, target, start, grid, nodes, notes)
    heat_flux, htc = flux_and_htc(ln_driver)
    return np.where(np.isfinite(miss + htc), heat_flux, np.nan), notes.flagged((Flag.SEVERAL_ROOTS,))
