"""The two forms of a model. Each adds its terms together so that the response never falls as the driver rises.

Every term is such a rising curve. A mean of rising curves, with weights that do not depend on the driver, also rises,
and so does a rising curve that is clipped between two others.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from ebullio.arrays import Array, Mask, Values
from ebullio.correlations.method import Method
from ebullio.features.selection import FeatureSelection
from ebullio.models.parts.domain import Domain, DomainPosition
from ebullio.models.parts.local import Expected, LocalCorrection
from ebullio.models.parts.trees import Trees
from ebullio.models.parts.views import Start, View
from ebullio.physics.memo import steady
from ebullio.physics.state import State

FULL, RESIDUAL = "full", "residual"
SLOPE_CUT = 0.3
TYPICAL_ERROR = 0.2  # of the residual form's response on a known rig, before cross-validation has measured it
_FADE = 0.8  # below 1, or the curve could become level


class Parts(NamedTuple):
    """The response of some rows, and the intermediate results that the interval and the explanation need."""

    response: Array
    without_local: Array
    place: DomainPosition
    within_rig: Mask  # the driver is within the measured range of the row's rig, widened by a factor of 3
    within_data: Mask  # the same for all the data
    at: Expected  # at the driver where the corrections were evaluated
    cut_off: Values = 0.0  # what `max_factor` took away from the full form's response


@dataclass(frozen=True, eq=False)
class Curve(ABC):
    """A boiling curve, or a critical heat flux, with all that a model has learned."""

    form: ClassVar[str]
    baseline: Method
    start: Start
    features: FeatureSelection
    domain: Domain
    max_factor: float

    @abstractmethod
    def parts(self, state: State, baseline_value: Array | None = None) -> Parts:
        """The response at the state's driver. A caller that already has the baseline's value may give it."""

    @abstractmethod
    def spread(self, parts: Parts) -> Values:
        """The expected size of each row's error on a known rig, on a scale that cross-validation calibrates."""

    @property
    @abstractmethod
    def beyond_the_data(self) -> str:
        """What the answer is far outside the training data, for a flag."""

    def place(self, state: State) -> DomainPosition:
        """Where the rows lie in the domain. The result is kept with the state."""
        return _place(state, self.domain)


@dataclass(frozen=True, eq=False)
class ResidualCurve(Curve):
    """The baseline, times gradient-boosted trees on the features."""

    form = RESIDUAL
    trees: Trees

    def parts(self, state: State, baseline_value: Array | None = None) -> Parts:
        view = self.start.view(state, self.baseline, self.features, baseline_value)
        response = view.bounded(view.baseline + self.trees.predict(view.features), self.max_factor)

        place = self.place(state)
        within_rig = np.clip(view.ln_driver, *place.rig.ln_driver_span) == view.ln_driver
        within_data = np.clip(view.ln_driver, *place.ln_driver_limits) == view.ln_driver
        return Parts(response, response, place, within_rig, within_data, Expected(state, view, response, response))

    def spread(self, parts: Parts) -> float:
        return TYPICAL_ERROR

    @property
    def beyond_the_data(self) -> str:
        return "the trees' factor is an extrapolation"


@dataclass(frozen=True, eq=False)
class GeneralTrees:
    """Trees that apply on any rig.

    Monotonic trees can only increase the slope of the response. The start's slope is therefore first reduced by the
    share `SLOPE_CUT`, and the trees fit the remainder.
    """

    trees: Trees
    span: tuple[float, float]  # of the start's response in training; beyond it the trees and the cut are constant

    def change(self, view: View) -> Array:
        """What the trees add to the start's response."""
        cut = SLOPE_CUT * np.clip(view.start, *self.span)
        return self.trees.predict(view.tree_inputs(view.start)) - self.trees.weight * cut


@dataclass(frozen=True, eq=False)
class FullCurve(Curve):
    """The start, plus the general trees, plus the local correction on a known rig."""

    form = FULL
    general: GeneralTrees | None = None
    local: LocalCorrection | None = None

    def parts(self, state: State, baseline_value: Array | None = None) -> Parts:
        place = self.place(state)

        # Each correction is evaluated at the nearest heat flux that its training data cover. For most rows that is the
        # given heat flux, and these three are the same.
        at_given = self.expected_at(state, baseline_value)
        driver = at_given.view.ln_driver
        data_driver = np.clip(driver, *place.ln_driver_limits)
        rig_driver = np.where(place.rig.weight > 0, np.clip(data_driver, *place.rig.ln_driver_span), data_driver)
        at_data_edge = self._at_driver(at_given, driver, data_driver)
        at_rig_edge = self._at_driver(at_data_edge, data_driver, rig_driver)

        # On a known rig, add the local correction to the start and the general trees.
        corrected = at_data_edge.general
        if self.local and place.rig.weight.any():
            change = self.local.response(at_rig_edge, place, self.expected_at) - at_rig_edge.general
            change = _faded(change, at_data_edge.general - at_rig_edge.general)
            corrected = corrected + np.where(place.rig.weight > 0, place.rig.weight * change, 0.0)

        # Outside the training data, return to the correlation.
        def final(response: Array) -> Array:
            change = np.where(
                place.learned_weight > 0, place.learned_weight * (response - at_data_edge.view.fallback), 0.0
            )
            change = _faded(change, at_given.view.fallback - at_data_edge.view.fallback)
            return at_given.view.fallback + change

        unbounded = final(corrected)
        response = at_given.view.bounded(unbounded, self.max_factor)
        without_local = at_given.view.bounded(final(at_data_edge.general), self.max_factor)
        within_rig = rig_driver == driver
        within_data = data_driver == driver
        return Parts(response, without_local, place, within_rig, within_data, at_rig_edge, unbounded - response)

    def expected_at(self, state: State, baseline_value: Array | None = None) -> Expected:
        """The start plus the general trees, at the state's own driver."""
        view = self.start.view(state, self.baseline, self.features, baseline_value)
        if not self.general:  # the Gaussian process then learns the drying of the wall by itself
            return Expected(state, view, view.start, view.wet)
        general = view.start + self.general.change(view)
        return Expected(state, view, general, general)

    def spread(self, parts: Parts) -> Values:
        if not (self.local and parts.place.rig.weight.any()):
            return 1.0
        return np.hypot(self.local.spread(parts.at, parts.place, self.expected_at), parts.cut_off)

    @property
    def beyond_the_data(self) -> str:
        return f"the answer falls back toward the {self.start.fallback_words}"

    def _at_driver(self, at: Expected, ln_driver: Array, ln_wanted: Array) -> Expected:
        moved = np.abs(ln_wanted - ln_driver) > 0
        if not moved.any():
            return at
        return self.expected_at(at.state.at(heat_flux=np.where(moved, np.exp(ln_wanted), at.state.heat_flux)))


@steady
def _place(state: State, domain: Domain) -> DomainPosition:
    return domain.place(state)


def _faded(change: Array, travelled: Array) -> Array:
    """Reduce a correction outside the data, slowly enough that the curve stays monotonic.

    `travelled` is how far the uncorrected response has moved since the edge of the data.
    """
    return np.sign(change) * np.maximum(np.abs(change) - _FADE * np.abs(travelled), 0.0)
