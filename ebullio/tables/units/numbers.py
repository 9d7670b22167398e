"""From the text of a cell to a number, with no guessing between a decimal mark and a thousands mark.

"1,250" is read only where the file's other numbers, or the user, show which of the two its comma is.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ebullio.arrays import Array
from ebullio.errors import InputError
from ebullio.tables.cells import ErrorCell, Percent, TextColumn
from ebullio.tables.units.conversion import Conversion, conversion

MISSING = frozenset(("", "-", "--", "–", "—", "na", "n/a", "n.a.", "nan", "null", "none", "#n/a", "<na>"))
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ '’\u00a0\u202f\u2009](?=\d{3}(?!\d))")
_NUMBER = re.compile(r"([+-]?(?:\d[\d.,]*|[.,]\d+))([eE][+-]?\d+)?\s*(.*)", re.DOTALL)
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+") for mark in ".,"}
_AS_GIVEN = Conversion()
_ALIKE = str.maketrans("23456789", "11111111")  # only a zero bears on what a mark means
_OTHER = {".": ",", ",": "."}


@dataclass(frozen=True)
class Marks:
    """The marks that a file is seen to use before decimals, and between thousands."""

    decimal: frozenset[str] = frozenset()
    thousands: frozenset[str] = frozenset()
    has_option: bool = True  # whether --decimal applies to this text, so that an error may offer it

    @classmethod
    def stated(cls, word: str) -> "Marks":
        """Return the marks for the value of --decimal, which is "point" or "comma"."""
        if word not in ("point", "comma"):
            raise InputError(f"--decimal is point or comma, not {word!r}")
        mark = "." if word == "point" else ","
        return cls(frozenset(mark), frozenset(_OTHER[mark]))

    @classmethod
    def seen_in(cls, columns: Iterable[Iterable[object]]) -> "Marks":
        """Return the marks that some cell proves, as "0,5" proves a decimal comma and "1,250" proves nothing."""
        columns = list(columns)
        unsure = [cells for cells in columns if not isinstance(cells, TextColumn) or cells.floats() is None]
        decimal, thousands = set(), set()
        joined = "\n".join(_texts(unsure))
        if "," in joined or re.search(r"\.\d{3}\.", joined):
            shapes = set("\0".join(_texts(columns)).translate(_ALIKE).split("\0"))
            for match in filter(None, (_NUMBER.fullmatch(text.strip()) for text in shapes)):
                marks = re.findall("[.,]", match[1])
                grouped = bool(marks and _GROUPED[marks[0]].match(match[1]))
                if len(marks) > 1 and grouped:
                    thousands.add(marks[0])
                if (len(marks) == 1 and not _GROUPED[marks[0]].fullmatch(match[1])) or (
                    grouped and marks[0] != marks[-1]
                ):
                    decimal.add(marks[-1])
        return cls(frozenset(decimal), frozenset(thousands))

    @property
    def is_plain(self) -> bool:
        """Whether a point can only be a decimal point."""
        return "," not in self.decimal and "." not in self.thousands

    @property
    def only_decimal(self) -> str:
        """The mark, if there is one, that can be nothing but the decimal mark."""
        return "." if self.is_plain else "," if self.decimal == {","} and "," not in self.thousands else ""

    def plain(self, digits: str) -> str:
        """Return the digits with a decimal point and no other mark, or raise InputError if they are ambiguous."""
        marks = re.findall("[.,]", digits)
        if not marks:
            return digits
        first, last = marks[0], marks[-1]
        whole = digits if first == last else digits.rpartition(last)[0]
        if not _GROUPED[first].fullmatch(whole):
            if len(marks) > 1:
                raise InputError(f"{digits!r} is not a number")
            return digits.replace(",", ".")
        if len(marks) > 1 or (first in self.thousands and first not in self.decimal):
            return digits.replace(first, "").replace(",", ".")
        if self.decimal == {first} or (first == "." and self.is_plain):
            return digits.replace(",", ".")
        option = ", or say which with --decimal point or --decimal comma" if self.has_option else ""
        raise InputError(
            f"{digits!r} is ambiguous: the mark may be before decimals or between thousands. Remove it{option}"
        )


def _texts(columns: Iterable[Iterable[object]]) -> list[str]:
    return [cell for cells in columns for cell in cells if isinstance(cell, str)]


def split_number(text: str, marks: Marks) -> tuple[float, str]:
    """Return the number that a text begins with and the unit that follows it, or raise InputError."""
    match = _NUMBER.fullmatch(_SPACED_THOUSANDS.sub("", text.strip().replace("−", "-").replace("．", ".")))
    if not match:
        raise InputError(f"{text.strip()[:40]!r} is not a number")
    return float(marks.plain(match[1]) + (match[2] or "")), match[3]


def quantity_value(text: str, target: str) -> tuple[float, bool]:
    """Return a value such as "1.2 bar" in SI, and whether it named a unit."""
    number, unit = split_number(text, Marks())
    return conversion(unit, target)(number), bool(unit)


def is_number(cell: object) -> bool:
    """Whether a cell holds a number, with or without a short unit after it. This tells data from headers."""
    if isinstance(cell, str):
        match = _NUMBER.fullmatch(_SPACED_THOUSANDS.sub("", cell.strip()))
        return bool(match and len(match[3]) <= 10 and not re.search(r"[a-z]{5}", match[3]))
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def numbers(
    cells: Array | Sequence[object], marks: Marks, target: str, stated: str = "", convert: Conversion = _AS_GIVEN
) -> tuple[Array, dict[int, str]]:
    """A column's numbers in SI, and the cause for each cell that holds none. `convert` is from the stated unit.

    Where the header states no unit, a cell may carry its own. It may always repeat the stated one, or be in %.
    """
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "fiu":
        return convert(np.asarray(cells, dtype=float)), {}
    if isinstance(cells, TextColumn) and (mark := marks.only_decimal) and (floats := cells.floats(mark)) is not None:
        return convert(floats), {}
    if marks.is_plain and set(map(type, cells)) <= {str, float, int}:
        try:
            return convert(np.array(cells, dtype=float)), {}
        except (ValueError, OverflowError):
            pass
    values, problems = np.full(len(cells), np.nan), {}
    for row, cell in enumerate(cells):
        try:
            values[row] = _number(cell, marks, target, stated, convert)
        except InputError as error:
            problems[row] = str(error)
    return values, problems


def shows_percent(cell: object) -> bool:
    """Whether a cell has a percent sign of its own, in its text or its format."""
    return isinstance(cell, Percent) or (isinstance(cell, str) and cell.rstrip().endswith("%"))


def _number(cell: object, marks: Marks, target: str, stated: str, convert: Conversion) -> float:
    if isinstance(cell, ErrorCell):
        raise InputError(cell.cause)
    if isinstance(cell, Percent) and not target:
        return cell.share
    text = "" if cell is None else str(cell).replace("\ufeff", "").strip()
    if text.lower() in MISSING:
        return np.nan
    if not isinstance(cell, str):
        marks = Marks()
    number, unit = split_number(text, marks)
    if unit in ("", stated):
        return convert(number)
    try:
        if not stated or (unit == "%" and not target):
            return conversion(unit, target, common_only=True)(number)
    except InputError as error:
        raise InputError(f"{text[:40]!r} is not a number: {error}") from error
    raise InputError(f"{text[:40]!r} is not a number")
