"""Root finding on whole arrays.

SciPy's elementwise solver needs a function that is continuous and finite over its bracket. Boiling
correlations jump and have holes, and importing SciPy would double the time of a single prediction.
"""

from collections.abc import Callable

import numpy as np

from ebullio.arrays import Array, Mask, Values
from ebullio.rowwise import any_row, either, every_row

TOLERANCE = 1e-10
_SECANT_STEPS = 8
_MOST_STEPS = 120


def smooth_root(
    function: Callable[[Array], Array], start: Array, slope: float, skip: Mask
) -> tuple[Array, Array] | None:
    """Plain secant steps, at half the cost of `rising_root`. None unless they settle for every row."""
    value = function(start)
    step = value / -slope
    x = start + step
    for _ in range(_SECANT_STEPS):
        previous, value = value, function(x)
        moving = abs(value) > TOLERANCE
        if not any_row(moving):
            return (x, value) if (np.isfinite(value) | skip).all() else None
        step = step * moving * value / (previous - value + 1e-300)  # a row that has settled would divide 0 by 0
        step = step.clip(-5, 5)
        x = x + step
    return None


def rising_root(
    function: Callable[[Array], Array],
    low: Values,
    high: Values,
    start: Array,
    *,
    slope: Values = 1.0,
    skip: Mask | bool = False,
    within: float = 1e-12,
    tolerance: float = TOLERANCE,
) -> tuple[Array, Array]:
    """Where a rising function crosses zero between low and high, and its value there.

    Secant steps, kept inside a shrinking bracket. NaN counts as above zero. Across a jump the
    search ends `within` this distance of it, and the value returned is not small.
    """
    x = start
    value = function(x)
    for step in range(_MOST_STEPS):
        done = (abs(value) <= tolerance) | skip
        if every_row(done):
            break
        below = value < 0
        low = either(below, x, low)
        high = either(below, high, x)
        trial = x - value / slope
        usable = (trial > low) & (trial < high)
        if step >= _SECANT_STEPS:
            done |= high - low <= within
            if every_row(done):
                break
            usable &= bool(step % 2)
        if not every_row(usable):
            trial = either(usable, trial, 0.5 * (low + high))
        if any_row(done):
            trial = either(done, x, trial)
        trial_value = function(trial)
        slope = (trial_value - value) / (trial - x)
        x, value = trial, trial_value
    return x, value


def first_crossing(position: Array, excess: Array) -> float | None:
    """Where a quantity first reaches zero, in a straight line from the position before."""
    reached = np.flatnonzero(excess >= 0)
    if not len(reached):
        return None
    last = reached[0]
    if last == 0 or not np.isfinite(excess[last - 1]):
        return float(position[last])
    return float(np.interp(0.0, excess[last - 1 : last + 1], position[last - 1 : last + 1]))
