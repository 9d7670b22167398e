"""What there is to say about each row: flags on its answer, or the reason why it has none.

Both are kept as masks over the rows, and become text only at the end, so that sound rows cost no text handling.
"""

from collections.abc import Callable, Collection

import numpy as np

from ebullio.arrays import Array, Labels, Mask, Rows, Where
from ebullio.flag_list import SEPARATOR, Flag, Raised

_BITS = 20  # up to this many flags are combined as the bits of a number


class Notes:
    """The flags and errors of a run of rows."""

    already_raised: Collection[Flag] = ()  # by other rows, so they need not be looked for again

    def __init__(self, size: int) -> None:
        self.size = size
        self.flags: dict[Raised, Mask] = {}
        self.failed: Mask = np.zeros(size, dtype=bool)
        self.reasons: Array | None = None

    def flag(self, flag: Flag | Raised, where: Where = True) -> None:
        """Put a flag on these rows, by default on all."""
        if where is not False and np.count_nonzero(where):
            self._flag_mask(flag.about() if isinstance(flag, Flag) else flag)[:] |= where

    def refuse(self, reason: str | Callable[[int], str], where: Where = True) -> None:
        """Give rows an error. A row keeps its first reason, which is the one nearest the cause."""
        if not np.count_nonzero(where):
            return
        rows = np.flatnonzero(where & ~self.failed)
        self._reasons()[rows] = reason if isinstance(reason, str) else [reason(row) for row in rows.tolist()]
        self.failed[rows] = True

    def absorb(self, other: "Notes", rows: Rows = slice(None)) -> None:
        """Take over the notes of some of these rows."""
        for raised, where in other.flags.items():
            self._flag_mask(raised)[rows] |= where
        if other.reasons is not None:
            fresh = other.failed & ~self.failed[rows]
            reasons = self._reasons()
            reasons[rows] = np.where(fresh, other.reasons, reasons[rows])
            self.failed[rows] |= fresh

    def copy(self) -> "Notes":
        """Notes that can be added to without changing these."""
        twin = Notes(self.size)
        twin.absorb(self)
        return twin

    def flagged(self, flags: Collection[Flag]) -> Mask:
        """The rows that carry any of these flags."""
        found = np.zeros(self.size, dtype=bool)
        for raised, where in self.flags.items():
            if raised.flag in flags:
                found |= where
        return found

    def texts(self, only: Collection[Flag] | None = None) -> list[str]:
        """The words of the flags that any row carries, or of some kinds of them."""
        return [raised.text for raised in self.flags if only is None or raised.flag in only]

    def flag_columns(self) -> dict[str, Labels]:
        """Each row's `flags` and `flag_codes`, in one order. Rows without an answer have none."""
        sets, codes = self._flag_sets()
        return {
            "flags": Labels(tuple(SEPARATOR.join(raised.text for raised in own) for own in sets), codes),
            "flag_codes": Labels(tuple(SEPARATOR.join(raised.flag.code for raised in own) for own in sets), codes),
        }

    def error_labels(self) -> Labels:
        """Each row's reason for having no answer; empty where it has one."""
        if self.reasons is None:
            return Labels.constant("", self.size)
        codes = np.zeros(self.size, dtype=np.intp)
        errors = Labels.of(self.reasons[self.failed])
        codes[self.failed] = errors.codes + 1
        return Labels(("", *errors.names), codes)

    def reason(self, row: int) -> str:
        """Why this row has no answer; empty if it has one."""
        return "" if self.reasons is None else str(self.reasons[row])

    def _flag_sets(self) -> tuple[list[list[Raised]], Array]:
        """The combinations of flags that occur, and which of them each row has."""
        ordered = list(self.flags)
        if len(ordered) > _BITS:
            masks = np.transpose([self.flags[raised] & ~self.failed for raised in ordered])
            combinations, codes = np.unique(masks, axis=0, return_inverse=True)
            return [[raised for raised, has in zip(ordered, own, strict=True) if has] for own in combinations], codes
        bits: Array = np.zeros(self.size, dtype=np.uint8 if len(ordered) <= 8 else np.int32)
        for bit, raised in enumerate(ordered):
            bits += self.flags[raised] * bits.dtype.type(1 << bit)
        bits *= ~self.failed
        seen = np.flatnonzero(np.bincount(bits, minlength=1))
        codes = np.zeros(seen.max(initial=0) + 1, dtype=np.intp)
        codes[seen] = np.arange(len(seen))
        sets = [[raised for bit, raised in enumerate(ordered) if found >> bit & 1] for found in seen.tolist()]
        return sets or [[]], codes.take(bits)

    def _flag_mask(self, raised: Raised) -> Mask:
        if raised not in self.flags:
            self.flags[raised] = np.zeros(self.size, dtype=bool)
        return self.flags[raised]

    def _reasons(self) -> Array:
        if self.reasons is None:
            self.reasons = np.full(self.size, "", dtype=object)
        return self.reasons
