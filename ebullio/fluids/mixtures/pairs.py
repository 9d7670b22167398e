"""Two pure fluids mixed in any proportion, at the bubble point. The more volatile is always held first.

Where CoolProp has fitted the pair, the properties are tabulated by `backends/pairs.py`. Else
`MixtureSaturation.look_up` mixes them from the pure components' at the same temperature.
"""

from functools import cache, cached_property

import numpy as np

from ebullio.arrays import Array, Columns, Values, numbers_in
from ebullio.errors import InputError
from ebullio.flag_list import Flag
from ebullio.fluids import mixing_rules
from ebullio.fluids.families import Component, Family, families_of_mixture, sole_family
from ebullio.fluids.mixtures.equilibrium import Equilibrium
from ebullio.fluids.mixtures.multicomponent import Multicomponent
from ebullio.fluids.pure import PureFluid, PureSaturation
from ebullio.fluids.saturation import FRACTIONS, PROPERTIES, Saturation
from ebullio.fluids.single_phase.vapour import GAS_CONSTANT, Vapour
from ebullio.notes import Notes

_VOLUMES_MEASURED_AT = 293.15
# The vapour is taken as an ideal gas in the equilibrium, which is fair up to about here.
_IDEAL_VAPOUR_UP_TO = 15e5
_MODEL_WORDS = {
    "coolprop": "by CoolProp's equation of state",
    "unifac": "by modified UNIFAC (Dortmund)",
    "nrtl": "by NRTL",
    "ideal": "treated as an ideal mixture",
}


class Mixture(Multicomponent):
    """A pair such as ethanol+water. `light` boils first; `as_named` has the two in the user's order."""

    def __init__(self, first: PureFluid, second: PureFluid, model: str = "") -> None:
        if first.name == second.name:
            raise InputError(f"{first.name}+{second.name} names one fluid twice")
        for fluid in (first, second):
            if fluid.constants.is_blend:
                raise InputError(f"{fluid.name} is itself a blend; a mixture takes two pure fluids")
        self.as_named = first, second
        self.light, self.heavy = sorted(self.as_named, key=normal_boiling_point)
        self.name = f"{self.light.name}+{self.heavy.name}"
        self.identity = f"{self.light.identity}+{self.heavy.identity}"
        self.families = families_of_mixture([Component(part.identity, part.family) for part in self.as_named])
        self.family = sole_family(self.families)
        self.molar_masses = self.light.constants.molar_mass, self.heavy.constants.molar_mass
        self.equilibrium = _equilibrium(self.light, self.heavy, model)
        self.mass_fractions = {}

    @property
    def description(self) -> str:
        return _MODEL_WORDS[self.equilibrium.activity.model]

    def reordered(self, fraction: Array) -> Array:
        """Return a fraction of the component named first as that of the lighter one, or the other way round."""
        return fraction if self.as_named[0] is self.light else 1 - fraction

    def mole_fraction(self, columns: Columns, notes: Notes) -> Array:
        """Return the lighter component's mole fraction, from whichever basis each row gives; NaN if refused."""
        x, bases = np.full(notes.size, np.nan), np.zeros(notes.size, dtype=int)
        for basis in (basis for basis in FRACTIONS if basis in columns):
            fraction = numbers_in(columns, basis)
            given = ~np.isnan(fraction)
            bases += given
            x = np.where(given, self._as_moles(basis, self.reordered(fraction)), x)
        named = f"{', '.join(FRACTIONS[:2])} or {FRACTIONS[2]} of {self.as_named[0].name}"
        notes.refuse(f"a mixture needs its composition: give {named}", bases == 0)
        notes.refuse(f"the composition is given twice: give only one of {named}", bases > 1)
        notes.refuse("a volume fraction needs both components to be liquids at 20 °C", np.isnan(x))
        return np.where(notes.failed, np.nan, x)

    def _as_moles(self, basis: str, fraction: Array) -> Array:
        if basis == "mole_fraction":
            return fraction
        if basis == "volume_fraction":
            room = np.array([_VOLUMES_MEASURED_AT])
            densities = (fluid.at_temperature(room).rho_l for fluid in (self.light, self.heavy))
            fraction = mixing_rules.reweighted(fraction, *densities)
        return mixing_rules.reweighted(fraction, *self.molar_masses[::-1])

    def at_pressure(self, x: Array, pressure: Array) -> "MixtureSaturation":
        """Return the liquid of mole fraction x at its bubble point under a pressure. Nothing is checked."""
        return self.at_bubble_point(x, pressure, self.equilibrium.bubble_temperature(x, pressure))

    def at_bubble_point(self, x: Array, pressure: Array, t_sat: Array) -> "MixtureSaturation":
        """Return the saturation state at a bubble point whose pressure and temperature are both known."""
        return MixtureSaturation(self, x, pressure, t_sat)

    def saturate_at(self, pressure: Array, t_sat: Array | None, columns: Columns, notes: Notes) -> Saturation:
        x, equilibrium = self.mole_fraction(columns, notes), self.equilibrium
        given = pressure
        if t_sat is not None:
            pressure = np.where(np.isnan(pressure), equilibrium.bubble_pressure(x, t_sat), pressure)
        fluid = self.at_pressure(x, pressure)

        fitted = equilibrium.activity.model == "coolprop"

        def out_of_range(row: int) -> str:
            if t_sat is not None and np.isnan(given[row]):
                state = f"t_sat {t_sat[row]:.6g} K"
            else:
                state = f"pressure {given[row]:.6g} Pa"
            return (
                f"at {state}, {self.name} would boil outside {equilibrium.t_min:.0f} to {equilibrium.t_max:.0f} K, "
                f"where both components are liquids{' and CoolProp solves their equilibrium' if fitted else ''}. "
                'If you meant another unit, name it, as in "pressure [bar]".'
            )

        notes.refuse(out_of_range, np.isnan(fluid.t_sat))
        doubt = ". CoolProp's fit says so: if you know that they mix, name the activity_model ideal" if fitted else ""
        notes.refuse(
            f"{self.name} splits into two liquid phases at this composition; no method here covers that{doubt}",
            equilibrium.activity.splits(x, fluid.t_sat),
        )
        notes.refuse(
            f"the dew point of {self.name} at this pressure is beyond the range of {self.light.name}",
            np.isnan(fluid.glide),
        )
        notes.flag(Flag.IDEAL_MIXTURE.about(self.name), equilibrium.activity.model == "ideal")
        if not fitted:
            notes.flag(Flag.IDEAL_VAPOUR, pressure > _IDEAL_VAPOUR_UP_TO)
        return fluid


