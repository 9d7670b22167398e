"""Which columns form each series, where several are saved side by side."""

import re
from collections import Counter
from collections.abc import Sequence, Set
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ebullio.errors import InputError
from ebullio.tables.columns.headers import HeaderReader, clean, name_key, split_unit
from ebullio.tables.columns.named_conditions import conditions_in
from ebullio.tables.columns.quantities import COLUMNS, OF_BURNOUT
from ebullio.tables.headers.header_rows import Heading
from ebullio.tables.headers.header_search import Rows
from ebullio.tables.headers.series_headers import MEASURED, are_series, quantity_of, split_series, without_axis_numbers
from ebullio.tables.units.numbers import Marks, is_number, split_number

UNNAMED_AXIS = "Y"
_STATION = re.compile(r"in|out|inlet|outlet|exit", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    index: int
    header: str  # without the name of its series
    series: str = ""
    key: str = ""  # its quantity; empty if it has none
    origin: int | None = None  # the column whose merged header it lies under


@dataclass
class Layout:
    series: list[tuple[str, list[Column]]]  # a name may be empty
    shared: list[Column]
    heading: list[int]  # the rows that hold its headers and names


def find_layout(rows: Rows, top: int, reader: HeaderReader) -> Layout | None:
    """None for an ordinary table. `top` is the header's row."""
    width = max(map(len, rows))
    texts = [[*map(clean, cells), *[""] * (width - len(cells))] for cells in rows[: top + 3]]
    for upper, lower in ((top, top + 1), (top, top + 2), (top - 1, top)):
        if upper < 0 or lower >= len(texts) or any(is_number(cell) for row in texts[upper + 1 : lower] for cell in row):
            continue
        if layout := _by_name(_burnout_aside(_names_below(texts[upper], texts[lower], reader)), [upper, lower]):
            return layout
    columns = _burnout_aside(_columns(texts[top], reader))
    return _by_name(columns, [top]) or _by_position(columns, texts[:top], rows[top + 1 :], reader)


def is_axis(header: str, axis: str) -> bool:
    return name_key(split_unit(header)[0]) == axis


def _column(index: int, header: str, series: str, reader: HeaderReader) -> Column:
    return Column(index, header, series, quantity_of(header, reader) or ("y" if is_axis(header, "y") else ""))


def _columns(headers: list[str], reader: HeaderReader) -> list[Column]:
    columns = []
    headers = list(map(str, without_axis_numbers(headers, reader)))
    for index, header in enumerate(headers):
        rest, name = split_series(header, reader)
        if not name and not quantity_of(header, reader):
            first = re.sub(r"\.\d+$", "", header)  # as pandas numbers a repeated header
            if first != header and first in headers:
                rest = first
            elif _is_only_conditions(header):
                rest, name = UNNAMED_AXIS, header
        columns.append(_column(index, rest, name, reader))
    unnamed = [column for column in columns if column.series and column.header == UNNAMED_AXIS]
    if len(unnamed) < 2 or any(column.key in ("htc", "chf") for column in columns if column not in unnamed):
        columns = [Column(c.index, headers[c.index]) if c in unnamed else c for c in columns]  # only remarks, then
    return columns


def _burnout_aside(columns: list[Column]) -> list[Column]:
    """Beside a boiling curve, "CHF (Zuber)" and "CHF (Lienhard)" are remarks, and make no series."""
    if not any(column.key in MEASURED - OF_BURNOUT for column in columns):
        return columns
    return [replace(_as_written(column), key="") if column.key in OF_BURNOUT else column for column in columns]


def _is_only_conditions(header: str) -> bool:
    found = conditions_in(header, HeaderReader(COLUMNS)) if "=" in header else []
    return bool(found and found[0].reading.quantity and header.startswith(found[0].symbol))


def _names_below(headers: list[str], names: list[str], reader: HeaderReader) -> list[Column]:
    """A quantity's header, merged or repeated, over the names of its series. Empty if the second row is not that."""
    readings = [reader.read(header) for header in headers]
    has_conditions = any("=" in name for name in names)
    if any(is_number(name) and not re.search("[a-z]", name, re.IGNORECASE) for name in names):
        return []
    if not has_conditions and (any(map(is_number, names)) or Heading(reader, readings, []).holds_units(names)):
        return []
    columns: list[Column] = []
    for index, (header, name) in enumerate(zip(headers, names, strict=True)):
        if not name or name == header or quantity_of(name, reader):
            columns.append(_column(index, header or name, "", reader))
        elif not header and columns and columns[-1].series:
            origin = index - 1 if columns[-1].origin is None else columns[-1].origin
            columns.append(replace(columns[-1], index=index, series=name, origin=origin))
        else:
            columns.append(_column(index, header or name, name if header else "", reader))
    counts = Counter(column.key for column in columns if column.series)
    columns = [column if column.key and counts[column.key] > 1 else replace(column, series="") for column in columns]
    return columns if any(column.series for column in columns) else []


def _by_name(columns: list[Column], heading: list[int]) -> Layout | None:
    """Where every column of a series carries its name."""
    plain = Counter(column.key for column in columns if column.key and not column.series)
    named = [column for column in columns if column.series and column.key not in plain]
    names = {key: [column.series for column in named if column.key == key] for key in {c.key for c in named}}
    accepted = {name for key in names if are_series(names[key], key) for name in names[key]}
    if not accepted or max(plain.values(), default=0) > 1 or any(len(set(own)) < len(own) for own in names.values()):
        return None
    if _is_one_measurement(plain.keys()):
        return None
    members = [column for column in named if column.series in accepted]
    series = [(name, [c for c in members if c.series == name]) for name in dict.fromkeys(c.series for c in members)]
    return Layout(series, [_as_written(column) for column in columns if column not in members], heading)


def _is_one_measurement(shared: Set[str]) -> bool:
    """Then other columns are its stations, and as series they would count it several times."""
    return "htc" in shared or "chf" in shared or {"heat_flux", "wall_superheat"} <= shared


def _as_written(column: Column) -> Column:
    return Column(column.index, f"{column.header} ({column.series})") if column.series else column


def _by_position(columns: list[Column], above: list[list[str]], below: Rows, reader: HeaderReader) -> Layout | None:
    """Where the same headers come again and again, perhaps under a row of names."""
    counts = Counter(column.key for column in columns if column.key)
    is_digitised = {name_key(column.header) for column in columns} - {""} == {"x", "y"}
    repeated = {key for key, count in counts.items() if count > 1 or is_digitised}
    blocks = _blocks(columns, repeated)
    if not blocks or _is_one_measurement(counts.keys() - repeated):
        return None
    names, name_rows = _names_above(blocks, above, columns)
    names = [name or next((c.series for c in block if c.series), "") for name, block in zip(names, blocks, strict=True)]
    if len(blocks) == 1:
        is_series = "=" in names[0] or (bool(names[0]) and {c.header for c in blocks[0]} == {"X", "Y"})
    elif any(len(repeated.intersection(column.key for column in block)) < 2 for block in blocks) and not is_digitised:
        is_series = len(repeated) == 1 and all(names) and are_series(names, *repeated)
    elif any(names):
        is_series = is_digitised or not any(map(_STATION.fullmatch, names))
    else:
        has_results = repeated & {*MEASURED, "t_wall", "y"} or repeated == counts.keys()
        is_series = bool(has_results) and not _are_copies(blocks, repeated, below, reader)
    if not is_series:
        return None
    members = {column.index for block in blocks for column in block}
    shared = [_as_written(column) for column in columns if column.index not in members]
    return Layout(list(zip(names, blocks, strict=True)), shared, [*name_rows, len(above)])


def _blocks(columns: list[Column], repeated: set[str]) -> list[list[Column]]:
    """A block ends where one of its quantities comes again."""
    starts: list[int] = []
    seen: set[str] = set()
    for column in (column for column in columns if column.key in repeated):
        if not starts or column.key in seen:
            starts, seen = [*starts, column.index], set()
        seen.add(column.key)
    if not starts:
        return []
    while len(starts) > 1 and starts[0] and _is_one_other_header([columns[start - 1] for start in starts]):
        starts = [start - 1 for start in starts]
    end = 1 + max(column.index for column in columns if column.key in repeated)
    earlier = {column.header for column in columns[starts[0] : starts[-1]]}
    # A number that adjoins the last of several wide blocks may be its own, so it is not lent to the others.
    while end < len(columns) and columns[end].header:
        is_own_number = len(repeated) > 1 and columns[end].key in COLUMNS and COLUMNS[columns[end].key].unit is not None
        if columns[end].header not in earlier and not is_own_number:
            break
        end += 1
    return [columns[start:stop] for start, stop in pairwise([*starts, end])]


def _is_one_other_header(columns: list[Column]) -> bool:
    return len({column.header for column in columns}) == 1 and bool(columns[0].header) and not columns[0].key


def _names_above(
    blocks: list[list[Column]], above: list[list[str]], columns: list[Column]
) -> tuple[list[str], list[int]]:
    """A name for each block, and the rows that they come from. A title lies over the first block only."""
    parts: list[list[str]] = []
    for cells in reversed(above):
        found = [[cells[c.index] for c in block if c.header and cells[c.index]] for block in blocks]
        if not any(found):  # then perhaps each stands in an empty column to the left
            before = (block[0].index - 1 for block in blocks)
            found = [[cells[i]] if i >= 0 and not columns[i].header and cells[i] else [] for i in before]
        names = [_joined(list(dict.fromkeys(words))) for words in found]
        is_prose = any(len(set(words)) > 1 for words in found) and len(set(map(len, found))) > 1
        if is_prose or not any(names[1:] or names) or (parts and not all(names)):
            break
        parts.insert(0, names)
    names = [", ".join(filter(None, (row[block] for row in parts))) for block in range(len(blocks))]
    return names, list(range(len(above) - len(parts), len(above)))


def _joined(words: list[str]) -> str:
    """Cells such as "G" and "200" state a condition."""
    if len(words) > 1 and is_number(words[1]) and "=" not in words[0] and quantity_of(words[0], HeaderReader(COLUMNS)):
        return f"{words[0].rstrip(':')}={' '.join(words[1:])}"
    return " ".join(words)


def _are_copies(blocks: list[list[Column]], repeated: set[str], below: Rows, reader: HeaderReader) -> bool:
    """Whether each block holds the first one's values again, perhaps in other units."""
    heading = Heading(reader, [reader.read(column.header) for column in _by_index(blocks)], [])
    has_units = bool(below) and heading.holds_units(below[0])
    readings = heading.with_units(below[0]) if has_units else heading.readings

    def values(block: list[Column]) -> list[list[float]]:
        compared = sorted((column for column in block if column.key in repeated), key=lambda column: column.key)
        return [[readings[c.index].convert(_value(cells, c.index)) for cells in below] for c in compared]

    first, *others = map(values, blocks)
    return all(len(other) == len(first) and np.allclose(other, first, 2e-3, 0, equal_nan=True) for other in others)


def _by_index(blocks: list[list[Column]]) -> list[Column]:
    """With empty columns before the first, so that each stands at its index."""
    return [*(Column(index, "") for index in range(blocks[0][0].index)), *(c for block in blocks for c in block)]


def _value(cells: Sequence[object], index: int) -> float:
    try:
        return split_number(str(cells[index]).replace(",", "."), Marks())[0]
    except (InputError, IndexError):
        return np.nan
