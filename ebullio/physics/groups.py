"""The dimensionless groups of a flow, each defined once, under the symbol that the papers use.

A name ends in `lo` or `vo` where the whole flow is taken as liquid or as vapour, in `l` for the liquid's share flowing
alone, and in `b` for the liquid at its bulk temperature. The groups stand apart from `states/` because the criteria of
dryout, flow pattern and onset need them, and the states in turn need those criteria.
"""

import numpy as np

from ebullio.arrays import GRAVITY, Array, Columns, Values, numbers_in
from ebullio.fluids.saturation import Saturation
from ebullio.notes import Notes
from ebullio.physics.liquid import subcooling_at_quality
from ebullio.physics.memo import steady
from ebullio.physics.single_phase import dittus_boelter
from ebullio.physics.state import Duct
from ebullio.rowwise import any_row, either, is_nan


class FlowGroups(Duct):
    """The groups of a saturated flow at a given quality. `Flow` adds its dryout and its flow pattern."""

    always_used = Duct.always_used | {"quality"}

    def __init__(self, fluid: Saturation, columns: Columns, notes: Notes) -> None:
        super().__init__(fluid, columns, notes)
        self.quality = numbers_in(columns, "quality")
        notes.refuse("quality is missing", is_nan(self.quality))
        notes.refuse(
            lambda row: (
                f"quality {self.quality[row]:.6g} is below zero: the row is subcooled, and takes --mode subcooled"
            ),
            self.quality < 0,
        )

    @property
    @steady
    def t_saturated(self) -> Array:
        """The fluid's temperature at this quality. A blend warms along its glide as it evaporates."""
        return self.fluid.temperature_at(self.quality)

    @property
    @steady
    def re_lo(self) -> Array:
        """The Reynolds number of the whole flow as liquid, G D/μ_l."""
        return self.mass_flux * self.diameter / self.fluid.mu_l

    @property
    @steady
    def re_l(self) -> Array:
        """The Reynolds number of the liquid alone, G (1 − x) D/μ_l."""
        return self.re_lo * (1 - self.quality)

    @property
    @steady
    def fr_lo(self) -> Array:
        """The Froude number of the whole flow as liquid, G²/(ρ_l² g D). Where it is small the flow stratifies."""
        return (self.mass_flux / self.fluid.rho_l) ** 2 / (GRAVITY * self.diameter)

    @property
    @steady
    def fr_v(self) -> Array:
        """The vapour's Froude number as Wojtan defines it, G²/(ρ_v Δρ g D)."""
        return self.mass_flux**2 / (GRAVITY * self.fluid.rho_v * self.delta_rho * self.diameter)

    @property
    @steady
    def we_lo(self) -> Array:
        """The Weber number of the whole flow as liquid, G² D/(ρ_l σ)."""
        return self.mass_flux**2 * self.diameter / (self.fluid.rho_l * self.fluid.sigma)

    @property
    @steady
    def we_vo(self) -> Array:
        """The Weber number of the whole flow as vapour, G² D/(ρ_v σ)."""
        return self.we_lo * self.density_ratio

    @property
    @steady
    def ca(self) -> Array:
        """The capillary number, μ_l G/(ρ_l σ)."""
        return self.we_lo / self.re_lo

    @property
    @steady
    def confinement(self) -> Array:
        """The confinement number, √(σ/(g Δρ))/D. Where it is large, bubbles fill the channel."""
        return self.capillary_length / self.diameter

    @property
    @steady
    def bd(self) -> Array:
        """The Bond number, g Δρ D²/σ."""
        return self.confinement**-2

    @property
    @steady
    def vapour_ratio(self) -> Array:
        """x/(1 − x). Groups are built on this side up, so that they are finite at x = 0."""
        return self.quality / (1 - self.quality)

    @property
    @steady
    def inverse_co(self) -> Array:
        """One over the convection number: (x/(1 − x))^0.8 (ρ_l/ρ_v)^0.5."""
        return self.vapour_ratio**0.8 * np.sqrt(self.density_ratio)

    @property
    @steady
    def co(self) -> Array:
        """Shah's convection number, ((1 − x)/x)^0.8 (ρ_v/ρ_l)^0.5. It is infinite at x = 0."""
        return 1 / self.inverse_co

    @property
    @steady
    def inverse_xtt(self) -> Array:
        """One over the Martinelli parameter: (x/(1 − x))^0.9 (ρ_l/ρ_v)^0.5 (μ_v/μ_l)^0.1."""
        return self.vapour_ratio**0.9 * np.sqrt(self.density_ratio) * (self.fluid.mu_v / self.fluid.mu_l) ** 0.1

    @property
    @steady
    def conduction(self) -> Array:
        """k_l/D, which turns a Nusselt number into a coefficient."""
        return self.fluid.k_l / self.diameter

    @property
    @steady
    def h_lo(self) -> Array:
        """Dittus and Boelter's coefficient for the whole flow as liquid, in W/(m² K)."""
        return 0.023 * self.powers(re_lo=0.8, pr_l=0.4) * self.conduction

    @property
    @steady
    def h_l(self) -> Array:
        """Dittus and Boelter's coefficient for the liquid alone, in W/(m² K)."""
        return self.h_lo * (1 - self.quality) ** 0.8

    @property
    @steady
    def h_l_heated(self) -> Array:
        """h_l on the heated diameter, 4 area/heated perimeter."""
        return self.h_l * self.heated_fraction**0.2

    @property
    @steady
    def stratification(self) -> tuple[Values, Values]:
        """Gungor and Winterton's factors e2 and s2, on the convective and the nucleate term.

        They are Fr_lo^(0.1 − 2 Fr_lo) and Fr_lo^0.5 in a horizontal flow with Fr_lo < 0.05, and else 1.
        """
        slow = self.horizontal & (self.fr_lo < 0.05)
        if not any_row(slow):
            return 1.0, 1.0
        froude = either(slow, self.fr_lo, 1.0)
        return froude ** (0.1 - 2 * froude), np.sqrt(froude)


