"""What every fluid can do: turn a table's pressures or temperatures into checked saturation states."""

from abc import ABC, abstractmethod

import numpy as np

from ebullio.arrays import Array, Columns, numbers_in
from ebullio.flag_list import Flag
from ebullio.fluids.families import Family
from ebullio.fluids.saturation import Saturation
from ebullio.notes import Notes
from ebullio.rowwise import any_row, either, is_nan

FRACTIONS = ("mole_fraction", "mass_fraction", "volume_fraction")
NEAR_CRITICAL = 0.9
# Papers round a set point to whole degrees, so some mismatch is normal: about 0.5 K and 2 K at 300 K.
_MISMATCH_FLAGGED, _MISMATCH_REFUSED = 0.0017, 0.007


class Fluid(ABC):
    name: str
    identity: str  # see Saturation
    family: Family

    def saturate(self, columns: Columns, notes: Notes) -> Saturation:
        """Saturation at each row's pressure, else at its t_sat. Impossible rows get an error and NaN."""
        pressure = numbers_in(columns, "pressure") if "pressure" in columns else None
        t_sat = numbers_in(columns, "t_sat") if "t_sat" in columns else None
        given = pressure
        if given is None:
            given = np.full(notes.size, np.nan) if t_sat is None else np.nan * t_sat
        missing = is_nan(given)
        if t_sat is None:
            notes.refuse("pressure is missing", missing)
        else:
            notes.refuse("neither pressure nor t_sat is given", missing & is_nan(t_sat))
        by_temperature = None if t_sat is None or not any_row(missing) else either(missing, t_sat, np.nan)
        fluid = self.saturate_at(given, by_temperature, columns, notes)
        if pressure is not None and t_sat is not None:
            _check_agreement(fluid, t_sat, notes)
        notes.flag(Flag.NEAR_CRITICAL, fluid.pressure > NEAR_CRITICAL * fluid.p_crit)
        return fluid

    @abstractmethod
    def saturate_at(self, pressure: Array, t_sat: Array | None, columns: Columns, notes: Notes) -> Saturation:
        """Saturation where each row has one of the two, and NaN in the other."""


def _check_agreement(fluid: Saturation, t_sat: Array, notes: Notes) -> None:
    # A blend's stated temperature may be anywhere between its bubble and dew points.
    gap = np.maximum(fluid.t_sat - t_sat, t_sat - fluid.t_sat - fluid.glide) / fluid.t_sat
    notes.refuse(
        lambda row: (
            f"pressure and t_sat disagree: {fluid.name} boils at {fluid.t_sat[row]:.2f} K under "
            f"{fluid.pressure[row]:.6g} Pa, not at {t_sat[row]:.2f} K. Check their units, or give only one."
        ),
        gap > _MISMATCH_REFUSED,
    )
    notes.flag(Flag.PRESSURE_AND_T_SAT_DIFFER, gap > _MISMATCH_FLAGGED)
