"""A fluid defined by the user's own table of saturation properties."""

from collections.abc import Mapping, Sequence
from typing import NotRequired, TypedDict

import numpy as np

from ebullio.arrays import Array, Columns, Mask, numbers_in
from ebullio.errors import InputError
from ebullio.flag_list import Flag
from ebullio.fluids.families import WATER, Family
from ebullio.fluids.names import library_name_of, name_key
from ebullio.fluids.pure import PureFluid, PureSaturation
from ebullio.fluids.saturation import PROPERTIES, Saturation
from ebullio.fluids.table import Constants, PropertyTable, Samples, node_pressures
from ebullio.notes import Notes

REQUIRED = ("pressure", "t_sat", "rho_l", "rho_v", "h_fg", "p_crit", "t_crit", "molar_mass")
# A data sheet often gives one state. Its properties then stand for pressures this close to it.
_SINGLE_STATE_REACH = 0.03
# To give one of these families is to say what the fluid is: the library's name, and the CAS number.
_NAMED_BY_FAMILY = {
    Family.WATER: (WATER, "7732-18-5"),
    Family.AMMONIA: ("Ammonia", "7664-41-7"),
    Family.CARBON_DIOXIDE: ("CarbonDioxide", "124-38-9"),
}


class Supplement(TypedDict):
    """What was settled when the table was read. A stored definition without it inherits and extrapolates nothing."""

    library_name: str  # empty for a fluid that the libraries lack
    cas: str
    borrowed: list[str]  # the columns that are the library's
    family_is_known: bool
    t_coldest: float  # K; a subcooled liquid may be this cold


class FluidDefinition(TypedDict):
    """The arguments of CustomFluid, as a model stores them."""

    name: str
    family: str
    columns: dict[str, list[float | None]]
    supplement: NotRequired[Supplement]


class CustomFluid(PureFluid):
    """A user's fluid. Properties between its rows are interpolated; no saturation state is assumed beyond them."""

    def __init__(
        self,
        name: str,
        columns: Mapping[str, Sequence[float | None] | Array],
        family: str = Family.OTHER,
        supplement: Supplement | None = None,
    ) -> None:
        given = {key: np.array(values, dtype=float) for key, values in columns.items()}
        given = {key: values for key, values in given.items() if not np.isnan(values).all()}
        _check(name, given)
        self.definition: FluidDefinition = {
            "name": name,
            "family": str(family),
            "columns": {key: [None if np.isnan(v) else v for v in given[key].tolist()] for key in given},
        }
        self.supplement = supplement
        self.library_name = supplement["library_name"] if supplement else ""
        self.family_is_known = supplement["family_is_known"] if supplement else family != Family.OTHER
        if supplement:
            self.definition["supplement"] = supplement
        order = np.argsort(given["pressure"])
        rows = {key: values[order] for key, values in given.items()}
        top = {key: values[-1] for key, values in rows.items()}
        # −d ln p/d(1/T) at the last row, by Clausius–Clapeyron
        self.log_slope = top["h_fg"] * top["t_sat"] / (top["pressure"] * (1 / top["rho_v"] - 1 / top["rho_l"]))
        if len(order) == 1:
            rows = _widen(rows, centred=supplement is not None)
        identity, cas = _identified(name, Family(family), supplement)
        constants = Constants(
            name=self.library_name or name,
            family=Family(family),
            source="your table",
            molar_mass=float(np.nanmax(rows["molar_mass"])),
            p_crit=float(np.nanmax(rows["p_crit"])),
            t_crit=float(np.nanmax(rows["t_crit"])),
            p_min=float(rows["pressure"][0]),
            p_max=float(rows["pressure"][-1]),
            lower_limit="the property table",
            is_blend="glide" in rows,
            cas=cas,
        )
        pressures = np.clip(node_pressures(constants), constants.p_min, constants.p_max)
        values = {key: _resample(rows["pressure"], rows.get(key), pressures) for key in PROPERTIES}
        values["t_sat"][[0, -1]] = rows["t_sat"][[0, -1]]
        values["glide"] = np.zeros(len(pressures))
        if "glide" in rows:
            known = np.isfinite(rows["glide"])
            values["glide"] = np.interp(np.log(pressures), np.log(rows["pressure"][known]), rows["glide"][known])
        super().__init__(PropertyTable(constants, Samples(values)))
        self.identity = identity
        self.t_coldest = min(self.table.t_min, supplement["t_coldest"]) if supplement else self.table.t_min

    def answers_to(self, key: str) -> bool:
        """Whether a name's key is that of the name in the user's table, or of the one that it inherited."""
        return key in (name_key(self.definition["name"]), name_key(self.name))

    def at_pressure(self, pressure: Array) -> PureSaturation:
        return CustomSaturation(self, pressure) if self.supplement else super().at_pressure(pressure)

    def saturate_at(self, pressure: Array, t_sat: Array | None, columns: Columns, notes: Notes) -> Saturation:
        fluid = super().saturate_at(pressure, t_sat, columns, notes)
        colder = Flag.COLDER_THAN_TABLE
        if "t_bulk" in columns:
            notes.flag(colder, numbers_in(columns, "t_bulk") < self.table.t_min)
        if "subcooling" in columns:
            notes.flag(colder, fluid.t_sat - numbers_in(columns, "subcooling") < self.table.t_min)
        return fluid


