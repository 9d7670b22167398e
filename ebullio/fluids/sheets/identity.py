"""Which fluid of the libraries a user's table is about, if any."""

import re

import numpy as np

from ebullio.arrays import Array
from ebullio.errors import InputError
from ebullio.fluids.catalogue import library_fluid
from ebullio.fluids.names import library_name_of
from ebullio.fluids.pure import PureFluid, PureSaturation
from ebullio.fluids.sheets.sheet import CONSTANTS, Sheet

_SAME_BOILING_POINT = 0.01  # of the temperature; old handbooks are well within it


def library_name_in(file_name: str) -> str:
    """The one fluid that some words of a file's name spell, as in nist_R-134a_sat."""
    words = re.split(r"[\s_.-]+", file_name)
    names, start = set(), 0
    while start < len(words):
        runs = ((end, library_name_of(" ".join(words[start:end]))) for end in range(len(words), start, -1))
        start, name = next((run for run in runs if run[1]), (start + 1, ""))
        names.add(name)
    names.discard("")
    return names.pop() if len(names) == 1 else ""


def identified(sheet: Sheet) -> PureFluid | None:
    """The fluid that the table's name suggests, unless its saturation line says otherwise."""
    if not sheet.library_name:
        return None
    fluid = library_fluid(sheet.library_name)
    if not sheet.has("pressure", "t_sat"):
        return fluid
    known = at_rows_of(sheet, fluid)
    gaps = np.maximum(known.t_sat - sheet["t_sat"], sheet["t_sat"] - known.t_sat - known.glide) / known.t_sat
    if np.isfinite(gaps).any() and np.nanmedian(gaps) < _SAME_BOILING_POINT:
        return fluid
    row = int(np.argmax(np.nan_to_num(gaps, nan=-1)))
    there = f"boils at {known.t_sat[row]:.1f} K" if np.isfinite(known.t_sat[row]) else "does not boil"
    mismatch = (
        f"{sheet.places[row]} has {sheet['t_sat'][row]:.5g} K at {sheet['pressure'][row]:.5g} Pa, "
        f"where {fluid.name} {there}"
    )
    if not sheet.has(*CONSTANTS):
        raise InputError(
            f"{mismatch}. Name the units of {sheet.headers['t_sat']!r} and {sheet.headers['pressure']!r} in their "
            f"headers, as in [degC] and [kPa]. If it is another fluid, add the columns {', '.join(CONSTANTS)}."
        )
    sheet.notices.append(f"{mismatch}: so {sheet.name} is taken for another fluid, and inherits nothing")
    return None


def at_rows_of(sheet: Sheet, fluid: PureFluid) -> PureSaturation:
    """The library's properties at the table's states; NaN beyond its range."""
    pressure: Array = sheet["pressure"] if sheet.has("pressure") else fluid.pressure_at(sheet["t_sat"])
    known = fluid.constants
    # A first row at the triple point may be rounded to just below it.
    inside = (pressure >= 0.98 * known.p_min) & (pressure <= known.p_max)
    return fluid.at_pressure(np.where(inside, np.maximum(pressure, known.p_min), np.nan))
