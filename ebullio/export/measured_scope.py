"""What to tabulate, given only measurements: their best-measured test section, over its ranges."""

import math
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array, Labels, Mask, numbers_in
from ebullio.data.measurements import Measurements
from ebullio.data.rigs_and_curves import split_by
from ebullio.export.placing import Ranges
from ebullio.export.source import OF_A_STATE
from ebullio.export.spline import ARGUMENTS
from ebullio.export.table import WallTable
from ebullio.fluids.saturation import FRACTIONS
from ebullio.models.parts.domain import RowCoordinates
from ebullio.physics.state import Outputs, State
from ebullio.physics.states.flow import Flow
from ebullio.physics.states.subcooled import Subcooled
from ebullio.tables.columns.quantities import COLUMNS

_NOT_FIXED = OF_A_STATE | {*ARGUMENTS, "t_sat", "channels", "heated_length", "study", "curve", "sample_weight"}
# Beyond the measurements, so that a single setting still makes a range.
_ROOM, _ROOM_IN_QUALITY = 0.05, 0.01


class Scope(NamedTuple):
    """The arguments of a table in SI, and the measurements that it is to cover."""

    fixed: dict[str, float | str]
    ranges: Ranges
    data: Measurements

    def errors(self, table: WallTable) -> tuple[Array, Mask]:
        """The table's error at each measurement, in percent; and where it takes the wall to have burnt out."""
        found = self.data.numbers(_arguments)
        pressure, quality, mass_flux, heat_flux = (found.get(name, np.ones(len(self.data))) for name in ARGUMENTS)
        errors = 100 * (table.htc(pressure, quality, mass_flux, heat_flux) / self.data.measured - 1)
        return errors, heat_flux > table.critical_heat_flux(pressure, quality, mass_flux)


def measured_scope(data: Measurements) -> Scope:
    """The test section with the most rows at one composition and roughness, and a little more than their ranges."""
    _, groups = RowCoordinates.of(data).sections()
    for name in (name for name in (*FRACTIONS, "roughness") if name in data.columns):
        groups = split_by(groups, np.log(np.fmax(numbers_in(data.columns, name), 1e-30)))
    own = data.take(np.flatnonzero(groups == np.bincount(groups).argmax()))
    typical = {name: _typical(own.columns[name]) for name in COLUMNS if name in own.columns.keys() - _NOT_FIXED}
    found = own.numbers(_arguments)
    return Scope(
        {name: value for name, value in typical.items() if value is not None},
        {name: _around(name, found[name]) for name in ARGUMENTS if name in found},
        own,
    )


def _typical(column: Array | Labels) -> float | str | None:
    """The commonest text, or the median number; None if the cells are empty."""
    if isinstance(column, Labels):
        return column.names[np.bincount(column.codes).argmax()] or None
    return None if np.isnan(column).all() else float(f"{np.nanmedian(column):.6g}")


def _arguments(state: State) -> Outputs:
    found = {"pressure": state.pressure, "heat_flux": state.heat_flux}
    if isinstance(state, Flow):
        found |= {"mass_flux": state.mass_flux, "quality": state.quality}
    elif isinstance(state, Subcooled):
        found |= {"mass_flux": state.mass_flux, "quality": state.equilibrium_quality}
    return {name: values + np.zeros(state.size) for name, values in found.items()}


def _around(name: str, values: Array) -> tuple[float, float]:
    low, high = float(values.min()), float(values.max())
    if name == "quality":
        # It stays on its side of saturation, where the model answers.
        first, last = (0.0, 1.0) if low >= 0 else (-math.inf, 0.0)
        return max(round(low - _ROOM_IN_QUALITY, 3), first), min(round(high + _ROOM_IN_QUALITY, 3), last)
    return float(f"{low * (1 - _ROOM):.3g}"), float(f"{high * (1 + _ROOM):.3g}")
