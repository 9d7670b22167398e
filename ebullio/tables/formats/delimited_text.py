"""Rows of cells from delimited text, in any usual encoding.

The delimiter and the encoding are those under which the first lines look most like a table. Python's `csv` defines the
cells; long runs of lines go to Arrow instead, wherever it is sure to find the same ones.
"""

import codecs
import csv
import os
import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, product
from pathlib import Path

from ebullio.errors import InputError
from ebullio.tables.cells import TextColumn
from ebullio.tables.size_limits import LONGEST_LINE, MOST_COLUMNS, refuse_above
from ebullio.tables.units.numbers import is_number

Row = tuple[int, Sequence[object]]  # its line, and its cells
Score = Callable[[Sequence[object]], float]  # how much a row looks like the header
Rating = Callable[[Sequence[Sequence[object]]], tuple[bool, float]]  # how much some rows look like a table
HEADER_WITHIN = 100  # rows
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp850"]
_SAMPLE = 100_000  # bytes
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_SPACES = " "
_WORTH_ARROW = 2_000  # lines: fewer are read before Arrow is imported


class TextFile:
    """A file of delimited text that is read once, from top to bottom.

    `rate` says how much some rows look like a table. `has_option` says that a notice may offer --encoding.
    """

    def __init__(self, path: Path, source: str, rate: Rating, encoding: str | None, has_option: bool) -> None:
        self.path, self.source = path, source
        self._size, self.done = path.stat().st_size, 0.0
        candidates = [encoding] if encoding else _encodings(path, source)
        # Code pages share their bytes, so the one under which the headers make most sense is taken.
        with path.open("rb") as file:
            sample = file.read(_SAMPLE)
        try:
            heads = {
                name: sample.decode(name, "replace").splitlines(keepends=True)[:HEADER_WITHIN] for name in candidates
            }
        except LookupError as error:
            raise InputError(f"--encoding: {error}") from error
        self.encoding, self.delimiter = max(
            product(candidates, ",;\t|" + _SPACES), key=lambda pair: rate(_split(heads[pair[0]], pair[1]))
        )
        self._ahead, self._put_back, self._last_line = self._lines(), deque[str](), 0
        self.notices: list[str] = []
        if len(candidates) > 1:
            self.notices.append(f"read as {self.encoding}" + ("; --encoding overrides that" if has_option else ""))

    def rows(self) -> Iterator[Row]:
        """Yield each row with its line, less those that `plain_rows` takes in between."""
        if self.delimiter == _SPACES:
            yield from enumerate(map(_words, self._ahead), 1)
            return
        line = 1
        try:
            for cells in csv.reader(self._unread(), delimiter=self.delimiter, skipinitialspace=True):
                if self._last_line > line and any(map(self._holds_rows, cells)):
                    raise csv.Error("a lone quotation mark, such as a ditto, would swallow the rows after it")
                yield line, cells
                line = self._last_line + 1
        except csv.Error as error:
            raise InputError(f"{self.source}, line {line}: {error}") from error

    def plain_rows(
        self, after: int, most: int | None, width: int, accept: Callable[[list[TextColumn]], bool]
    ) -> list[TextColumn] | None:
        """Return as columns at most `most` lines after the one last read, which must be line `after`.

        The result is None, and the lines remain unread, if they are few, are not plain, or fail `accept`.
        """
        if after != self._last_line or self._put_back or self.delimiter == _SPACES:
            return None
        lines = list(islice(self._ahead, most))
        columns = _plain_columns(lines, self.delimiter, width) if len(lines) >= _WORTH_ARROW else None
        if columns is None or not accept(columns):
            self._put_back.extend(lines)
            return None
        self._last_line += len(lines)
        return columns

    def _unread(self) -> Iterator[str]:
        while line := (self._put_back.popleft() if self._put_back else next(self._ahead, "")):
            self._last_line += 1
            yield line

    def _holds_rows(self, cell: str) -> bool:
        return any(sum(map(is_number, line.split(self.delimiter))) >= 2 for line in cell.splitlines()[1:])

    def _lines(self) -> Iterator[str]:
        try:
            with self.path.open(encoding=self.encoding, newline="") as file:
                count = 0
                while line := file.readline(LONGEST_LINE + 1):
                    count += 1
                    if len(line) > LONGEST_LINE:
                        refuse_above(len(line), LONGEST_LINE, f"{self.source}, line {count},", "characters or more")
                    if not count % 4096:
                        self.done = os.lseek(file.fileno(), 0, os.SEEK_CUR) / self._size
                    yield line
        except (UnicodeError, LookupError) as error:
            raise InputError(f"{self.source} cannot be read as {self.encoding}: {error}") from error


def _words(line: str) -> list[str]:
    """Cells between spaces. A unit in brackets stays with its name, and a # before a header is not a cell."""
    line = re.sub(r"^\s*[#%]\s+", "#", line)
    return re.findall(r"[\[(][^\[\]]*?[\])](?!\S)|[^\s\[(]+\s*[\[(][^\[\]]*?[\])](?!\S)|\S+", line)


def _split(lines: list[str], delimiter: str) -> list[list[str]]:
    try:
        rows = (
            map(_words, lines)
            if delimiter == _SPACES
            else csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        )
        return [cells[:MOST_COLUMNS] for cells in rows]
    except csv.Error:
        return []


def _encodings(path: Path, source: str) -> list[str]:
    """Those that the file can have, the likeliest first."""
    with path.open("rb") as file:
        block = file.read(1 << 20)
        for mark, encoding in _MARKS.items():
            if block.startswith(mark):
                return [encoding]
        if b"\0" in block[:2000]:
            for encoding, zeros in (("utf-16-le", block[1:200:2]), ("utf-16-be", block[:200:2])):
                if zeros.count(0) > 0.7 * len(zeros):
                    return [encoding]
            raise InputError(f"{source} is not a table: it is neither text, a workbook nor Parquet")
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            while block:
                decoder.decode(block)
                block = file.read(1 << 20)
        except UnicodeDecodeError:
            return [name for name in dict.fromkeys([_code_page(block), *_CODE_PAGES]) if _decodes(block, name)]
    return ["utf-8-sig"]


def _decodes(sample: bytes, encoding: str) -> bool:
    return "\ufffd" not in sample.decode(encoding, "replace")


def _code_page(sample: bytes) -> str:
    """Western European, unless the text reads clearly better in another: a few symbols prove nothing."""
    from charset_normalizer import from_bytes

    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[\xa0-\xbf][a-z]{2}", sample):
        return "cp1252"
    words = b" ".join(dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff]*[\x80-\xff][A-Za-z\x80-\xff]*", sample)))
    best = from_bytes(words, cp_isolation=_CODE_PAGES[:-1], threshold=1.0).best()
    return "cp1252" if best is None or "cp1252" in best.could_be_from_charset else best.encoding


def _plain_columns(lines: list[str], delimiter: str, width: int) -> list[TextColumn] | None:
    """The lines as columns, split by Arrow; None unless each line is one row of `width` cells."""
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
