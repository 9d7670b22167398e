"""The wall of a channel that holds only superheated vapour."""

import numpy as np

from ebullio.arrays import Array
from ebullio.physics.single_phase import developed_nusselt, kandlikar_bands
from ebullio.physics.state import Duct
from ebullio.wall.bulk import Bulk

SUPERHEATED = "superheated vapour"


def vapour_htc(bulk: Bulk, entering: Duct) -> Array:
    """Fully developed single-phase flow, at the bulk temperature. NaN where liquid is left."""
    if not (bulk.quality >= 1).any():
        return np.full(len(bulk.quality), np.nan)
    vapour, diameter = bulk.feed.vapour_at(bulk.temperature), entering.diameter[0]
    reynolds, prandtl = entering.mass_flux[0] * diameter / vapour.mu, vapour.mu * vapour.cp / vapour.k
    nusselt = kandlikar_bands(reynolds, prandtl, developed_nusselt(entering))
    return np.where(bulk.quality >= 1, nusselt * vapour.k / diameter, np.nan)
