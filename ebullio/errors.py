"""The errors and warnings that ebullio raises."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. The message names the cause."""


class ColumnsError(InputError):
    """A table whose columns do not make a question. `names` are the columns that the message speaks of."""

    def __init__(self, message: str, names: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.names = tuple(names)


class SolverError(InputError):
    """The solver of a channel has failed to settle. That is a fault of the calculation, and not of the design."""


class EbullioWarning(UserWarning):
    """Base class of every warning that ebullio gives."""


class RangeWarning(EbullioWarning):
    """An answer was given, but it carries a flag."""


class DataWarning(EbullioWarning):
    """Something about a table was assumed, or some of its rows were skipped."""


class StorageWarning(EbullioWarning):
    """A stored model or cache needs attention."""


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence with the three known names nearest to a wrong one, or nothing."""
    by_lower = {candidate.lower(): candidate for candidate in known}
    matches = get_close_matches(name.lower(), by_lower, n=3, cutoff=0.5)
    return f" Did you mean {', '.join(by_lower[match] for match in matches)}?" if matches else ""


def counted(number: int, noun: str) -> str:
    """A number with its noun, as in "1 row" and "2,000 rows"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