class CustomSaturation(PureSaturation):
    """Reaches past the table's rows for a hotter wall and a colder liquid, so that a single row serves."""

    substance: CustomFluid

    @property
    def coldest(self) -> float:
        return self.substance.t_coldest

    def is_above_table(self, temperature: Array) -> Mask:
        """Return where a temperature lies above the table's last row, so that `pressure_at` extrapolates."""
        return temperature > self.substance.table.t_max

    def pressure_at(self, temperature: Array) -> Array:
        """Above the table by Clausius–Clapeyron, with ln p straight in 1/T."""
        table = self.substance.table
        t_top, p_top = table.t_max, table.constants.p_max
        extended = p_top * np.exp(self.substance.log_slope * (1 / t_top - 1 / np.maximum(temperature, t_top)))
        beyond = self.is_above_table(temperature) & (temperature < self.t_crit)
        return np.where(beyond, extended, super().pressure_at(temperature))

    def liquid_at(self, temperature: Array) -> Saturation:
        held = np.maximum(temperature, self.substance.table.t_min)
        return super().liquid_at(np.where(temperature >= self.coldest, held, np.nan))

    def check_properties(self, names: frozenset[str], notes: Notes) -> None:
        super().check_properties(names, notes)
        assert self.substance.supplement
        if borrowed := sorted(names.intersection(self.substance.supplement["borrowed"])):
            notes.flag(Flag.PROPERTY_BORROWED.about(f"{', '.join(borrowed)} of {self.name}"))


def _identified(name: str, family: Family, supplement: Supplement | None) -> tuple[str, str]:
    """What the fluid is, and its CAS number if that is known."""
    if supplement and supplement["library_name"]:
        return supplement["library_name"], supplement["cas"]
    if family in _NAMED_BY_FAMILY:
        return _NAMED_BY_FAMILY[family]
    is_misnamed = supplement and library_name_of(name)  # it does not boil where the fluid of that name does
    return f"not {name}" if is_misnamed else name, ""


def _check(name: str, given: dict[str, Array]) -> None:
    where = f"the property table of {name}"
    if missing := [key for key in REQUIRED if key not in given]:
        raise InputError(f"{where} lacks {', '.join(missing)}")
    for key, kind in PROPERTIES.items():
        wrong = [value for value in given.get(key, ()) if value <= kind.low or value >= kind.high]
        if wrong:
            raise InputError(
                f"{where} has {key} = {wrong[0]:g} {kind.unit}, which no fluid's {kind.words} is. "
                "Name the unit in its header."
            )
    for key in ("p_crit", "t_crit", "molar_mass"):
        if np.nanmax(given[key]) > 1.001 * np.nanmin(given[key]):
            raise InputError(f"{where} has differing values of {key}, which is a constant of the fluid")
    order = np.argsort(given["pressure"])
    pressure, t_sat = given["pressure"][order], given["t_sat"][order]
    if not (pressure[0] > 0 and np.isfinite(t_sat).all() and (np.diff([pressure, t_sat]) > 0).all()):
        raise InputError(f"{where} needs a pressure and a t_sat in every row, and they must rise together")
    if pressure[-1] >= np.nanmax(given["p_crit"]) or t_sat[-1] >= np.nanmax(given["t_crit"]):
        raise InputError(f"{where} reaches the critical point: check the units of p_crit and t_crit")
    # The vapour is never far from an ideal gas, which exposes a wrong unit in any of these four.
    compressibility = pressure * np.nanmax(given["molar_mass"]) / (given["rho_v"][order] * 8314.46 * t_sat)
    highest = 3 if "glide" in given else 1.5  # a blend's vapour may be tabulated at its lower dew pressure
    if (compressibility < 0.2).any() or (compressibility > highest).any():
        raise InputError(
            f"{where} contradicts the gas law: check the units of pressure, t_sat, rho_v and molar_mass (kg/kmol)"
        )


def _widen(row: dict[str, Array], centred: bool) -> dict[str, Array]:
    """Two rows around a single one, with the temperature following Clausius–Clapeyron."""
    shift = row["pressure"] * np.array([-_SINGLE_STATE_REACH, _SINGLE_STATE_REACH])
    shift = np.where(row["pressure"] + shift < row["p_crit"], shift, (row["p_crit"] - row["pressure"]) / 2)
    kelvin_per_pascal = row["t_sat"] * (1 / row["rho_v"] - 1 / row["rho_l"]) / row["h_fg"]
    rows = {key: np.repeat(values, 2) for key, values in row.items()}
    t_sat = row["t_sat"] + shift * kelvin_per_pascal
    if centred:  # on the power law that interpolation follows, so that the row itself comes back exactly
        t_sat = row["t_sat"] * (1 + shift / row["pressure"]) ** (kelvin_per_pascal * row["pressure"] / row["t_sat"])
    return rows | {"pressure": row["pressure"] + shift, "t_sat": t_sat}


def _resample(pressure: Array, values: Array | None, nodes: Array) -> Array:
    from scipy.interpolate import PchipInterpolator

    if values is None or np.isfinite(values).sum() < 2:
        return np.full(len(nodes), np.nan)
    known = np.isfinite(values)
    curve = PchipInterpolator(np.log(pressure[known]), np.log(values[known]), extrapolate=False)
    return np.exp(curve(np.log(nodes)))
