"""Named columns of cells from JSON: records, lines of records, or columns."""

import json
from pathlib import Path

from ebullio.errors import InputError
from ebullio.tables.formats.column_levels import one_header
from ebullio.tables.formats.delimited_text import Score
from ebullio.tables.size_limits import LARGEST_JSON, refuse_above


def looks_like_json(start: bytes) -> bool:
    text = bytes(byte for byte in start if byte not in b"\0\xef\xbb\xbf\xff\xfe \t\r\n")
    return text.startswith((b"[{", b'{"', b"[]", b"{}", b"[["))


def json_columns(path: Path, source: str, score: Score) -> dict[str, list[object]]:
    refuse_above(path.stat().st_size, LARGEST_JSON, source, "bytes", "Save the table as CSV or Parquet.")
    content = path.read_bytes()
    try:
        try:
            document = json.loads(content)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            document = [json.loads(line) for line in content.splitlines() if line.strip()]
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
    return {one_header(name): cells for name, cells in columns.items()}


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
        headers = list(map(one_header, document["columns"]))
        return _columns([dict(zip(headers, row, strict=True)) for row in document["data"]], score)
    lists = [value for value in document.values() if isinstance(value, list) and value and isinstance(value[0], dict)]
    if lists:
        if len(lists) > 1 or any(isinstance(value, dict) for key, value in document.items() if key != "schema"):
            return {}
        shared = {key: value for key, value in document.items() if not isinstance(value, list | dict)}
        return _columns([shared | record for record in lists[0]], score)
    if all(isinstance(value, dict) for value in document.values()):
        keys = list(dict.fromkeys(key for cells in document.values() for key in cells))
        if score(list(map(one_header, keys))) > score(list(map(one_header, document))):
            return _columns([{"index": key} | record for key, record in document.items()], score)
        return {name: [cells.get(key) for key in keys] for name, cells in document.items()}
    size = max((len(cells) for cells in document.values() if isinstance(cells, list)), default=1)
    return {name: cells if isinstance(cells, list) else [cells] * size for name, cells in document.items()}
