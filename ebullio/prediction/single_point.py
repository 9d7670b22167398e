"""One point, run through the usual formulas as NumPy scalars, which takes a fraction of the time of arrays of one.

Only a point that gets an answer goes this way. Any other is left to the arrays, which can say what is wrong with it.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import cast

import numpy as np

from ebullio.arrays import Array, Column, Labels, Mask, Where
from ebullio.conditions.blocks import state_of
from ebullio.correlations.answer import Answer
from ebullio.correlations.method import Method
from ebullio.errors import InputError
from ebullio.flag_list import Flag, Raised
from ebullio.fluids.catalogue import Catalogue
from ebullio.fluids.saturation import FRACTIONS
from ebullio.notes import Notes

# A pure_method may name a user's function.
_NEED_ARRAYS = frozenset((*FRACTIONS, "geometry", "heated_diameter", "pure_method"))
_THE_ROW, _NO_ROW = cast(Mask, np.True_), cast(Mask, np.False_)


class _PointNotes(Notes):
    def __init__(self) -> None:
        self.size, self.flags, self.failed, self.reasons = 1, {}, _NO_ROW, None

    def flag(self, flag: Flag | Raised, where: Where = True) -> None:
        if where:
            self.flags[flag.about() if isinstance(flag, Flag) else flag] = _THE_ROW

    def refuse(self, reason: str | Callable[[int], str], where: Where = True) -> None:
        if where:
            raise InputError("no answer")


def as_scalars(values: Mapping[str, str | float | Array]) -> dict[str, Column] | None:
    """The values as columns of NumPy scalars; None unless they are one point of a pure fluid or a blend.

    A mixture's equilibrium needs arrays.
    """
    if not _NEED_ARRAYS.isdisjoint(values):
        return None
    columns: dict[str, Column] = {}
    for name, value in values.items():
        if isinstance(value, float):
            columns[name] = np.float64(value)  # type: ignore[assignment]
        elif isinstance(value, str):
            columns[name] = _only_label(value)
        else:
            return None
    return columns


@lru_cache(maxsize=256)
def _only_label(text: str) -> Labels:
    return Labels.constant(text, 1)


@np.errstate(all="ignore")
def point_answer(method: Method, scalars: Mapping[str, Column], catalogue: Catalogue) -> Answer | None:
    """The method's answer at the point, or None where arrays must answer. A user's function always gets arrays."""
    if catalogue.exact or not method.is_published:
        return None
    notes = _PointNotes()
    try:
        return method.answer(state_of(scalars, method.mode, catalogue, notes), notes, detailed=False)
    except InputError:
        return None
