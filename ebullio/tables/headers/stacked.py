"""Headers whose words run down several rows, as REFPROP's do: Liquid, above Density, above (kg/m³)."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from ebullio.tables.columns.headers import HeaderReader, clean
from ebullio.tables.formats.delimited_text import HEADER_WITHIN, Row
from ebullio.tables.units.numbers import is_number

_MOST_ROWS = 4
_PHASE = re.compile(r"(sat\w*\.? )?(liquid|vapou?r)( phase)?", re.IGNORECASE)
_PHRASE = re.compile(r"\([^()]*\)|(?:(?:Therm|Surf|Int|Kin)\. |Heat of |Sound |Molar )?\S+(?: Phase)?")


def with_joined_header(rows: list[Row], reader: HeaderReader) -> list[Row] | None:
    """The same rows under a header of one row, if joining names more quantities than any row does alone."""
    start = _first_numbers([cells for _, cells in rows])
    above = [(line, [clean(cell) for cell in cells]) for line, cells in rows[:start]]
    above = [(line, cells) for line, cells in above if sum(bool(cell.strip("-=")) for cell in cells) > 1]
    if len(above) < 2:
        return None
    stacks = [above[-count:] for count in range(2, min(len(above), _MOST_ROWS) + 1)]
    headers = [(stack[0][0], _joined([cells for _, cells in stack], reader)) for stack in stacks]
    line, header = max(headers, key=lambda row: reader.score(row[1]))
    if int(reader.score(header)) <= max(reader.score(cells) for _, cells in above):
        return None
    return [*(row for row in rows[:start] if row[0] < line), (line, header), *rows[start:]]


def aligned_cells(lines: Sequence[str]) -> list[Row]:
    """Of text laid out with spaces. Each phrase of the header goes to the column of numbers that is nearest."""
    rows: list[Row] = [(number, line.split()) for number, line in enumerate(lines, 1)]
    start = _first_numbers([cells for _, cells in rows])
    if not start:
        return rows
    columns = [number.span() for number in re.finditer(r"\S+", lines[start])]
    for index, line in enumerate(lines[:start]):
        cells = [""] * len(columns)
        for phrase in _PHRASE.finditer(line):
            overlaps = [min(phrase.end(), right) - max(phrase.start(), left) for left, right in columns]
            nearest = overlaps.index(max(overlaps))
            cells[nearest] = f"{cells[nearest]} {phrase[0]}".strip()
        rows[index] = index + 1, cells
    return rows


def _first_numbers(rows: Sequence[Sequence[object]]) -> int:
    for index, cells in enumerate(rows[:HEADER_WITHIN]):
        count = sum(map(is_number, cells))
        if count > 2 and 2 * count > sum(bool(clean(cell)) for cell in cells):
            return index
    return 0


def _joined(rows: list[list[str]], reader: HeaderReader) -> list[str]:
    has_units = any("/" in cell for cell in rows[-1])
    headers: list[str] = []
    name = phase = ""
    columns = list(zip_longest(*rows, fillvalue=""))
    # A cell that was merged across columns is found only in the first of them.
    phase_spans = sum(bool(_PHASE.fullmatch(cell)) for row in rows for cell in row) == 2
    for column in columns:
        words, unit = (column[:-1], column[-1]) if has_units else (column, "")
        own_phase = next(filter(_PHASE.fullmatch, words), "")
        own_name = " ".join(word for word in words if word and word != own_phase)
        name, phase = own_name or name, own_phase or phase
        unit = f"({unit})" if unit[:1] not in ("", "(", "[") else unit
        header, spanned = clean(f"{' '.join(words)} {unit}"), clean(f"{phase} {name} {unit}")
        is_spanned = (own_phase and not own_name) or (own_name and phase_spans)
        if is_spanned and not reader.read(header).quantity and reader.read(spanned).quantity:
            header = spanned
        headers.append(header)
    return headers
