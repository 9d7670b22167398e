"""Operating points from keywords or from the command line's text: broadcast arrays, and sweeps."""

import math
import re
import warnings
from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ebullio.arrays import Array, Column, Labels
from ebullio.errors import DataWarning, InputError, suggest
from ebullio.tables.columns import unit_checks
from ebullio.tables.columns.quantities import COLUMNS, flag_of, is_column, unit_of
from ebullio.tables.frames.alignment import axes_of, common_grid
from ebullio.tables.frames.containers import in_si, is_masked_array, texts_of
from ebullio.tables.size_limits import MOST_SWEEP_POINTS, refuse_above
from ebullio.tables.units.numbers import Marks, quantity_value, split_number

Condition: TypeAlias = ArrayLike | None
"""A number in SI, text that may name a unit, a Pint quantity, or an array of these, with or without labels."""
_NUMERIC = frozenset(name for name, column in COLUMNS.items() if column.unit is not None)
_SWEEP = re.compile(r"([^:]+):([^:]+):\s*(\d{1,18})\s*(:?\s*log\b)?\s*([^:]*?)\s*(:\s*log)?")


class Layout(NamedTuple):
    """Where the rows of flat columns belong in the caller's arrays."""

    shape: tuple[int, ...]
    kept: Array | None = None  # of masked input, the flat positions that are not masked

    @property
    def size(self) -> int:
        """The number of rows in the flat columns."""
        return math.prod(self.shape) if self.kept is None else len(self.kept)


def broadcast(keywords: Mapping[str, Condition]) -> tuple[dict[str, Column], tuple[int, ...]]:
    """Flat columns, and the shape that the keywords broadcast to. Numbers are SI; text may name a unit."""
    columns, layout = unmasked_points(keywords)
    if layout.size < math.prod(layout.shape):
        masked = next(name for name, value in in_si_units(keywords).items() if np.ma.is_masked(value))
        raise InputError(f"{masked} is masked, and a value is needed here")
    return columns, layout.shape


def unmasked_points(keywords: Mapping[str, Condition]) -> tuple[dict[str, Column], Layout]:
    """As `broadcast`, less the points at which any keyword is masked."""
    return flattened(in_si_units(keywords), keywords)


def flattened(
    arrays: dict[str, str | float | Array], keywords: Mapping[str, Condition]
) -> tuple[dict[str, Column], Layout]:
    """Arrays in SI as flat columns, and their layout. `keywords` are the same as given, with any labels."""
    several = {name: value for name, value in arrays.items() if isinstance(value, np.ndarray)}
    layout = Layout(())
    if several:
        several = _aligned(several, keywords)
        arrays |= several
        layout = _layout(several)
    size = layout.size

    def column(value: str | float | Array) -> Column:
        if isinstance(value, str):
            return Labels.constant(value, size)
        if isinstance(value, float):
            return np.array((value,)) if size == 1 else np.broadcast_to(value, size)
        flat = np.broadcast_to(value, layout.shape).reshape(-1)
        if layout.kept is not None:
            flat = flat[layout.kept]
        return flat if flat.dtype.kind == "f" else Labels.of(flat.tolist())

    return {name: column(value) for name, value in arrays.items()}, layout


def in_si_units(keywords: Mapping[str, Condition]) -> dict[str, str | float | Array]:
    """Each keyword's value in SI, as one text, one number or an array. Those that are None are left out."""
    return {
        name: value if type(value) is float and name in _NUMERIC else _array(name, value)
        for name, value in keywords.items()
        if value is not None
    }


def _array(name: str, value: Condition) -> str | float | Array:
    if not is_column(name):
        raise InputError(f"unknown input {name!r}.{suggest(name, COLUMNS)}")
    unit = unit_of(name)
    if unit is None:
        return value if isinstance(value, str) else texts_of(value)
    if isinstance(value, (float, int)):
        return float(value)
    try:
        return quantity_value(value, unit)[0] if isinstance(value, str) else in_si(value, unit)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: {error}") from error


