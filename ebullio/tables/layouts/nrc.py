"""The US NRC's measurements of burnout, as the OECD/NEA benchmark hands them out: they name no fluid."""

from collections.abc import Collection

from ebullio.tables.cells import RawCells
from ebullio.tables.columns.headers import HeaderReader, clean, split_unit
from ebullio.tables.columns.raw_rows import RawRows
from ebullio.tables.units.numbers import is_number

_UNITS = {
    "Number": "-",
    "Reference ID": "-",
    "Tube Diameter": "m",
    "Heated Length": "m",
    "Pressure": "kPa",
    "Mass Flux": "kg/m^2/s",
    "Outlet Quality": "-",
    "Inlet Subcooling": "kJ/kg",
    "Inlet Temperature": "C",
    "CHF": "kW/m^2",
    "CHF Result": "kW/m^2",
}
_IMPLIED = {"fluid": "Water", "orientation": "vertical"}
_CRITICAL_IN_KPA = 22_064


def settle_nrc_layout(raw: RawRows, reader: HeaderReader, constants: Collection[str]) -> None:
    """Give `raw` the fluid, orientation, units and rigs of the NRC's file, if it has exactly that file's headers."""
    headers = [split_unit(reading.header)[0] for reading in raw.readings]
    if sorted(headers) != sorted(_UNITS) or not len(raw.lines):
        return
    start = "these are the headers of the NRC's database of critical heat flux"
    raw.implied = {name: text for name, text in _IMPLIED.items() if name not in constants}
    if raw.implied:
        taken = " and ".join(f"the {name} is taken as {text}" for name, text in raw.implied.items())
        raw.notices = [*raw.notices, f"{start}, so {taken}"]
    if not any(reading.unit for reading in raw.readings):
        _supply_units(raw, reader, headers, start)
    if "rig" not in constants and "rig" not in reader.mapping:
        # Otherwise each tube would count as a rig, and a study would be scored on what was learned from its others.
        raw.readings = [*raw.readings, reader.read("rig")]
        raw.columns = [*raw.columns, raw.columns[headers.index("Reference ID")]]


def _supply_units(raw: RawRows, reader: HeaderReader, headers: list[str], start: str) -> None:
    # pandas takes the row of units for data, unless it is told to skip it.
    units = {header: _first(cells) for header, cells in zip(headers, raw.columns, strict=True)}
    if not any(map(is_number, units.values())):
        raw.problems = raw.problems | {0: "the row holds the units"}
    elif _is_in_kpa(units["Pressure"]):
        units = _UNITS
        raw.notices = [*raw.notices, f"{start}, so its units are taken: m, kPa, kJ/kg, °C and kW/m²"]
    else:
        return
    raw.readings = [reader.read(header, units[header]) for header in headers]


def _first(cells: RawCells) -> str:
    return clean(next(iter(cells)))


def _is_in_kpa(pressure: str) -> bool:
    try:
        return float(pressure) < _CRITICAL_IN_KPA
    except ValueError:
        return False
