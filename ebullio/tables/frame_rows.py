"""Raw rows from a table in memory: its columns aligned, their own units obeyed, and masked rows marked."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ebullio.arrays import Mask
from ebullio.errors import InputError, counted
from ebullio.tables.alignment import Axes, Grid, axes_of, common_grid
from ebullio.tables.columns.headers import HeaderReader, Reading, name_key, split_unit
from ebullio.tables.columns.quantities import COLUMNS, LABELS, OF_BURNOUT
from ebullio.tables.columns.raw_rows import RawRows
from ebullio.tables.columns.unread import looks_like_input
from ebullio.tables.containers import carried_unit, contents, in_si, is_data_frame, is_pandas_array, mask_of
from ebullio.tables.frames import NamedColumns, named_columns
from ebullio.tables.size_limits import MOST_COLUMNS, refuse_above
from ebullio.tables.units.carried import CarriedUnit, header_unit, to_si, unit_name
from ebullio.tables.units.conversion import Conversion

if TYPE_CHECKING:
    import pandas as pd
    from pandas.api.extensions import ExtensionArray

_SOURCE = "the table"
_NOT_ALWAYS_NEEDED = ("htc", *OF_BURNOUT)  # so a mask only empties the cell, and spoils no row by itself


@dataclass
class _Column:
    reading: Reading
    cells: "ExtensionArray"
    masked: Mask | None
    is_scalar: bool


def frame_rows(frame: object, reader: HeaderReader) -> RawRows:
    given = named_columns(frame, reader)
    refuse_above(len(given), MOST_COLUMNS, _SOURCE, "columns")
    grid, notices = _grid(given), _unread_labels(frame, [header for header, _ in given], reader)
    columns = [
        _column(*_understood(header, value, reader, notices), labelled=number in grid.inputs)
        for number, (header, value) in enumerate(given)
    ]
    unlabelled = [column for number, column in enumerate(columns) if number not in grid.inputs and not column.is_scalar]
    size = _size(unlabelled, grid) if columns else 0
    if unlabelled and grid.reordered:
        notices.append(
            f"the labels of {', '.join(grid.reordered)} were put in another order, and {unlabelled[0].reading.header}, "
            "which has none, is taken to be in that of the result"
        )

    problems: dict[int, str] = {}
    for number, column in enumerate(columns):
        if column.is_scalar:
            _rearrange(column, np.zeros(size, dtype=np.intp))
        elif number in grid.inputs and (places := grid.positions(number)) is not None:
            _rearrange(column, np.broadcast_to(places, grid.shape).ravel())
            if gaps := int(np.count_nonzero(places < 0)):
                notices.append(f"{column.reading.header} lacks {counted(gaps, 'label')} of the others: left empty")
        reading = column.reading
        if column.masked is not None and reading.quantity not in ("", *_NOT_ALWAYS_NEEDED) and not reading.doubt:
            problems = dict.fromkeys(np.flatnonzero(column.masked).tolist(), f"{reading.header} is masked") | problems
    return RawRows([c.reading for c in columns], [c.cells for c in columns], np.arange(size), problems, notices)


def row_labels(frame: object) -> "pd.Index | None":
    """The index that belongs to a table's rows, if it has labels."""
    if is_data_frame(frame):
        return frame.index
    return _grid(named_columns(frame, HeaderReader(COLUMNS))).index if isinstance(frame, Mapping) else None


def _unread_labels(frame: object, headers: list[str], reader: HeaderReader) -> list[str]:
    """A notice for each level of an index that may be an input, and is not read."""
    levels = [name for name in frame.index.names if isinstance(name, str)] if is_data_frame(frame) else []
    return [
        f"the index {name!r} looks like an input, but is not read. If it is one, make it a column with reset_index()"
        for name in levels
        if name not in headers and (reader.read(name).quantity not in ("", *LABELS) or looks_like_input(name))
    ]


def _grid(columns: NamedColumns) -> Grid:
    inputs: dict[Hashable, Axes] = {}
    for number, (header, value) in enumerate(columns):
        if is_data_frame(value):
            raise InputError(f"{_SOURCE}, column {header!r}: a column is a Series, not a DataFrame")
        inputs[number] = axes_of(header, value)
    return common_grid(inputs, gaps=True)


