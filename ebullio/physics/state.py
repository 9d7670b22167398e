"""A state is a run of rows of one fluid, with everything that a formula may ask about them.

Each attribute is an array with a value for every row, in SI; for a single point it is a NumPy scalar. Properties and
groups are worked out when they are first used, and then kept. A method is handed a state that holds the heat flux or
the superheat. A *solved* state holds both, and can say in which regime it is and what to beware of.

In the groups, G is the mass flux, D the hydraulic diameter, x the quality, q the heat flux and r the latent heat.
"""

from collections.abc import Callable
from typing import ClassVar, Self, TypeVar, cast, overload

import numpy as np

from ebullio.arrays import GRAVITY, Array, Column, Columns, Labels, Values, labels_in, numbers_in
from ebullio.flag_list import Flag
from ebullio.fluids.saturation import FRACTIONS, Saturation
from ebullio.notes import Notes
from ebullio.physics.geometry import OF_A_SECTION, cross_section, said_not_round
from ebullio.physics.memo import Memo, logarithm, per_flux, steady
from ebullio.rowwise import any_row, is_nan

S = TypeVar("S", bound="State")
Outputs = dict[str, Column]

_LN_10 = float(np.log(10))
LAMINAR_BELOW = 2300.0
_HOTTER_TIMES, _HOTTER_BY = 3.0, 5.0  # the second in K
_LOW_PRESSURE = Flag.CHECK_THE_UNIT.about("pressure is below 2 kPa")
_COLD_LIMIT = Flag.CHECK_THE_UNIT.about("max_wall_temperature is very low (a bare number is read as kelvin)")
_LARGE_DIAMETER = Flag.CHECK_THE_UNIT.about("diameter is above 0.15 m")
_LOW_MASS_FLUX = Flag.CHECK_THE_UNIT.about("mass_flux is below 0.3 kg/m2s")


