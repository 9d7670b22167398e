"""A channel under an imposed heat flux. Its nodes are at even steps of length, and the heat gives their enthalpy.

A cold plate's metal also conducts along the flow, so its wall takes the heat more evenly than its base is given it.
"""

import numpy as np

from ebullio.arrays import Array
from ebullio.channels.geometry import TRICKLE, Outlet, Passage
from ebullio.channels.heating import FluxProfile
from ebullio.channels.pressure import Hydraulics
from ebullio.channels.solver import Heated
from ebullio.wall.bulk import Bulk
from ebullio.wall.dry_wall import NO_BURNOUT
from ebullio.wall.model import Wall, WallAt

_SPREAD_WITHIN = 1e-4  # of the mean heat flux: the conduction along a plate has then settled
_PROBE = 1.05  # the factor on the heat flux by which the slope of the boiling curve is found
_FLATTEST = 0.1  # slope of ln ΔT against ln q that is believed, since trees make level steps


class Imposed:
    """A heat flux profile over a given length; or an even heat flux, over the length that gives an outlet."""

    def __init__(self, passage: Passage, profile: FluxProfile, end: float | Outlet) -> None:
        self.passage, self.profile, self.end = passage, profile, end
        self._lay_out(1.0 if isinstance(end, Outlet) else end)
        self.size = len(self.position)
        self.wall: Wall | None = None  # given, a plate conducts along the flow
        self.upstream = NO_BURNOUT
        self._conducted, self._steps, self._last = np.zeros(self.size), np.ones(self.size), np.zeros(self.size)

    @property
    def heat_flux(self) -> Array:
        return self.applied + self._conducted

    def moved(self, pressure: Array) -> Array:
        return pressure

    def enthalpy(self, pressure: Array) -> Array:
        passage = self.passage
        if isinstance(self.end, Outlet):
            gain = passage.leaving(self.end, pressure[-1]) - passage.entering
            self._lay_out(gain / (passage.warming * self.profile.heat_flux[0]))
        return passage.entering + passage.warming * (self._heat + _integral(self._conducted, self.position))

    def heat(self, enthalpy: Array, bulk: Bulk, hydraulics: Hydraulics) -> Heated:
        heat_flux = self.heat_flux
        if not (self.wall and self.wall.plate):
            return Heated(self.position, heat_flux)
        columns = self.passage.local_columns(bulk, self.position)
        change = self._conduction(self.wall.at(bulk, columns, self.upstream), heat_flux) - self._conducted
        # A node that swings, as across a step of a model's trees, takes ever shorter steps.
        self._steps = np.where(change * self._last < 0, self._steps / 2, np.minimum(1.5 * self._steps, 1.0))
        move, self._last = self._steps * change, change
        self._conducted = self._conducted + move
        self._conducted -= _integral(self._conducted, self.position)[-1] / self.position[-1]  # the metal makes no heat
        return Heated(self.position, heat_flux, is_settled=np.abs(move).max() <= _SPREAD_WITHIN * self.applied.mean())

    def _lay_out(self, length: float) -> None:
        profile = (
            FluxProfile.uniform(self.profile.heat_flux[0], length) if isinstance(self.end, Outlet) else self.profile
        )
        self.position = profile.nodes(length, self.passage.steps)
        self._heat = profile.integral(self.position)
        # A step of the profile at the outlet is not in the channel.
        self.applied = profile.at(np.minimum(self.position, length * (1 - 1e-12)))

    def _conduction(self, wall: WallAt, heat_flux: Array) -> Array:
        """The heat flux that conduction brings to each node, with the boiling curve as a straight line: Newton's step.

        Each node's share of the metal takes in what its neighbours conduct to it, and the plate's ends are adiabatic.
        """
        from scipy.linalg import solve_banded

        assert wall.wall.plate
        flux = np.maximum(heat_flux, TRICKLE)
        rise = wall.difference(flux)
        slope = np.fmax(np.log(wall.difference(_PROBE * flux) / rise) / np.log(_PROBE), _FLATTEST)
        floor, conductance = wall.bulk.temperature + rise * heat_flux / flux, flux / (slope * rise)
        known = int(np.logical_and.accumulate(np.isfinite(floor + conductance)).sum())
        found = np.zeros(self.size)
        if known > 1:
            cells, floor, conductance = np.diff(self.position[:known]), floor[:known], conductance[:known]
            links, widths = wall.wall.plate.conductance_along / cells, np.convolve(cells, [0.5, 0.5])
            diagonal = np.convolve(links, [1.0, 1.0]) + widths * conductance
            conducted = np.diff(links * np.diff(floor), prepend=0.0, append=0.0)
            bands = np.array([np.append(0.0, -links), diagonal, np.append(-links, 0.0)])
            warming = solve_banded((1, 1), bands, conducted - widths * self._conducted[:known])
            found[:known] = self._conducted[:known] + conductance * warming
        return found


def _integral(values: Array, position: Array) -> Array:
    return np.concatenate([[0.0], np.cumsum((values[1:] + values[:-1]) / 2 * np.diff(position))])


class Unchanged:
    """The heat that another channel took at each position, whatever the flow now is."""

    def __init__(self, position: Array, heat_flux: Array, enthalpy: Array) -> None:
        self._heated, self._enthalpy, self.size = Heated(position, heat_flux), enthalpy, len(position)
        self.heat_flux = heat_flux

    def moved(self, pressure: Array) -> Array:
        return pressure

    def enthalpy(self, pressure: Array) -> Array:
        return self._enthalpy

    def heat(self, enthalpy: Array, bulk: Bulk, hydraulics: Hydraulics) -> Heated:
        return self._heated
