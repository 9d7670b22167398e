"""Many lines of delimited text at once, by Arrow, wherever Python's `csv` is sure to find the same cells."""

import csv

from ebullio.tables.text_column import TextColumn


def plain_columns(lines: list[str], delimiter: str, width: int) -> list[TextColumn] | None:
    """None unless each line is one row of `width` cells."""
    import pyarrow as pa
    from pyarrow import compute
    from pyarrow import csv as arrow_csv

    text, names = "".join(lines), list(map(str, range(width)))
    if text.startswith("\ufeff") or max(map(len, lines)) > csv.field_size_limit():
        return None
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(text.encode()),
            arrow_csv.ReadOptions(column_names=names, use_threads=False),
            arrow_csv.ParseOptions(delimiter=delimiter, newlines_in_values=True),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
        columns = [TextColumn(cells.combine_chunks()) for cells in table.columns]
    except (pa.ArrowException, UnicodeError):
        return None
    if len(table) != len(lines) or columns[-1][-1].endswith(("\r", "\n")):  # a blank line, or a quotation over several
        return None
    if not any(cells.has_start(" ") for cells in columns):
        return columns
    # `csv` skips the spaces before a cell, and still sees a quotation mark after them.
    return None if '"' in text else [TextColumn(compute.ascii_ltrim(cells.array, " ")) for cells in columns]
