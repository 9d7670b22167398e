"""A table halfway: its headers are read, and its cells are still as they were found.

Files and frames both arrive at this form, so all that follows is written once.
"""

from dataclasses import dataclass, field

from ebullio.arrays import Array
from ebullio.tables.cells import RawCells
from ebullio.tables.columns.headers import Reading


@dataclass
class RawRows:
    """Some rows of a source, column by column. `problems` says by row number, from 0, why a row is unusable."""

    readings: list[Reading]
    columns: list[RawCells]
    lines: Array
    problems: dict[int, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    done: float = 1.0  # share of the source read so far
    sheet: str = ""
    series: str = ""
    unmapped: frozenset[str] = frozenset()  # quantities whose mapped header is elsewhere
    spare: frozenset[str] = frozenset()  # quantities that its mode does not use
    implied: dict[str, str] = field(default_factory=dict)  # what a well-known layout says of every row
