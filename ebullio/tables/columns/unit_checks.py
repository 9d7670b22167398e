"""Catching a wrong unit under a header that names none, such as a diameter of 6 or a t_sat of 60."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array, Columns, labels_in, numbers_in
from ebullio.errors import InputError
from ebullio.fluids.catalogue import DEFAULT_CATALOGUE
from ebullio.fluids.families import WATER
from ebullio.fluids.names import components_of
from ebullio.fluids.pure import PureFluid
from ebullio.tables.columns.quantities import si_unit

_LOWEST_PRESSURE = 2e3
_LOWEST_CHF_OF_WATER = 1e5  # very subcooled water passes 1e4 even in kW/m²
LEAST_BARE_Q = 1e4  # a smaller Q with no unit is as likely to be watts as W/m²
_SIGNED = ("inlet_subcooling_enthalpy", "inlet_enthalpy", "inlet_quality", "outlet_quality")


class Usual(NamedTuple):
    """The range of a column's median in SI, and the unit that a median outside it is probably in."""

    low: float
    high: float
    likely_unit: str


_SMALL_LENGTH = Usual(0, 0.15, "mm")
USUAL = {
    "pressure": Usual(_LOWEST_PRESSURE, np.inf, "kPa"),
    "heat_flux": Usual(500, np.inf, "kW/m2"),
    "mass_flux": Usual(0.3, np.inf, "kg/s"),
    "mass_flow": Usual(0, 10, "kg/h"),
    "volume_flow": Usual(0, 0.01, "L/min"),
    "htc": Usual(60, np.inf, "kW/m2K"),
    "chf": Usual(1e4, np.inf, "kW/m2"),
    "inlet_subcooling_enthalpy": Usual(2e3, np.inf, "kJ/kg"),
    "inlet_enthalpy": Usual(3e3, np.inf, "kJ/kg"),
    "inlet_subcooling": Usual(0, 300, "kJ/kg"),
    **dict.fromkeys(("inlet_quality", "outlet_quality"), Usual(0, 3, "%")),
    "roughness": Usual(0, 1e-3, "um"),
    "heated_diameter": Usual(0, 1, "mm"),
    "heated_length": Usual(0, 30, "mm"),
    "bubble_diameter": Usual(0, 0.02, "mm"),
    **dict.fromkeys(("diameter", "annulus_inner", "annulus_outer"), _SMALL_LENGTH),
    **dict.fromkeys(("width", "height"), Usual(0, 0.45, "mm")),
    **dict.fromkeys(("quality", "mole_fraction", "mass_fraction", "volume_fraction"), Usual(0, 2, "%")),
}


def likely_unit(name: str, columns: Columns) -> tuple[float, str] | None:
    """Return a column's typical value and the unit that it is more likely in; None if it is plausible in SI."""
    if name not in USUAL and name not in ("t_sat", "t_bulk", "t_inlet", "t_wall"):
        return None
    values = numbers_in(columns, name)
    sizes = np.abs(values) if name in _SIGNED else values
    usable = np.flatnonzero(np.isfinite(values) & ((sizes > 0) | (name not in USUAL)))[:10_000]
    if not len(usable):
        return None
    row = usable[np.argsort(sizes[usable])[len(usable) // 2]]
    typical = float(values[row])
    if name not in USUAL:
        return (typical, "degC") if _looks_like_celsius(name, typical, columns, row) else None
    low, high, unit = USUAL[name]
    if name == "chf" and (fluid := _fluid_in(columns, row)) and fluid.identity == WATER:
        low = _LOWEST_CHF_OF_WATER
    if low <= sizes[row] <= high or (name == "heat_flux" and values[usable].max() > 20 * low):
        return None
    return typical, {"pressure": "bar", "chf": "MW/m2"}.get(name, unit) if typical < 50 else unit


def why_implausible(name: str, columns: Columns, with_unit: Callable[[str], str]) -> str:
    """Why a column cannot be in SI, and what to write instead; empty if it can. `with_unit` spells an example."""
    found = likely_unit(name, columns)
    if not found:
        return ""
    typical, unit = found
    si, one = si_unit(name), "an" if name[0] in "aio" else "a"
    return (
        f"with no unit this is SI, and {one} {name} of {f'{typical:g} {si}'.strip()} is not plausible. "
        f'Write the unit, as in "{with_unit(unit)}"' + (f', or "{with_unit(si)}" if you do mean it.' if si else ".")
    )


def refuse_bare(name: str, columns: Columns, place: str, pattern: str, advice: str = "") -> None:
    """Raise InputError if a column that names no unit is implausible in SI.

    The pattern shows how to write a unit at that place, with UNIT where the unit goes.
    """
    if cause := why_implausible(name, columns, lambda unit: pattern.replace("UNIT", unit)):
        raise InputError(f"{place}: {cause} {advice}".rstrip())


def looks_like_enthalpy(htc: Array, columns: Columns) -> bool:
    """Whether a bare `h` would put the wall implausibly near to, or far from, saturation."""
    if "heat_flux" not in columns:
        return False
    with np.errstate(all="ignore"):
        superheats = numbers_in(columns, "heat_flux") / htc
    superheats = superheats[np.isfinite(superheats)]
    highest = 60 if "quality" in columns else 160  # K
    return len(superheats) > 0 and not 0.3 < np.median(superheats) < highest


def _fluid_in(columns: Columns, row: int) -> PureFluid | None:
    """Of a blend, the first component."""
    if "fluid" not in columns:
        return None
    fluids = labels_in(columns, "fluid")
    try:
        return DEFAULT_CATALOGUE.pure(components_of(fluids.names[fluids.codes[row]])[0])
    except InputError:
        return None


def _looks_like_celsius(name: str, typical: float, columns: Columns, row: int) -> bool:
    fluid = _fluid_in(columns, row)
    if fluid is None:
        return False
    known = fluid.constants
    lowest = fluid.at_pressure(np.clip([_LOWEST_PRESSURE], known.p_min, known.p_max)).t_sat[0]
    return bool(typical < (lowest if name == "t_sat" else fluid.table.t_min) and typical + 273.15 < known.t_crit + 100)
