"""The critical heat flux of water at a local quality, as a grid distilled from `builtin_chf`.

Its axes and its value, q/(r √(ρ_l σ)), are the same for a fluid and for its similar water, so it serves any fluid
with no property of water. Stored models depend on it: a new grid needs a new format version, and the old grid kept.
"""

from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ebullio.arrays import MANY_ROWS, Array, Values
from ebullio.physics.interpolation import EvenAxis, Lines, Place
from ebullio.physics.state import Duct
from ebullio.rowwise import Cell, picked

FILE = Path(__file__).with_name("burnout_grid.npz")
DENSITY = EvenAxis(-0.35, 2.35, 19)  # ln ln(ρ_l/ρ_v)
FLOW = EvenAxis(-0.4, 8.4, 29)  # ln(G/√(ρ_l σ))
SIZE = EvenAxis(float(np.log(0.002)), float(np.log(0.032)), 5)  # ln D
QUALITY = EvenAxis(-0.5, 1.0, 31)


class Grid(NamedTuple):
    ln_value: Array  # it falls strictly with quality
    width: Array  # ln of the value over the low end of its interval


@cache
def shipped() -> Grid:
    with np.load(FILE, allow_pickle=False) as arrays:
        return Grid(arrays["ln_value"].astype(float), arrays["width"].astype(float))


class WaterLine:
    """For each row, the critical heat flux against quality."""

    def __init__(self, duct: Duct, grid: Grid) -> None:
        root = np.sqrt(duct.fluid.rho_l * duct.fluid.sigma)
        self.grid, self.scale = grid, duct.fluid.h_fg * root
        self.ln_density_ratio, self.flow, self.diameter = duct.ln_density_ratio, duct.mass_flux / root, duct.diameter
        self._is_one_tube = duct.size >= MANY_ROWS and not np.ptp(duct.diameter)
        self._found: tuple[list[Place], Lines] | None = None

    def _located(self) -> tuple[list[Place], Lines]:
        if self._found is None:
            table = self.grid.ln_value
            places = _places(self.ln_density_ratio, self.flow, self.diameter[0] if self._is_one_tube else self.diameter)
            if self._is_one_tube:  # as is usual; blending the grid for it first halves the work on each row
                cell, along = places[2]
                below, above = table[:, :, cell], table[:, :, cell + 1]
                self._found = places, Lines(below + along * (above - below), places[:2])
            else:
                self._found = places, Lines(table, places)
        return self._found

    def floor(self, quality: Values) -> tuple[float, float]:
        """From the rows' extremes alone: a heat flux below that of every row, and a width above every row's."""
        box = (*self._box, _span(QUALITY.locate(_ends(quality))))
        return float(self.scale.min() * np.exp(self.grid.ln_value[box].min())), float(self.grid.width[box].max())

    @cached_property
    def _box(self) -> list[slice]:
        return [_span(place) for place in _places(*map(_ends, (self.ln_density_ratio, self.flow, self.diameter)))]

    def heat_flux_at(self, quality: Values) -> Array:
        return self.scale * np.exp(self._located()[1].at(*QUALITY.locate(quality)))

    def at(self, quality: Array) -> tuple[Array, Array]:
        """The heat flux, and the width of its interval below it, which is that of the nearest node."""
        places, lines = self._located()
        place = QUALITY.locate(quality)
        nearest: Cell = 0
        for (cell, along), count in zip((*places, place), self.grid.width.shape, strict=True):
            nearest *= count
            nearest += cell + (along > 0.5)
        return self.scale * np.exp(lines.at(*place)), picked(self.grid.width.reshape(-1), nearest)

    def quality_at(self, heat_flux: Array) -> Array:
        """At which this heat flux is critical; beyond the grid, its end."""
        lines, target = self._located()[1], np.log(heat_flux / self.scale)
        low = np.zeros(np.shape(target), dtype=np.intp)
        for step in (16, 8, 4, 2, 1):
            trial = np.minimum(low + step, QUALITY.count - 2)
            low = low + (trial - low) * (lines.at_node(trial) > target)
        start, end = lines.at_node(low), lines.at_node(low + 1)
        return QUALITY.first + QUALITY.step * (low + np.clip((start - target) / (start - end), 0, 1))


def _ends(values: Values) -> Array:
    return np.array([np.min(values), np.max(values)])


def _span(ends: Place) -> slice:
    """The nodes around two places."""
    first, last = np.asarray(ends[0])
    return slice(first, last + 2)


def _places(ln_density_ratio: Array, flow: Array, diameter: Array) -> list[Place]:
    return [DENSITY.locate(np.log(ln_density_ratio)), FLOW.locate(np.log(flow)), SIZE.locate(np.log(diameter))]
