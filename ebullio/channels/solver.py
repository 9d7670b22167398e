"""The solver: one method for every kind of heating.

A *pass* takes a trial pressure at every node. The heating says what enthalpy each node has, and from the states there,
where it lies and what heat flux it takes. The momentum balance then gives the next trial. All nodes are worked on as
one array, since a model is slow point by point. Passes go on until the pressure has settled.

A channel that cannot be followed to its end keeps the nodes before the trouble, and says what that was.
"""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import NamedTuple, Protocol

import numpy as np

from ebullio.arrays import Array, Mask, Rows
from ebullio.channels.geometry import Passage
from ebullio.channels.pressure import Hydraulics
from ebullio.wall.bulk import Bulk
from ebullio.wall.dry_wall import NO_BURNOUT, Upstream

SETTLED = 1e-6  # of the inlet's pressure, which is some 0.00003 K of the saturation temperature
_MOST_PASSES = 60
_PLAIN_PASSES = 12  # after which the steps shrink, since the steps of a model's trees can keep a node swinging
_ROUGHLY_SETTLED = 1e-4  # what is asked of such a channel, at its last pass
_NO_PRESSURE_LEFT = 0.01  # of the inlet's


class Stop(Enum):
    """Why a channel ends before its outlet."""

    PINCH = auto()  # the fluid has reached the temperature of its source
    CHOKED = auto()  # no pressure balances the losses
    NO_PROPERTIES = auto()
    NO_ANSWER = auto()  # from the wall model
    TOO_LONG = auto()  # a trial of a rating is far longer than the channel, and was given up
    UNSETTLED = auto()  # the solver has failed


class Heated(NamedTuple):
    """What a heating makes of a pass's nodes, as far as it gets."""

    position: Array
    heat_flux: Array  # the mean over the heated wall
    stop: Stop | None = None
    source: Array | None = None  # its temperature
    several: Mask | None = None  # more than one heat flux fits
    is_settled: bool = True


class Heating(Protocol):
    """A way of heating a channel."""

    size: int  # the count of its nodes

    @property
    def heat_flux(self) -> Array:
        """As the last pass found it, which says where subcooled boiling makes void."""

    def moved(self, pressure: Array) -> Array:
        """Pressures that were found at the last pass's nodes, at those of the next."""

    def enthalpy(self, pressure: Array) -> Array:
        """The enthalpy of every node."""

    def heat(self, enthalpy: Array, bulk: Bulk, hydraulics: Hydraulics) -> Heated:
        """The position and the heat flux of the nodes, which have these states."""


class Obstacle(NamedTuple):
    """The state of the first node that was not reached."""

    quality: float
    temperature: float
    source: float  # NaN under a heat flux
    position: float  # NaN where the heating could not place it


@dataclass(frozen=True)
class Solution:
    """A channel's nodes, from the inlet to its outlet or to where it stops."""

    position: Array
    heat_flux: Array
    enthalpy: Array
    pressure: Array
    trial: Array  # the pressure of all the heating's nodes, from which a like channel can start
    source: Array | None = None
    several: Mask | None = None
    stop: Stop | None = None
    obstacle: Obstacle | None = None
    upstream: Upstream = NO_BURNOUT  # what the wall model was told of burnout

    @property
    def length(self) -> float:
        return float(self.position[-1]) if len(self.position) else 0.0

    @property
    def gain(self) -> float:
        """The enthalpy taken up, in J/kg."""
        return float(self.enthalpy[-1] - self.enthalpy[0]) if len(self.enthalpy) else 0.0

    def at(self, rows: Rows) -> "Solution":
        """Some of the nodes."""
        along = ("position", "heat_flux", "enthalpy", "pressure", "source", "several")
        return replace(self, **{name: own[rows] for name in along if (own := getattr(self, name)) is not None})


FAILED = Solution(np.zeros(0), np.zeros(0), np.zeros(0), np.zeros(0), np.zeros(0), stop=Stop.UNSETTLED)


def settle(passage: Passage, heating: Heating, trial: Array | None = None, within: float = SETTLED) -> Solution:
    """Pass along the channel until its pressure agrees with its heating."""
    inlet = float(passage.state.pressure[0])
    lowest = max(_NO_PRESSURE_LEFT * inlet, 1.001 * passage.feed.lowest_pressure)
    pressure = np.full(heating.size, inlet) if trial is None else trial
    troubled, reached = None, heating.size
    for count in range(_MOST_PASSES):
        before, (solution, is_settled) = reached, _pass(passage, heating, pressure, lowest)
        following = solution.trial
        reached, troubled = len(solution.position), solution if solution.stop else troubled
        # A node that stops the channel must have settled too, as it may be reached after all.
        change = np.nanmax(np.abs(following - pressure)[: reached + 1], initial=0.0) / inlet
        if solution.stop is Stop.TOO_LONG or (change <= within and is_settled and (not count or reached == before)):
            return solution
        if count == _MOST_PASSES - _PLAIN_PASSES:
            troubled = None
        step = min(1.0, 4 / max(count + 4 - _PLAIN_PASSES, 1))
        pressure = heating.moved(pressure + step * (following - pressure))
    # At the very edge of a pinch or of choking, the passes alternate between reaching a node and not.
    if troubled or change <= _ROUGHLY_SETTLED:
        return troubled or solution
    return FAILED


def _pass(passage: Passage, heating: Heating, pressure: Array, lowest: float) -> tuple[Solution, bool]:
    enthalpy = heating.enthalpy(pressure)
    bulk = passage.feed.bulk(pressure, enthalpy)
    hydraulics = Hydraulics.of(passage, bulk, pressure, enthalpy, heating.heat_flux)
    heated = heating.heat(enthalpy, bulk, hydraulics)
    placed = len(heated.position)
    following, collapsed = pressure.copy(), np.zeros(0, dtype=bool)
    if placed:
        following[:placed], collapsed = hydraulics.balanced(heated.position, lowest)
    unknown = np.isnan(bulk.temperature + hydraulics.gradient + hydraulics.momentum)
    firsts = {Stop.NO_PROPERTIES: _first(unknown), Stop.CHOKED: _first(collapsed), heated.stop: placed}
    stop = min(firsts, key=lambda cause: firsts[cause])
    reached = int(firsts[stop])
    if stop is Stop.NO_PROPERTIES:
        following[reached:] = pressure[reached:]
    elif stop and reached:
        following[reached:] = following[reached if stop is Stop.CHOKED else reached - 1]

    def at_obstacle(values: Array | None) -> float:
        return float(values[reached]) if values is not None and reached < len(values) else np.nan

    obstacle = Obstacle(*map(at_obstacle, (bulk.quality, bulk.temperature, heated.source, heated.position)))
    whole = Solution(heated.position, heated.heat_flux, enthalpy, pressure, following, heated.source, heated.several)
    solution = replace(whole.at(slice(reached)), stop=stop, obstacle=obstacle if stop else None)
    return solution, heated.is_settled


def _first(rows: Mask) -> float:
    return float(np.argmax(rows)) if rows.any() else np.inf
