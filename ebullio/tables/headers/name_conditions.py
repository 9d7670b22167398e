"""The conditions in the name of a sheet or a series, such as "G=200, q=10 kW/m2"."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ebullio.errors import InputError
from ebullio.tables.headers.recognition import HeaderReader, Reading, clean
from ebullio.tables.units.numbers import Marks, split_number

_QUALIFIED = re.compile(
    r"(?<![^\W_])(delta|Δ|in|out|inlet|outlet|max|min|crit|critical|reduced)[\s._]*$", re.IGNORECASE
)
_REMARK = re.compile(r"(?!gauge|gage|rel)[^\W\d_]{4,}( .*)?|R-?\d.*|\(\d+\)|- .*", re.IGNORECASE)


@dataclass(frozen=True)
class NamedCondition:
    symbol: str
    reading: Reading  # its header is the condition as it was written
    number: float = 0.0  # before any conversion
    text: str = ""  # of a quantity that is no number

    @property
    def value(self) -> float | str:
        return self.text or self.reading.convert(self.number)


def conditions_in(name: str, reader: HeaderReader) -> list[NamedCondition]:
    """One for each equals sign. One that is not understood has no quantity, or a problem."""
    if "=" not in name:
        return _told_by_unit(clean(name), reader)
    first, *pieces = clean(name).split("=")
    symbol, found = _split_off_symbol(first, reader)[1], []
    for count, piece in enumerate(pieces, 1):
        value, following = (piece, "") if count == len(pieces) else _split_off_symbol(piece, reader)
        value = re.split(r";|,(?!\d)", value)[0].strip(" _&|,(")
        found.append(_condition(symbol, value.removesuffix(")") if "(" not in value else value, reader))
        symbol = following
    return found


def _told_by_unit(name: str, reader: HeaderReader) -> list[NamedCondition]:
    """A legend's "2 bar". A length or a temperature could be any of several."""
    if not re.fullmatch(r"\d[\d.,]*\s*[A-Za-z].*", name):
        return []
    found = (_condition(symbol, name, reader) for symbol in ("pressure", "mass_flux", "heat_flux"))
    return [c for c in found if c.reading.unit and not c.reading.problem and c.reading.quantity == c.symbol]


def _split_off_symbol(text: str, reader: HeaderReader) -> tuple[str, str]:
    """What comes before the symbol that ends a text, and the symbol: the longest that is known, else the last word."""
    text = text.strip()
    starts = [0, *(gap.end() for gap in re.finditer(r"[\s,;(&|]+|(?<=\d)_|(?<=\d[A-Za-z])_|(?<=bar|kPa|MPa)_", text))]
    for start in starts:
        symbol = text[start:]
        if symbol[:1].isalpha() and _reading(symbol, "", reader).quantity and not _QUALIFIED.search(text[:start]):
            return text[:start], symbol
    qualifier = _QUALIFIED.search(text[: starts[-1]])
    start = qualifier.start() if qualifier else starts[-1]
    return text[:start], text[start:]


def _condition(symbol: str, value: str, reader: HeaderReader) -> NamedCondition:
    written, bare = f"{symbol}={value}", _reading(symbol, "", reader)
    if bare.quantity and reader.vocabulary[bare.quantity].unit is None and value:
        return NamedCondition(symbol, replace(bare, header=written), text=value)
    try:
        number, rest = split_number(value, Marks())
    except InputError as error:
        cause = str(error).partition(", or say which with --decimal")[0]
        return NamedCondition(symbol, Reading(written, bare.quantity, problem=cause))
    rest = rest.strip(" _")
    readings = [_reading(symbol, unit, reader) for unit in _possible_units(rest)]
    if _REMARK.fullmatch(rest) and "is unknown" in readings[0].problem:  # a remark, and no unit of anything
        readings.append(bare)
    best = next((reading for reading in readings if reading.quantity and not reading.problem), readings[0])
    return NamedCondition(symbol, replace(best, header=written), number)


def _reading(symbol: str, unit: str, reader: HeaderReader) -> Reading:
    reading = reader.read(symbol, unit)
    # In a name, h is as likely to be a height, and a measured value is never a setting.
    is_guess = reading.doubt and not reader.read(symbol).quantity
    return Reading(symbol) if reading.quantity in ("htc", "chf") or is_guess else reading


def _possible_units(text: str) -> Iterator[str]:
    """All of the text, or what precedes a remark. A sheet's name cannot hold a slash, so that may be left out."""
    text = re.sub(r"^[\[(]([^\d].*)[\])]$", r"\1", text)
    ends = [len(text), *(gap.start() for gap in re.finditer(" ", text) if _REMARK.fullmatch(text[gap.end() :]))]
    for unit in (text[:end] for end in ends):
        yield unit
        yield re.sub(r"[ _]per[ _]|[∕⁄／|]", "/", unit)
        yield re.sub(r"^(k?g|lbm?|[kM]?W|ml|L|m(?=[ _-]s))[ _-]?(?=[a-z])", r"\1/", unit, flags=re.IGNORECASE)
