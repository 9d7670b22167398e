"""The rows that head a table: its names, and below them perhaps symbols and units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ebullio.tables.columns.headers import HeaderReader, Reading, clean, split_unit
from ebullio.tables.formats.delimited_text import Row
from ebullio.tables.units.conversion import split_power_of_ten
from ebullio.tables.units.numbers import MISSING, is_number


@dataclass
class Heading:
    reader: HeaderReader
    readings: list[Reading]
    rows: list[list[str]]

    @property
    def numeric(self) -> list[int]:
        vocabulary = self.reader.vocabulary
        return [i for i, r in enumerate(self.readings) if r.quantity and vocabulary[r.quantity].unit is not None]

    def repeats(self, cells: Sequence[object]) -> bool:
        return [clean(cell) for cell in cells] in self.rows

    def is_contradicted_by(self, cells: Sequence[object]) -> bool:
        """Whether a later row without numbers heads another table, whose values would be misread under this one."""
        return self.reader.score(cells) >= max(2, len(self.numeric)) or self.holds_units(cells)

    def holds_units(self, cells: Sequence[object]) -> bool:
        below = {index: _bare_unit(cells[index]) for index in self.numeric if index < len(cells)}
        numeric = [text for text in below.values() if is_number(text) and text != "1" and not text.startswith("1/")]
        # "1e6 W/m2" is a value as well as a unit, so some other cell has to show that this is a row of units.
        if not all(map(_is_scaled_unit, numeric)):
            return False
        readings = (
            self.reader.read(self.readings[i].header, text)
            for i, text in below.items()
            if text.lower() not in (*MISSING, "1") and (text not in numeric or re.match(r"10 ?[\^*⁺⁻⁰¹²³⁴-⁹]", text))
        )
        units = [r for r in readings if r.unit in below.values() or "two units" in r.problem]
        return any(not r.problem or re.search("gauge|two units", r.problem) or "/" in r.unit for r in units)

    def with_units(self, cells: Sequence[object]) -> list[Reading]:
        readings = []
        for index, header in enumerate(reading.header for reading in self.readings):
            unit = _bare_unit(cells[index]) if index < len(cells) and clean(cells[index]) != clean(header) else ""
            reading = self.reader.read(header, unit)
            is_named = reading.quantity or unit in ("", split_unit(header)[1])
            readings.append(reading if is_named else Reading(f"{header} [{unit}]".strip()))
        return readings


def read_heading(rows: list[Row], reader: HeaderReader) -> tuple[Heading, list[Row]]:
    """From rows that begin with the header: the heading, and the rows after it."""
    headers = [str(cell) for cell in rows[0][1]]
    headers[0] = headers[0].lstrip("#% ") if reader.read(headers[0].lstrip("#% ")).quantity else headers[0]
    heading, count = Heading(reader, [reader.read(header) for header in headers], []), 1
    for below, (_, cells) in enumerate(rows[1:3], 2):
        dashes = {_bare_unit(cell) for cell in cells} - {""} == {"-"}
        if dashes or heading.holds_units(cells):
            heading.readings, count = heading.with_units(cells), below
            break
        if any(map(is_number, cells)):
            break
    heading.rows = [[clean(cell) for cell in cells] for _, cells in rows[:count]]
    return heading, rows[count:]


def _is_scaled_unit(text: str) -> bool:
    return all(split_power_of_ten(text))


def _bare_unit(cell: object) -> str:
    return re.sub(r"^[\[({](.*)[\])}]$", r"\1", clean(cell).strip("'\""))
