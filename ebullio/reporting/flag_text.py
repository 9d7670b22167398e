"""Flags for people, who stop reading a long list: dangers first, then doubts, and all the notes on one line."""

from collections.abc import Mapping

from ebullio.flag_list import SEPARATOR, Flag, Level, Raised, gravest_first


def flag_lines(flags: Mapping[Raised, str]) -> list[str]:
    """A line for each danger and doubt, and one for the notes. With each flag comes where it holds, or nothing."""
    lines = [
        f"{', '.join(filter(None, (raised.flag.level, flags[raised])))}: {raised.text}"
        for raised in gravest_first(flags)
        if raised.flag.level is not Level.NOTE
    ]
    notes = [raised.text for raised in flags if raised.flag.level is Level.NOTE]
    return [*lines, f"notes: {SEPARATOR.join(notes)}"] if notes else lines


def brief(flags: list[Raised]) -> str:
    """For a cell of a table: the gravest first, and all ranges together by their names alone."""
    ranges = [raised.text.partition(": ")[2] for raised in flags if raised.flag is Flag.OUTSIDE_RANGE]
    together = [Flag.OUTSIDE_RANGE.about(", ".join(map(_without_brackets, ranges)))] if ranges else []
    others = [raised for raised in flags if raised.flag is not Flag.OUTSIDE_RANGE]
    return SEPARATOR.join(_without_brackets(raised.text) for raised in gravest_first([*together, *others]))


def _without_brackets(text: str) -> str:
    return text.partition(" (")[0] if text.endswith(")") else text