def _understood(header: str, value: object, reader: HeaderReader, notices: list[str]) -> tuple[Reading, object]:
    """How a column is read, and its values: in SI if they came with a unit."""
    named = reader.read(header)
    if named.quantity and reader.vocabulary[named.quantity].unit is None:
        return named, contents(value).values
    unit = carried_unit(value)
    if unit is None:
        return named, contents(value).values

    failed = named
    # The unit can decide what a short name means.
    for reading in (named, reader.read(header, header_unit(unit))):
        target = reader.vocabulary[reading.quantity].unit if reading.quantity else None
        if target is None or reading.problem:
            continue
        try:
            convert = to_si(unit, target)
        except InputError as error:
            is_alias = name_key(split_unit(header)[0]) != name_key(reading.quantity)
            failed = replace(reading, problem=str(error), doubt=is_alias and not reading.unit)
            continue
        if named.unit and not np.allclose(convert, named.convert, rtol=1e-6, atol=0):
            notices.append(_two_units(named, unit))
        try:
            return Reading(header, reading.quantity, target.removesuffix(" difference") or "-"), in_si(value, target)
        except ValueError as error:
            raise InputError(f"{_SOURCE}, column {header!r}: {error}") from error
    return _passed_through(replace(failed, convert=Conversion()), value)


def _two_units(named: Reading, unit: CarriedUnit) -> str:
    clash = f"the column {named.header!r} holds values in {unit_name(unit)}"
    if isinstance(unit, str):  # an attribute is as easily out of date as a name
        raise InputError(f"{_SOURCE}: {clash} by its units attribute. Correct one of the two")
    return f"{clash}: that unit is used, and not the header's"


def _passed_through(reading: Reading, value: object) -> tuple[Reading, object]:
    """A column that is not used keeps its unit: in its type if pandas has one for it, else in its name."""
    values, unit = contents(value)
    if is_pandas_array(typed := getattr(value, "array", value)):
        return reading, typed
    if unit is None or split_unit(reading.header)[1] or (reading.problem and not reading.doubt):
        return reading, values
    return replace(reading, header=f"{reading.header} [{unit_name(unit)}]"), values


def _column(reading: Reading, values: object, labelled: bool) -> _Column:
    import pandas as pd

    if is_pandas_array(values):
        return _Column(reading, values, None, is_scalar=False)
    masked = mask_of(values)
    shape = (len(values),) if isinstance(values, list) else np.asarray(values).shape
    is_scalar = not shape
    if isinstance(values, list):
        cells = pd.Series(np.fromiter(values, dtype=object, count=len(values)), dtype=object, copy=False)
    elif is_scalar and not isinstance(values, np.ndarray):
        cells = pd.Series([values])
    elif len(shape) < 2 or labelled:
        flat = np.asarray(values).ravel()
        native = flat.astype(flat.dtype.newbyteorder("="), copy=False) if not flat.dtype.isnative else flat
        cells = pd.Series(native, dtype=object if flat.dtype == object else None, copy=False)
    else:
        raise InputError(
            f"{_SOURCE}, column {reading.header!r}: it has the shape {shape}, but a column has one "
            "dimension. Flatten it with .ravel()"
        )
    if masked is not None:
        masked = masked.ravel()
        cells = cells.mask(masked)
    return _Column(reading, (cells.infer_objects() if isinstance(values, list) else cells).array, masked, is_scalar)


def _size(unlabelled: list[_Column], grid: Grid) -> int:
    if unlabelled and len(grid.axes) > 1:
        raise InputError(
            f"{_SOURCE}, column {unlabelled[0].reading.header!r}: beside DataArrays of several dimensions it must "
            "name its own. Make it a DataArray"
        )
    sizes = {column.reading.header: len(column.cells) for column in unlabelled}
    if grid.axes:
        sizes[grid.axes[0].owner] = math.prod(grid.shape)
    if len(set(sizes.values())) > 1:
        listed = ", ".join(f"{header} has {size}" for header, size in sizes.items())
        raise InputError(f"{_SOURCE} has columns of different lengths: {listed}")
    return next(iter(sizes.values()), 1)


def _rearrange(column: _Column, places: np.ndarray) -> None:
    column.cells = column.cells.take(places, allow_fill=bool(places.min(initial=0) < 0))
    if column.masked is not None:
        column.masked = column.masked[places] & (places >= 0)
