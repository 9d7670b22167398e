"""Linear interpolation in tables, for an array of rows or a single point.

It takes two steps. A value is first located on an axis, which gives its place: a cell, and how far along that cell it
lies. Any number of quantities are then read at that place: by `Curve` on one axis, by `bilinear` on two, and by `Lines`
on more. SciPy would locate every axis again for each quantity and each step of a heat balance, and importing it doubles
the time of a command.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product
from typing import cast

import numpy as np
from numpy.typing import NDArray

from ebullio.arrays import Array, Values
from ebullio.rowwise import either, greater, lesser

Cell = NDArray[np.intp] | int  # the index of a cell, for each row or for a single point
Place = tuple[Cell, Values]  # a cell of one axis, and how far along it


def cell_at(position: Values, nodes: int) -> Place:
    """Return the place of a position among nodes at 0, 1, 2…

    Beyond the nodes it is held at the edge. A NaN lies NaN along the last cell.
    """
    if isinstance(position, Array):
        held = position.clip(0.0, nodes - 1.0)
        start = np.floor(np.fmin(held, nodes - 2.0))
        held -= start
        return start.astype(np.intp), held
    position = float(position)
    if position <= 0:
        return 0, 0.0
    cell = int(position) if position < nodes - 2 else nodes - 2
    return cell, 1.0 if position > nodes - 1 else position - cell


def picked(table: Array, cell: Cell) -> Array:
    """Return `table[cell]`, by whichever way is quicker for an array or a single point."""
    return table.take(cell) if isinstance(cell, Array) else table[cell]


def locate(nodes: Array, values: Array) -> Place:
    """Return the values' places among rising nodes. Beyond the nodes a value is held at the edge."""
    return cell_at(np.interp(values, nodes, np.arange(len(nodes), dtype=float)), len(nodes))


@dataclass(frozen=True)
class EvenAxis:
    """Evenly spaced nodes, among which a value is located without a search."""

    first: float
    last: float
    count: int

    @cached_property
    def step(self) -> float:
        return (self.last - self.first) / (self.count - 1)

    @property
    def nodes(self) -> Array:
        return np.linspace(self.first, self.last, self.count)

    def locate(self, values: Values) -> Place:
        """Return the values' places. Beyond the nodes a value is held at the edge."""
        return cell_at((values - self.first) / self.step, self.count)


def locate_even(nodes: Array, values: Array) -> tuple[Array, Array]:
    """Return the values' places among evenly spaced nodes. Unlike `locate`, it lets the outer cells run straight on.

    A NaN lies NaN along the first cell.
    """
    position = (values - nodes[0]) / (nodes[1] - nodes[0])
    cell = np.fmin(np.fmax(position, 0), len(nodes) - 2).astype(np.intp)
    return cell, position - cell


def crowded_at_ends(count: int) -> Array:
    """Return nodes from 0 to 1 that lie closest at the ends, where a trace of one component bends a curve most."""
    return 0.5 - 0.5 * np.cos(np.linspace(0, np.pi, count))


def locate_crowded(fractions: Array, count: int) -> tuple[Array, Array]:
    """Return the places among the nodes of `crowded_at_ends`. A fraction beyond 0 or 1 counts as that end."""
    fractions, nodes = np.clip(fractions, 0.0, 1.0), crowded_at_ends(count)
    cell, _ = locate_even(np.linspace(0, np.pi, count), np.arccos(1 - 2 * fractions))
    return cell, (fractions - nodes.take(cell)) / np.diff(nodes).take(cell)


class Curve:
    """One quantity along one axis. Every property of a pure fluid is read through this, so it is built for speed."""

    def __init__(self, values: Array) -> None:
        # A node's value and its step to the next, as one complex number, so that one look-up fetches both.
        self._cells = np.column_stack([values[:-1], np.diff(values)]).astype(float).view(complex).ravel()

    def at(self, cell: Cell, along: Values) -> Array:
        """Return the value at a place on the axis."""
        if isinstance(cell, int):
            pair = self._cells.item(cell)
            return np.float64(pair.imag * along + pair.real)  # type: ignore[return-value]
        pairs = self._cells.take(cell)
        values = pairs.imag * along
        values += pairs.real
        return values


