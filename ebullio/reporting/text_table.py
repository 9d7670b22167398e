"""A table of text, as the terminal and the report both show it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ebullio.models.record import Scores


@dataclass(frozen=True)
class Listing:
    """A titled table whose cells are already text. The first `text_columns` are set left, and the others right.

    A cell, and the note, may have several lines.
    """

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    text_columns: int = 1  # the others hold numbers


def percent(value: float | None, sign: str = "") -> str:
    """A percentage to one decimal, or a dash for None. `sign` is "+" to show the sign always."""
    return "–" if value is None else f"{value:{sign}.1f}"


def number(value: object) -> str:
    """A number to four digits, or whole with commas from a thousand on; a dash if it is missing."""
    if not isinstance(value, float | int):
        return "–" if value is None else str(value)
    if math.isnan(value):
        return "–"
    return f"{value:,.0f}" if 1e3 <= abs(value) < 1e9 else f"{value:.4g}"


def error_cells(found: Scores) -> list[str]:
    """MAE, bias, the shares within 30 and 50 %, and the mean over rigs."""
    others = found["within_30"], found["within_50"], found["mae_by_rig"]
    return [percent(found["mae"]), percent(found["bias"], "+"), *map(percent, others)]


RATIO_NOTE = "RMSPE is the root mean square of the errors; P/M is predicted/measured, with its standard deviation."


def ratio_cells(found: Scores) -> list[str]:
    """RMSPE, and the mean and the spread of predicted over measured; dashes if they were not recorded."""
    if "rmspe" not in found:
        return [percent(None)] * 3
    return [percent(found["rmspe"]), f"{found['ratio_mean']:.3f}", f"{found['ratio_std']:.3f}"]