_AGREEMENT = 1.0  # K


class SubcooledGroups(Duct):
    """The groups of a liquid below saturation. `Subcooled` adds the onsets of boiling and of void.

    A row gives its subcooling, its bulk temperature or a negative quality. `bulk` has the liquid's properties there.
    """

    subcooling: Array

    def __init__(self, fluid: Saturation, columns: Columns, notes: Notes) -> None:
        super().__init__(fluid, columns, notes)
        from_bulk = fluid.t_sat - self.option("t_bulk")
        self.subcooling = self.option("subcooling", from_bulk)
        if "quality" in columns and np.isnan(self.subcooling).any():
            unknown, quality = np.isnan(self.subcooling), self.option("quality", self.subcooling)
            self.subcooling = np.where(unknown, subcooling_at_quality(fluid, quality), self.subcooling)
            notes.refuse(
                lambda row: f"quality {quality[row]:.6g} is above zero: the row is not subcooled",
                unknown & (quality > 0),
            )
            notes.refuse(
                lambda row: f"quality {quality[row]:.6g} is impossible: {fluid.name} would be below freezing",
                np.isnan(self.subcooling) & (quality < 0),
            )
        self.t_bulk = fluid.t_sat - self.subcooling
        notes.refuse("neither subcooling nor t_bulk is given", np.isnan(self.subcooling))
        notes.refuse(
            lambda row: f"t_bulk gives a subcooling of {from_bulk[row]:.1f} K, not {self.subcooling[row]:.1f} K",
            np.abs(from_bulk - self.subcooling) > _AGREEMENT,
        )
        notes.refuse(
            lambda row: (
                f"the bulk temperature {self.t_bulk[row]:.2f} K is above saturation, {fluid.t_sat[row]:.2f} K "
                f"for {fluid.name} at this pressure: the liquid is not subcooled. Give a quality."
            ),
            self.subcooling < 0,
        )
        self.bulk = fluid.liquid_at(self.t_bulk)
        notes.refuse(
            lambda row: (
                f"the bulk temperature {self.t_bulk[row]:.2f} K is below freezing, or below the property range "
                f'of {fluid.name}. If you meant Celsius, name the unit, as in "t_bulk [degC]".'
            ),
            np.isnan(self.bulk.pressure),
        )

    @property
    @steady
    def re(self) -> Array:
        """The Reynolds number of the bulk liquid, G D/μ_b."""
        return self.mass_flux * self.diameter / self.bulk.mu_l

    @property
    @steady
    def pr_b(self) -> Array:
        """The Prandtl number of the bulk liquid."""
        return self.bulk.mu_l * self.bulk.cp_l / self.bulk.k_l

    @property
    @steady
    def velocity(self) -> Array:
        """The liquid's mean velocity, in m/s."""
        return self.mass_flux / self.bulk.rho_l

    @property
    @steady
    def h_lo(self) -> Array:
        """Dittus and Boelter's coefficient of the bulk liquid, in W/(m² K)."""
        return dittus_boelter(self.re, self.pr_b) * self.bulk.k_l / self.diameter
