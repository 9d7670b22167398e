"""How a model of an older format sees a state, and how it finds its interval."""

from dataclasses import dataclass, field

from ebullio.arrays import Array, Labels
from ebullio.flag_list import Flag
from ebullio.models.model import Model
from ebullio.models.parts.curve import FullCurve, Parts
from ebullio.models.parts.intervals import Intervals
from ebullio.models.storage.old_formats.states import STATES
from ebullio.notes import Notes
from ebullio.physics.state import State


class FirstIntervals(Intervals):
    """In format 1 the wall dries only as far as what was learned applies."""

    def drying(self, parts: Parts) -> Array:
        return parts.place.learned_weight * super().drying(parts)


@dataclass(eq=False)
class OldModel(Model):
    """A model that was first stored in format 1, 2 or 3, or one that was trained on top of such a model."""

    first_format: int = field(kw_only=True)

    def as_seen(self, state: State) -> State:
        kinds = STATES[self.first_format]
        return state.as_kind(kinds[state.mode]) if state.mode in kinds else state

    def interval(
        self, parts: Parts, driven: State, given_response: Array | None, notes: Notes, detailed: bool
    ) -> tuple[Array, Array, Labels]:
        if self.first_format == 1 and given_response is not None:  # it has no interval for a given superheat
            notes.flag(Flag.INTERVAL_TOO_NARROW)
            given_response = None
        return super().interval(parts, driven, given_response, notes, detailed)

    def local_weight(self, state: State) -> Array:
        has_local = isinstance(self.curve, FullCurve) and self.curve.local is not None
        return super().local_weight(state) * has_local
