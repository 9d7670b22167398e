"""What Python callers may give as a table, and the named columns that each kind holds."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Protocol, TypeAlias, cast

import numpy as np

from ebullio.errors import InputError
from ebullio.tables.columns.headers import HeaderReader, name_key, split_unit
from ebullio.tables.columns.quantities import LABELS
from ebullio.tables.containers import Contents, contents, is_data_frame, is_series
from ebullio.tables.formats.parquet_json import arrow_columns, is_blank_level
from ebullio.tables.units.carried import is_a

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
    """Whether it has named columns, as opposed to being the values of one."""
    if isinstance(value, list | tuple):
        return len(value) > 0 and all(isinstance(row, Mapping) for row in value)
    return (
        isinstance(value, Mapping)
        or is_data_frame(value)
        or is_a(value, "polars", "DataFrame", "LazyFrame")
        or is_a(value, "pyarrow", "Table", "RecordBatch", "RecordBatchReader")
        or (isinstance(value, np.ndarray | np.void) and value.dtype.names is not None)
    )


def named_columns(frame: object, reader: HeaderReader) -> NamedColumns:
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
