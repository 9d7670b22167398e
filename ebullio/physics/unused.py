"""Noticing inputs that were given and had no effect."""

from collections.abc import Iterable

import numpy as np

from ebullio.arrays import Column, Columns, Labels
from ebullio.physics.burnout_margin import BURNT_AT
from ebullio.physics.inputs import UNREADABLE
from ebullio.physics.modes import MODES
from ebullio.physics.stand_ins import STAND_INS
from ebullio.physics.state import State

_NO_CONDITIONS = {
    "study",
    "rig",
    "curve",
    "sample_weight",
    UNREADABLE,
    BURNT_AT,
    *(mode.target.name for mode in MODES.values()),
}


class Usage:
    """Collects what the states of a table were asked for."""

    def __init__(self, states: Iterable[State | None] = ()) -> None:
        self.names: set[str] = set()
        for state in states:
            self.add(state)

    def add(self, state: State | None) -> None:
        if state:
            self.names |= state.used
            self.names |= state.always_used

    def notice(self, columns: Columns, by: str) -> str:
        """Empty if every condition was used. A stand-in counts as used if what it stands in for is."""
        if self.names.issuperset(columns):
            return ""
        left = [name for name in columns if name not in self.names and name not in _NO_CONDITIONS]
        if not left or not self.names:
            return ""
        stood_in = {other for name in self.names for other in STAND_INS.get(name, ())}
        unused = [name for name in left if name not in stood_in and _has_a_value(columns[name])]
        return f"given, but not used by {by}: {', '.join(unused)}" if unused else ""


def _has_a_value(values: Column) -> bool:
    return any(values.names) if isinstance(values, Labels) else not np.isnan(values).all()
