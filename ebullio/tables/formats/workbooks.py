"""Rows of cells from an xlsx, xls or ods workbook, and the choice of the sheets to read.

Calamine reads the values, and `cell_details.py` adds what it leaves out. A sheet that is not read is named in a notice.
"""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from xml.etree.ElementTree import ParseError

from ebullio.errors import InputError
from ebullio.tables.cells import Percent
from ebullio.tables.formats.cell_details import (
    CONTENT_PART,
    WORKBOOK_PART,
    CellDetails,
    column_number,
    ods_details,
    xls_details,
    xlsx_details,
)
from ebullio.tables.formats.delimited_text import HEADER_WITHIN, Score
from ebullio.tables.size_limits import LARGEST_WORKBOOK, MOST_WORKBOOK_CELLS, refuse_above
from ebullio.tables.units.numbers import is_number

Grid = list[list[object]]
_ADVICE = "Save the table as CSV or Parquet."


def looks_like_workbook(start: bytes) -> bool:
    """Whether a file begins as a zip archive (xlsx, ods) or a compound document (xls) does."""
    return start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


class Workbook:
    """An open workbook. A damaged, protected or oversized one raises InputError, here or when a sheet is read."""

    def __init__(self, path: Path, source: str) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self.source = source
        self.notices: list[str] = []
        with self._guarded():
            _check_size(path, source)
            self._content = path.read_bytes()
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(self._content))
        sheets = self._book.sheets_metadata
        self.names = [sheet.name for sheet in sheets]
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}
        self.charts = {sheet.name for sheet in sheets if sheet.typ != SheetTypeEnum.WorkSheet}

    def head(self, name: str, rows: int) -> Grid:
        """Return the values at the top of a sheet, enough to tell whether it holds a table."""
        with self._guarded():
            return [list(row) for row in self._book.get_sheet_by_name(name).to_python(False, rows)]

    def cells(self, name: str) -> Grid:
        """Return a sheet's rows, with percentages and errors marked, and with cells merged downwards filled in."""
        with self._guarded():
            sheet = self._book.get_sheet_by_name(name)
            cells: Grid = [
                [
                    int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15 else cell
                    for cell in row
                ]
                for row in sheet.to_python(skip_empty_area=False)
            ]
            details = self._details(name)
        self._make_room(cells, details)
        for (row, column), whole in details.percent.items():
            if row < len(cells) and column < len(cells[row]) and isinstance(held := cells[row][column], int | float):
                cells[row][column] = Percent(held, held / whole)
        for (row, column), error in details.errors.items():
            cells[row][column] = error
        # A cell merged down a column, such as the fluid of a whole curve, holds for each of its rows.
        for (top, left), (bottom, _) in sheet.merged_cell_ranges or details.merged:
            for below in cells[top + 1 : bottom + 1]:
                if left < len(below):
                    below[left] = cells[top][left]
        return cells

    def _details(self, name: str) -> CellDetails:
        if not self._content.startswith(b"PK"):
            return xls_details(self._content, name)
        with zipfile.ZipFile(io.BytesIO(self._content)) as archive:
            if WORKBOOK_PART in archive.namelist():
                return xlsx_details(archive, name)
            if CONTENT_PART in archive.namelist():
                return ods_details(archive, name)
        self.notices = ["percent formats and error cells cannot be seen in this kind of workbook; save it as xlsx"]
        return CellDetails()

    def _make_room(self, cells: Grid, details: CellDetails) -> None:
        """A cell with no value may lie beyond the last one that has a value."""
        if not details.errors:
            return
        height = max(len(cells), *(row + 1 for row, _ in details.errors))
        width = max(len(cells[0]) if cells else 0, *(column + 1 for _, column in details.errors))
        refuse_above(height * width, MOST_WORKBOOK_CELLS, self.source, "cells in a sheet", _ADVICE)
        cells.extend([] for _ in range(height - len(cells)))
        for row in cells:
            row.extend([""] * (width - len(row)))

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        from python_calamine import CalamineError

        try:
            yield
        except InputError:
            raise
        except (CalamineError, zipfile.BadZipFile, ParseError, LookupError, ValueError) as error:
            raise InputError(f"{self.source} is a damaged or protected workbook: {error}") from error


