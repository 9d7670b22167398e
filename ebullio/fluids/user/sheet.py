"""One fluid's rows of a property table while they are being completed, and which library fluid they describe."""

import re
from dataclasses import dataclass, field

import numpy as np

from ebullio.arrays import Array, Mask
from ebullio.errors import InputError
from ebullio.fluids.library import library_fluid
from ebullio.fluids.names import library_name_of
from ebullio.fluids.pure import PureFluid, PureSaturation

CONSTANTS = ("p_crit", "t_crit", "molar_mass")
_SAME_BOILING_POINT = 0.01  # of the temperature; old handbooks are well within it


class LackingError(InputError):
    """Required columns are absent. The reader adds what it knows of the headers that it passed over."""

    def __init__(self, message: str, names: list[str]) -> None:
        super().__init__(message)
        self.names = names


@dataclass
class Sheet:
    """A table's columns by property, in SI, with what is needed to point at a cell in a message."""

    name: str
    family: str  # empty if it is not stated
    library_name: str  # of the fluid that the name suggests, or empty
    values: dict[str, Array]
    headers: dict[str, str]
    bare: set[str]  # the columns whose headers name no unit
    molar: set[str]  # those that are still per kmol
    places: list[str]  # of each row in its file
    used: set[str] = field(default_factory=set)
    notices: list[str] = field(default_factory=list)

    def __getitem__(self, name: str) -> Array:
        """NaN for a column that is absent."""
        return self.values.get(name, np.full(len(self.places), np.nan))

    def has(self, *names: str) -> bool:
        """Return whether the table has all of these columns."""
        return all(name in self.values for name in names)

    def constant(self, name: str) -> float:
        """Return a constant of the fluid, which may be written in one row only; NaN if it is absent."""
        return float(np.fmax.reduce(self[name]))

    def keep(self, rows: Mask) -> None:
        """Drop all other rows. The constants stay, though they may be written in one row only."""
        for name in self.values.keys() & CONSTANTS:
            self.values[name] = np.where(np.isnan(self[name]), self.constant(name), self[name])
        self.values = {name: values[rows] for name, values in self.values.items() if not np.isnan(values[rows]).all()}
        self.places = [place for place, kept in zip(self.places, rows, strict=True) if kept]

    def derive(self, name: str, values: Array, *sources: str) -> None:
        """Fill a column that is absent, if all that it comes from is there."""
        if self.has(name) or not self.has(*sources):
            return
        self.values[name] = values
        self.used.update(sources)
        if sources[0] in self.headers:
            self.headers[name] = self.headers[sources[0]]
        if sources[0] in self.bare:
            self.bare.add(name)


def library_name_in(file_name: str) -> str:
    """Return the one fluid that some words of a file's name spell, as in nist_R-134a_sat; else an empty text."""
    words = re.split(r"[\s_.-]+", file_name)
    names, start = set(), 0
    while start < len(words):
        runs = ((end, library_name_of(" ".join(words[start:end]))) for end in range(len(words), start, -1))
        start, name = next((run for run in runs if run[1]), (start + 1, ""))
        names.add(name)
    names.discard("")
    return names.pop() if len(names) == 1 else ""


def identified(sheet: Sheet) -> PureFluid | None:
    """Return the fluid that the table's name suggests; None if there is none, or its saturation line is another."""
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
    """Return the library's properties at the table's states; NaN beyond its range."""
    pressure: Array = sheet["pressure"] if sheet.has("pressure") else fluid.pressure_at(sheet["t_sat"])
    known = fluid.constants
    # A first row at the triple point may be rounded to just below it.
    inside = (pressure >= 0.98 * known.p_min) & (pressure <= known.p_max)
    return fluid.at_pressure(np.where(inside, np.maximum(pressure, known.p_min), np.nan))
