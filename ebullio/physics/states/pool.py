"""Pool boiling: a heater in a still, saturated liquid, between natural convection and the critical heat flux."""

import numpy as np

from ebullio.arrays import Array, Columns, Labels
from ebullio.flag_list import Flag
from ebullio.fluids.mixtures.pairs import MixtureSaturation
from ebullio.fluids.saturation import Saturation
from ebullio.notes import Notes
from ebullio.physics.liquid import buoyancy
from ebullio.physics.memo import steady
from ebullio.physics.state import Outputs, State

BRANCHES = ("natural convection", "nucleate boiling", "transition boiling", "film boiling")
_SATURATED_WITHIN = 0.5  # K
DEFAULT_ROUGHNESS = 0.4e-6  # Ra


class Pool(State):
    """The state that a method of pool boiling is handed. The heater is a plate, or with a `diameter` a cylinder."""

    mode = "pool"

    def __init__(self, fluid: Saturation, columns: Columns, notes: Notes) -> None:
        super().__init__(fluid, columns, notes)
        if "subcooling" in columns or "t_bulk" in columns:
            subcooling = self.option("subcooling", fluid.t_sat - self.option("t_bulk"))
            notes.flag(Flag.POOL_SUBCOOLING_IGNORED, subcooling > _SATURATED_WITHIN)
            notes.flag(Flag.POOL_ABOVE_SATURATION, subcooling < -2)

    @property
    @steady
    def free_convection(self) -> Array:
        """h over the cube root of the superheat, above a large plate: Nu = 0.15 Ra^(1/3), whatever its size."""
        return 0.15 * self.fluid.k_l * np.cbrt(buoyancy(self.fluid))

    @property
    @steady
    def roughness(self) -> Array:
        """The heater's mean roughness Ra, in m."""
        return self.option("roughness", np.full(self.size, DEFAULT_ROUGHNESS))

    @property
    @steady
    def cylinder_diameter(self) -> Array:
        """The diameter of a heater that is a horizontal cylinder; NaN for a plate."""
        return self.option("diameter", np.full(self.size, np.nan))

    @property
    @steady
    def reduced_radius(self) -> Array:
        """The cylinder's radius in capillary lengths."""
        return self.cylinder_diameter / (2 * self.capillary_length)

    @property
    @steady
    def t_r(self) -> Array:
        """The reduced temperature, T_sat/T_crit."""
        return self.t_sat / self.fluid.t_crit

    @property
    @steady
    def components(self) -> list["Pool"]:
        """The pure components of a mixture on the same surface, at the same pressure."""
        assert isinstance(self.fluid, MixtureSaturation)
        pools = [Pool(fluid, self.columns, Notes(self.size)) for fluid in self.fluid.components]
        for pool in pools:
            pool.used = self.used
        return pools

    def regimes(self) -> Outputs:
        share = self.heat_flux / self.zuber_chf
        stages = (
            "low flux (under 5 % of CHF)",
            "developed boiling",
            "high flux (over half of CHF)",
            "past critical heat flux",
            "",
        )
        return {
            "region": Labels(stages, np.where(np.isnan(share), 4, np.searchsorted([0.05, 0.5, 1.0], share))),
            "critical_heat_flux": self.zuber_chf,
            "chf_margin": 1 / share,
            **self.blend_outputs(),
        }

    def caution(self, notes: Notes) -> None:
        notes.flag(Flag.NOT_BOILING, self.free_convection * self.superheat * np.cbrt(self.superheat) > self.heat_flux)
        notes.flag(Flag.PAST_POOL_CHF, self.heat_flux > self.zuber_chf)
        notes.flag(Flag.POOL_CHF_NOT_CHECKED, np.isnan(self.zuber_chf))
