"""Errors in percent of the measured value."""

import numpy as np

from ebullio.arrays import Array, Labels
from ebullio.models.folds import group_means
from ebullio.models.record import Scores


def percent_errors(predicted: Array, measured: Array) -> Array:
    """Each row's error in percent of its measurement; positive where the prediction is too high."""
    return 100 * (predicted / measured - 1)


def scores(errors: Array, rigs: Array) -> Scores:
    """The usual statistics of errors in percent, over the rows that have an answer.

    `mae_by_rig` is the mean over rigs, in which each counts alike.
    """
    answered = np.isfinite(errors)
    if not answered.any():
        return Scores(n=0, mae=None, bias=None, within_30=None, within_50=None, mae_by_rig=None)
    size = np.abs(errors[answered])
    return {
        "n": int(answered.sum()),
        "mae": float(size.mean()),
        "bias": float(errors[answered].mean()),
        "within_30": float(100 * (size <= 30).mean()),
        "within_50": float(100 * (size <= 50).mean()),
        "mae_by_rig": float(group_means(size, rigs[answered]).mean()),
        "rmspe": float(np.sqrt(np.mean(size**2))),
        "ratio_mean": float(1 + errors[answered].mean() / 100),
        "ratio_std": float(errors[answered].std() / 100),
    }


def mae(found: Scores, by_rig: bool = False) -> float:
    """The mean absolute error, pooled or as the mean over rigs. Infinite if no row was answered, so it ranks last."""
    value = found["mae_by_rig"] if by_rig else found["mae"]
    return np.inf if value is None else value


def members(labels: Labels) -> dict[str, Array]:
    """The rows of each label that occurs, in the labels' own order."""
    found: dict[str, Array] = {}
    for code in np.unique(labels.codes):
        rows, name = np.flatnonzero(labels.codes == code), labels.names[code]
        found[name] = np.union1d(found[name], rows) if name in found else rows
    return found


def scores_by(errors: Array, rigs: Array, groups: dict[str, Array]) -> dict[str, Scores]:
    """The scores of each named group of rows."""
    return {name: scores(errors[rows], rigs[rows]) for name, rows in groups.items()}
