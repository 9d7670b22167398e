"""Linear interpolation in a table whose last axis is searched many times for the same rows.

SciPy's would locate every axis again at each step of a heat balance, and importing it doubles the time of a command.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product

import numpy as np

from ebullio.arrays import Array, Values
from ebullio.rowwise import Cell, cell_at, picked

Place = tuple[Cell, Values]  # a cell of one axis, and how far along it


def locate(nodes: Array, values: Array) -> Place:
    """Beyond the nodes a value is held at the edge."""
    return cell_at(np.interp(values, nodes, np.arange(len(nodes), dtype=float)), len(nodes))


@dataclass(frozen=True)
class EvenAxis:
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
        """As the function of that name, with no search."""
        return cell_at((values - self.first) / self.step, self.count)


class Lines:
    """For each row, the line along the table's last axis that passes through its place on the other axes."""

    def __init__(self, table: Array, places: Sequence[Place]) -> None:
        self.table, self.places = table, places
        strides, self.corners = _layout(table.shape)
        self.first: Cell = 0
        for (cell, _), stride in zip(places, strides, strict=False):
            self.first = self.first + cell * stride

    def at_node(self, node: Cell) -> Array:
        return self._blended(self.first + node, self.corners[::2], self.places)

    def at(self, cell: Cell, along: Values) -> Array:
        return self._blended(self.first + cell, self.corners, (*self.places, (cell, along)))

    def nearest(self, cell: Cell, along: Values) -> Cell:
        """The node, counted through the flattened table."""
        corner: Cell = 0
        for _, share in (*self.places, (cell, along)):
            corner = 2 * corner + (share > 0.5)
        return self.first + cell + picked(self.corners, corner)

    def _blended(self, first: Cell, corners: Array, places: Sequence[Place]) -> Array:
        """Each axis in turn, from the last, halves the values."""
        if isinstance(first, int):
            values = self.table.ravel()[first:][corners].tolist()
        else:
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
