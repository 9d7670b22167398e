"""Series that are saved side by side, each cut out as a table of its own."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

from ebullio.errors import InputError
from ebullio.tables.columns.headers import HeaderReader, clean
from ebullio.tables.columns.raw_rows import RawRows
from ebullio.tables.formats.delimited_text import HEADER_WITHIN, Row, TextFile
from ebullio.tables.headers.header_search import header_index, is_blank
from ebullio.tables.headers.series_headers import without_series
from ebullio.tables.series_layout import UNNAMED_AXIS, Column, Layout, find_layout, is_axis
from ebullio.tables.size_limits import MOST_COLUMNS, MOST_WORKBOOK_CELLS, refuse_above
from ebullio.tables.table_finder import lines_words, raw_rows, summary_rows
from ebullio.tables.units.numbers import MISSING, is_number

_AXES_ADVICE = (
    'Say what they hold, as in --column wall_superheat="X [K]" --column heat_flux="Y [kW/m2]", '
    'or --column quality=X --column htc="Y [kW/m2K]".'
)


def tables_in(
    rows: Iterator[Row], reader: HeaderReader, source: str, chunk_rows: int | None, text: TextFile | None
) -> Iterator[RawRows]:
    """An ordinary table in chunks, or else each series whole."""
    start = list(islice(rows, HEADER_WITHIN))
    head = [row for row in start if not is_blank(row[1])]
    layout, width = None, max((len(cells) for _, cells in head), default=0)
    if "curve" in reader.vocabulary and width <= MOST_COLUMNS:
        top = header_index([without_series(cells, reader) for _, cells in head], reader)
        layout = None if top is None else find_layout([cells for _, cells in head], top, reader)
    if layout is None:
        yield from raw_rows(chain(start, rows), reader, source, chunk_rows, text)
        return
    rest = list(islice(rows, MOST_WORKBOOK_CELLS // width + 1))
    refuse_above(len(rest) * width, MOST_WORKBOOK_CELLS, source, "cells or more side by side", "Stack the series.")
    yield from _series(head + [row for row in rest if not is_blank(row[1])], layout, reader, source)


def _series(rows: list[Row], layout: Layout, reader: HeaderReader, source: str) -> list[RawRows]:
    names = _distinct([name or f"series {number}" for number, (name, _) in enumerate(layout.series, 1)])
    notices = [f"read as series side by side, each a curve: {', '.join(map(repr, names))}"] if len(names) > 1 else []
    notices += _axis_notices(layout, reader, source)
    if title := [line for line, _ in rows[: layout.heading[0]]]:
        notices.append(f"skipped the title above the header, {lines_words(title)}")
    heading = [rows[index] for index in layout.heading]
    after = [row for index, row in enumerate(rows) if index > layout.heading[0] and index not in layout.heading]
    body = list(_without_repeats(after, heading, source))
    problems = _problems(body, max(len(cells) for _, cells in heading))

    found, used = [], set()
    for name, (_, own) in zip(names, layout.series, strict=True):
        columns = sorted([*layout.shared, *own], key=lambda column: column.index)
        cut = list(_cut(body, columns, own))
        if not any(is_number(cell) for _, cells in cut for cell in cells):
            notices.append(f"the series {name!r} has no rows")
            continue
        header: Row = heading[-1][0], [column.header for column in columns]
        [raw] = raw_rows(iter([header, *cut]), reader, f"{source}, series {name!r}", None)
        raw.problems |= {row: problems[line] for row, line in enumerate(raw.lines) if line in problems}
        raw.series = name
        found.append(raw)
        used |= {line for line, _ in cut}
    if not found:
        raise InputError(f"{source} has a header but no rows")
    if unused := [line for line, _ in after if line not in used]:
        notices.append(f"skipped what holds no value of any series, {lines_words(unused)}")
    found[0].notices = notices + found[0].notices
    return found


def _cut(body: list[Row], columns: list[Column], own: list[Column]) -> Iterator[Row]:
    """The rows in which a series has a value, and any row of units above them."""
    in_heading = True
    for line, cells in body:
        texts = {column.index: cells[column.index] if column.index < len(cells) else "" for column in columns}
        in_heading = in_heading and not any(map(is_number, cells))
        if in_heading:  # a unit may be merged like the header above it
            texts |= {
                c.index: texts[c.index] or cells[c.origin]
                for c in own
                if c.origin is not None and c.origin < len(cells)
            }
        if in_heading or any(_is_filled(texts[column.index]) for column in own):
            yield line, list(texts.values())


def _is_filled(cell: object) -> bool:
    """Shorter series are padded with nothing, or with a mark such as NaN."""
    return clean(cell).lower() not in MISSING


def _without_repeats(body: list[Row], heading: list[Row], source: str) -> Iterator[Row]:
    """Less comments and repeats of the heading. Under other names, the rows would go to the wrong series."""
    known = [_words(row) for row in heading]
    for previous, row in zip([heading[-1], *body], body, strict=False):
        if _words(row) == known[-1] and _words(previous) not in known and not any(map(is_number, previous[1])):
            raise InputError(f"{source}, line {previous[0]}: more series begin. Put them beside the others.")
        if _words(row) not in known and not clean(row[1][0]).startswith("# "):
            yield row


def _words(row: Row) -> list[str]:
    return [text for text in map(clean, row[1]) if text]


def _problems(body: list[Row], width: int) -> dict[int, str]:
    """By line, what spoils a row for every series."""
    problems = {body[index][0]: cause for index, cause in summary_rows([cells for _, cells in body]).items()}
    for line, cells in body:
        if not is_blank(cells[width:]):
            problems[line] = f"the row has {len(cells)} cells under a header of {width}"
    return problems


def _axis_notices(layout: Layout, reader: HeaderReader, source: str) -> list[str]:
    """A digitiser's X and Y may be anything. X passes for the quality only beside a coefficient or a CHF."""
    own = layout.series[0][1]
    x, y = (next((column for column in own if is_axis(column.header, axis)), None) for axis in "xy")
    if x and y and len([column for column in own if column.header]) == 2:
        is_x_known = x.key in reader.mapping or y.key in ("htc", "chf")
        if y.key == "y" or not is_x_known:
            raise InputError(f"{source} holds a digitiser's series, side by side in columns X and Y. {_AXES_ADVICE}")
    elif y and y.key == "y":
        return [f'no header says what the series hold; say it as in --column htc="{UNNAMED_AXIS} [kW/m2K]"']
    return []


def _distinct(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return distinct
