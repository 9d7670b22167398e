"""The rules by which a model sees a state and words its answer. Those of older formats are in `old_rules`."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ebullio.physics.state import State


@dataclass(frozen=True)
class Rules:
    format_version: int
    states: Mapping[str, type[State]] = field(default_factory=dict)  # for each mode whose physics has moved on
    beneath: str = "consensus"  # what is left beyond the data
    has_superheat_interval: bool = True
    drying_fades: bool = False  # the wall dries only as far as what was learned applies

    def as_seen(self, state: State) -> State:
        return state.as_kind(self.states[state.mode]) if state.mode in self.states else state


TODAY = Rules(format_version=3)
