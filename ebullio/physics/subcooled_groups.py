"""The groups of a subcooled flow, with liquid properties at the bulk temperature."""

import numpy as np

from ebullio.arrays import Array, Columns
from ebullio.fluids.saturation import Saturation
from ebullio.notes import Notes
from ebullio.physics.convection import dittus_boelter
from ebullio.physics.liquid import subcooling_at_quality
from ebullio.physics.memo import steady
from ebullio.physics.state import Duct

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