class State:
    """Rows of one fluid. Of `heat_flux` and `superheat`, one is given and a method finds the other."""

    mode: ClassVar[str]
    always_used: ClassVar[frozenset[str]] = frozenset(("fluid", "pressure", "t_sat", "activity_model", *FRACTIONS))
    heat_flux: Array
    superheat: Array
    subcooling: Values = 0.0
    posed_as = ""  # the column from which all rows are predicted, in a mode that needs a model for each such column

    def __init__(self, fluid: Saturation, columns: Columns, notes: Notes) -> None:
        self.fluid, self.columns, self.size = fluid, columns, notes.size
        self.used: set[str] = set()  # the optional columns that something has asked for
        self.steady_memo: Memo = {}
        self.flux_memo: Memo = {}
        notes.flag(_LOW_PRESSURE, fluid.pressure < 2e3)
        if "max_wall_temperature" in columns:
            self.used.add("max_wall_temperature")
            notes.flag(_COLD_LIMIT, numbers_in(columns, "max_wall_temperature") < 0.6 * fluid.t_sat)
        if "roughness" in columns:
            notes.flag(Flag.CHECK_THE_UNIT.about("roughness is above 1 mm"), numbers_in(columns, "roughness") > 1e-3)

    def at(self, *, heat_flux: Array | None = None, superheat: Array | None = None) -> Self:
        """The same rows at another heat flux or superheat. What depends on neither is shared with them."""
        twin = object.__new__(type(self))
        twin.__dict__ = self.__dict__.copy()
        twin.heat_flux, twin.superheat = heat_flux, superheat  # type: ignore[assignment]  # one is still to be found
        if heat_flux is not self.__dict__.get("heat_flux"):
            twin.flux_memo = {}
        return twin

    def for_each_row(self, values: Values) -> Array:
        """The values in the shape of the rows, which for a single point is a scalar."""
        if not isinstance(self.fluid.pressure, Array):
            return cast(Array, values if isinstance(values, np.float64) else np.float64(np.asarray(values).item()))
        found = np.asarray(values, dtype=float)
        return found if found.shape == (self.size,) else np.full(self.size, found)

    def as_kind(self, kind: type[S]) -> S:
        """The same rows as a state of a subclass, with nothing yet worked out."""
        twin = object.__new__(kind)
        twin.__dict__ = self.__dict__ | {"steady_memo": {}, "flux_memo": {}}
        return twin

    @overload
    def option(self, name: str, default: Array) -> Array: ...

    @overload
    def option(self, name: str, default: Values = ...) -> Values: ...

    def option(self, name: str, default: Values = np.nan) -> Values:
        """An optional number: the user's where a row has one, else the default."""
        if name not in self.columns:
            return default
        self.used.add(name)
        given = numbers_in(self.columns, name)
        return np.where(np.isnan(given), default, given)

    def lacks(self, name: str) -> Array:
        """The rows that give no value for this optional number."""
        return np.isnan(self.option(name))

    def choice(self, name: str, default: str = "") -> Labels:
        """An optional text: the user's where a row has one, else the default."""
        if name not in self.columns:
            return Labels.constant(default, self.size)
        self.used.add(name)
        given = labels_in(self.columns, name)
        return Labels(tuple(text or default for text in given.names), given.codes)

    def by_choice(self, name: str, default: str, compute: Callable[[str], Array]) -> Array:
        """For each row, the result of the alternative that it chose."""
        chosen = self.choice(name, default)
        result = compute(chosen.names[0])
        for code, text in enumerate(chosen.names[1:], 1):
            result = np.where(chosen.codes == code, compute(text), result)
        return result

    def powers(self, **exponents: Values) -> Array:
        """A product of powers of this state's attributes: `powers(re_lo=0.8, pr_l=0.4)` is Re_lo^0.8 Pr_l^0.4.

        On arrays a power costs three logarithms, so the product is taken as one exponential, and formulas share the
        logarithm of each attribute. A single point takes the same steps, and so gets the same last digit.
        """
        total: Values = 0.0
        for name, power in exponents.items():
            total += power * logarithm(self, name)
        return cast(Array, np.exp(total))

    def regimes(self) -> Outputs:
        """Output columns that describe a solved state."""
        raise NotImplementedError

    def caution(self, notes: Notes) -> None:
        """Flag the rows of a solved state where the wall may no longer be wet."""
        raise NotImplementedError

    def caution_beyond_dryout(self, notes: Notes) -> None:
        """Flag the rows of a solved state as `caution` does, for a method that covers a dry wall."""

    @property
    def pressure(self) -> Array:
        """The pressure, in Pa."""
        return self.fluid.pressure

    @property
    def t_sat(self) -> Array:
        """The saturation temperature, in K; for a blend its bubble point."""
        return self.fluid.t_sat

    @property
    @steady
    def t_saturated(self) -> Array:
        """The temperature from which the superheat counts."""
        return self.t_sat

    @property
    def t_fluid(self) -> Array:
        """The temperature from which h counts."""
        return self.t_saturated - self.subcooling

    @property
    def molar_mass(self) -> Values:
        """The molar mass, in kg/kmol."""
        return self.fluid.molar_mass

    @property
    def glide(self) -> Array:
        """The dew point less the bubble point, in K; zero for a pure fluid."""
        return self.fluid.glide

    @property
    @steady
    def p_r(self) -> Array:
        """The reduced pressure, p/p_crit."""
        return self.fluid.pressure / self.fluid.p_crit

    @property
    @steady
    def minus_log10_p_r(self) -> Array:
        """−log10 p_r, which is a factor in Cooper's formula."""
        return logarithm(self, "p_r") / -_LN_10

    @property
    @steady
    def pr_l(self) -> Array:
        """The Prandtl number of the saturated liquid, μ_l cp_l/k_l."""
        return self.fluid.mu_l * self.fluid.cp_l / self.fluid.k_l

    @property
    @steady
    def density_ratio(self) -> Array:
        """The liquid's density over the vapour's, ρ_l/ρ_v."""
        return self.fluid.rho_l / self.fluid.rho_v

    @property
    def ln_density_ratio(self) -> Array:
        """The natural logarithm of ρ_l/ρ_v."""
        return logarithm(self, "density_ratio")

    @property
    @steady
    def delta_rho(self) -> Array:
        """The difference of the densities, Δρ = ρ_l − ρ_v."""
        return self.fluid.rho_l - self.fluid.rho_v

    @property
    @steady
    def capillary_length(self) -> Array:
        """The size at which buoyancy and surface tension balance on a bubble, √(σ/(g Δρ)), in m."""
        return np.sqrt(self.fluid.sigma / (GRAVITY * self.delta_rho))

    @property
    @steady
    def zuber_chf(self) -> Array:
        """Zuber's critical heat flux of pool boiling."""
        fluid = self.fluid
        return 0.131 * fluid.h_fg * np.sqrt(fluid.rho_v * np.sqrt(GRAVITY * fluid.sigma * self.delta_rho))

    @property
    def ln_heat_flux(self) -> Array:
        """The natural logarithm of the heat flux in W/m²."""
        return logarithm(self, "heat_flux")

    @property
    @per_flux
    def h_cooper(self) -> Array:
        """Cooper's coefficient at his default roughness, with no correction for a mixture."""
        return 55 * self.molar_mass**-0.5 * self.powers(p_r=0.12, minus_log10_p_r=-0.55, heat_flux=0.67)

    def depleted(self, h_nucleate: Array, heat_flux: Array | None = None, mass_transfer: float = 3e-4) -> Array:
        """A nucleate term with Thome and Shakir's correction for mixtures; a pure fluid's stays as it is."""
        if not self.fluid.is_blend:
            return h_nucleate
        q = self.heat_flux if heat_flux is None else heat_flux
        rise = self.glide * -np.expm1(-q / (mass_transfer * self.fluid.rho_l * self.fluid.h_fg))
        return h_nucleate / (1 + h_nucleate * rise / q)

    def refuse_hopeless(self, unanswered: Array, notes: Notes) -> None:
        """Give a reason to rows without an answer, where the state itself is the cause."""

    def is_too_hot(self) -> Array:
        """The rows of a solved state whose superheat is far above a boiling pool's at the same heat flux.

        Flow only adds to the cooling of a wall that boils, so there the method has failed, or takes the wall to be dry.
        """
        excess = self.superheat - _HOTTER_BY
        if not any_row(excess > 0):
            return excess > 0
        pool = self.heat_flux / self.depleted(self.h_cooper)
        return (excess > pool) & (self.superheat > _HOTTER_TIMES * pool)

    def blend_outputs(self) -> Outputs:
        """The output columns `t_bubble` and `glide`; none for a pure fluid."""
        return {"t_bubble": self.t_sat, "glide": self.glide} if self.fluid.is_blend else {}