def _aligned(arrays: dict[str, Array], keywords: Mapping[str, Condition]) -> dict[str, Array]:
    """With those that came with labels in one order, and each dimension on an axis of its own."""
    labelled = {name: axes for name in arrays if (axes := axes_of(name, keywords[name]))}
    if len(labelled) < 2:
        return arrays
    grid = common_grid(dict(labelled.items()))
    if reordered := grid.reordered:
        for name, values in arrays.items():
            if name not in labelled and any(size > 1 for size in values.shape[-len(grid.axes) :]):
                raise InputError(
                    f"{name} has no labels, and those of {' and '.join(labelled)} are in different orders, so it "
                    f"could follow either. Give {name} labels too"
                )
        if next(iter(labelled)) in reordered:
            message = f"the labels of {' and '.join(labelled)} are in different orders: the result has them sorted"
            warnings.warn(message, DataWarning, stacklevel=4)
    places = {name: grid.positions(name) for name in labelled}
    return arrays | {name: arrays[name].ravel()[at] for name, at in places.items() if at is not None}


def _layout(arrays: dict[str, Array]) -> Layout:
    try:
        shape = np.broadcast_shapes(*{values.shape for values in arrays.values()})
    except ValueError:
        listed = ", ".join(f"{name} {values.shape}" for name, values in arrays.items() if values.ndim)
        raise InputError(f"these shapes do not broadcast: {listed}") from None
    masks = [np.broadcast_to(values.mask, shape) for values in arrays.values() if is_masked_array(values)]
    return Layout(shape, np.flatnonzero(~np.logical_or.reduce(masks)) if masks else None)


def from_options(
    options: Mapping[str, str], spelt: Mapping[str, str] | None = None, are_ranges: bool = False
) -> tuple[dict[str, Column], list[str]]:
    """Columns from text such as "1.2 bar" or "0.05:0.95:50", and the names swept. Sweeps form a grid.

    A range, as in "2:8 bar", is a sweep of its two ends.
    """
    flags = {name: flag_of(name) for name in options} | dict(spelt or {})
    values: dict[str, str | float | Array] = {}
    bare = []
    for name, text in options.items():
        unit = unit_of(name)
        try:
            values[name], named = (text, True) if unit is None else parse_value(text + ":2" * are_ranges, unit)
        except InputError as error:
            raise InputError(f"{flags[name]} {text!r}: {error}") from error
        if not named and name in COLUMNS:
            bare.append(name)
    swept = [name for name, value in values.items() if isinstance(value, np.ndarray)]
    refuse_above(math.prod(np.size(values[name]) for name in swept), MOST_SWEEP_POINTS, "the sweep", "points")
    values |= dict(zip(swept, np.meshgrid(*(values[name] for name in swept), indexing="ij", sparse=True), strict=True))
    columns, _ = broadcast(values)
    for name in bare:
        unit_checks.refuse_bare(name, columns, f"{flags[name]} {options[name]}", f"{options[name]} UNIT")
    return columns, swept


def parse_value(text: str, unit: str) -> tuple[float | Array, bool]:
    """A number or a sweep in SI, and whether it named a unit."""
    if ":" not in text:
        return quantity_value(text, unit)
    match = _SWEEP.fullmatch(text.strip())
    if not match or int(match[3]) < 2:
        raise InputError(
            'a sweep is START:STOP:POINTS with at least 2 points, as in "10:100:50 kW/m2" or "1e3:1e6:50:log"'
        )
    refuse_above(int(match[3]), MOST_SWEEP_POINTS, "the sweep", "points")
    ends = [split_number(end, Marks()) for end in (match[1], match[2])]
    common = match[5] or ends[1][1] or ends[0][1]
    start, stop = (quantity_value(f"{number!r} {own or common}", unit)[0] for number, own in ends)
    if not (match[4] or match[6]):
        return np.linspace(start, stop, int(match[3])), bool(common)
    if min(start, stop) <= 0:
        raise InputError("a logarithmic sweep needs ends above zero")
    return np.geomspace(start, stop, int(match[3])), bool(common)
