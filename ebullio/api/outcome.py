"""How the array functions report: an exception for a point with no answer, a warning for flags."""

import math
import warnings
from collections.abc import Collection

import numpy as np

from ebullio.arrays import Array, Rows, Values
from ebullio.errors import InputError, RangeWarning
from ebullio.flag_list import SEPARATOR, Raised, gravest_first
from ebullio.notes import Notes
from ebullio.prediction.points import Layout


def raise_failures(notes: Notes, rows: Rows, layout: Layout) -> None:
    """Raise for the first of these rows that has no answer, naming its index in the caller's arrays."""
    if notes.reasons is None or not notes.failed.any():
        return
    first = int(np.argmax(notes.failed))
    row = rows.start + first if isinstance(rows, slice) else rows[first]
    index = np.unravel_index(row if layout.kept is None else layout.kept[row], layout.shape)
    raise InputError((f"at index {', '.join(map(str, index))}: " if layout.shape else "") + notes.reason(first))


def warn_flags(subject: str, flags: Collection[Raised]) -> None:
    """One RangeWarning for all the flags of a call, the gravest first."""
    if flags:
        warnings.warn(
            f"{subject}: {SEPARATOR.join(raised.text for raised in gravest_first(flags))}", RangeWarning, stacklevel=4
        )


def shaped(values: Array, layout: Layout) -> Values:
    """Flat results in the shape of the caller's input: a float, an array, or an array masked where the input was."""
    if not layout.shape:
        return float(values[0]) if len(values) else np.ma.masked
    if layout.kept is None:
        return values.reshape(layout.shape)
    # NaN lies under the mask, for code that drops it.
    whole = np.ma.array(np.full(math.prod(layout.shape), np.nan), mask=True, fill_value=np.nan)
    whole[layout.kept] = values
    return whole.reshape(layout.shape)
