"""Holding out whole groups, and weighing them.

The rows of a curve, and the curves of a rig, err together. A score is honest only if a whole group was unseen, and a
large group must not outvote the others by its count of rows.
"""

from collections.abc import Iterator

import numpy as np

from ebullio.arrays import Array

MOST_RIG_FOLDS = 10


def group_folds(groups: Array, count: int, seed: int, within: Array | None = None) -> Iterator[tuple[Array, Array]]:
    """The training and the test rows of each fold. Groups are dealt out in turn, spreading each part of `within`."""
    _, first, numbers = np.unique(groups, return_index=True, return_inverse=True)
    order = np.random.default_rng(seed).permutation(len(first))
    if within is not None:
        order = order[np.argsort(within[first][order], kind="stable")]
    fold_of = np.empty(len(first), dtype=np.intp)
    fold_of[order] = np.arange(len(first)) % count
    for fold in range(min(count, len(first))):
        held = fold_of[numbers] == fold
        yield np.flatnonzero(~held), np.flatnonzero(held)


def equal_group_weights(groups: Array) -> Array:
    """Row weights that add up to 1, and to the same for every group."""
    _, numbers, counts = np.unique(groups, return_inverse=True, return_counts=True)
    return 1 / (counts[numbers] * len(counts))


def root_group_weights(groups: Array) -> Array:
    """Row weights of mean 1, under which a group counts by the root of its rows, since those rows err together."""
    _, numbers, counts = np.unique(groups, return_inverse=True, return_counts=True)
    weights = counts[numbers] ** -0.5
    return weights / weights.mean()


def group_means(values: Array, groups: Array, weights: Array | None = None) -> Array:
    """The mean of the values within each group, in the order of the groups' numbers."""
    numbers = np.unique(groups, return_inverse=True)[1]
    weights = np.ones(len(values)) if weights is None else weights
    return np.bincount(numbers, values * weights) / np.bincount(numbers, weights)
