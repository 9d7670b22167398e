"""Whether a part of a model is kept or left out, and with what weight.

A part is judged by its cross-validated gain: the points of MAE that it takes off on rigs, or curves, that it was not
fitted to. One that does not clearly win there is left out, however well it fits its own rows.
"""

import numpy as np

from ebullio.arrays import Array
from ebullio.models.folds import group_means
from ebullio.models.record import PartGain

# How a part is weighed: all or nothing; by the best share of it; or by that share, shrunk because it was fitted.
# A part that is HARMLESS stays whole unless it clearly loses.
WHOLE, SHARE, SHRUNK, HARMLESS = "whole", "share", "shrunk", "harmless"
_SHARES = (0.25, 0.5, 0.75, 1.0)
# The confidence that one standard error stands for, and that which two do. A share that is not shrunk needs the latter.
_CONFIDENCE = {WHOLE: 0.8413, SHARE: 0.9772, SHRUNK: 0.8413, HARMLESS: 1 - 0.8413}
_HALF_TRUSTED = 10  # groups


def cross_validated_gain(
    errors: Array, change: Array, groups: Array, across: str, row_weights: Array, how: str
) -> PartGain:
    """The gain and the weight of a part that adds `change` to the errors, both in ln(predicted/measured).

    It must win by a standard error across the groups; with few groups that is itself uncertain, so Student's t sets
    the bar. No one group may carry it. Among the shares that pass, the best over all rows is taken. Shrinking goes by
    how doubtful its gain is, and by how few groups bear it out.
    """
    from scipy.special import stdtrit

    def sizes(weight: float) -> Array:
        return 100 * group_means(np.abs(np.expm1(errors + weight * change)), groups, row_weights)

    before, shares = sizes(0.0), _SHARES[-1:] if how in (WHOLE, HARMLESS) else _SHARES
    count = len(before)
    if count < 2:
        return untried(across, count)
    gains = before - np.array([sizes(weight) for weight in shares])
    group_weights = np.sqrt(np.unique(groups, return_counts=True)[1])  # a rig of three rows is no full witness
    means, standard_errors = _mean_and_error(gains, group_weights)
    margins = means - stdtrit(count - 1, _CONFIDENCE[how]) * standard_errors
    without_the_best = np.inf if how == HARMLESS else gains.sum(axis=1) - gains.max(axis=1)
    passing, pooled = np.flatnonzero((margins > 1e-6) & (without_the_best > 1e-6)), gains @ group_weights**2
    best = passing[np.argmax(pooled[passing])] if len(passing) else -1
    weight = shares[best] if len(passing) else 0.0
    if weight and how == SHRUNK:
        weight *= (1 - (standard_errors[best] / means[best]) ** 2) * count**2 / (count**2 + _HALF_TRUSTED**2)
    gain, standard_error = _mean_and_error(before - sizes(weight or 1.0), group_weights)
    return PartGain(
        kept=bool(weight),
        weight=float(weight),
        gain=float(gain),
        standard_error=float(standard_error),
        across=across,
        groups=count,
    )


def unjudged(across: str, groups: int) -> PartGain:
    """The record of a part that stays on the strength of its prior, since too few groups can be held out."""
    return PartGain(kept=True, weight=1.0, gain=None, standard_error=None, across=across, groups=groups)


def _mean_and_error(gains: Array, group_weights: Array) -> tuple[Array, Array]:
    """Along the last axis."""
    shares, count = group_weights / group_weights.sum(), len(group_weights)
    mean = gains @ shares
    return mean, np.sqrt((gains - np.expand_dims(mean, -1)) ** 2 @ shares**2 * count / (count - 1))


def untried(across: str, groups: int) -> PartGain:
    """The record of a part that was left out for want of groups to judge it on: see `_FEWEST_RIGS` in `any_rig`."""
    return PartGain(kept=False, weight=0.0, gain=None, standard_error=None, across=across, groups=groups)
