"""Reading a user's table of saturation properties into fluids.

The file goes through the same formats and layouts as measurements do, under the headers of
`columns/property_headers.py`. Checking the values, and completing what is missing, is the work of `fluids/`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from ebullio.arrays import Array
from ebullio.errors import InputError
from ebullio.fluids.families import Family
from ebullio.fluids.names import library_name_of
from ebullio.fluids.user.completion import completed
from ebullio.fluids.user.custom_fluid import CustomFluid
from ebullio.fluids.user.sheet import LackingError, Sheet, library_name_in
from ebullio.tables.cells import ArrowCells
from ebullio.tables.columns.ambiguous import one_column_each
from ebullio.tables.columns.headers import Reading, clean
from ebullio.tables.columns.property_headers import PROPERTY_COLUMNS, PropertyHeaders, is_molar
from ebullio.tables.columns.raw_rows import RawRows
from ebullio.tables.formats.delimited_text import Row, TextFile
from ebullio.tables.formats.parquet_json import looks_like_json, looks_like_parquet
from ebullio.tables.formats.workbooks import Workbook, chosen_sheets, looks_like_workbook
from ebullio.tables.layouts.heading import aligned_cells, rate_as_table, with_joined_header
from ebullio.tables.layouts.single_table import raw_rows
from ebullio.tables.size_limits import LARGEST_IN_MEMORY
from ebullio.tables.sources import Source
from ebullio.tables.units.numbers import MISSING, Marks, numbers

_NO_VALUE = MISSING | {"undefined", "infinite", "infinity", "inf", "not calculated"}


@dataclass
class PropertyColumns:
    """The columns of a file of properties by quantity, in SI, and what their headers said."""

    numbers: dict[str, Array]
    texts: dict[str, list[str]]
    readings: dict[str, Reading]
    places: list[str]  # of each row, such as "line 3"
    unread: list[Reading]
    notices: list[str]


def read_fluids(path: Path, mapping: Mapping[str, str] | None = None) -> tuple[list[CustomFluid], list[str]]:
    """Return a fluid for each name in the `fluid` column, or one named after the file, and notices of assumptions."""
    columns = read_columns(path, mapping or {})
    fluids, notices, used = [], list(columns.notices), set()
    for name, rows in _rows_by_fluid(columns, path).items():
        try:
            sheet = _sheet(name, rows, columns)
            fluids.append(completed(sheet))
        except LackingError as error:
            raise InputError(f"{path}: {error}{_passed_over(columns, error.names)}") from error
        except InputError as error:
            raise InputError(f"{path}: {error}") from error
        notices += sheet.notices
        used |= sheet.used
    spare = [columns.readings[name] for name in columns.numbers if name not in used]
    if unused := [repr(reading.header) for reading in (*columns.unread, *spare)]:
        notices.append(f"not used: {', '.join(unused)}")
    notices += [f"{r.header!r} is not read as {r.quantity}: {r.problem}" for r in columns.unread if r.problem]
    return fluids, [f"{path}: {notice}" for notice in notices]


def _rows_by_fluid(columns: PropertyColumns, path: Path) -> dict[str, list[int]]:
    """Under the first spelling of each fluid. A lone name holds for all rows."""
    names = columns.texts.get("fluid", [])
    distinct = [name for name in dict.fromkeys(names) if name]
    if len(distinct) < 2:
        return {distinct[0] if distinct else path.stem: list(range(len(columns.places)))}
    spellings: dict[str, str] = {}
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(names):
        if not name:
            raise InputError(f"{path}, {columns.places[row]}: every row needs the fluid's name")
        rows.setdefault(spellings.setdefault(library_name_of(name) or name, name), []).append(row)
    return rows


def _sheet(name: str, rows: list[int], columns: PropertyColumns) -> Sheet:
    if "+" in name:
        raise InputError(f"a fluid's name cannot hold a +, which joins two fluids: rename {name!r}")
    families = columns.texts.get("family")
    family = max(families[row] for row in rows).lower() if families else ""
    if family and family not in list(Family):
        raise InputError(f"family {family!r} is not one of {', '.join(Family)}")
    values = {key: column[rows] for key, column in columns.numbers.items() if not np.isnan(column[rows]).all()}
    readings = {key: columns.readings[key] for key in values}
    # An export has no constants, and its file a name such as R245fa_sat.
    is_export = not any(columns.texts.get("fluid", [])) and not {"p_crit", "t_crit", "molar_mass"} <= values.keys()
    return Sheet(
        name=name,
        family=family,
        library_name=library_name_in(name) if is_export else library_name_of(name),
        values=values,
        headers={key: reading.header for key, reading in readings.items()},
        bare={key for key, reading in readings.items() if not reading.unit},
        molar={key for key, reading in readings.items() if is_molar(reading)},
        places=[columns.places[row] for row in rows],
    )


def _passed_over(columns: PropertyColumns, lacking: list[str]) -> str:
    if doubts := [reading for reading in columns.unread if reading.quantity in lacking]:
        return "".join(f" The column {r.header!r} is not {r.quantity}: {r.problem}." for r in doubts)
    if not columns.unread or set(lacking) <= {"p_crit", "t_crit", "molar_mass"}:
        return ""
    headers = ", ".join(repr(reading.header) for reading in columns.unread[:12])
    return (
        f' Columns not understood: {headers}. Map one with --column {lacking[0]}="HEADER", '
        f'or in Python with columns={{"{lacking[0]}": "HEADER"}}.'
    )


def read_columns(path: Path, mapping: Mapping[str, str]) -> PropertyColumns:
    """Return the columns of a file of properties. Any bad cell raises InputError, since each row shapes the fluid."""
    reader = PropertyHeaders(mapping)
    source = Source(path, reader, has_options=False)  # --sheet, --encoding and --decimal are for the measurements
    raw = _under_a_stacked_header(path, reader)
    if raw is None:
        [raw] = source.read(None)
    by_mass = {reading.quantity for reading in raw.readings if not is_molar(reading) and not reading.problem}
    raw.readings = [Reading(r.header) if is_molar(r) and r.quantity in by_mass else r for r in raw.readings]

    notices = source.notices + raw.notices
    found = PropertyColumns({}, {}, {}, [f"{source.counts} {line}" for line in raw.lines], [], notices)
    cells: dict[str, Sequence[object]] = {}
    for reading, column in zip(one_column_each(raw, mapping, source.name), raw.columns, strict=True):
        values = column.to_pylist() if isinstance(column, ArrowCells) else list(column)
        values = ["" if clean(cell).lower() in _NO_VALUE else cell for cell in values]
        if not reading.quantity or reading.doubt:
            if clean(reading.header):
                found.unread.append(reading)
        elif PROPERTY_COLUMNS[reading.quantity].unit is None:
            found.texts[reading.quantity] = [clean(cell) for cell in values]
        else:
            found.readings[reading.quantity], cells[reading.quantity] = reading, values

    for row, problem in raw.problems.items():
        raise InputError(f"{path}, {found.places[row]} cannot be read: {problem}")
    marks = replace(Marks.seen_in(cells.values()), has_option=False)
    for name, reading in found.readings.items():
        parsed, causes = numbers(cells[name], marks, PROPERTY_COLUMNS[name].unit or "", reading.unit)
        for row, cause in causes.items():
            raise InputError(f"{path}, {found.places[row]}, column {reading.header!r} cannot be read: {cause}")
        if not np.isnan(parsed).all():
            found.numbers[name] = reading.convert(parsed)
    return found


def _under_a_stacked_header(path: Path, reader: PropertyHeaders) -> RawRows | None:
    try:
        if not path.is_file() or path.stat().st_size > LARGEST_IN_MEMORY:
            return None
        content = path.read_bytes()
    except OSError:
        return None  # the ordinary reader says why
    if looks_like_parquet(content) or looks_like_json(content[:64]):
        return None
    rows, notices = _grid(path, content, reader)
    joined = with_joined_header(rows, reader)
    if not joined:
        return None
    [raw] = raw_rows(iter(joined), reader, str(path), None)
    raw.notices = notices + raw.notices
    return raw


def _grid(path: Path, content: bytes, reader: PropertyHeaders) -> tuple[list[Row], list[str]]:
    if looks_like_workbook(content):
        book = Workbook(path, str(path))
        [sheet], notices = chosen_sheets(book, [], reader.score, has_option=False)
        return list(enumerate(book.cells(sheet), 1)), notices + book.notices
    text = TextFile(path, str(path), partial(rate_as_table, reader=reader), None, has_option=False)
    rows = list(text.rows())
    if text.delimiter == " ":
        rows = aligned_cells(content.decode(text.encoding).expandtabs().splitlines())
    return rows, text.notices
