"""The critical heat flux by a method or a model of burnout, for the rows of a channel or of a table."""

from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array, numbers_in
from ebullio.correlations.answer import Answer
from ebullio.correlations.method import Method
from ebullio.models.model import Model
from ebullio.notes import Notes
from ebullio.physics.state import Outputs
from ebullio.physics.states.flow import Flow
from ebullio.physics.states.tube import FROM_INLET, FROM_LOCAL, Burnout

METHOD_SCATTER = 1.3  # a method has no interval of its own, so it is given this factor to either side
_LAST_LIQUID = 0.999


class Critical(NamedTuple):
    """A critical heat flux for each row in W/m², with the ends of its interval."""

    best: Array
    low: Array
    high: Array
    answer: Answer


def tube_of(flow: Flow, posed: Outputs) -> Burnout:
    """The rows of a flow as evenly heated tubes, with their inlet or their local quality."""
    columns = {**flow.columns, **posed, "orientation": flow.choice("orientation", flow.default_orientation)}
    tube = Burnout(flow.fluid, columns, Notes(flow.size))
    tube.used = flow.used
    return tube.at(heat_flux=np.full(flow.size, np.nan))


def from_inlet(predictor: Method | Model, flow: Flow, inlet_quality: Array, length: Array) -> Critical:
    """The critical heat flux of tubes with this inlet and this heated length."""
    return _asked(predictor, tube_of(flow, {FROM_INLET: inlet_quality, "heated_length": length}))


def at_quality(predictor: Method | Model, flow: Flow, quality: Array) -> Critical:
    """The critical heat flux at a local quality."""
    return _asked(predictor, tube_of(flow, {FROM_LOCAL: np.minimum(quality, _LAST_LIQUID)}))


def _asked(predictor: Method | Model, tube: Burnout) -> Critical:
    answer = predictor.answer(tube, Notes(tube.size))
    low = numbers_in(answer.extras, "chf_low", answer.value / METHOD_SCATTER)
    high = numbers_in(answer.extras, "chf_high", answer.value * METHOD_SCATTER)
    return Critical(answer.value, low, high, answer)
