"""What every fluid offers: a `Fluid` turns pressures or temperatures into a checked `Saturation`.

A `Saturation` holds the properties at an array of pressures, and works each out when it is first used. Correlations see
nothing else of a fluid, so they serve pure fluids, mixtures and users' tables alike.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ebullio.arrays import Array, Columns, Values, numbers_in
from ebullio.flag_list import Flag
from ebullio.fluids.families import WATER, Family
from ebullio.fluids.single_phase.vapour import Isobar, ScaledIsobar, Vapour
from ebullio.notes import Notes
from ebullio.rowwise import any_row, either, is_nan


@dataclass(frozen=True)
class PropertyKind:
    """A property's name for people, its SI unit, and the bounds within which every real fluid lies."""

    words: str
    unit: str
    low: float
    high: float


# The bounds hold for every real fluid; a value outside them is a failed model, not a property.
PROPERTIES = {
    "t_sat": PropertyKind("saturation temperature", "K", 1.0, 3e3),
    "rho_l": PropertyKind("liquid density", "kg/m3", 10.0, 2e4),
    "rho_v": PropertyKind("vapour density", "kg/m3", 1e-16, 3e3),
    "mu_l": PropertyKind("liquid viscosity", "Pa s", 1e-6, 1e3),
    "mu_v": PropertyKind("vapour viscosity", "Pa s", 3e-7, 2e-4),
    "k_l": PropertyKind("liquid thermal conductivity", "W/(m K)", 5e-3, 200.0),
    "k_v": PropertyKind("vapour thermal conductivity", "W/(m K)", 3e-4, 5.0),
    "cp_l": PropertyKind("liquid heat capacity", "J/(kg K)", 100.0, 1e8),
    "cp_v": PropertyKind("vapour heat capacity", "J/(kg K)", 50.0, 1e8),
    "h_fg": PropertyKind("latent heat", "J/kg", 1e3, 3e7),
    "sigma": PropertyKind("surface tension", "N/m", 1e-9, 1.0),
}
# What no equation of state gives.
TRANSPORT = ("mu_l", "mu_v", "k_l", "k_v", "sigma")
FRACTIONS = ("mole_fraction", "mass_fraction", "volume_fraction")
NEAR_CRITICAL = 0.9
# Papers round a set point to whole degrees, so some mismatch is normal: about 0.5 K and 2 K at 300 K.
_MISMATCH_FLAGGED, _MISMATCH_REFUSED = 0.0017, 0.007


class _LookedUp:
    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, fluid: "Saturation", owner: type | None = None) -> Array:
        values = fluid.__dict__[self.name] = fluid.look_up(self.name)
        return values


