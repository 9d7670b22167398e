"""Nusselt numbers of single-phase flow in a channel, on which the convective terms of boiling build."""

import numpy as np

from ebullio.arrays import Array, Values
from ebullio.physics.geometry import laminar_friction
from ebullio.physics.state import Duct

LAMINAR_NUSSELT = 4.36  # round tube, uniform heat flux


def dittus_boelter(reynolds: Array, prandtl: Array) -> Array:
    """The Nusselt number of a turbulent flow that is heated."""
    return 0.023 * reynolds**0.8 * prandtl**0.4


def gnielinski(reynolds: Array, prandtl: Array) -> Array:
    """The Nusselt number of a turbulent flow, down to the transition."""
    eighth = (0.7904 * np.log(reynolds) - 1.64) ** -2 / 8
    return eighth * (reynolds - 1000) * prandtl / (1 + 12.7 * np.sqrt(eighth) * (prandtl ** (2 / 3) - 1))


def hausen(graetz: Array) -> Array:
    """The mean Nusselt number of a laminar flow that is still developing."""
    return 3.66 + 0.0668 * graetz / (1 + 0.04 * graetz ** (2 / 3))


def kandlikar_bands(reynolds: Array, prandtl: Array, laminar: Array) -> Array:
    """The given laminar value to Re 1600, a straight line to 3000, Gnielinski to 10,000, then Petukhov and Popov."""

    def turbulent(re: Values, offset: Values, lead: Values) -> Array:
        half = (1.58 * np.log(re) - 3.28) ** -2 / 2
        return half * (re - offset) * prandtl / (lead + 12.7 * np.sqrt(half) * (prandtl ** (2 / 3) - 1))

    fast = reynolds >= 1e4
    nusselt = turbulent(np.maximum(reynolds, 3000), np.where(fast, 0, 1000), np.where(fast, 1.07, 1))
    return laminar + np.clip((reynolds - 1600) / 1400, 0, 1) * (nusselt - laminar)


# Fully developed, with an even heat flux along the channel, one temperature around its heated walls, and the other
# walls adiabatic. Solved by finite differences; where Shah and London (1978) have the case, they agree.
_WIDTH_SHARES = (0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1)  # width/(width + height)
_RECTANGLE = {
    "all": (8.235, 7.426, 6.657, 5.334, 4.359, 3.791, 3.609, 3.791, 4.359, 5.334, 6.657, 7.426, 8.235),
    "three_sides": (8.235, 7.579, 6.935, 5.762, 4.803, 4.089, 3.569, 3.231, 3.148, 3.441, 4.196, 4.743, 5.385),
    "bottom": (0.0, 0.295, 0.582, 1.131, 1.659, 2.176, 2.686, 3.185, 3.679, 4.195, 4.768, 5.075, 5.385),
}
_DIAMETER_RATIOS = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 0.8, 1)
_ANNULUS = {
    "all": (6.383, 6.847, 7.257, 7.506, 7.678, 7.900, 8.033, 8.170, 8.223, 8.235),
    "inner": (32.705, 17.811, 11.906, 9.687, 8.499, 7.241, 6.583, 5.912, 5.578, 5.385),
    "outer": (4.734, 4.792, 4.834, 4.860, 4.883, 4.928, 4.979, 5.099, 5.237, 5.385),
}


def developed_nusselt(duct: Duct) -> Array:
    """The Nusselt number of developed laminar flow, for each row's shape and heated walls."""
    absent = np.full(duct.size, np.nan)
    width, inner = duct.option("width", absent), duct.option("annulus_inner", absent)
    share, ratio = width / (width + duct.option("height")), inner / duct.option("annulus_outer")

    def heated_at(wall: str) -> Array:
        rectangle = np.interp(share, _WIDTH_SHARES, _RECTANGLE.get(wall, _RECTANGLE["all"]))
        annulus = np.interp(np.log(ratio), np.log(_DIAMETER_RATIOS), np.log(_ANNULUS.get(wall, _ANNULUS["all"])))
        return np.nan_to_num(np.fmax(rectangle, np.exp(annulus)), nan=LAMINAR_NUSSELT)

    return duct.by_choice("heated_wall", "all", heated_at)


def local_nusselt(duct: Duct, peclet: Array) -> Array:
    """The laminar Nusselt number at the end of `heated_length`, and the developed one without it.

    Lévêque's entry solution, scaled by the shape's wall shear, joins the developed value as in the VDI Heat Atlas.
    """
    graetz = peclet * duct.diameter / duct.option("heated_length", np.inf)
    entry = 1.302 * np.cbrt(graetz * laminar_friction(duct.columns))
    return np.cbrt(developed_nusselt(duct) ** 3 + 1 + (entry - 1) ** 3)