def bilinear(table: Array, rows: tuple[Array, Array], columns: tuple[Array, Array]) -> Array:
    """Return the values at places on a table's last two axes. Leading axes, as of several properties, are kept."""
    (row, up), (column, across), width = rows, columns, table.shape[-1]
    flat, corner = table.reshape(*table.shape[:-2], -1), row * width + column

    def along_row(start: Array) -> Array:
        left = flat.take(start, axis=-1)
        return left + across * (flat.take(start + 1, axis=-1) - left)

    lower = along_row(corner)
    return lower + up * (along_row(corner + width) - lower)


class Lines:
    """For each row, the line along a table's last axis that passes through its place on the other axes.

    A search along the last axis thus locates the others only once.
    """

    def __init__(self, table: Array, places: Sequence[Place]) -> None:
        self.table, self.places = table, places
        strides, self.corners = _layout(table.shape)
        self.first: Cell = 0
        for (cell, _), stride in zip(places, strides, strict=False):
            self.first = self.first + cell * stride

    def at_node(self, node: Cell) -> Array:
        """Return each line's value at a node of the last axis."""
        return self._blended(self.first + node, self.corners[::2], self.places)

    def at(self, cell: Cell, along: Values) -> Array:
        """Return each line's value at a place on the last axis."""
        return self._blended(self.first + cell, self.corners, (*self.places, (cell, along)))

    def nearest(self, cell: Cell, along: Values) -> Cell:
        """Return the node nearest to a place on each line, as an index into the flattened table."""
        corner: Cell = 0
        for _, share in (*self.places, (cell, along)):
            corner = 2 * corner + (share > 0.5)
        return self.first + cell + picked(self.corners, corner)

    def _blended(self, first: Cell, corners: Array, places: Sequence[Place]) -> Array:
        """Each axis in turn, from the last, halves the values."""
        if isinstance(first, int):
            values = self.table.ravel()[first:][corners].tolist()
            for _, along in reversed(places):
                pairs = iter(values)
                values = [start + (next(pairs) - start) * along for start in pairs]
            return values[0]
        values = [self.table.ravel()[corner:].take(first) for corner in corners]
        count = len(values)
        for _, along in reversed(places):
            count //= 2
            for index in range(count):
                start, value = values[2 * index], values[2 * index + 1]
                value -= start  # in place, which spares three new arrays
                value *= along
                value += start
                values[index] = value
        return values[0]


@cache
def _layout(shape: tuple[int, ...]) -> tuple[list[int], Array]:
    """In the flattened table: the stride of each axis, and a cell's corners, with the last axis changing fastest."""
    strides = [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]
    return strides, np.dot(list(product((0, 1), repeat=len(shape))), strides)


def extrapolated(values: Array, nodes: Array, results: Array, slopes: Array) -> Array:
    """Return what `np.interp` does, but go on beyond the nodes at the first and the last of the `slopes`."""
    below, above = np.minimum(values - nodes[0], 0.0), np.maximum(values - nodes[-1], 0.0)
    return np.interp(values, nodes, results) + slopes[0] * below + slopes[-1] * above


def bridged(values: Array) -> Array:
    """Return evenly spaced values with each gap filled: straight across, and level at the ends. Zeros if all lack."""
    known = np.flatnonzero(np.isfinite(values))
    return np.interp(np.arange(len(values)), known, values[known]) if len(known) else np.zeros(len(values))


def smoothstep(values: Values, start: float, end: float) -> Array:
    """0 up to the start and 1 from the end, with no kink between. The end may be the lower."""
    share = lesser(greater(cast(Array, (values - start) / (end - start)), 0.0), 1.0)
    return share * share * (3 - 2 * share)


def geometric(first: Array, second: Array, share: Values) -> Array:
    """From the first value to the second by equal factors. One that has no share may be NaN."""
    return either(share <= 0, first, either(share >= 1, second, first * (second / first) ** share))
