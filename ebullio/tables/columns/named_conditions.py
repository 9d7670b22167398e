"""The conditions in the name of a sheet or a series, such as "G=200, q=10 kW/m2".

`conditions_in` finds them, and `NamedSettings` makes columns of them. A name gives a nominal value, so it never
overrules a column, and a notice says what it set and what it did not.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ebullio.arrays import Column, Labels, Mask
from ebullio.errors import InputError
from ebullio.fluids.saturation import FRACTIONS
from ebullio.tables.cells import Cells
from ebullio.tables.columns import unit_checks
from ebullio.tables.columns.headers import HeaderReader, Reading, clean, name_key
from ebullio.tables.columns.quantities import COLUMNS, si_unit
from ebullio.tables.columns.raw_rows import RawRows
from ebullio.tables.units.conversion import UnitProblem
from ebullio.tables.units.numbers import Marks, split_number

_QUALIFIED = re.compile(
    r"(?<![^\W_])(delta|Δ|in|out|inlet|outlet|max|min|crit|critical|reduced)[\s._]*$", re.IGNORECASE
)
_REMARK = re.compile(r"(?!gauge|gage|rel)[^\W\d_]{4,}( .*)?|R-?\d.*|\(\d+\)|- .*", re.IGNORECASE)


@dataclass(frozen=True)
class NamedCondition:
    """One condition in a name. Its `value` is in SI, or text."""

    symbol: str
    reading: Reading  # its header is the condition as it was written
    number: float = 0.0  # before any conversion
    text: str = ""  # of a quantity that is no number

    @property
    def value(self) -> float | str:
        return self.text or self.reading.convert(self.number)


def conditions_in(name: str, reader: HeaderReader) -> list[NamedCondition]:
    """Return a condition for each equals sign in a name. One that is not understood has no quantity, or a problem."""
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
        number, rest = split_number(value, Marks(has_option=False))
    except InputError as error:
        return NamedCondition(symbol, Reading(written, bare.quantity, problem=str(error)))
    rest = rest.strip(" _")
    readings = [_reading(symbol, unit, reader) for unit in _possible_units(rest)]
    if _REMARK.fullmatch(rest) and readings[0].unit_problem is UnitProblem.UNKNOWN:  # a remark, and no unit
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


# Each of a group follows from any other, so a table that has one needs none from its name.
_EQUIVALENT = (
    ("pressure", "t_sat"),
    ("mass_flux", "mass_flow", "volume_flow", "velocity"),
    ("heat_flux", "power"),
    ("subcooling", "t_bulk"),
    ("wall_superheat", "t_wall"),
    tuple(FRACTIONS),
)
_NOMINAL = 0.05  # how far a measured value may lie from the set point in a name
_NOMINAL_IN_K = 1.0


@dataclass(frozen=True)
class _Label:
    """The name of a sheet or a series, which prints as a message refers to it."""

    name: str
    is_sheet: bool

    def __str__(self) -> str:
        return f"the {'sheet' if self.is_sheet else 'series'} name {self.name!r}"


@dataclass
class NamedSettings:
    """Fills `data`, the columns of one sheet or series, from their names. `added` gets a reading for each new one."""

    data: dict[str, Cells]
    readings: Sequence[Reading]
    size: int
    preferred: Mapping[str, float | str]  # options that go before a name
    spare: frozenset[str] = frozenset()  # quantities that the table's mode does not use
    notices: list[str] = field(default_factory=list)
    added: list[Reading] = field(default_factory=list)
    _bare: list[tuple[NamedCondition, _Label]] = field(default_factory=list)

    def apply(self, sheet: str, series: str) -> None:
        """Fill the columns from both names. The series goes first, since its name is the more particular."""
        for label in (_Label(series, is_sheet=False), _Label(sheet, is_sheet=True)):
            if label.name:
                self._apply(label)

    def _apply(self, label: _Label) -> None:
        done = []
        for condition in conditions_in(label.name, HeaderReader(COLUMNS)):
            reading = condition.reading
            if not reading.quantity:
                self.notices.append(f"{label}: {reading.header!r} is not a known condition, and is not used")
            elif reading.quantity in self.spare:
                self.notices.append(f"{label}: {reading.header!r} is for burnout, and is not used")
            elif self._is_overridden(condition, label):
                continue
            elif reading.problem:
                self.notices.append(f"{label}: {reading.header!r} is not used: {reading.problem}")
                if reading.quantity not in self.data:
                    self.added.append(replace(reading, doubt=True))
            elif self._fill(condition, label):
                done.append(f"{reading.quantity} to {_words(reading.quantity, condition.value)}")
        if done:
            self.notices.append(f"{label} sets {' and '.join(done)}")

    def refuse_implausible(self, source: str) -> None:
        """Raise InputError if a number with no unit cannot be SI.

        Call it once the options are in the columns, since a temperature is judged by its fluid.
        """
        for condition, label in self._bare:
            if cause := self._why_implausible(condition, label):
                raise InputError(f"{source}, {label}: {cause}")

    def _why_implausible(self, condition: NamedCondition, label: _Label) -> str:
        def with_unit(unit: str) -> str:
            # A sheet's name cannot hold a slash.
            return f"{condition.symbol}={condition.number:g} {unit.replace('/', ' per ') if label.is_sheet else unit}"

        name = condition.reading.quantity
        if condition.symbol.startswith("Q") and name == "heat_flux" and condition.number < unit_checks.LEAST_BARE_Q:
            return f'with no unit this may be a power or a flux. Write "{with_unit("W")}" or "{with_unit("kW/m2")}".'
        alone = {"fluid": self._column("fluid"), name: np.full(self.size, condition.number)}
        return unit_checks.why_implausible(name, alone, with_unit)

    def _is_overridden(self, condition: NamedCondition, label: _Label) -> bool:
        name, written = condition.reading.quantity, condition.reading.header
        others = [other for group in _EQUIVALENT if name in group for other in group if other != name]
        if rival := next((other for other in others if self._has(other) or other in self.preferred), None):
            self.notices.append(f"{label}: {written!r} is not used, since {rival} is given")
            return True
        if name in self.preferred and not self._has(name):
            given = _words(name, self.preferred[name])
            if given != _words(name, condition.value):
                self.notices.append(f"{label}: {written!r} is not used, since {name} is given as {given}")
            return True
        return False

    def _fill(self, condition: NamedCondition, label: _Label) -> bool:
        """Whether any row took the value."""
        name, value = condition.reading.quantity, condition.value
        column = self._column(name)
        empty = _empty(column)
        if not empty.all() and not _agrees(name, column, value):
            if not self._agrees_in_its_unit(column, condition):
                self.notices.append(
                    f"{label}: {condition.reading.header!r} differs from the table's own {name}, which is used"
                )
            return False
        if not empty.any():
            return False
        if name not in self.data:
            self.added.append(condition.reading)
        if isinstance(column, Labels):
            self.data[name] = Labels.of(text or value for text in column.texts())
        else:
            self.data[name] = np.where(empty, value, column)
            if not condition.reading.unit:
                self._bare.append((condition, label))
        return True

    def _agrees_in_its_unit(self, column: Column, condition: NamedCondition) -> bool:
        """As "D=8" does, over a column D [mm]."""
        name = condition.reading.quantity
        values = (reading.convert(condition.number) for reading in self.readings if reading.quantity == name)
        return not condition.reading.unit and any(_agrees(name, column, value) for value in values)

    def _column(self, name: str) -> Column:
        column = self.data.get(name)
        if isinstance(column, Labels | np.ndarray):
            return column
        return Labels.constant("", self.size) if COLUMNS[name].unit is None else np.full(self.size, np.nan)

    def _has(self, name: str) -> bool:
        return name in self.data and not _empty(self._column(name)).all()


def quantities_in(raw: RawRows) -> set[str]:
    """Return the quantities that a sheet or series gives, in a column or in its name."""
    names = (name for name in (raw.sheet, raw.series) if name)
    named = [condition.reading for name in names for condition in conditions_in(name, HeaderReader(COLUMNS))]
    return {reading.quantity for reading in (*raw.readings, *named) if not reading.problem}


def _empty(column: Column) -> Mask:
    return column.equals("") if isinstance(column, Labels) else np.isnan(column)


def _agrees(name: str, column: Column, value: float | str) -> bool:
    if isinstance(column, Labels):
        return {name_key(text) for text in column.names if text} == {name_key(str(value))}
    allowed = _NOMINAL_IN_K if COLUMNS[name].unit == "K" else _NOMINAL * abs(float(value))
    return bool(np.nanmax(np.abs(column - float(value))) <= allowed)


def _words(name: str, value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:g} {si_unit(name)}".strip()
