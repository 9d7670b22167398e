"""Linear interpolation in a table whose last axis is searched many times for the same rows.

SciPy's would locate every axis again at each step of a heat balance, and importing it doubles the time of a command.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ebullio.arrays import Array, Values
from ebullio.rowwise import Cell, cell_at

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
        self.cells, self.alongs = table.reshape(-1), [along for _, along in places]
        self.first: Cell = 0
        self.corners = [0]  # counted from the first, with the last of the axes changing fastest
        for axis, (cell, _) in enumerate(places):
            stride = math.prod(table.shape[axis + 1 :])
            self.first = self.first + cell * stride
            self.corners = [corner + step for corner in self.corners for step in (0, stride)]

    def at_node(self, node: Cell) -> Array:
        first = self.first + node
        if isinstance(first, int):
            values = [self.cells.item(first + corner) for corner in self.corners]
        else:
            values = [self.cells[corner:].take(first) for corner in self.corners]
        for along in reversed(self.alongs):
            values = [_between(values[low], values[low + 1], along) for low in range(0, len(values), 2)]
        return values[0]

    def at(self, cell: Cell, along: Values) -> Array:
        return _between(self.at_node(cell), self.at_node(cell + 1), along)


def _between(start: Array, end: Array, along: Values) -> Array:
    """It uses up `end`, which spares three new arrays."""
    end -= start
    end *= along
    end += start
    return end
