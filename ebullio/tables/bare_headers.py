"""Headers that name no unit or have two meanings, judged by the values beneath them.

These checks need numbers, and some need the fluid, so they run on a finished `Table`, after those of `columns/`.
"""

import re
from dataclasses import replace

import numpy as np

from ebullio.arrays import Array, Columns, length, numbers_in
from ebullio.conditions.blocks import blocks, evaluate
from ebullio.errors import InputError
from ebullio.fluids.saturation import FRACTIONS
from ebullio.tables.columns import unit_checks
from ebullio.tables.columns.headers import Reading, clean, name_key, split_unit
from ebullio.tables.columns.quantities import COLUMNS
from ebullio.tables.table import Table

_LEAST_MASS_FLUX = 10.0  # a smaller ṁ with no unit is as likely to be kg/s
_SAME_TEMPERATURE = 2.0  # K


def check_bare_headers(table: Table, source: str) -> None:
    """Raise InputError if a column with no unit is implausible in SI, and unread an `h` that is an enthalpy.

    This is for files, where a bare name may stand over any unit. In Python it is SI by contract.
    """
    sound = _sound_columns(table)
    for reading in _read(table):
        name, header = reading.quantity, clean(reading.header)
        if reading.unit or COLUMNS[name].unit is None:
            continue
        if name == "htc" and name_key(header) == "h":
            if unit_checks.looks_like_enthalpy(numbers_in(sound, name), sound):
                _pass_enthalpy_through(table, reading, source)
                continue
            table.notices.append(f"{source}: the column {reading.header!r} is read as htc in W/m2K, not as an enthalpy")
        if name == "inlet_subcooling" and header != name:
            table.notices.append(f"{source}: the column {header!r} is read as {name} in K, not as an enthalpy")
        unedited = f'To leave the file as it is, give that header as --column {name}="…".'
        unit_checks.refuse_bare(name, sound, f"{source}, column {header!r}", f"{header} [UNIT]", unedited)


def settle_symbols(table: Table, source: str) -> None:
    """Settle Q, ṁ and Ts, which the field uses for two things each, with a notice or else an InputError."""
    for reading in _read(table):
        symbol = split_unit(reading.header)[0]
        if reading.mapped:
            continue
        if (
            reading.quantity == "heat_flux"
            and not reading.unit
            and re.fullmatch(r"Q\u0307?|Q[\W_]?(?i:dot|w|wall)", symbol)
        ):
            _require_flux(table, reading, source, unit_checks.LEAST_BARE_Q, "a power", "W")
        elif reading.quantity == "mass_flux" and not reading.unit and name_key(symbol) in ("m", "mdot"):
            _require_flux(table, reading, source, _LEAST_MASS_FLUX, "a mass flow", "kg/s")
        elif reading.quantity == "t_sat" and name_key(symbol) == "ts":
            _settle_ts(table, reading, source)


def _read(table: Table) -> list[Reading]:
    return [r for r in table.readings if r.quantity in table.known and r.quantity in COLUMNS and not r.doubt]


def _sound_columns(table: Table) -> Columns:
    return table.take(~table.unreadable.map(bool)).columns


def _finite(values: Array) -> Array:
    return values[np.isfinite(values)]


def _require_flux(table: Table, reading: Reading, source: str, least: float, other: str, other_unit: str) -> None:
    header, unit = clean(reading.header), COLUMNS[reading.quantity].unit
    values = _finite(numbers_in(table.columns, reading.quantity))
    if len(values) and np.median(values) < least:
        raise InputError(
            f"{source}, column {header!r}: with no unit, {np.median(values):g} may be {other} or a flux. "
            f'Write the unit, as in "{header} [{other_unit}]" or "{header} [{unit}]".'
        )
    table.notices.append(f"{source}: the column {header!r} is read as {reading.quantity} in {unit}, not as {other}")


def _settle_ts(table: Table, reading: Reading, source: str) -> None:
    """Ts is the saturation temperature to some, and the surface's to others."""
    columns, header = _sound_columns(table), clean(reading.header)
    given = numbers_in(columns, "t_sat")
    excess = _finite(given - _boiling_point(columns))
    if len(excess) and np.median(excess) > _SAME_TEMPERATURE and "t_wall" not in table.known:
        table.data = {("t_wall" if key == "t_sat" else key): values for key, values in table.data.items()}
        table.known = table.known - {"t_sat"} | {"t_wall"}
        table.readings = [replace(r, quantity="t_wall") if r is reading else r for r in table.readings]
        table.notices.append(
            f"{source}: the column {header!r} is above saturation, and is read as t_wall, the surface's"
        )
    elif not len(excess):
        beneath = _finite(given - numbers_in(columns, "wall_superheat", np.full(len(given), np.nan)))
        advice = f'If it is the surface\'s, give the pressure, or map it with --column t_wall="{header}"'
        if len(beneath) > 1 and np.ptp(beneath) < 0.2 * np.ptp(_finite(given)):
            raise InputError(
                f"{source}, column {header!r}: it rises with the superheat, so it looks like the surface's temperature "
                f'and not t_sat. If so, give the pressure, as in --pressure "1 atm"; else map it with '
                f'--column t_sat="{header}".'
            )
        table.notices.append(f"{source}: the column {header!r} is read as t_sat, the saturation temperature. {advice}")


def _boiling_point(columns: Columns) -> Array:
    """At each row's pressure; for a blend, the dew point. NaN where the table does not tell."""
    unknown = np.full(length(columns), np.nan)
    if not {"fluid", "pressure"} <= columns.keys() or not len(unknown):
        return unknown
    fluid = {name: columns[name] for name in columns.keys() & {"fluid", "pressure", *FRACTIONS}}
    found = evaluate(
        blocks(fluid | {"heat_flux": unknown}, "pool"), len(unknown), lambda state: {"dew": state.t_sat + state.glide}
    )
    return numbers_in(found, "dew", unknown)


def _pass_enthalpy_through(table: Table, reading: Reading, source: str) -> None:
    table.data = {("h" if key == "htc" else key): values for key, values in table.data.items()}
    table.known -= {"htc"}
    problem = 'its values look like an enthalpy; if it is not, write its unit, as in "h [kW/m2K]"'
    table.readings = [replace(r, problem=problem, doubt=True) if r is reading else r for r in table.readings]
    table.notices.append(f"{source}: the column {reading.header!r} is not read as htc: {problem}")
