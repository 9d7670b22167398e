"""The dimensionless groups of a two-phase flow at a given quality."""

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
    """What the criteria of dryout and of the flow pattern need. `Flow` adds their results."""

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
        """A blend warms along its glide as it evaporates."""
        return self.fluid.temperature_at(self.quality)

    @property
    @steady
    def re_lo(self) -> Array:
        return self.mass_flux * self.diameter / self.fluid.mu_l

    @property
    @steady
    def re_l(self) -> Array:
        return self.re_lo * (1 - self.quality)

    @property
    @steady
    def re_vo(self) -> Array:
        return self.mass_flux * self.diameter / self.fluid.mu_v

    @property
    @steady
    def pr_v(self) -> Array:
        return self.fluid.mu_v * self.fluid.cp_v / self.fluid.k_v

    @property
    @steady
    def fr_lo(self) -> Array:
        return (self.mass_flux / self.fluid.rho_l) ** 2 / (GRAVITY * self.diameter)

    @property
    @steady
    def fr_v(self) -> Array:
        return self.mass_flux**2 / (GRAVITY * self.fluid.rho_v * self.delta_rho * self.diameter)

    @property
    @steady
    def we_lo(self) -> Array:
        return self.mass_flux**2 * self.diameter / (self.fluid.rho_l * self.fluid.sigma)

    @property
    @steady
    def we_vo(self) -> Array:
        return self.we_lo * self.density_ratio

    @property
    @steady
    def ca(self) -> Array:
        """The capillary number, μ_l G/(ρ_l σ)."""
        return self.we_lo / self.re_lo

    @property
    @steady
    def confinement(self) -> Array:
        return self.capillary_length / self.diameter

    @property
    @steady
    def bd(self) -> Array:
        return self.confinement**-2

    @property
    @steady
    def vapour_ratio(self) -> Array:
        """x/(1 − x). Groups are built on this side up, so that they are finite at x = 0."""
        return self.quality / (1 - self.quality)

    @property
    @steady
    def inverse_co(self) -> Array:
        return self.vapour_ratio**0.8 * np.sqrt(self.density_ratio)

    @property
    @steady
    def co(self) -> Array:
        return 1 / self.inverse_co

    @property
    @steady
    def inverse_xtt(self) -> Array:
        return self.vapour_ratio**0.9 * np.sqrt(self.density_ratio) * (self.fluid.mu_v / self.fluid.mu_l) ** 0.1

    def homogeneous_reynolds(self, quality: Array) -> Array:
        """Of the vapour, when the drops move with it."""
        return self.re_vo * (quality + (1 - quality) / self.density_ratio)

    def miropolskii_y(self, quality: Array) -> Array:
        """The factor Y of the correlations for mist flow. At a low pressure it can be negative."""
        return 1 - 0.1 * ((self.density_ratio - 1) * (1 - quality)) ** 0.4

    @property
    @steady
    def conduction(self) -> Array:
        """k_l/D, which turns a Nusselt number into a coefficient."""
        return self.fluid.k_l / self.diameter

    @property
    @steady
    def h_lo(self) -> Array:
        return 0.023 * self.powers(re_lo=0.8, pr_l=0.4) * self.conduction

    @property
    @steady
    def h_l(self) -> Array:
        return self.h_lo * (1 - self.quality) ** 0.8

    @property
    @steady
    def h_l_heated(self) -> Array:
        """h_l on the heated diameter, 4 area/heated perimeter."""
        return self.h_l * self.heated_fraction**0.2

    @property
    @steady
    def stratification(self) -> tuple[Values, Values]:
        """Gungor and Winterton's factors on the convective and the nucleate term of a slow horizontal flow."""
        slow = self.horizontal & (self.fr_lo < 0.05)
        if not any_row(slow):
            return 1.0, 1.0
        froude = either(slow, self.fr_lo, 1.0)
        return froude ** (0.1 - 2 * froude), froude**0.5


_AGREEMENT = 1.0  # K


class SubcooledGroups(Duct):
    """What the criteria of onset need. `Subcooled` adds their results."""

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
        return self.mass_flux * self.diameter / self.bulk.mu_l

    @property
    @steady
    def pr_b(self) -> Array:
        return self.bulk.mu_l * self.bulk.cp_l / self.bulk.k_l

    @property
    @steady
    def velocity(self) -> Array:
        return self.mass_flux / self.bulk.rho_l

    @property
    @steady
    def h_lo(self) -> Array:
        return dittus_boelter(self.re, self.pr_b) * self.bulk.k_l / self.diameter
