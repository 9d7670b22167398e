"""Where subcooled boiling begins (ONB), and where its vapour first survives in the flow (OSV).

A criterion of ONB gives a wall superheat, and one of OSV a bulk subcooling, both in K. A row chooses them by name, in
`onb_criterion` and `osv_criterion`.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array
from ebullio.physics.groups import SubcooledGroups
from ebullio.roots import rising_root

WATER_ONLY = ("bergles_rohsenow", "ahmad", "engelberg_forster_greif")
FITTED_TO_WATER = ("unal_1975", "sekoguchi", "bowring_osv")
PRESSURE_RANGES = {"bergles_rohsenow": (1e5, 138e5), "bowring_osv": (11e5, 138e5)}
_STEAM_TABLE_ZERO = 273.16


class Onset(NamedTuple):
    """The point of the single-phase line at which boiling begins."""

    superheat: Array
    heat_flux: Array


def sato_matsumura(flow: SubcooledGroups, h_liquid: Array) -> Array:
    """The superheat at which q = ΔT²/B meets the single-phase line."""
    fluid = flow.fluid
    b = 8 * fluid.sigma * fluid.t_sat * (1 / fluid.rho_v - 1 / fluid.rho_l) / (fluid.k_l * fluid.h_fg)
    return b * h_liquid / 2 * (1 + np.sqrt(1 + 4 * flow.subcooling / (b * h_liquid)))


def bergles_rohsenow(flow: SubcooledGroups, h_liquid: Array) -> Array:
    """The superheat at which their curve for water meets the single-phase line."""
    bar = flow.pressure / 1e5

    def excess(ln_superheat: Array) -> Array:
        superheat = np.exp(ln_superheat)
        needed = 1082 * bar**1.156 * (1.8 * superheat) ** (2.16 / bar**0.0234)
        return np.log(needed / (h_liquid * (superheat + flow.subcooling)))

    unknown = np.isnan(bar + h_liquid + flow.subcooling)
    return np.exp(rising_root(excess, -15.0, 8.0, np.where(unknown, np.nan, 1.0), slope=2.0, skip=unknown)[0])


ONB = {"sato_matsumura": sato_matsumura, "bergles_rohsenow": bergles_rohsenow}


def boiling_onset(flow: SubcooledGroups, h_liquid: Array, default: str = "sato_matsumura") -> Onset:
    """Each row's onset of boiling by its own criterion, on the single-phase line of slope `h_liquid`."""
    superheat = flow.by_choice("onb_criterion", default, lambda name: ONB[name](flow, h_liquid))
    return Onset(superheat, h_liquid * (superheat + flow.subcooling))


def saha_zuber(flow: SubcooledGroups) -> Array:
    """The subcooling at OSV: at a Nusselt number of 455 up to Pe = 70,000, and above at a Stanton number of 0.0065."""
    thermal = flow.heat_flux * flow.diameter / (455 * flow.bulk.k_l)
    hydrodynamic = flow.heat_flux / (0.0065 * flow.mass_flux * flow.bulk.cp_l)
    return np.where(flow.re * flow.pr_b <= 70000, thermal, hydrodynamic)


def unal_1975(flow: SubcooledGroups) -> Array:
    """The subcooling at OSV, as a share of the difference that the liquid alone would need."""
    return np.where(flow.velocity >= 0.45, 0.24, 0.11) * flow.heat_flux / flow.h_lo


def sekoguchi(flow: SubcooledGroups) -> Array:
    """The subcooling at OSV, from the boiling number."""
    return 13.5 * flow.fluid.h_fg / flow.bulk.cp_l * flow.bo**0.65


def bowring_osv(flow: SubcooledGroups) -> Array:
    """The subcooling at OSV, from the heat flux over the velocity."""
    return 1e-6 * (14 + 0.1 * flow.pressure / 1e5) * flow.heat_flux / flow.velocity


def ahmad(flow: SubcooledGroups) -> Array:
    """The subcooling at OSV, from a Nusselt number that depends on the inlet.

    Enthalpies count from the triple point, as in steam tables. Without t_inlet the bulk stands for it.
    """
    zero = np.full(flow.size, _STEAM_TABLE_ZERO + 1e-3)
    inlet = flow.fluid.sensible_heat(zero, flow.option("t_inlet", flow.t_bulk))
    saturated = flow.fluid.sensible_heat(zero, flow.t_sat)
    nusselt = 2.44 * np.sqrt(flow.re) * np.cbrt(flow.pr_b * inlet * flow.fluid.h_fg / saturated**2)
    return flow.heat_flux * flow.diameter / (nusselt * flow.bulk.k_l)


def engelberg_forster_greif(flow: SubcooledGroups) -> Array:
    """The subcooling at OSV, from where the single-phase line meets water's boiling curve."""
    flux = 0.7 * flow.heat_flux
    return flux / flow.h_lo - 0.78 * np.exp(-0.0163 * (flow.pressure / 1e5 - 1)) * flux**0.25


OSV: dict[str, Callable[[SubcooledGroups], Array]] = {
    criterion.__name__: criterion
    for criterion in (saha_zuber, unal_1975, sekoguchi, bowring_osv, ahmad, engelberg_forster_greif)
}
"""Each gives the bulk subcooling below which void is significant."""
