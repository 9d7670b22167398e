"""The values inside one object from a Python caller, apart from its labels, its unit and its mask.

A type is tested without importing its library, so pandas, Pint, xarray, polars and Arrow cost nothing until used.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeGuard, cast

import numpy as np

from ebullio.arrays import Array, Mask
from ebullio.errors import InputError
from ebullio.tables.units.carried import CarriedUnit, is_a, is_quantity, to_si
from ebullio.tables.units.conversion import Conversion
from ebullio.tables.units.numbers import quantity_value

if TYPE_CHECKING:
    import pandas as pd
    import pint
    import polars as pl
    import pyarrow as pa
    import xarray as xr
    from pandas.api.extensions import ExtensionArray

_NUMBERS = (float, int, np.floating, np.integer)
_PLAIN = (*_NUMBERS, str, type(None))


class Contents(NamedTuple):
    """An object's bare values, and the unit that it carried, if any."""

    values: object  # a scalar, a list, a NumPy array or a pandas array
    unit: "CarriedUnit | None" = None


def is_series(value: object) -> "TypeGuard[pd.Series]":
    """Whether the value is a pandas Series."""
    return is_a(value, "pandas", "Series")


def is_data_frame(value: object) -> "TypeGuard[pd.DataFrame]":
    """Whether the value is a pandas DataFrame, and not one of polars."""
    return is_a(value, "pandas", "DataFrame")


def is_data_array(value: object) -> "TypeGuard[xr.DataArray]":
    """Whether the value is an xarray DataArray."""
    return is_a(value, "xarray", "DataArray")


def is_pandas_array(value: object) -> "TypeGuard[ExtensionArray]":
    """Whether the value is one of pandas' own arrays, which may hold NA or a unit."""
    return is_a(value, "pandas.api.extensions", "ExtensionArray")


def is_masked_array(value: object) -> "TypeGuard[np.ma.MaskedArray]":
    """Whether the value is a NumPy masked array."""
    return is_a(value, "numpy.ma", "MaskedArray")


def contents(value: object) -> Contents:
    """Return an object's values without their labels, and with their unit set apart, which `np.asarray` would lose."""
    if isinstance(value, Contents):
        return value
    if is_quantity(value):
        return Contents(contents(value.magnitude).values, value)
    if is_a(value, "xarray", "DataArray", "Variable"):
        return _from_xarray(cast("xr.DataArray", value))
    if is_a(value, "pandas", "Series", "Index") and not is_a(value, "pandas", "MultiIndex"):
        series = cast("pd.Series", value)
        return contents(series.values if isinstance(series.dtype, np.dtype) else series.array)
    if is_data_frame(value):
        plain = all(isinstance(dtype, np.dtype) for dtype in value.dtypes)
        return Contents((value if plain else value.astype(object)).to_numpy())
    if is_a(value, "pint_pandas", "PintArray"):
        return contents(cast("pint.Quantity", value).quantity)
    if is_a(value, "polars", "Series"):
        return Contents(_from_polars(cast("pl.Series", value)))
    if is_a(value, "pyarrow", "Array", "ChunkedArray"):
        return Contents(_from_arrow(value))
    if is_a(value, "pyarrow", "Scalar"):
        return Contents(cast("pa.Scalar", value).as_py())
    if isinstance(value, np.ndarray):
        return _from_numpy(value)
    return Contents(list(value) if isinstance(value, tuple | range) else value)


def carried_unit(value: object) -> "CarriedUnit | None":
    """Return an object's own unit, or the first that one of its cells has, or None."""
    values, unit = contents(value)
    if unit is None:
        units = (carried_unit(cell) for cell in _objects_in(values))
        return next((found for found in units if found is not None), None)
    return unit


def mask_of(values: object) -> Mask | None:
    """Return the mask of the `values` of some contents; None if they cannot have one."""
    if is_masked_array(values):
        return np.ma.getmaskarray(values)
    if any(map(is_masked_array, cells := _objects_in(values))):
        return np.array([cell is np.ma.masked for cell in cells])
    return None


def in_si(value: object, target: str) -> Array:
    """Return floats in the SI unit `target`, masked where the value is. Bare numbers are in that unit already."""
    values, unit = contents(value)
    if unit is None or carried_unit(values) is not None:
        return _floats(values, target)
    return np.asanyarray(to_si(unit, target)(_floats(values, "")))


