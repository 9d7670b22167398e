"""Operations on an array of rows, or on one row that is held as a NumPy scalar.

Arithmetic on a scalar is ten times as fast as on an array of one, so a single point runs through the same formulas as
scalars. NumPy's functions take either, but some are slow on a scalar. These stand in for them where every point passes.
"""

import numpy as np

from ebullio.arrays import Array, Values, Where


def any_row(where: Where) -> bool:
    """Whether it holds for at least one row."""
    return bool(np.count_nonzero(where) if isinstance(where, Array) else where)


def every_row(where: Where) -> bool:
    """Whether it holds for all rows."""
    return bool(where.all() if isinstance(where, Array) else where)


def is_nan(values: Array) -> Array:
    """As `np.isnan`."""
    return values != values


def either(where: Where, chosen: Values, otherwise: Values) -> Array:
    """As `np.where`."""
    if isinstance(where, Array):
        return np.where(where, chosen, otherwise)
    return chosen if where else otherwise  # type: ignore[return-value]


def lesser(first: Array, second: Values) -> Array:
    """As `np.minimum`."""
    if isinstance(first, Array) or isinstance(second, Array):
        return np.minimum(first, second)
    return first if first <= second or first != first else np.float64(second)


def greater(first: Array, second: Values) -> Array:
    """As `np.maximum`."""
    if isinstance(first, Array) or isinstance(second, Array):
        return np.maximum(first, second)
    return first if first >= second or first != first else np.float64(second)


def positive_power(base: Array, exponent: float) -> Array:
    """As `np.maximum(base, 0) ** exponent`, for an exponent above zero."""
    if isinstance(base, Array):  # quicker than a power, as long as the logarithm meets no zero
        return np.exp(exponent * np.log(np.maximum(base, 1e-30))) * (base > 0)
    return greater(base, 0.0) ** exponent
