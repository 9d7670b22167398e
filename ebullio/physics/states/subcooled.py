"""Subcooled flow boiling: a liquid below saturation, on a wall that may be above it.

As the heat flux rises, a row passes from single phase to partial boiling at the onset of boiling, and to fully
developed boiling at the onset of significant void.
"""

import numpy as np

from ebullio.arrays import Array, Columns, Labels, labels_in
from ebullio.flag_list import Flag
from ebullio.fluids.saturation import Saturation
from ebullio.notes import Notes
from ebullio.physics import onset
from ebullio.physics.burnout import margin as burnout_margin
from ebullio.physics.burnout.condition import WallCondition, flag_hot_wall
from ebullio.physics.burnout.drying import dry_htc_in_duct
from ebullio.physics.groups import SubcooledGroups
from ebullio.physics.memo import per_flux, steady
from ebullio.physics.single_phase import local_nusselt
from ebullio.physics.state import Outputs

FULLY_DEVELOPED = "fully developed"
REGIONS = ("single phase", "partial boiling", FULLY_DEVELOPED, "")


class Subcooled(SubcooledGroups):
    """The state that a method of subcooled boiling is handed. Its groups are those of `SubcooledGroups`."""

    mode = "subcooled"

    def __init__(self, fluid: Saturation, columns: Columns, notes: Notes) -> None:
        super().__init__(fluid, columns, notes)
        for column in ("onb_criterion", "osv_criterion"):
            if column in columns:
                self._check_criteria(labels_in(columns, column), notes)

    def _check_criteria(self, chosen: Labels, notes: Notes) -> None:
        for code, name in enumerate(chosen.names):
            rows = chosen.codes == code
            if not self.fluid.is_water and name in onset.WATER_ONLY:
                notes.refuse(f"the criterion {name} holds for water only, not for {self.fluid.name}", rows)
            if not self.fluid.is_water and name in onset.FITTED_TO_WATER:
                notes.flag(Flag.CRITERION_FOR_WATER.about(name), rows)
            low, high = onset.PRESSURE_RANGES.get(name, (0, np.inf))
            outside = (self.pressure < low) | (self.pressure > high)
            notes.flag(
                Flag.CRITERION_PRESSURE.about(name, f"{low / 100000.0:g}", f"{high / 100000.0:g}"), rows & outside
            )

    @property
    @steady
    def boiling_onset(self) -> onset.Onset:
        """The superheat and the heat flux at which the wall begins to boil."""
        return onset.boiling_onset(self, self.h_lo)

    @property
    def equilibrium_quality(self) -> Array:
        """The bulk's enthalpy less the saturated liquid's, over the latent heat. It is negative."""
        return -self.fluid.sensible_heat(self.t_bulk, self.t_sat) / self.fluid.h_fg

    @property
    @steady
    def margin(self) -> burnout_margin.Margin:
        """The critical heat flux at each row's subcooling."""
        return burnout_margin.by_water(self, self.equilibrium_quality)

    @property
    def wall(self) -> WallCondition:
        """Whether the wall of a solved state burns out, and how hot it would then get."""
        return WallCondition.of_rows(self, self.margin, lambda: dry_htc_in_duct(self, 0.0))

    def laminar_nusselt(self, peclet: Array) -> Array:
        """The Nusselt number of laminar flow in this channel, at a Péclet number."""
        return local_nusselt(self, peclet)

    @property
    def wall_to_bulk(self) -> Array:
        """T_wall − T_bulk in K, the difference on which h is defined."""
        return self.superheat + self.subcooling

    @property
    @per_flux
    def osv_subcooling(self) -> Array:
        """The subcooling below which void is significant at this heat flux, in K."""
        return self.by_choice("osv_criterion", "saha_zuber", lambda name: onset.OSV[name](self))

    def regions(self, start: onset.Onset, developed: Array | None = None) -> Outputs:
        """The regime columns for one onset of boiling, and by default the chosen onset of void."""
        osv = self.osv_subcooling
        boiling = self.heat_flux > start.heat_flux
        codes = boiling * (1 + (self.subcooling <= osv if developed is None else developed))
        return {
            "region": Labels(REGIONS, np.where(np.isnan(start.heat_flux), 3, codes)),
            "onb_superheat": start.superheat,
            "onb_heat_flux": start.heat_flux,
            "osv_subcooling": osv,
        }

    def regimes(self) -> Outputs:
        burnout = self.margin.outputs(self.heat_flux) | self.wall.outputs()
        return self.regions(self.boiling_onset) | burnout | self.blend_outputs()

    def caution(self, notes: Notes) -> None:
        wall = self.wall
        wall.flag(notes, Flag.PAST_BURNOUT, Flag.PAST_DRYOUT)
        flag_hot_wall(self, wall.t_wall, notes)
        self.margin.flag_doubts(notes)
        void = self.osv_subcooling
        frozen = (void > 0) & np.isnan(self.fluid.liquid_at(self.t_sat - np.maximum(void, 0.0)).pressure)
        notes.flag(Flag.IMPOSSIBLE_VOID_ONSET.about("the liquid would be frozen, or beyond its properties"), frozen)
        notes.flag(
            Flag.IMPOSSIBLE_VOID_ONSET.about("it is negative"),
            (void < 0) & (self.heat_flux > self.boiling_onset.heat_flux),
        )
