"""Bubble size, frequency and site density at a heated wall, from which its heat flux can be partitioned.

Each is the user's measurement where a row has one, and else comes from a closure that the row may choose by name.
"""

from typing import NamedTuple

import numpy as np

from ebullio.arrays import GRAVITY, Array, Values
from ebullio.physics.states.subcooled import Subcooled

DEFAULT_CONTACT_ANGLE = 60.0  # degrees
BASU_STEP = 15.0  # K


class Bubbles(NamedTuple):
    """The bubbles that leave a wall: their diameter in m, their frequency in 1/s, and their sites per m²."""

    diameter: Array
    frequency: Array
    sites: Array  # per m²

    @property
    def volume_flux(self) -> Array:
        """The volume of vapour that leaves the wall, in m³/(m² s)."""
        return self.sites * self.frequency * np.pi * self.diameter**3 / 6


def contact_angle(flow: Subcooled) -> Values:
    """The liquid's contact angle on the wall, in degrees."""
    return flow.option("contact_angle", DEFAULT_CONTACT_ANGLE)


def tolubinsky_kostanchuk(flow: Subcooled) -> Array:
    """A departure diameter that shrinks with subcooling."""
    return np.minimum(0.6e-3 * np.exp(-flow.subcooling / 45), 1.4e-3)


def fritz(flow: Subcooled) -> Array:
    """The departure diameter at which buoyancy overcomes surface tension."""
    return 0.0208 * contact_angle(flow) * flow.capillary_length


def cole(flow: Subcooled, diameter: Array) -> Array:
    """The frequency of bubbles whose buoyancy balances their drag."""
    return np.sqrt(4 * GRAVITY * flow.delta_rho / (3 * diameter * flow.fluid.rho_l))


def zuber_frequency(flow: Subcooled, diameter: Array) -> Array:
    """The frequency of bubbles that leave at their velocity of rise."""
    return 0.59 / diameter * (flow.fluid.sigma * GRAVITY * flow.delta_rho / flow.fluid.rho_l**2) ** 0.25


def lemmert_chawla(flow: Subcooled) -> Array:
    """A site density from the superheat alone."""
    return (210 * flow.superheat) ** 1.805


def basu(flow: Subcooled) -> Array:
    """A site density from the superheat and the contact angle, which rises more steeply from 15 K on."""
    superheat = flow.superheat
    wetting = 1 - np.cos(np.radians(contact_angle(flow)))
    return wetting * np.where(superheat < BASU_STEP, 3400 * superheat**2, 0.34 * superheat**5.3)


_DIAMETERS = {"tolubinsky_kostanchuk": tolubinsky_kostanchuk, "fritz": fritz}
_FREQUENCIES = {"cole": cole, "zuber_frequency": zuber_frequency}
_SITES = {"lemmert_chawla": lemmert_chawla, "basu": basu}


def bubbles(flow: Subcooled, site_closure: str) -> Bubbles:
    """Each row's bubbles at the state's superheat. `site_closure` serves the rows that name none."""
    diameter = flow.by_choice("diameter_closure", "tolubinsky_kostanchuk", lambda name: _DIAMETERS[name](flow))
    diameter = flow.option("bubble_diameter", diameter)
    frequency = flow.by_choice("frequency_closure", "cole", lambda name: _FREQUENCIES[name](flow, diameter))
    sites = flow.option("site_density", flow.by_choice("site_closure", site_closure, lambda n: _SITES[n](flow)))
    return Bubbles(diameter, flow.option("bubble_frequency", frequency), np.where(flow.superheat > 0, sites, 0.0))