def texts_of(value: object) -> Array:
    """Return an array of Python objects for an input that is text, masked where the value is."""
    values = contents(value).values
    texts, mask = np.asarray(values, dtype=object), mask_of(values)
    return texts if mask is None else np.ma.array(texts, mask=mask)


def _from_xarray(array: "xr.DataArray") -> Contents:
    values, unit = contents(array.data if is_quantity(array.data) else array.values)
    stated = array.attrs.get("units", array.attrs.get("unit"))
    if unit is not None or stated is None:
        return Contents(values, unit)
    return Contents(values, 1.0 * stated if is_a(stated, "pint", "Unit") else str(stated).strip() or None)


def _from_numpy(array: Array) -> Contents:
    # Other libraries of units derive from ndarray.
    unit = getattr(array, "unit", getattr(array, "units", None))
    if unit is not None:
        return Contents(array.view(np.ma.MaskedArray if is_masked_array(array) else np.ndarray), str(unit))
    if array.dtype.kind != "S":
        return Contents(array)
    texts = np.char.decode(np.asarray(array), "utf-8", "replace")
    return Contents(np.ma.array(texts, mask=array.mask) if is_masked_array(array) else texts)


def _from_polars(series: "pl.Series") -> object:
    import polars as pl

    return series.to_list() if series.dtype in (pl.Object, pl.Int128) else _from_arrow(series.to_arrow())


def _from_arrow(array: "pa.Array") -> object:
    import pandas as pd
    import pyarrow as pa

    if array.null_count and pa.types.is_integer(array.type):  # as floats, long identifiers would change
        return pd.arrays.ArrowExtensionArray(array)
    return contents(array.to_pandas()).values


def _objects_in(values: object) -> Sequence[object]:
    """The cells, if any of them is more than a number or a text."""
    if isinstance(values, np.ndarray) and values.dtype == object:
        values = np.asarray(values).ravel().tolist()
    if not isinstance(values, list) or all(issubclass(kind, _PLAIN) for kind in set(map(type, values))):
        return ()
    return values


def _floats(values: object, target: str) -> Array:
    if is_masked_array(values):
        mask, floats = np.ma.getmaskarray(values), np.full(values.shape, np.nan)
        floats[~mask] = _floats(np.asarray(values)[~mask], target)
        return np.ma.array(floats, mask=mask)
    if is_pandas_array(values):
        if values.dtype.kind in "fiu":
            return values.to_numpy(float, na_value=np.nan)
        values = np.asarray(values, dtype=object)
    if isinstance(values, list):
        return _from_cells(values, target)
    if isinstance(values, np.ndarray) and values.dtype.kind in "OUT":
        return _from_cells(values.ravel().tolist(), target).reshape(values.shape)
    if isinstance(values, str):
        return np.asarray(_from_text(values, target))
    if is_a(values, "pandas.api.typing", "NAType"):
        return np.asarray(np.nan)
    if (array := np.asarray(values)).dtype.kind in "cmMV":
        raise InputError(f"values of the type {array.dtype} are not real numbers")
    return array.astype(float, copy=False)


def _from_text(text: str, target: str) -> float:
    try:
        return float(text)
    except ValueError:
        return quantity_value(text, target)[0]


def _from_cells(cells: list[object], target: str) -> Array:
    if all(issubclass(kind, _NUMBERS) for kind in set(map(type, cells))):
        return np.array(cells, dtype=float)
    conversions: dict[object, Conversion] = {}  # Pint is slow, and a long list has few units

    def converted(cell: object) -> Array:
        if not is_quantity(cell):
            return in_si(cell, target)
        key = type(cell), tuple(cell.unit_items())
        if key not in conversions:
            conversions[key] = to_si(cell, target)
        return np.asanyarray(conversions[key](in_si(cell.magnitude, "")))

    parts = [converted(cell) for cell in cells]
    bare = [cell for cell in cells if isinstance(cell, _NUMBERS) and not np.isnan(cell)]
    if bare and target and carried_unit(cells) is not None:
        raise InputError(f"some values have a unit, but {bare[0]:g} has none: give one to all of them")
    return np.ma.stack(parts) if any(map(is_masked_array, parts)) else np.stack(parts)