class Duct(State):
    """The state of a forced flow, which adds a mass flux and a cross-section of any shape."""

    default_orientation: ClassVar[str] = "horizontal"
    always_used = State.always_used | OF_A_SECTION | {"mass_flux", "orientation"}

    def __init__(self, fluid: Saturation, columns: Columns, notes: Notes) -> None:
        super().__init__(fluid, columns, notes)
        self.mass_flux = numbers_in(columns, "mass_flux")
        notes.refuse("mass_flux is missing", is_nan(self.mass_flux))
        self.diameter, self.heated_fraction = cross_section(columns, notes)
        notes.flag(_LARGE_DIAMETER, self.diameter > 0.15)
        if "heated_diameter" in columns:
            notes.flag(
                Flag.CHECK_THE_UNIT.about("heated_diameter is above 1 m"), numbers_in(columns, "heated_diameter") > 1
            )
        notes.flag(_LOW_MASS_FLUX, self.mass_flux < 0.3)

    @property
    @steady
    def horizontal(self) -> Array:
        """The rows whose channel is horizontal. In the others the flow is upward."""
        if isinstance(self.diameter, Array):
            return self.choice("orientation", self.default_orientation).equals("horizontal")
        given = labels_in(self.columns, "orientation").names[0] if "orientation" in self.columns else ""
        return np.bool_((given or self.default_orientation) == "horizontal")

    @property
    @steady
    def is_round(self) -> Array:
        """The rows whose channel is a round tube, heated all around."""
        is_round = self.for_each_row(self.heated_fraction) >= 1
        for name in ("width", "annulus_outer"):
            if name in self.columns:
                is_round = is_round & self.lacks(name)
        return is_round & ~said_not_round(self.columns) if "geometry" in self.columns else is_round

    @property
    @steady
    def evaporation_flux(self) -> Array:
        """G r, the heat flux at which the boiling number is 1."""
        return self.mass_flux * self.fluid.h_fg

    @property
    @per_flux
    def bo(self) -> Array:
        """The boiling number, q/(G r)."""
        return self.heat_flux / self.evaporation_flux

    @property
    @steady
    def re_vo(self) -> Array:
        """The Reynolds number of the whole flow as vapour, G D/μ_v."""
        return self.mass_flux * self.diameter / self.fluid.mu_v

    @property
    @steady
    def pr_v(self) -> Array:
        """The Prandtl number of the saturated vapour, μ_v cp_v/k_v."""
        return self.fluid.mu_v * self.fluid.cp_v / self.fluid.k_v

    def homogeneous_reynolds(self, quality: Values) -> Array:
        """The vapour's Reynolds number at a quality, when the drops move with it."""
        return self.re_vo * (quality + (1 - quality) / self.density_ratio)

    def miropolskii_y(self, quality: Values) -> Array:
        """The factor Y of the correlations for mist flow. At a low pressure it can be negative."""
        return 1 - 0.1 * ((self.density_ratio - 1) * (1 - quality)) ** 0.4
