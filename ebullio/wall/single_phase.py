"""The wall under a liquid or a vapour alone: laminar, turbulent, and from one to the other without a step."""

from collections.abc import Callable

import numpy as np

from ebullio.arrays import Array
from ebullio.fluids.single_phase.vapour import Vapour
from ebullio.physics.memo import steady
from ebullio.physics.single_phase import developed_nusselt, dittus_boelter
from ebullio.physics.state import LAMINAR_BELOW, Duct
from ebullio.physics.states.subcooled import Subcooled
from ebullio.wall.joins import geometric

TURBULENT_FROM = 4000.0  # Re


def any_nusselt(reynolds: Array, laminar: Array, turbulent: Callable[[Array], Array]) -> Array:
    """The laminar value up to Re 2300, a power law from there to the turbulent one at 4000, and never below laminar."""
    share = np.log(reynolds / LAMINAR_BELOW) / np.log(TURBULENT_FROM / LAMINAR_BELOW)
    return np.maximum(laminar, geometric(laminar, turbulent(np.maximum(reynolds, TURBULENT_FROM)), share))


class Liquid(Subcooled):
    """A subcooled flow whose liquid coefficient also holds where it is laminar. The methods build on that one."""

    @property
    @steady
    def h_laminar(self) -> Array:
        """For the channel's shape and heated walls, at the end of `heated_length` if there is one."""
        return self.laminar_nusselt(np.minimum(self.re, LAMINAR_BELOW) * self.pr_b) * self.bulk.k_l / self.diameter

    @property
    @steady
    def h_lo(self) -> Array:
        conduction = self.bulk.k_l / self.diameter
        return conduction * any_nusselt(self.re, self.h_laminar / conduction, lambda re: dittus_boelter(re, self.pr_b))


def vapour_htc(vapour: Vapour, duct: Duct) -> Array:
    """Of a fully developed flow; where it is turbulent, by Petukhov and Popov."""
    prandtl = vapour.mu * vapour.cp / vapour.k

    def petukhov_popov(reynolds: Array) -> Array:
        half_friction = (1.58 * np.log(reynolds) - 3.28) ** -2 / 2
        return half_friction * reynolds * prandtl / (1.07 + 12.7 * np.sqrt(half_friction) * (prandtl ** (2 / 3) - 1))

    reynolds = duct.mass_flux * duct.diameter / vapour.mu
    return any_nusselt(reynolds, developed_nusselt(duct), petukhov_popov) * vapour.k / duct.diameter
