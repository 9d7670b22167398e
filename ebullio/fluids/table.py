"""A pure fluid's saturation line as a dense table.

The nodes are evenly spaced in ln(p/(p_c − p)). Properties are smooth in that coordinate from the
triple point to close by the critical point, and a row finds its cell without a search.
"""

from dataclasses import asdict, dataclass, field

import numpy as np

from ebullio.arrays import Array, Mask
from ebullio.documents import Document
from ebullio.fluids.cache import Entry
from ebullio.fluids.families import Family
from ebullio.interpolation import Cell, Curve, Place, cell_at, picked

STEP = 0.001
HIGHEST_REDUCED_PRESSURE = 0.999
# Below this nothing boils; ending the table here keeps ethanol's (triple point 0.0007 Pa) short.
LOWEST_PRESSURE = 1.0


@dataclass(frozen=True)
class Constants:
    """What is known of a fluid apart from its state. `p_min` and `p_max` bound its table; `source` is its origin."""

    name: str
    family: Family
    source: str
    molar_mass: float  # kg/kmol
    p_crit: float
    t_crit: float
    p_min: float
    p_max: float
    lower_limit: str = "the triple point"
    is_blend: bool = False
    cas: str = ""


@dataclass
class Samples:
    """Properties at some pressures, NaN where there is none, and where they are estimates."""

    values: dict[str, Array]
    estimated: dict[str, Mask] = field(default_factory=dict)


def coordinate(pressure: Array, p_crit: float) -> Array:
    """Return ln(p/(p_c − p)), in which every table over pressure has evenly spaced nodes."""
    return np.log(pressure / (p_crit - pressure))


def node_coordinates(constants: Constants) -> Array:
    """Return the coordinates of the nodes of a fluid's table, from its lowest pressure to its highest."""
    first, last = coordinate(np.array([constants.p_min, constants.p_max]), constants.p_crit)
    return np.linspace(first, last, int((last - first) / STEP) + 2)


def node_pressures(constants: Constants) -> Array:
    """Return the pressures at which a fluid's table holds its properties, in Pa."""
    return constants.p_crit / (1 + np.exp(-node_coordinates(constants)))


class PropertyTable:
    """A fluid's saturation properties at its nodes. `locate` a pressure, then read any of the `curves` there."""

    def __init__(self, constants: Constants, samples: Samples) -> None:
        self.constants = constants
        self.samples = samples
        self._nodes = node_coordinates(constants)
        self._first = float(self._nodes[0])
        self._cells_per_unit = float((len(self._nodes) - 1) / (self._nodes[-1] - self._first))
        self.curves = {name: Curve(values) for name, values in samples.values.items()}
        self.incomplete = frozenset(name for name, values in samples.values.items() if np.isnan(values).any())
        self.doubtful = self.incomplete | samples.estimated.keys()
        self.t_min, self.t_max = (float(t) for t in samples.values["t_sat"][[0, -1]])

    @classmethod
    def from_entry(cls, entry: Entry[Document]) -> "PropertyTable":
        """Return the table that `to_entry` wrote."""
        facts, arrays = entry
        values = {name: array for name, array in arrays.items() if not name.startswith("estimated_")}
        estimated = {name.removeprefix("estimated_"): arrays[name] for name in arrays.keys() - values.keys()}
        fields = {**facts, "family": Family(str(facts["family"]))}
        constants = Constants(**fields)  # type: ignore[arg-type]  # its own fields, as to_entry wrote them
        return cls(constants, Samples(values, estimated))

    def to_entry(self) -> Entry[Document]:
        """Return the table as facts and arrays, which the cache can store."""
        estimated = {f"estimated_{name}": mask for name, mask in self.samples.estimated.items()}
        return asdict(self.constants), self.samples.values | estimated

    def locate(self, pressure: Array) -> Place:
        """Return each pressure's cell, and how far along it the pressure lies."""
        position = (coordinate(pressure, self.constants.p_crit) - self._first) * self._cells_per_unit
        return cell_at(position, len(self._nodes))

    def estimated(self, name: str, cell: Cell) -> Mask | bool:
        """Return where a property is an estimate at either end of the cell."""
        mask = self.samples.estimated.get(name)
        return False if mask is None else picked(mask, cell) | picked(mask, cell + 1)

    def at_temperature(self, temperature: Array, *names: str) -> Array:
        """Return a row for each named property, at these saturation temperatures; NaN beyond the table."""
        place = self.locate(self.pressure_at(temperature))
        return np.array([self.curves[name].at(*place) for name in names])

    def pressure_at(self, temperature: Array) -> Array:
        """Return the saturation pressure at each temperature; NaN beyond the table."""
        place = np.interp(temperature, self.samples.values["t_sat"], self._nodes, np.nan, np.nan)
        return self.constants.p_crit / (1 + np.exp(-place))
