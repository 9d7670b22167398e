"""Parquet, Arrow and JSON: the formats whose columns come with names, so that no header has to be searched for.

Their columns are not always all of their data. pandas keeps some indexes in the metadata alone, a unit may stand there
too, and two levels of names over units arrive as one text. All become ordinary columns and headers.
"""

import ast
import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ebullio.errors import InputError
from ebullio.tables.cells import RawCells
from ebullio.tables.formats.delimited_text import Score
from ebullio.tables.size_limits import LARGEST_JSON, refuse_above

if TYPE_CHECKING:
    import pyarrow


class Batch(NamedTuple):
    """Some consecutive rows of a Parquet file, as named columns."""

    columns: list[tuple[str, RawCells]]
    first_row: int  # counted from 1
    done: float  # share of the file read so far
    notices: list[str]


def looks_like_parquet(start: bytes) -> bool:
    """Whether a file's first bytes are Parquet's signature."""
    return start.startswith(b"PAR1")


def parquet_batches(path: Path, source: str, chunk_rows: int | None) -> Iterator[Batch]:
    """Yield a Parquet file in batches of `chunk_rows` rows, or whole if that is None."""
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
    """Return the named columns of some Arrow rows, and notices. The unnamed row numbers of pandas are left out.

    The rows begin at `start` in a table of `total`, which places them in an index that only the metadata holds.
    """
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
    header, metadata = _one_header(field.name), field.metadata or {}
    unit = (metadata.get(b"unit") or metadata.get(b"units") or b"").decode(errors="replace")
    return header if header.endswith(("]", ")")) else _one_header((header, unit))


def looks_like_json(start: bytes) -> bool:
    """Whether a file's first bytes open a JSON table, in UTF-8 or UTF-16."""
    text = bytes(byte for byte in start if byte not in b"\0\xef\xbb\xbf\xff\xfe \t\r\n")
    return text.startswith((b"[{", b'{"', b"[]", b"{}", b"[["))


def json_columns(path: Path, source: str, score: Score) -> dict[str, list[object]]:
    """Return the columns of a JSON file of records, lines of records, or columns, as pandas writes any of them.

    In a mapping of mappings, `score` tells whether the outer or the inner keys are the headers.
    """
    refuse_above(path.stat().st_size, LARGEST_JSON, source, "bytes", "Save the table as CSV or Parquet.")
    content = path.read_bytes()
    try:
        document = _document(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source} is not valid JSON: {error}") from error
    try:
        columns = _columns(document, score)
    except TypeError:
        columns = {}
    if not columns or len({len(cells) for cells in columns.values()}) != 1 or not next(iter(columns.values())):
        raise InputError(
            f"{source} holds no table: give one list of records, or columns of equal "
            "length, with any units in their names"
        )
    return {_one_header(name): cells for name, cells in columns.items()}


def _document(content: bytes) -> object:
    """One JSON value, or a list of those that stand one on each line."""
    try:
        return json.loads(content)
    except json.JSONDecodeError as error:
        start = len(error.doc) - len(error.doc.lstrip(" \t\r\n"))
        json.JSONDecoder().raw_decode(error.doc, start)  # raises again unless the first value is whole
    return [json.loads(line) for line in content.splitlines() if line.strip()]


def _columns(document: object, score: Score) -> dict[str, list[object]]:
    """Empty unless all of the document is understood."""
    if isinstance(document, list):
        if not all(isinstance(record, dict) for record in document):
            return {}
        names = dict.fromkeys(name for record in document for name in record)
        return {name: [record.get(name) for record in document] for name in names}
    if not isinstance(document, dict):
        return {}
    if {"columns", "data"} <= document.keys():
        if any(len(row) != len(document["columns"]) for row in document["data"]):
            return {}
        headers = list(map(_one_header, document["columns"]))
        return _columns([dict(zip(headers, row, strict=True)) for row in document["data"]], score)
    lists = [value for value in document.values() if isinstance(value, list) and value and isinstance(value[0], dict)]
    if lists:
        if len(lists) > 1 or any(isinstance(value, dict) for key, value in document.items() if key != "schema"):
            return {}
        shared = {key: value for key, value in document.items() if not isinstance(value, list | dict)}
        return _columns([shared | record for record in lists[0]], score)
    if all(isinstance(value, dict) for value in document.values()):
        keys = list(dict.fromkeys(key for cells in document.values() for key in cells))
        if score(list(map(_one_header, keys))) > score(list(map(_one_header, document))):
            return _columns([{"index": key} | record for key, record in document.items()], score)
        return {name: [cells.get(key) for key in keys] for name, cells in document.items()}
    size = max((len(cells) for cells in document.values() if isinstance(cells, list)), default=1)
    return {name: cells if isinstance(cells, list) else [cells] * size for name, cells in document.items()}


def is_blank_level(unit: str) -> bool:
    """Whether the lower of a column's two names is only what pandas or pint-pandas writes for no unit."""
    return unit.strip() in ("", "-", "nan", "None", "No Unit") or unit.startswith("Unnamed:")


def _one_header(name: object) -> str:
    """A pair such as ("pressure", "bar"), or the text of one, as "pressure [bar]". Any other name as it is."""
    levels = name
    if isinstance(name, str) and name.startswith(("('", '("')) and len(name) < 200:
        with suppress(ValueError, SyntaxError, TypeError):
            levels = ast.literal_eval(name.replace(", nan)", ", '')"))
    if not isinstance(levels, tuple | list) or len(levels) != 2:
        return str(name)
    upper, unit = map(str, levels)
    return upper if is_blank_level(unit) else f"{upper} [{unit.strip().removeprefix('[').removesuffix(']')}]"
