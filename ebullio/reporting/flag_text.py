"""Flags for people, who stop reading a long list.

Dangers come first, then doubts, and then all the notes on one line. Flags that ask for the same action are merged. The
columns `flags` and `flag_codes`, which programs read, still have every one.
"""

from collections.abc import Mapping

from ebullio.flag_list import COVERED_BY, SEPARATOR, Flag, Level, Raised, gravest_first


def flag_lines(flags: Mapping[Raised, str]) -> list[str]:
    """A line for each danger and doubt, and one for the notes. With each flag comes where it holds, or nothing."""
    flags = _merged(flags)
    lines = [
        f"{', '.join(filter(None, (raised.flag.level, flags[raised])))}: {raised.text}"
        for raised in gravest_first(flags)
        if raised.flag.level is not Level.NOTE
    ]
    notes = [raised.text for raised in flags if raised.flag.level is Level.NOTE]
    return [*lines, f"notes: {SEPARATOR.join(notes)}"] if notes else lines


def brief(flags: list[Raised]) -> str:
    """For the cell of one method in a table: the gravest first, and all ranges together by their names alone."""
    flags = list(_merged(dict.fromkeys(flags, "")))
    ranges = [_name_of_range(raised) for raised in flags if raised.flag is Flag.OUTSIDE_RANGE]
    together = [Flag.OUTSIDE_RANGE.about(", ".join(ranges))] if ranges else []
    others = [raised for raised in flags if raised.flag is not Flag.OUTSIDE_RANGE]
    return SEPARATOR.join(_without_brackets(raised.text) for raised in gravest_first([*together, *others]))


def _merged(flags: Mapping[Raised, str]) -> dict[Raised, str]:
    """The flags without those that another one covers in the same place. A note is covered from any place."""

    def is_covered(raised: Raised) -> bool:
        covering = [other for other in flags if other.flag in COVERED_BY.get(raised.flag, ())]
        return any(flags[other] in (flags[raised], "") or raised.flag.level is Level.NOTE for other in covering)

    return {raised: where for raised, where in flags.items() if not is_covered(raised)}


def _name_of_range(raised: Raised) -> str:
    return _without_brackets(raised.text.partition(": ")[2].rsplit(" [", 1)[0])


def _without_brackets(text: str) -> str:
    return text.partition(" (")[0] if text.endswith(")") else text
