"""What there is to say about each row: flags on its answer, or the reason why it has none."""

from collections.abc import Callable

import numpy as np

from ebullio.arrays import Array, Labels, Mask, Rows, Where

_BITS = 20  # up to this many flags are combined as the bits of a number


class Notes:
    """Flags and errors of a run of rows. Kept as masks, so that sound rows cost no text handling."""

    said: frozenset[str] = frozenset()  # flags that the caller has from other rows, and need not be looked for again

    def __init__(self, size: int) -> None:
        self.size = size
        self.flags: dict[str, Mask] = {}
        self.failed: Mask = np.zeros(size, dtype=bool)
        self.reasons: Array | None = None

    def flag(self, text: str, where: Where = True) -> None:
        if where is not False and np.count_nonzero(where):
            self._flag_mask(text)[:] |= where

    def refuse(self, reason: str | Callable[[int], str], where: Where = True) -> None:
        """Give rows an error. A row keeps its first reason, which is the one nearest the cause."""
        if not np.count_nonzero(where):
            return
        rows = np.flatnonzero(where & ~self.failed)
        self._reasons()[rows] = reason if isinstance(reason, str) else [reason(row) for row in rows.tolist()]
        self.failed[rows] = True

    def absorb(self, other: "Notes", rows: Rows = slice(None)) -> None:
        """Take over the notes of some of these rows."""
        for text, where in other.flags.items():
            self._flag_mask(text)[rows] |= where
        if other.reasons is not None:
            fresh = other.failed & ~self.failed[rows]
            reasons = self._reasons()
            reasons[rows] = np.where(fresh, other.reasons, reasons[rows])
            self.failed[rows] |= fresh

    def copy(self) -> "Notes":
        twin = Notes(self.size)
        twin.absorb(self)
        return twin

    def flagged(self, *prefixes: str) -> Mask:
        """The rows that carry a flag beginning with one of these words."""
        found = np.zeros(self.size, dtype=bool)
        for text, where in self.flags.items():
            if text.startswith(prefixes):
                found |= where
        return found

    def flag_labels(self) -> Labels:
        """Each row's flags, joined by semicolons. Rows without an answer have none."""
        if len(self.flags) > _BITS:
            return Labels.of(
                "" if self.failed[row] else "; ".join(text for text, where in self.flags.items() if where[row])
                for row in range(self.size)
            )
        bits: Array = np.zeros(self.size, dtype=np.uint8 if len(self.flags) <= 8 else np.int32)
        for bit, where in enumerate(self.flags.values()):
            bits += where * bits.dtype.type(1 << bit)
        bits *= ~self.failed
        seen = np.flatnonzero(np.bincount(bits, minlength=1))
        names = ("; ".join(text for bit, text in enumerate(self.flags) if found >> bit & 1) for found in seen.tolist())
        codes = np.zeros(seen.max(initial=0) + 1, dtype=np.intp)
        codes[seen] = np.arange(len(seen))
        return Labels(tuple(names) or ("",), codes.take(bits))

    def error_labels(self) -> Labels:
        if self.reasons is None:
            return Labels.constant("", self.size)
        codes = np.zeros(self.size, dtype=np.intp)
        errors = Labels.of(self.reasons[self.failed])
        codes[self.failed] = errors.codes + 1
        return Labels(("", *errors.names), codes)

    def reason(self, row: int) -> str:
        return "" if self.reasons is None else str(self.reasons[row])

    def _flag_mask(self, text: str) -> Mask:
        if text not in self.flags:
            self.flags[text] = np.zeros(self.size, dtype=bool)
        return self.flags[text]

    def _reasons(self) -> Array:
        if self.reasons is None:
            self.reasons = np.full(self.size, "", dtype=object)
        return self.reasons
