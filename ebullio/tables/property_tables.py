"""Reading a user's table of saturation properties into fluids."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ebullio.errors import InputError
from ebullio.fluids.custom import CustomFluid
from ebullio.fluids.families import Family
from ebullio.fluids.names import library_name_of
from ebullio.fluids.sheets.completion import completed
from ebullio.fluids.sheets.identity import library_name_in
from ebullio.fluids.sheets.sheet import LackingError, Sheet
from ebullio.tables.columns.property_headers import is_molar
from ebullio.tables.property_columns import PropertyColumns, read_columns


def read_fluids(path: Path, mapping: Mapping[str, str] | None = None) -> tuple[list[CustomFluid], list[str]]:
    """One fluid for each name in the `fluid` column, or one named after the file; and what was assumed."""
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
