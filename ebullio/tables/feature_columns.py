"""Reading the columns that a model uses as features of the user's own, such as a porosity.

Such a column is not one of ebullio's, so it only passes through until a model or an option names it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ebullio.arrays import Array, Labels
from ebullio.conditions.inputs import OWN_COLUMN
from ebullio.errors import InputError, suggest
from ebullio.tables.cells import ArrowCells, Cells
from ebullio.tables.columns.headers import name_key, split_unit
from ebullio.tables.columns.quantities import COLUMNS, column_key, flag_of
from ebullio.tables.columns.unread import unread_notice
from ebullio.tables.table import Table
from ebullio.tables.units.conversion import UnitError, conversion_to_si
from ebullio.tables.units.numbers import Marks, numbers

# Inputs that a state works out from others if it must, so that a table needs no column for them.
WORKED_OUT = ("pressure", "t_sat", "heat_flux", "mass_flux", "diameter", "quality", "subcooling", "roughness")


def with_feature_columns(table: Table, names: Iterable[str]) -> Table:
    """The table with these columns read as numbers in SI. A cell that holds no number costs its row."""
    for name in names:
        if column_key(name) not in table.known and name not in WORKED_OUT:
            table = _with_column(table, name, _header_of(table, name))
    return table


def option_for(name: str) -> str:
    """The option that gives a feature's column one value for all rows."""
    return f"{flag_of(name)} VALUE" if name in COLUMNS else f"--feature {name}=VALUE"


def _header_of(table: Table, name: str) -> str:
    by_name = {name_key(split_unit(header)[0]): header for header in reversed(table.unread)}
    header = name if name in table.unread else by_name.get(name_key(name))
    if header is not None and name not in COLUMNS:
        return header
    for reading in table.readings:
        if reading.quantity and not reading.doubt and name_key(split_unit(reading.header)[0]) == name_key(name):
            raise InputError(
                f"{table.source}: the column {reading.header!r} is read as {reading.quantity}, so name the feature "
                f"{reading.quantity}"
            )
    raise InputError(
        f"{table.source}: the feature {name} is missing. Add a column of that name, or give one value for all rows "
        f"with {option_for(name)}.{suggest(name, table.unread)}"
    )


def _with_column(table: Table, name: str, header: str) -> Table:
    unit = next((reading.unit for reading in table.readings if reading.header == header), "") or split_unit(header)[1]
    try:
        convert = conversion_to_si(unit)
    except UnitError as error:
        raise InputError(f"{table.source}: the column {header!r} cannot be a feature: {error}") from error
    cells = _plain(table.data[header])
    marks = Marks() if isinstance(cells, np.ndarray) else Marks.seen_in([cells])
    values, problems = numbers(cells, marks, "", unit, convert)
    if problems and np.isnan(values).all():
        row = min(problems)
        raise InputError(f"{table.where(row)}: the column {header!r} cannot be a feature: {problems[row]}")
    reasons = table.unreadable
    if problems:
        texts = enumerate(reasons.texts())
        reasons = Labels.of(
            text or (f"column {header!r}: {problems[row]}" if row in problems else "") for row, text in texts
        )
    read = replace(
        table,
        data=table.data | {OWN_COLUMN + name: values},
        known=table.known | {OWN_COLUMN + name},
        unreadable=reasons,
        feature_headers=table.feature_headers | {header},
    )
    return replace(read, notices=_notices(table, read))


def _plain(cells: Cells) -> Array | Sequence[object]:
    if isinstance(cells, ArrowCells):
        return cells.to_pylist()
    if isinstance(cells, Labels):
        return list(cells.texts())
    is_numeric = isinstance(cells, np.ndarray) and cells.dtype.kind in "fiub"
    return np.asarray(cells, dtype=float) if is_numeric else [_number_or_text(cell) for cell in cells]


def _number_or_text(cell: object) -> object:
    return float(cell) if isinstance(cell, bool | np.bool_) else "" if str(cell) == "<NA>" else cell


def _notices(before: Table, after: Table) -> list[str]:
    """The notices of reading, in which a feature's column is no longer said to be unread."""
    headers = [reading.header for reading in before.readings]
    unread = [reading.header for reading in before.readings if not reading.quantity]
    old, new = (
        unread_notice([own for own in unread if own not in t.feature_headers], headers) for t in (before, after)
    )
    if old == new:
        return before.notices
    return [notice.replace(old, new) for notice in before.notices if new or not notice.endswith(old)]
