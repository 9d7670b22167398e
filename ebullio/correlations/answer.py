"""What a correlation or a model gives for a block of rows. Both give the same, so callers treat them alike."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from ebullio.arrays import Array, Mask
from ebullio.conditions.blocks import Block
from ebullio.flag_list import INAPPLICABLE
from ebullio.notes import Notes
from ebullio.physics.state import Outputs, State


@dataclass
class Answer:
    """A prediction for each row, NaN where there is none, with the solved state, the notes and any further columns."""

    value: Array  # of the mode's target
    state: State  # solved
    notes: Notes
    extras: Outputs = field(default_factory=dict)

    @property
    def applies(self) -> Mask:
        """The rows that have an answer, and no flag which says that the method does not hold there."""
        return ~self.notes.failed & ~self.notes.flagged(INAPPLICABLE)

    def only_answered(self, values: Array) -> Array:
        """The values, with NaN in the rows that were refused."""
        return values if self.notes.reasons is None else np.where(self.notes.failed, np.nan, values)


class Predictor(Protocol):
    """Whatever can answer a state: a method or a model."""

    @property
    def id(self) -> str:
        """The name by which results and messages call it."""

    @property
    def mode(self) -> str:
        """The name of the mode whose states it answers."""

    def answer(self, state: State, notes: Notes, detailed: bool = True) -> Answer:
        """Answer every row that can be. The notes are added to; `detailed` asks for the extra columns."""


def answered(predictor: Predictor, blocks: Iterable[Block], size: int) -> tuple[Array, Notes]:
    """The prediction and the notes of every row. The blocks stay as they are, for the next predictor."""
    values, notes = np.full(size, np.nan), Notes(size)
    for block in blocks:
        own = block.notes.copy()
        if block.state:
            values[block.rows] = predictor.answer(block.state, own, detailed=False).value
        notes.absorb(own, block.rows)
    return values, notes
