"""Pairing the values of labelled arrays: pandas objects by their index, DataArrays by dimension and coordinate."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ebullio.arrays import Array
from ebullio.errors import InputError
from ebullio.tables.frames.containers import contents, is_data_array, is_data_frame, is_series
from ebullio.tables.units.carried import unit_name

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

# The axes of pandas have no names that must match, so they count from the end, as NumPy's do.
_LAST, _BEFORE_LAST = -1, -2
_BY_POSITION = "To pair the values by position, give plain arrays with .to_numpy()"


class Axis(NamedTuple):
    """One dimension of a labelled input."""

    owner: str  # the input that has it
    name: Hashable
    size: int
    labels: "pd.Index | None"
    unit: str = ""


Axes = tuple[Axis, ...]


@dataclass(frozen=True)
class Grid:
    """The axes that some labelled inputs span together."""

    axes: Axes
    inputs: Mapping[Hashable, Axes]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(axis.size for axis in self.axes)

    @property
    def reordered(self) -> list[str]:
        """The inputs whose labels are not in the grid's order."""
        final = {axis.name: axis for axis in self.axes}
        moved = (axis.owner for axes in self.inputs.values() for axis in axes if not _same(axis, final[axis.name]))
        return list(dict.fromkeys(moved))

    @property
    def index(self) -> "pd.Index | None":
        """The labels of the flattened grid."""
        import pandas as pd

        if len(self.axes) < 2:
            return self.axes[0].labels if self.axes else None
        levels = [pd.RangeIndex(a.size) if a.labels is None else a.labels.to_flat_index() for a in self.axes]
        return pd.MultiIndex.from_product(levels, names=[axis.name for axis in self.axes])

    def positions(self, key: Hashable) -> Array | None:
        """Return each point's place in an input's flattened values, or −1; None if they are in place already."""
        own = {axis.name: axis for axis in self.inputs[key]}
        if list(own) == [axis.name for axis in self.axes] and all(_same(own[a.name], a) for a in self.axes):
            return None
        places, stride = np.zeros((1,) * len(self.axes), dtype=np.intp), math.prod(a.size for a in own.values())
        final = {axis.name: axis for axis in self.axes}
        for name, axis in own.items():
            stride //= max(axis.size, 1)
            shape = [other.size if other.name == name else 1 for other in self.axes]
            places = places + stride * _places(axis, final[name]).reshape(shape)
        return places


def axes_of(owner: str, value: object) -> Axes:
    """Return the axes of a Series, DataFrame or DataArray; none for any other value. `owner` names it in errors."""
    if is_series(value):
        return (Axis(owner, _LAST, len(value), value.index),)
    if is_data_frame(value):
        return Axis(owner, _BEFORE_LAST, len(value), value.index), Axis(owner, _LAST, value.shape[1], value.columns)
    if is_data_array(value):
        return tuple(_dimension(owner, value, name) for name in value.dims)
    return ()


def common_grid(inputs: Mapping[Hashable, Axes], gaps: bool = False) -> Grid:
    """Return the grid that some inputs span together, or raise InputError if their labels cannot be paired.

    With `gaps`, a Series may lack labels that another has, as when pandas makes a table of them.
    """
    inputs = _with_dimension_names({key: axes for key, axes in inputs.items() if axes})
    shared: dict[Hashable, list[Axis]] = {}
    for axis in (axis for axes in inputs.values() for axis in axes):
        shared.setdefault(axis.name, []).append(axis)
    # An input that spans every dimension gives their order, as it would in NumPy.
    complete = ([axis.name for axis in axes] for axes in inputs.values() if len(axes) == len(shared))
    order = next(complete, list(shared))
    return Grid(tuple(_joined(shared[name], gaps and order == [_LAST]) for name in order), inputs)


def _dimension(owner: str, array: "xr.DataArray", name: Hashable) -> Axis:
    import pandas as pd

    if name not in array.coords:
        return Axis(owner, name, array.sizes[name], None)
    values, unit = contents(array.coords[name])
    if unit is None:
        return Axis(owner, name, array.sizes[name], array.coords[name].to_index())
    return Axis(owner, name, array.sizes[name], pd.Index(np.asarray(values), name=name), unit_name(unit))


def _with_dimension_names(inputs: dict[Hashable, Axes]) -> dict[Hashable, Axes]:
    """Beside DataArrays, an index is the dimension of its name, or the only one there is."""
    every = (axis.name for axes in inputs.values() for axis in axes)
    dimensions = list(dict.fromkeys(name for name in every if name not in (_LAST, _BEFORE_LAST)))

    def named(axis: Axis, alone: bool) -> Axis:
        if axis.name in dimensions or axis.labels is None:
            return axis
        if axis.labels.name in dimensions:
            return axis._replace(name=axis.labels.name)
        if alone and len(dimensions) == 1 and axis.labels.name is None:
            return axis._replace(name=dimensions[0])
        raise InputError(
            f"the index of {axis.owner} is none of the dimensions {', '.join(map(str, dimensions))}: "
            "name it after one with .rename_axis(), or make it a dimension of its own with .to_xarray()"
        )

    if not dimensions:
        return inputs
    return {key: tuple(named(axis, len(axes) == 1) for axis in axes) for key, axes in inputs.items()}


def _joined(axes: list[Axis], gaps: bool) -> Axis:
    first = next((axis for axis in axes if axis.labels is not None), axes[0])
    joined = first
    for axis in axes:
        along = "" if axis.name in (_LAST, _BEFORE_LAST) else f" along {axis.name!r}"
        start = f"{first.owner} and {axis.owner} cannot be aligned{along}"
        if axis.labels is None or first.labels is None or joined.labels is None:
            if axis.size != first.size:
                raise InputError(f"{start}: they have {first.size} and {axis.size} values")
        elif axis.unit and first.unit and axis.unit != first.unit:
            raise InputError(f"{start}: their coordinates are in {first.unit} and in {axis.unit}")
        elif not axis.labels.equals(first.labels):
            if not (axis.labels.is_unique and first.labels.is_unique):
                raise InputError(f"{start}: their labels differ, and some are repeated. {_BY_POSITION}")
            try:
                union = joined.labels.union(axis.labels)
                lone = [*first.labels.difference(axis.labels)[:1], *axis.labels.difference(first.labels)[:1]]
            except (TypeError, ValueError, NotImplementedError) as error:
                raise InputError(f"{start}: their labels are of different kinds. {_BY_POSITION}") from error
            if lone and not gaps:
                raise InputError(f"{start}: only one of them has the label {lone[0]}. {_BY_POSITION}")
            if not along:  # pandas sorts labels that differ, where xarray keeps the order of the first
                joined = first._replace(size=len(union), labels=union)
    return joined


def _same(axis: Axis, final: Axis) -> bool:
    return axis.labels is None or final.labels is None or axis.labels.equals(final.labels)


def _places(axis: Axis, final: Axis) -> Array:
    if axis.labels is None or final.labels is None or _same(axis, final):
        return np.arange(axis.size)
    return axis.labels.get_indexer(final.labels)
