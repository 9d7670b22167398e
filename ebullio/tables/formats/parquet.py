"""Named columns of cells from Arrow data, and from a Parquet file a batch of rows at a time.

An Arrow table's columns are not all of its data: an index and units can stand in its metadata alone.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ebullio.errors import InputError
from ebullio.tables.cells import RawCells
from ebullio.tables.formats.column_levels import one_header

if TYPE_CHECKING:
    import pyarrow


class Batch(NamedTuple):
    columns: list[tuple[str, RawCells]]
    first_row: int  # counted from 1
    done: float  # share of the file read so far
    notices: list[str]


def parquet_batches(path: Path, source: str, chunk_rows: int | None) -> Iterator[Batch]:
    import pyarrow
    from pyarrow import parquet

    try:
        file = parquet.ParquetFile(path, pre_buffer=False, buffer_size=1 << 20)
        total, rows_read = file.metadata.num_rows, 0
        if not total:
            raise InputError(f"{source} has a header but no rows")
        for batch in file.iter_batches(chunk_rows) if chunk_rows else [file.read()]:
            columns, notices = arrow_columns(batch, file.schema_arrow, rows_read, total)
            yield Batch(columns, rows_read + 1, (rows_read + batch.num_rows) / total, notices)
            rows_read += batch.num_rows
    except pyarrow.ArrowException as error:
        raise InputError(f"{source} is a damaged Parquet file: {error}") from error


def arrow_columns(
    rows: "pyarrow.Table | pyarrow.RecordBatch", schema: "pyarrow.Schema", start: int, total: int
) -> tuple[list[tuple[str, RawCells]], list[str]]:
    """Of some rows from `start`, out of `total`; and notices. The unnamed row numbers of pandas are left out."""
    import pyarrow

    columns: list[tuple[str, RawCells]] = []
    notices = []
    for name, values in _named_ranges(schema).items():
        if len(values) == total:
            part = values[start : start + rows.num_rows]
            columns.append((name, pyarrow.array(np.arange(part.start, part.stop, part.step))))
        else:  # another program has changed the rows, and kept the metadata
            notices.append(f"the index {name!r} is not read: it has {len(values):,} values for {total:,} rows")
    for field, cells in zip(schema, rows.columns, strict=True):
        if not (field.name.startswith("__index_level") and pyarrow.types.is_integer(field.type)):
            columns.append((_header(field), cells))
    return columns, notices


def _named_ranges(schema: "pyarrow.Schema") -> dict[str, range]:
    """pandas keeps an index of evenly spaced whole numbers, such as diameters of 1, 2 and 3 mm, as its ends alone."""
    try:
        indexes = (schema.pandas_metadata or {}).get("index_columns", ())
        return {
            index["name"]: range(index["start"], index["stop"], index["step"])
            for index in indexes
            if isinstance(index, dict) and isinstance(index["name"], str) and index["name"] not in schema.names
        }
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"the table's pandas metadata is damaged: {error!r}") from error


def _header(field: "pyarrow.Field") -> str:
    header, metadata = one_header(field.name), field.metadata or {}
    unit = (metadata.get(b"unit") or metadata.get(b"units") or b"").decode(errors="replace")
    return header if header.endswith(("]", ")")) else one_header((header, unit))