def _check_size(path: Path, source: str) -> None:
    if not zipfile.is_zipfile(path):
        refuse_above(path.stat().st_size, LARGEST_WORKBOOK, source, "bytes", _ADVICE)
        return
    with zipfile.ZipFile(path) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        refuse_above(unpacked, LARGEST_WORKBOOK, source, "bytes when unpacked", _ADVICE)
        for name in archive.namelist():
            with archive.open(name) as member:
                corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', member.read(2000))
            if corner:
                cells = column_number(corner[1].decode()) * int(corner[2])
                refuse_above(cells, MOST_WORKBOOK_CELLS, source, "cells in a sheet", _ADVICE)


ALL = "all"


def chosen_sheets(book: Workbook, wanted: Sequence[str], score: Score, has_option: bool) -> tuple[list[str], list[str]]:
    """Return the names of the sheets to read, and notices about the others.

    Each of `wanted` is a name, a number from 1, or "all". With none, it is the first visible sheet that holds a table,
    and `has_option` says that the notice may offer --sheet.
    """
    if not wanted:
        return _first_table(book, score, has_option)
    chosen: list[str] = []
    for text in wanted:
        chosen += _all_tables(book, score) if _means_all(text, book) else [_named(text, book)]
    chosen = list(dict.fromkeys(chosen))
    notices = [f"the sheet {name.strip()!r} is hidden, and is read as asked" for name in chosen if name in book.hidden]
    others = [name for name in book.names if name not in chosen]
    if others and any(_means_all(text, book) for text in wanted):
        notices.append(f"skipped the sheets that are hidden or hold no table: {_listed(others, book)}")
    elif others and any(_key(text) == ALL for text in wanted):
        notices.append(f"one sheet is called {ALL!r}, so these are not read: {_listed(others, book)}")
    return chosen, notices


def _first_table(book: Workbook, score: Score, has_option: bool) -> tuple[list[str], list[str]]:
    visible = _visible(book)
    name = next((name for name in visible if _header_score(book, name, score) >= 2), None)
    name = name or max(visible, key=lambda name: _header_score(book, name, score))
    others = _listed((other for other in book.names if other != name), book)
    option = "; --sheet chooses another, and --sheet all reads them all" if has_option else ""
    notice = f"read the sheet {name.strip()!r}, not {others}{option}"
    return [name], [notice] if others else []


def _all_tables(book: Workbook, score: Score) -> list[str]:
    scores = {name: _header_score(book, name, score) for name in _visible(book)}
    enough = min(2, max(scores.values()))
    if not enough:
        return list(scores)[:1]  # whose reading says what is wrong
    return [name for name, found in scores.items() if found >= enough or (found and "=" in name)]


def _header_score(book: Workbook, name: str, score: Score) -> int:
    """How many quantities the best header names, of those that have a number somewhere below them."""
    rows = book.head(name, 2 * HEADER_WITHIN)
    last = max((index for index, row in enumerate(rows) if any(map(is_number, row))), default=0)
    return int(max(map(score, rows[: min(last, HEADER_WITHIN)]), default=0))


def _visible(book: Workbook) -> list[str]:
    visible = [name for name in book.names if name not in book.hidden | book.charts]
    if not visible:
        raise InputError(
            f"{book.source} has no visible sheet of cells. Choose with --sheet: {_listed(book.names, book)}"
        )
    return visible


def _means_all(text: str, book: Workbook) -> bool:
    return _key(text) == ALL and ALL not in map(_key, book.names)


def _named(wanted: str, book: Workbook) -> str:
    name = next((name for name in book.names if _key(name) == _key(wanted)), None)
    if name is None and wanted.isdecimal() and 1 <= int(wanted) <= len(book.names):
        name = book.names[int(wanted) - 1]
    if name is None or name in book.charts:
        cause = f"has no sheet {wanted!r}" if name is None else f"has only a chart on the sheet {name!r}"
        raise InputError(f"{book.source} {cause}. Its sheets, counted from 1: {_listed(book.names, book)}")
    return name


def _key(name: str) -> str:
    return name.strip().casefold()


def _listed(names: Iterable[str], book: Workbook) -> str:
    remarks = dict.fromkeys(book.charts, " (a chart)") | dict.fromkeys(book.hidden, " (hidden)")
    return ", ".join(repr(name.strip()) + remarks.get(name, "") for name in names)
