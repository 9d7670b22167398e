"""Baseline, consensus, general trees and local correction, joined so that the response never falls.

The *response* is the logarithm of what physics says cannot fall as the *driver* rises. For h it is ln(q/h), the wall's
temperature difference, and the driver is the heat flux. Each part is such a curve. A mean of them, with weights that
do not depend on the driver, is another, and so is their median. `_faded` carries that beyond the data.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array, Mask
from ebullio.conditions.modes import MODES
from ebullio.correlations.method import Method
from ebullio.features.builders import RECIPES
from ebullio.models.parts.blend import CorrelationBlend, Responses
from ebullio.models.parts.domain import Domain, DomainPosition
from ebullio.models.parts.general import GeneralTrees
from ebullio.models.parts.local import Inputs, LocalCorrection, local_inputs
from ebullio.models.parts.views import View, view_of
from ebullio.physics.memo import steady
from ebullio.physics.state import State

_FADE = 0.8  # below 1, or the curve could turn level


class Point(NamedTuple):
    """A state at one value of the driver, with the response after each part that applies on any rig."""

    state: State
    view: View
    baseline: Array
    fallback: Array  # what is left beyond the data
    shared: Responses
    general: Array


class Parts(NamedTuple):
    """The whole response of some rows, and what the interval and the factors need of the way there."""

    response: Array
    without_local: Array
    place: DomainPosition
    within_section: Mask  # the driver is in the range of the row's test section
    within_data: Mask
    in_section: Point  # at the nearest driver that the section covers; the local correction is read there
    inputs: Inputs | None


@dataclass(frozen=True, eq=False)
class CorrectedCurve:
    """A boiling curve, or a critical heat flux, with all that a model has learned."""

    baseline: Method
    fallback: CorrelationBlend  # the consensus; in a model of format 1, the baseline
    shared: CorrelationBlend
    general: GeneralTrees | None
    local: LocalCorrection | None
    domain: Domain
    max_factor: float

    def point(self, state: State, own: Array | None = None) -> Point:
        """The response of each part that applies on any rig, at the state's own driver."""
        view, mode = view_of(state, self.baseline, own), state.mode
        shared = self.shared.responses(view, mode)
        fallback = shared if self.fallback == self.shared else self.fallback.responses(view, mode)
        general = shared.actual + self.general.change(view, shared.actual) if self.general else shared.actual
        baseline = MODES[mode].target.response(state, view.ln_baseline)
        return Point(state, view, baseline, fallback.actual, shared, general)

    def expected(self, shared: Responses, general: Array) -> Array:
        """Where the local correction starts. Without general trees it has a term of its own for the drying wall."""
        return general if self.general else shared.wet

    def parts(self, state: State, own: Array | None = None) -> Parts:
        """The whole response at the state's driver. `own` is the baseline's value there, if it is at hand."""
        place = _place(state, self.domain)
        here = self.point(state, own)
        driver = here.view.ln_driver
        within_data = np.clip(driver, *place.ln_driver_limits)
        in_data = self._moved(here, driver, within_data)
        supported = place.local_weight > 0
        within_section = np.where(supported, np.clip(within_data, *place.ln_driver_span), within_data)
        in_section = self._moved(in_data, within_data, within_section)

        corrected, inputs = in_data.general, None
        if self.local and supported.any():
            expected = self.expected(in_section.shared, in_section.general)
            unsteady = RECIPES[state.mode].unsteady(in_section.state)
            inputs = local_inputs(state.mode, in_section.view, expected, place.coordinates, unsteady)
            rows = slice(None) if supported.all() else np.flatnonzero(supported)
            change = np.zeros(state.size)
            change[rows] = self.local.response(inputs, place.section, rows) - in_section.general[rows]
            corrected = corrected + place.local_weight * _faded(change, corrected - in_section.general)

        def bounded(response: Array) -> Array:
            change = np.where(place.learned_weight > 0, place.learned_weight * (response - in_data.fallback), 0.0)
            learned, limit = here.fallback + _faded(change, here.fallback - in_data.fallback), np.log(self.max_factor)
            return np.clip(learned, here.baseline - limit, here.baseline + limit)

        responses = bounded(corrected), bounded(in_data.general)
        return Parts(*responses, place, within_section == driver, within_data == driver, in_section, inputs)

    def spread(self, parts: Parts) -> Array:
        """How large each row's error is expected to be on its test section, on the local correction's own scale."""
        spread, rows = np.ones(len(parts.response)), np.flatnonzero(parts.place.local_weight > 0)
        if self.local and parts.inputs:
            spread[rows] = self.local.spread(parts.inputs, parts.place.section, rows)
        return spread

    def _moved(self, point: Point, start: Array, end: Array) -> Point:
        moved = np.abs(end - start) > 0
        if not moved.any():
            return point
        return self.point(point.state.at(heat_flux=np.where(moved, np.exp(end), point.state.heat_flux)))


@steady
def _place(state: State, domain: Domain) -> DomainPosition:
    return domain.place(state)


def _faded(change: Array, travelled: Array) -> Array:
    """A change made at the edge of the data, given up more slowly than the curve beneath it moves on."""
    return np.sign(change) * np.maximum(np.abs(change) - _FADE * np.abs(travelled), 0.0)
