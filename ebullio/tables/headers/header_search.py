"""Telling a table's header from the titles above it, whose prose may use the same words."""

import re
from collections.abc import Sequence

from ebullio.tables.columns.headers import HeaderReader, clean
from ebullio.tables.units.numbers import is_number

Rows = Sequence[Sequence[object]]
_ROWS_COMPARED = 5


def is_blank(cells: Sequence[object]) -> bool:
    """Or only a rule, drawn with dashes."""
    texts = [str(cell).strip() for cell in cells]
    return not any(texts) or all(re.fullmatch(r"([-=_:]{3,})?", text) for text in texts)


def header_index(rows: Rows, reader: HeaderReader) -> int | None:
    """Among rows that are not blank; None if no row names a known column."""
    scores = [int(reader.score(cells)) for cells in rows]
    if not any(scores):
        return None
    best, counts = scores.index(max(scores)), [sum(map(is_number, cells)) for cells in rows]
    # A lesser header with rows of its own is no title. One with a single row holds the run's settings.
    tables = (i for i in range(best - 2) if scores[i] >= 2 and not counts[i] and min(counts[i + 1 : i + 3]) >= 2)
    best = next(tables, best)
    for index in range(best + 1, len(rows) - 1):
        if not scores[index] and counts[index] >= max(1, _extent(rows[index]) / 2):
            break
        if scores[index] and not counts[index] and _is_title(rows[best], rows[index], rows[index + 1 :], reader):
            best = index
    return best


def rate_as_table(rows: Rows, reader: HeaderReader) -> tuple[bool, float]:
    """For one way of splitting lines into cells: whether numbers stand under the header, and the header's score."""
    filled = [cells for cells in rows if not is_blank(cells)]
    top = header_index(filled, reader)
    if top is None:
        return False, 0
    return _stands_over_numbers(filled[top], filled[top + 1 :]), reader.score(filled[top])


def _is_title(upper: Sequence[object], lower: Sequence[object], below: Rows, reader: HeaderReader) -> bool:
    """Whether the lower row is the header, and not a row of symbols or units that belongs to the upper one."""
    named = {column: reading for column, cell in enumerate(lower) if (reading := reader.read(str(cell))).quantity}
    above = [reader.read(str(cell)) for cell in upper]
    if not _stands_over_numbers(lower, below):
        return False
    if _extent(upper) != _extent(lower) and not any(reading.unit for reading in above):
        has_units = any(reading.unit for reading in named.values())
        if has_units and len(upper) != len(lower):
            return True
    agreed = sum(column < len(above) and above[column].quantity == named[column].quantity for column in named)
    return 2 * agreed < len(named) and (len(named) >= 2 or len(upper) != len(lower))


def _stands_over_numbers(header: Sequence[object], below: Rows) -> bool:
    """Cells that still hold a delimiter show that the lines were split at the wrong one."""
    for cells in [cells for cells in below if any(map(is_number, cells))][:_ROWS_COMPARED]:
        found = [str(cell).strip() for cell in cells if is_number(cell)]
        is_split = not any(re.search(r"[;|\t]|,$|,.*,|\..*,", text) for text in found if not _is_grouped(text))
        if is_split and _extent(header) / 2 < len(cells) and _extent(cells) <= len(header):
            return True
    return False


def _is_grouped(text: str) -> bool:
    return bool(re.fullmatch(r"[+-]?\d{1,3}([.,]\d{3})+([.,]\d+)?", text))


def _extent(cells: Sequence[object]) -> int:
    return max((column for column, cell in enumerate(cells, 1) if clean(cell)), default=0)
