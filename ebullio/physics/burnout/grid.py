"""The critical heat flux of water at a local quality, as a grid distilled from `builtin_chf`.

Its axes and its value, q/(r √(ρ_l σ)), are the same for a fluid and for its similar water, so it serves any fluid
with no property of water. Stored models depend on it: a new grid needs a new format version, and the old grid kept.
"""

from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ebullio.arrays import MANY_ROWS, Array, Values, Where, outside
from ebullio.interpolation import EvenAxis, Lines, Place, picked
from ebullio.physics.state import Duct
from ebullio.rowwise import any_row

FILE = Path(__file__).with_name("grid.npz")
DENSITY = EvenAxis(-0.35, 2.35, 19)  # ln ln(ρ_l/ρ_v)
FLOW = EvenAxis(-0.4, 8.4, 29)  # ln(G/√(ρ_l σ))
SIZE = EvenAxis(float(np.log(0.002)), float(np.log(0.032)), 5)  # ln D
QUALITY = EvenAxis(-0.5, 1.0, 31)


class Grid(NamedTuple):
    """The stored arrays. The first two run along DENSITY, FLOW, SIZE and QUALITY."""

    ln_value: Array  # it falls strictly with quality
    width: Array  # ln of the value over the low end of its interval
    densities: Array  # the least and the greatest ρ_l/ρ_v that were measured
    flows: Array  # for each cell of DENSITY, the same for G/√(ρ_l σ)


@cache
def shipped() -> Grid:
    """The grid that comes with ebullio, read once."""
    with np.load(FILE, allow_pickle=False) as arrays:
        return Grid(*(arrays[name].astype(float) for name in Grid._fields))


class WaterLine:
    """For each row, the critical heat flux against quality."""

    def __init__(self, duct: Duct, grid: Grid) -> None:
        fluid = duct.fluid
        root = (fluid.rho_l * fluid.sigma) ** 0.5
        self.grid, self.scale, self.size = grid, fluid.h_fg * root, duct.size
        self.ln_density_ratio, self.flow, self.diameter = duct.ln_density_ratio, duct.mass_flux / root, duct.diameter
        self.density_ratio = duct.density_ratio
        self._found: tuple[Lines, Array] | None = None

    def _lines(self) -> tuple[Lines, Array]:
        """With the widths at the nodes of their table."""
        if self._found is None:
            if self.size < MANY_ROWS or np.ptp(self.diameter):
                places = _places(self.ln_density_ratio, self.flow, self.diameter)
                self._found = Lines(self.grid.ln_value, places), self.grid.width
            else:  # one tube, as is usual: blending the grid for it first halves the work on each row
                *places, (cell, along) = _places(self.ln_density_ratio, self.flow, self.diameter[0])
                below, above = self.grid.ln_value[:, :, cell], self.grid.ln_value[:, :, cell + 1]
                widths = np.ascontiguousarray(self.grid.width[:, :, cell + (along > 0.5)])
                self._found = Lines(below + along * (above - below), places), widths
        return self._found

    def floor(self, quality: Values) -> tuple[float, float]:
        """From the rows' extremes alone: a heat flux below that of every row, and a width above every row's."""
        box = (*self._box, _span(QUALITY.locate(_ends(quality))))
        return float(self.scale.min() * np.exp(self.grid.ln_value[box].min())), float(self.grid.width[box].max())

    @cached_property
    def _box(self) -> list[slice]:
        return [_span(place) for place in _places(*map(_ends, (self.ln_density_ratio, self.flow, self.diameter)))]

    def is_unmeasured(self) -> Where:
        """The rows whose pressure or flow lies outside water's measurements."""
        densities, flows, cell = self.grid.densities, self.grid.flows, self._lines()[0].places[0][0]
        slowest, fastest = picked(flows[0], cell), picked(flows[1], cell)
        return outside(self.density_ratio, densities[0], densities[1]) | (self.flow < slowest) | (self.flow > fastest)

    def heat_flux_at(self, quality: Values) -> Array:
        """The critical heat flux at a quality, in W/m²."""
        return self.scale * np.exp(self._lines()[0].at(*QUALITY.locate(quality)))

    def at(self, quality: Array) -> tuple[Array, Array]:
        """The heat flux, and the width of its interval below it, which is that of the nearest node."""
        lines, widths = self._lines()
        cell, along = QUALITY.locate(quality)
        return self.scale * np.exp(lines.at(cell, along)), picked(widths.ravel(), lines.nearest(cell, along))

    def quality_at(self, heat_flux: Array) -> Array:
        """The quality at which this heat flux is critical; beyond the grid, its end."""
        lines, target = self._lines()[0], np.log(heat_flux / self.scale)
        low = np.zeros(np.shape(target), dtype=np.intp)
        for step in (16, 8, 4, 2, 1):
            trial = np.minimum(low + step, QUALITY.count - 2)
            low = low + (trial - low) * (lines.at_node(trial) > target)
        start, end = lines.at_node(low), lines.at_node(low + 1)
        return QUALITY.first + QUALITY.step * (low + np.clip((start - target) / (start - end), 0, 1))


def may_be_unmeasured(duct: Duct, grid: Grid) -> bool:
    """False if the extremes of a long block show that every row lies within water's measurements."""
    (lightest, densest), least, most = grid.densities, duct.density_ratio.min(), duct.density_ratio.max()
    if not lightest <= least <= most <= densest:
        return True
    first, last = (DENSITY.locate(np.log(np.log(ratio)))[0] for ratio in (least, most))
    slowest, fastest = grid.flows[:, first : last + 2]
    flow_squared = duct.mass_flux**2 / (duct.fluid.rho_l * duct.fluid.sigma)
    return any_row(outside(flow_squared, slowest.max() ** 2, fastest.min() ** 2))


def _ends(values: Values) -> Array:
    return np.array([np.min(values), np.max(values)])


def _span(ends: Place) -> slice:
    """The nodes around two places."""
    first, last = np.asarray(ends[0])
    return slice(first, last + 2)


def _places(ln_density_ratio: Array, flow: Array, diameter: Array) -> list[Place]:
    return [DENSITY.locate(np.log(ln_density_ratio)), FLOW.locate(np.log(flow)), SIZE.locate(np.log(diameter))]
