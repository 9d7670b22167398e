"""A table in memory, of any kind that a Python caller may give, as raw rows.

Each kind is first taken apart into named columns. Those are then aligned by their labels, their own units are obeyed,
and masked rows are marked.
"""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Protocol, TypeAlias, cast

import numpy as np

from ebullio.arrays import Mask
from ebullio.errors import InputError, counted
from ebullio.tables.columns.headers import HeaderReader, Reading, name_key, split_unit
from ebullio.tables.columns.quantities import COLUMNS, LABELS, OF_BURNOUT
from ebullio.tables.columns.raw_rows import RawRows
from ebullio.tables.columns.unread import looks_like_input
from ebullio.tables.formats.parquet_json import arrow_columns, is_blank_level
from ebullio.tables.frames.alignment import Axes, Grid, axes_of, common_grid
from ebullio.tables.frames.containers import (
    Contents,
    carried_unit,
    contents,
    in_si,
    is_data_frame,
    is_pandas_array,
    is_series,
    mask_of,
)
from ebullio.tables.size_limits import MOST_COLUMNS, refuse_above
from ebullio.tables.units.carried import CarriedUnit, header_unit, is_a, to_si, unit_name
from ebullio.tables.units.conversion import Conversion

if TYPE_CHECKING:
    import pandas as pd
    from pandas.api.extensions import ExtensionArray

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl
    import xarray as xr


class ArrowStream(Protocol):
    """An Arrow table or batch, or anything that exports itself as one."""

    def __arrow_c_stream__(self, requested_schema: None = None) -> object: ...


Frame: TypeAlias = (
    "pd.DataFrame | pl.DataFrame | pl.LazyFrame | xr.Dataset | ArrowStream | np.ndarray"
    " | Mapping[str, object] | Sequence[Mapping[str, object]]"
)
NamedColumns: TypeAlias = list[tuple[str, object]]


def is_table(value: object) -> bool:
    """Whether a value has named columns, as opposed to being the values of one."""
    if isinstance(value, list | tuple):
        return len(value) > 0 and all(isinstance(row, Mapping) for row in value)
    return (
        isinstance(value, Mapping)
        or is_data_frame(value)
        or is_a(value, "polars", "DataFrame", "LazyFrame")
        or is_a(value, "pyarrow", "Table", "RecordBatch", "RecordBatchReader")
        or (isinstance(value, np.ndarray | np.void) and value.dtype.names is not None)
    )


def _named_columns(frame: object, reader: HeaderReader) -> NamedColumns:
    """Each column as the caller holds it, with any labels, unit and mask."""
    import pandas as pd

    if is_data_frame(frame):
        return _of_data_frame(frame, reader)
    if is_a(frame, "xarray", "Dataset"):
        return _of_dataset(cast("xr.Dataset", frame), reader)
    if isinstance(frame, Mapping):
        return _of_mapping(frame, reader)
    if is_series(frame) and frame.index.inferred_type == "string":  # one row of a DataFrame
        return [(str(name), value) for name, value in frame.items()]
    if is_a(frame, "polars", "DataFrame", "LazyFrame"):
        return [(column.name, column) for column in cast("pl.DataFrame", frame).lazy().collect().get_columns()]
    if isinstance(frame, np.ndarray | np.void) and frame.dtype.names:
        rows = np.asanyarray(frame).reshape(-1)
        return [(name, rows[name]) for name in frame.dtype.names]
    if isinstance(frame, list | tuple) and is_table(frame):
        names = dict.fromkeys(name for row in frame for name in row)
        return [(str(name), [row.get(name, np.nan) for row in frame]) for name in names]
    if isinstance(frame, list):
        return _of_data_frame(pd.DataFrame(frame), reader)
    if hasattr(frame, "__arrow_c_stream__") and (columns := _of_arrow(frame)):
        return columns
    raise InputError(
        "a table has named columns, as a pandas or polars DataFrame, an Arrow table, an xarray Dataset, a structured "
        f"array or a dict has. This {type(frame).__name__} has none"
    )


def _of_data_frame(frame: "pd.DataFrame", reader: HeaderReader) -> NamedColumns:
    columns: NamedColumns = [(str(name), frame.iloc[:, number]) for number, name in enumerate(frame.columns)]
    if frame.columns.nlevels == 2:
        names, units = ([str(text) for text in frame.columns.get_level_values(level)] for level in (0, 1))
        if any(reader.read(name).quantity for name in names):
            columns = [(name, _with_unit(frame.iloc[:, n], units[n])) for n, name in enumerate(names)]
    levels = [name for name in frame.index.names if isinstance(name, str)]
    taken = {reader.read(name).quantity for name, _ in columns} if levels else set()
    for name in levels:
        # An index often has a short name that means something else, so that counts only with a unit that fits.
        reading = reader.read(name)
        is_plain = name_key(split_unit(name)[0]) == name_key(reading.quantity) or (reading.unit and not reading.problem)
        if is_plain and reading.quantity not in ("", *LABELS, *taken):
            columns.append((name, frame.index.get_level_values(name)))
    return columns


def _with_unit(column: object, unit: str) -> object:
    """For a second level of headers, as pint-pandas writes and `read_csv(header=[0, 1])` reads."""
    return column if is_blank_level(unit) else Contents(contents(column).values, unit)


def _of_mapping(columns: Mapping[str, object], reader: HeaderReader) -> NamedColumns:
    """A dict within is a column by label, as `to_dict` gives, unless it only annotates a point."""
    import pandas as pd

    by_label = any(is_series(v) or (isinstance(v, dict) and reader.read(str(n)).quantity) for n, v in columns.items())
    return [(str(name), pd.Series(v) if by_label and isinstance(v, dict) else v) for name, v in columns.items()]


def _of_dataset(dataset: "xr.Dataset", reader: HeaderReader) -> NamedColumns:
    """The variables, and every coordinate that is more than the label of a dimension."""
    taken = {"", *(reader.read(str(name)).quantity for name in dataset.data_vars)}
    coordinates = [
        name for name in dataset.coords if name not in dataset.dims or reader.read(str(name)).quantity not in taken
    ]
    return [(str(name), dataset[name]) for name in (*coordinates, *dataset.data_vars)]


def _of_arrow(stream: object) -> NamedColumns:
    import pyarrow

    try:
        table = pyarrow.table(stream)
    except pyarrow.ArrowException:  # a single column is a stream too
        return []
    return list(arrow_columns(table, table.schema, 0, table.num_rows)[0])


_SOURCE = "the table"
_NOT_ALWAYS_NEEDED = ("htc", *OF_BURNOUT)  # so a mask only empties the cell, and spoils no row by itself


@dataclass
class _Column:
    reading: Reading
    cells: "ExtensionArray"
    masked: Mask | None
    is_scalar: bool


def frame_rows(frame: object, reader: HeaderReader) -> RawRows:
    """Return a table's columns as raw rows of one length. A scalar is repeated, and a carried unit is converted."""
    given = _named_columns(frame, reader)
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
    """Return the index of a table's rows, for its results to carry; None if it has no labels."""
    if is_data_frame(frame):
        return frame.index
    return _grid(_named_columns(frame, HeaderReader(COLUMNS))).index if isinstance(frame, Mapping) else None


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
