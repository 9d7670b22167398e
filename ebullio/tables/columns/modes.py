"""What a table's columns say of its mode, and what the mode then says of its columns.

A table of burnout must be told from one that merely has a column such as x_in or CHF, since names such as L and p_out
count only in the first. And a table without a flow rate may be about a flow all the same, and must not pass for a pool.
`Table.mode` makes the final choice.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence

from ebullio.conditions.stand_ins import STAND_INS, implied
from ebullio.conditions.targets import HTC
from ebullio.physics.geometry import DIMENSIONS
from ebullio.tables.cells import RawCells
from ebullio.tables.columns.headers import HeaderReader, Reading
from ebullio.tables.columns.named_conditions import quantities_in
from ebullio.tables.columns.quantities import COLUMNS, OF_BURNOUT
from ebullio.tables.columns.raw_rows import RawRows
from ebullio.tables.columns.unread import is_own_output, is_uncertainty

# In any other table these mean something else: critical_heat_flux, for one, is a result of ebullio's own.
ONLY_IN_BURNOUT = {
    "chf": "criticalheatflux",
    "pressure": "pout poutlet pexit outletpressure exitpressure",
    "t_inlet": "tin inlettemperature inlettemp",
    "inlet_enthalpy": "hin hinlet enthalpyin",
    "heated_length": "l length tubelength",
}
_READER = HeaderReader(
    {name: column._replace(aliases=ONLY_IN_BURNOUT.get(name, column.aliases)) for name, column in COLUMNS.items()}
)
_DRIVERS = {"heat_flux", "wall_superheat"}
_STATES = {"quality", "subcooling", "t_bulk"}

WhyUnreadable = Callable[[Reading, RawCells], str]
"""Why a column's cells cannot be read as its quantity; empty if they can."""


def settle_burnout(
    raw: RawRows, constants: Collection[str], mode: str | None, measured: bool, why_unreadable: WhyUnreadable
) -> None:
    """Mark in `raw` whether burnout's columns are read, doubted or passed through, so that they block no other mode.

    `mode` is the one that the user stated, and `measured` says that the table is to be scored or learned from.
    """
    names = implied({*quantities_in(raw), *constants})
    is_heated = not names.isdisjoint({"htc", *_DRIVERS})
    if mode == "burnout":
        raw.readings = _with_burnout_names(raw.readings, names)
    elif not mode and is_heated and "mass_flux" in names and _measures_only_chf(raw.readings, names, measured):
        raw.readings = _with_burnout_names(raw.readings, names)
        raw.readings = _only_readable(raw, why_unreadable) if names & _STATES else raw.readings
    elif mode or (is_heated and "mass_flux" not in names):
        raw.readings, raw.spare = without_burnout(raw.readings), OF_BURNOUT
    elif is_heated and names & _STATES:
        raw.readings, raw.spare = _only_readable(raw, why_unreadable), OF_BURNOUT
    elif "htc" in names and "chf" not in names:
        why = "the table measures htc; for burnout, map it with --column"
        raw.readings = [_doubted(reading, why) if _is_optional(reading) else reading for reading in raw.readings]
    else:
        widened = _with_burnout_names(raw.readings, names)
        found = names | {reading.quantity for reading in widened}
        if names & OF_BURNOUT or (not is_heated and "mass_flux" in names and _tells_burnout(found)):
            raw.readings = widened


def without_burnout(readings: list[Reading]) -> list[Reading]:
    """Return the readings with burnout's columns left unread, but for those that the user mapped."""
    return [Reading(reading.header_with_unit) if _is_optional(reading) else reading for reading in readings]


def _is_burnout_header(header: str) -> bool:
    return _READER.read(header).quantity in {*OF_BURNOUT, "pressure"}


def holds_chf(readings: Collection[Reading]) -> bool:
    """Whether a column has a critical heat flux under any name, read or not. Ebullio's own result does not count."""
    own = is_own_output([reading.header for reading in readings])
    return any(
        reading.quantity == "chf" or (_READER.read(reading.header).quantity == "chf" and not own)
        for reading in readings
    )