class Saturation(ABC):
    """A fluid at saturation. For a blend, `t_sat` is the bubble point and `glide` the dew point above it."""

    name: str  # for people, and for what was fitted or trained under it
    identity: str  # what it is, by the library's name if it has one: published constants are looked up by this
    family: Family
    pressure: Array
    molar_mass: Values  # kg/kmol
    p_crit: Values
    t_crit: Values
    is_blend = False

    t_sat = _LookedUp()
    rho_l = _LookedUp()
    rho_v = _LookedUp()
    mu_l = _LookedUp()
    mu_v = _LookedUp()
    k_l = _LookedUp()
    k_v = _LookedUp()
    cp_l = _LookedUp()
    cp_v = _LookedUp()
    h_fg = _LookedUp()
    sigma = _LookedUp()
    glide = _LookedUp()

    @property
    def families(self) -> frozenset[Family]:
        """Its family; for a mixture that belongs to no one family, those of its components."""
        return frozenset((self.family,))

    @property
    def is_water(self) -> bool:
        """Ordinary water, from the library or a user's table. Heavy water is only of its family."""
        return self.identity == WATER

    @property
    def enrichment(self) -> Array:
        """y − x: how much richer the vapour is than the liquid in the more volatile component."""
        return np.zeros_like(self.pressure)

    @property
    def coldest(self) -> Values:
        """Where the liquid freezes, or its properties end, in K."""
        return 0.0

    @property
    def liquid_enthalpy(self) -> Array:
        """Of the saturated liquid on CoolProp's scale, in J/kg; NaN for a fluid that has no such scale."""
        return np.full_like(self.pressure, np.nan)

    def temperature_at(self, quality: Array) -> Array:
        """Return the equilibrium temperature at a vapour quality by mass. Only a blend's differs from `t_sat`."""
        return self.t_sat + quality * self.glide if self.is_blend else self.t_sat

    def quality_at(self, enthalpy: Array) -> Array:
        """Return the quality by mass at an enthalpy above the saturated liquid's, in J/kg; negative if subcooled."""
        return enthalpy / self.h_fg

    def sensible_heat(self, cold: Array, warm: Array) -> Array:
        """Return the enthalpy that the liquid gains between two temperatures, in J/kg; here from its heat capacity."""
        nodes, weights = np.polynomial.legendre.leggauss(5)
        capacities = [self.liquid_at(cold + (warm - cold) * (node + 1) / 2).cp_l for node in nodes]
        return (warm - cold) * (weights @ capacities) / 2

    def enthalpy_above(self, other: "Saturation") -> Array:
        """Return how far this saturated liquid's enthalpy lies above the same liquid's at another pressure, in J/kg."""
        return self.sensible_heat(other.t_sat + np.zeros_like(self.pressure), self.t_sat)

    def vapour_at(self, temperature: Array) -> Vapour:
        """Return the whole flow as vapour at this pressure. A temperature below the dew point counts as that point."""
        return self._isobar.at(temperature)

    def vapour_temperature(self, enthalpy: Array) -> Array:
        """Return the temperature at an enthalpy above the saturated vapour's, in J/kg; never below the dew point."""
        return self._isobar.temperature(enthalpy)

    def check_vapour(self, temperature: Array, notes: Notes) -> None:
        """Flag the rows where `vapour_at` is an estimate. A row whose temperature is NaN is left alone."""
        notes.flag(
            Flag.ESTIMATED_PROPERTIES.about(f"superheated vapour of {self.name}, scaled from saturation as a gas"),
            np.isfinite(temperature),
        )

    @property
    def dew_vapour(self) -> Vapour:
        """The whole flow as saturated vapour."""
        return Vapour(self.rho_v, self.mu_v, self.k_v, self.cp_v, np.zeros_like(self.pressure))

    @cached_property
    def _isobar(self) -> Isobar:
        return self._heat_vapour(self.t_sat + self.glide)

    def _heat_vapour(self, t_dew: Array) -> Isobar:
        return ScaledIsobar(self.dew_vapour, t_dew, self.pressure, self.molar_mass, self.t_crit)

    @abstractmethod
    def look_up(self, name: str) -> Array:
        """Return one of the PROPERTIES, or the glide, for every row; NaN where there is none."""

    @abstractmethod
    def pressure_at(self, temperature: Array) -> Array:
        """Return the saturation pressure at another temperature, such as the wall's; NaN beyond the fluid's range."""

    @abstractmethod
    def liquid_at(self, temperature: Array) -> "Saturation":
        """Return the same liquid at a lower temperature. Only its liquid properties have a meaning."""

    @abstractmethod
    def check_properties(self, names: frozenset[str], notes: Notes) -> None:
        """Flag the rows where one of these properties is an estimate, and refuse those that lack one."""


class GivenSaturation(Saturation):
    """Saturation properties given outright, as a worked example prints them. Records which are used."""

    def __init__(
        self, name: str, family: str, values: Mapping[str, Values | Mapping[str, Values]], used: set[str] | None = None
    ):
        self.name, self.identity, self.family = name, name, Family(family)
        self._values = {key: value for key, value in values.items() if not isinstance(value, Mapping)}
        bulk = values.get("bulk")  # what differs in the colder liquid
        self._bulk = dict(bulk) if isinstance(bulk, Mapping) else {}
        self.used = set() if used is None else used
        self.pressure = np.atleast_1d(np.asarray(self._values["pressure"], dtype=float))
        self.molar_mass = self._values["molar_mass"]
        self.p_crit, self.t_crit = self._values["p_crit"], self._values["t_crit"]
        self.is_blend = "glide" in values

    def look_up(self, name: str) -> Array:
        self.used.add(name)
        return np.full(self.pressure.shape, self._values.get(name, 0.0), dtype=float)

    def pressure_at(self, temperature: Array) -> Array:
        """A straight line through the saturation state, with the slope `dp_dt`."""
        return self.pressure + self._values["dp_dt"] * (temperature - self.t_sat)

    def liquid_at(self, temperature: Array) -> "Saturation":
        return GivenSaturation(self.name, self.family, self._values | self._bulk, self.used)

    def check_properties(self, names: frozenset[str], notes: Notes) -> None:
        """Given values are neither estimated nor missing."""


class Fluid(ABC):
    """A substance or a mixture, apart from any state."""

    name: str
    identity: str  # see Saturation
    family: Family

    def saturate(self, columns: Columns, notes: Notes) -> Saturation:
        """Return saturation at each row's pressure, else at its t_sat. Impossible rows get an error and NaN."""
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
        """Return the saturation state of rows that each have a pressure or a t_sat, and NaN for the other."""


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