class MixtureSaturation(Saturation):
    """A liquid of mole fraction x, and the vapour y in equilibrium with it."""

    is_blend = True

    def __init__(self, mixture: Mixture, x: Array, pressure: Array, t_sat: Array) -> None:
        self.mixture, self.x, self.pressure = mixture, x, pressure
        self.__dict__["t_sat"] = t_sat
        self.name, self.identity, self.family = mixture.name, mixture.identity, mixture.family
        light, heavy = mixture.light.constants, mixture.heavy.constants
        self.molar_mass = mixing_rules.mean(x, *mixture.molar_masses)
        self.p_crit = mixing_rules.mean(x, light.p_crit, heavy.p_crit)
        self.t_crit = mixing_rules.mean(x, light.t_crit, heavy.t_crit)

    @property
    def families(self) -> frozenset[Family]:
        return self.mixture.families

    @cached_property
    def y(self) -> Array:
        """The vapour's mole fraction of the lighter component."""
        return self.mixture.equilibrium.vapour_fraction(self.x, self.t_sat)

    @property
    def enrichment(self) -> Array:
        return self.y - self.x

    @property
    def coldest(self) -> Values:
        return self.mixture.equilibrium.t_min

    @property
    def dew_vapour(self) -> Vapour:
        """Of composition x, not y: it is the vapour over the last drop of liquid."""
        t_dew, last_drop = self.mixture.equilibrium.dew_point(self.x, self.pressure, self.t_sat)
        dew = MixtureSaturation(self.mixture, last_drop, self.pressure, t_dew)
        return Vapour(dew.rho_v, dew.mu_v, dew.k_v, dew.cp_v, np.zeros(len(self.pressure)))

    def by_mass(self, mole_fraction: Array) -> Array:
        """Return the mass fraction that goes with a mole fraction of the lighter component."""
        return mixing_rules.reweighted(mole_fraction, *self.mixture.molar_masses)

    @cached_property
    def liquids(self) -> tuple[PureSaturation, PureSaturation]:
        """The pure components at the mixture's temperature."""
        return self.mixture.light.at_temperature(self.t_sat), self.mixture.heavy.at_temperature(self.t_sat)

    @cached_property
    def components(self) -> list[PureSaturation]:
        """The pure components, each boiling at the mixture's pressure; NaN where one cannot."""
        pressure = self.pressure
        return [
            fluid.at_pressure(
                np.where((pressure >= fluid.constants.p_min) & (pressure <= fluid.constants.p_max), pressure, np.nan)
            )
            for fluid in (self.mixture.light, self.mixture.heavy)
        ]

    @cached_property
    def bubble_line_slope(self) -> Array:
        """The change of the bubble point with the liquid's mass fraction, in K."""
        low, high = np.maximum(self.x - 1e-3, 0), np.minimum(self.x + 1e-3, 1)
        bubble = self.mixture.equilibrium.bubble_temperature
        rise = bubble(high, self.pressure, self.t_sat) - bubble(low, self.pressure, self.t_sat)
        return rise / (self.by_mass(high) - self.by_mass(low))

    def look_up(self, name: str) -> Array:
        if name == "glide":
            dew, _ = self.mixture.equilibrium.dew_point(self.x, self.pressure, self.t_sat)
            return np.maximum(dew - self.t_sat, 0.0)
        if name in (activity := self.mixture.equilibrium.activity).ln_properties:
            return activity.look_up(name, self.x, self.t_sat)
        light, heavy = (getattr(liquid, name) for liquid in self.liquids)
        rules = {
            "rho_l": self._additive_density,
            "mu_l": lambda: mixing_rules.liquid_viscosity((self.x, 1 - self.x), (light, heavy)),
            "k_l": self._liquid_conductivity,
            "cp_l": lambda: mixing_rules.mean(self.by_mass(self.x), light, heavy),
            "rho_v": self._vapour_density,
            "mu_v": lambda: mixing_rules.mean(self.y, light, heavy),
            "k_v": lambda: mixing_rules.mean(self.y, light, heavy),
            "cp_v": lambda: mixing_rules.mean(self.by_mass(self.y), light, heavy),
            "h_fg": lambda: mixing_rules.mean(self.by_mass(self.y), light, heavy),
            "sigma": self._surface_tension,
        }
        return rules[name]()

    def _additive_density(self) -> Array:
        return 1 / mixing_rules.mean(self.by_mass(self.x), *(1 / pure.rho_l for pure in self.liquids))

    def _liquid_conductivity(self) -> Array:
        w = self.by_mass(self.x)
        return mixing_rules.liquid_conductivity((w, 1 - w), [pure.k_l for pure in self.liquids])

    def _vapour_density(self) -> Array:
        """By the virial equation, with each component's coefficient taken from its saturated vapour."""
        thermal = GAS_CONSTANT * self.t_sat
        virials = (pure.molar_mass / pure.rho_v - thermal / pure.pressure for pure in self.liquids)
        molar_volume = thermal / self.pressure + mixing_rules.mean(self.y, *virials)
        return mixing_rules.mean(self.y, *self.mixture.molar_masses) / molar_volume

    def _surface_tension(self) -> Array:
        light, heavy = (p.sigma**0.25 * p.molar_mass / (p.rho_l - p.rho_v) for p in self.liquids)
        c_v = self.rho_v / mixing_rules.mean(self.y, *self.mixture.molar_masses)
        return mixing_rules.macleod_sugden(
            (light, heavy), self._additive_density() / self.molar_mass, c_v, self.x, self.y
        )

    def temperature_at(self, quality: Array) -> Array:
        """The composition is that of the local liquid, which is at its bubble point whatever the quality."""
        return self.t_sat

    def pressure_at(self, temperature: Array) -> Array:
        return self.mixture.equilibrium.bubble_pressure(self.x, temperature)

    def liquid_at(self, temperature: Array) -> Saturation:
        return self.mixture.at_bubble_point(self.x, self.pressure_at(temperature), temperature)

    def check_properties(self, names: frozenset[str], notes: Notes) -> None:
        for liquid in self.liquids:
            liquid.check_properties(names & PROPERTIES.keys(), notes)
        notes.flag(Flag.MIXTURE_UNCHECKED)
        if self.mixture.equilibrium.activity.model == "coolprop":
            self.mixture.flag_mixing_rules(names, notes)
        if Family.WATER in self.families:
            if "mu_l" in names:
                notes.flag(Flag.ESTIMATED_PROPERTY.about("mu_l misses the viscosity peak of aqueous mixtures"))
            if "sigma" in names:
                notes.flag(Flag.ESTIMATED_PROPERTY.about("sigma is too high for dilute aqueous mixtures"))


@cache
def _equilibrium(light: PureFluid, heavy: PureFluid, model: str) -> Equilibrium:
    return Equilibrium(light, heavy, model)


def normal_boiling_point(fluid: PureFluid) -> tuple[float, str]:
    """Return the key that orders fluids by volatility: the boiling point nearest to 1 atm, then the name."""
    pressure = np.clip([101325.0], fluid.constants.p_min, fluid.constants.p_max)
    return float(fluid.at_pressure(pressure).t_sat[0]), fluid.name
