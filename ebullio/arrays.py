"""Array types shared by the whole package. Numbers are SI, in float64."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = np.ndarray
Mask: TypeAlias = NDArray[np.bool_]
Values: TypeAlias = Array | float
Where: TypeAlias = Array | bool | np.bool_  # some rows, or all or none of them
Rows: TypeAlias = Array | slice

GRAVITY = 9.80665
MANY_ROWS = 1000  # from so many on, it pays to look first for a way to skip some work


@dataclass(frozen=True)
class Labels:
    """A text column as its distinct names and a code for each row. An empty name is a missing value."""

    names: tuple[str, ...]
    codes: Array

    @classmethod
    def constant(cls, name: str, size: int) -> "Labels":
        """A column with the same text in every row."""
        return cls((name,), np.zeros(size, np.int8))

    @classmethod
    def of(cls, texts: Iterable[object]) -> "Labels":
        """A column of these texts, coded in order of first appearance. What is not text counts as missing."""
        found: dict[str, int] = {}
        codes = [found.setdefault(text if isinstance(text, str) else "", len(found)) for text in texts]
        return cls(tuple(found), np.array(codes, dtype=np.intp))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, rows: Rows) -> "Labels":
        return Labels(self.names, self.codes[rows])

    def map(self, function: Callable[[str], float | str]) -> Array:
        """Apply a function once to each distinct name, and spread the results over the rows."""
        if len(self.names) == 1:
            return np.full(len(self.codes), function(self.names[0]))
        return np.array([function(name) for name in self.names])[self.codes]

    def equals(self, text: str) -> Mask:
        """The rows that hold this text."""
        return self.map(lambda name: name == text)

    def texts(self) -> Array:
        """Each row's text, as an array of objects."""
        if len(self.names) == 1:
            texts = np.empty(len(self.codes), dtype=object)
            texts.fill(self.names[0])
            return texts
        return np.array(self.names, dtype=object)[self.codes]

    def in_order(self) -> "Labels":
        """The same column with its names sorted, c2 before c10, so that no code depends on the order of the rows."""
        if len(self.names) == 1:
            return self
        names = sorted(set(self.names), key=_natural_key)
        places = {name: place for place, name in enumerate(names)}
        return Labels(tuple(names), np.array([places[name] for name in self.names], dtype=np.intp)[self.codes])


def _natural_key(text: str) -> tuple[list[tuple[int, str]], str]:
    """A key that compares runs of digits as numbers. The text itself decides between c01 and c1."""
    parts = re.split("([0-9]+)", text)
    parts[1::2] = [digits.lstrip("0") for digits in parts[1::2]]
    return [(len(part) if place % 2 else 0, part) for place, part in enumerate(parts)], text


Column: TypeAlias = Array | Labels
Columns: TypeAlias = Mapping[str, Column]
"""A table's known columns by name, all of one length."""


def numbers_in(columns: Columns, name: str, absent: Array | None = None) -> Array:
    """A column that holds numbers, or `absent` if that is given and the column is not there."""
    values = columns[name] if absent is None else columns.get(name, absent)
    assert not isinstance(values, Labels), name
    return values


def labels_in(columns: Columns, name: str) -> Labels:
    """A column that holds text; empty text if it is not there."""
    values = columns[name] if name in columns else Labels.constant("", length(columns))
    assert isinstance(values, Labels), name
    return values


def take(columns: Columns, rows: Rows) -> dict[str, Column]:
    """Some rows of every column."""
    return {name: values[rows] for name, values in columns.items()}


def sort_key(values: Column) -> Array:
    """Numbers that sort as the column does: its own, or for text the rank of each row's name."""
    return values.in_order().codes if isinstance(values, Labels) else values


def length(columns: Columns) -> int:
    """The number of rows."""
    return len(next(iter(columns.values())))


def outside(values: Values, low: float, high: float) -> Where:
    """The rows beyond a range, or just False: for a long array, its extremes settle that faster."""
    if isinstance(values, Array) and values.size >= MANY_ROWS and low <= values.min() and values.max() <= high:
        return False
    return (values < low) | (values > high)


def first_that_holds(cases: Sequence[tuple[Where, int]], otherwise: int | Array) -> Array:
    """As `np.select` for small codes, at a fifth of its cost: arithmetic on bytes has no branches to mispredict."""
    codes = np.asarray(otherwise, dtype=np.int8)
    for where, code in reversed(cases):
        codes = codes + (code - codes) * where
    return codes


def rows_by_group(numbers: Array) -> list[Array]:
    """The rows that have each number, from the lowest number to the highest."""
    order = np.argsort(numbers, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1)


def ranges_by_group(groups: Array, values: Array) -> Array:
    """For each row, the greatest less the least of the values in its group. The groups are numbered from 0."""
    high = np.full(groups.max() + 1, -np.inf)
    low = np.full(groups.max() + 1, np.inf)
    np.maximum.at(high, groups, values)
    np.minimum.at(low, groups, values)
    return (high - low)[groups]