def _measures_only_chf(readings: list[Reading], names: set[str], measured: bool) -> bool:
    is_mapped = any(reading.quantity == "chf" and reading.mapped for reading in readings)
    return not HTC.is_measured(names) and (is_mapped or (measured and holds_chf(readings)))


def _tells_burnout(names: set[str]) -> bool:
    return "chf" in names or ({"t_inlet", "heated_length"} <= names and names.isdisjoint(_STATES))


def _is_optional(reading: Reading) -> bool:
    return reading.quantity in OF_BURNOUT and not reading.mapped


def _doubted(reading: Reading, why: str) -> Reading:
    return Reading(reading.header_with_unit, reading.quantity, problem=why, doubt=True)


def _only_readable(raw: RawRows, why_unreadable: WhyUnreadable) -> list[Reading]:
    """A method of burnout may yet be asked for, so a column that is beyond doubt is read."""
    counts = Counter(reading.quantity for reading in raw.readings if not reading.doubt)

    def judged(reading: Reading, cells: RawCells) -> Reading:
        if counts[reading.quantity] > 1:
            return _doubted(reading, "there are several; choose with --column")
        why = reading.problem or why_unreadable(reading, cells)
        return _doubted(reading, why) if why else reading

    pairs = zip(raw.readings, raw.columns, strict=True)
    return [judged(reading, cells) if _is_optional(reading) else reading for reading, cells in pairs]


def _with_burnout_names(readings: list[Reading], names: set[str]) -> list[Reading]:
    """The readings, with the unread headers tried again under the names of `ONLY_IN_BURNOUT`."""

    def reread(reading: Reading) -> Reading:
        found = _READER.read(reading.header.removesuffix(" [-]"))  # a dash in the row of units says nothing
        if reading.quantity or found.quantity not in ONLY_IN_BURNOUT:
            return reading
        if rivals := names & ({"pressure", "t_sat"} if found.quantity == "pressure" else {found.quantity}):
            return _doubted(found, f"{min(rivals)} is given already; choose with --column")
        return found

    return [reread(reading) for reading in readings]


_OF_A_DUCT = DIMENSIONS | {"channels", "heated_wall", "t_inlet"}
_OF_A_FLOW = {"mass_flux", "quality", *STAND_INS["mass_flux"], *_OF_A_DUCT}
_FLOW_WORDS = re.compile(
    r"(?<!heat )(?<!heat_)(?<!heat)flow|veloc|speed|reynolds|quality|dryness|inlet|outlet|pump|mass.?flux"
    r"|durchfluss|durchsatz|(massen|volumen)strom|geschwindigkeit|dampfgehalt|d[ée]bit|vitesse|caudal|vaz[aã]o|portata"
    r"|расход|скорость|流量|流速|干度|유량|유속"
    r"|^(re|re_?(l|lo|d)|g|m_?dot|v_?dot|u)(?![^\W_])",
    re.IGNORECASE,
)
_FLOW_UNITS = re.compile(
    r"(?<![a-z/])((kg|g|lbm?|m?l|m\^?[3³]|gal|cc)\s*[/_]\s*\(?(s|sec|min|h|hr|m\^?[2²])|[cm]?m/s|ft/s|gpm|lp[mh])"
    r"(?![\d²^])",
    re.IGNORECASE,
)


def flow_hints(known: Collection[str], readings: Sequence[Reading]) -> list[str]:
    """Return the names of the columns that suggest a flow: a duct's dimensions, and unread ones that sound like it."""
    unread = (
        reading
        for reading in readings
        if (not reading.quantity or reading.doubt)
        and not (_is_burnout_header(reading.header) or is_uncertainty(reading.header))
    )
    hinting = [
        repr(reading.header.strip())
        for reading in unread
        if reading.quantity in _OF_A_FLOW
        or _FLOW_WORDS.search(reading.header.strip())
        or _FLOW_UNITS.search(reading.header)
    ]
    return [*sorted(_OF_A_DUCT.intersection(known)), *hinting]
