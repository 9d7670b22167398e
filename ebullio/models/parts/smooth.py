"""The smooth part of a local correction: Gaussian processes over one test section.

    response − expected = a(z) + Σ s_k(z) b_k

z holds the section's coordinates other than the driver, and each *basis* b_k rises with the driver: the expected
response itself, four stretches of it that let the curve bend, and two measures of how far the wall has dried. The
*fields* a and s_k are Gaussian processes over z (Sigrist 2022). Bounding the s_k from below keeps the response from
ever falling. The prior makes the part useful from a section's first curve, and the posterior's variance says both how
wide an interval is and which run would teach most.

Each field is a sum over a few *nodes* of z, so a fit costs no more than linear regression, and holds no measured row.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from math import factorial
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array, Rows
from ebullio.features.recipe import Prior

LEVEL, SLOPE, BENDS, DRYING = 0, 1, slice(2, 6), slice(6, 8)  # the fields, and their bases
# Of the bends, in the expected response about the section's centre.
_KNOTS = np.array([-np.inf, -0.7, 0.0, 0.7, np.inf])
_MOST_NODES = (48, 20, 8, 8, 8, 8, 12, 12)  # for each field; the later ones need only follow z coarsely
SHARED = 2  # the first weights are the rig's own level and slope, which all its sections have in common
_LATTICE = 0.1  # in lengths of the kernel: nodes lie on it
_WELL_COVERED = 1e-3  # of the prior's variance: what the nodes may leave unexplained at a measurement
_LEAST_SLOPE = 0.1  # of the response against the expected one, so that a superheat has one heat flux
_BOUNDING_ROUNDS, _FIRMNESS = 4, 3.0


class Points(NamedTuple):
    """Rows as the smooth part sees them."""

    z: Array  # rows by coordinates, each in lengths of the kernel
    expected: Array
    drying: Array  # rows by two measures
    unsteady: Array

    def take(self, rows: Rows) -> "Points":
        """Some of the rows."""
        return Points(*(values[rows] for values in self))


def matern(first: Array, second: Array) -> Array:
    """The Matérn 5/2 correlation of each row of the first with each of the second."""
    squared = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * first @ second.T
    distance = np.sqrt(5 * np.maximum(squared, 0.0))
    return (1 + distance + distance**2 / 3) * np.exp(-distance)


def bases(points: Points, centre: float) -> Array:
    """Rows by fields."""
    expected = (points.expected - centre)[:, None]
    bends = np.clip(expected, _KNOTS[:-1], _KNOTS[1:]) - np.clip(0.0, _KNOTS[:-1], _KNOTS[1:])
    return np.column_stack([np.ones(len(expected)), expected, bends, points.drying])


def _sizes(prior: Prior) -> Array:
    """The standard deviation of each field over z."""
    return np.array([prior.surface, prior.slope, *[prior.bend] * 4, *[prior.drying] * 2])


def noise_variance(points: Points, prior: Prior) -> Array:
    """Of a single row, beside that which its whole curve shares."""
    return np.where(points.unsteady, prior.unsteady_row, prior.row) ** 2


def rig_terms(points: Points, centre: float, prior: Prior) -> Array:
    """What a unit of the rig's level, and of its slope, adds to each row."""
    return bases(points, centre)[:, :SHARED] * [prior.rig_level, prior.rig_slope]


def prior_covariance(points: Points, centre: float, prior: Prior) -> Array:
    """Between the rows of a section before anything is measured, without the noise."""
    own, shared = bases(points, centre) * _sizes(prior), rig_terms(points, centre, prior)
    return matern(points.z, points.z) * (own @ own.T) + shared @ shared.T + prior.level**2


@dataclass(frozen=True, eq=False)
class Basis:
    """The functions of which a section's smooth part is a sum. A priori their weights are independent, of size 1."""

    prior: Prior
    nodes: Array
    centre: float  # of the expected response

    @classmethod
    def covering(cls, points: Points, prior: Prior) -> "Basis":
        """Each next node is the one that those before explain least, as in a pivoted Cholesky factorisation."""
        sites = np.unique(np.round(points.z / _LATTICE), axis=0) * _LATTICE
        left, columns = np.ones(len(sites)), np.zeros((len(sites), 0))
        chosen = [int(np.argmin(((sites - points.z.mean(axis=0)) ** 2).sum(axis=1)))]
        while True:
            column = matern(sites, sites[chosen[-1:]])[:, 0] - columns @ columns[chosen[-1]]
            columns = np.column_stack([columns, column / np.sqrt(left[chosen[-1]])])
            left = left - columns[:, -1] ** 2
            if len(chosen) == _MOST_NODES[LEVEL] or left.max() < _WELL_COVERED:
                return cls(prior, sites[chosen].round(6), round(float(points.expected.mean()), 2))
            chosen.append(int(np.argmax(left)))

    @cached_property
    def _whitening(self) -> Array:
        return np.linalg.inv(np.linalg.cholesky(matern(self.nodes, self.nodes) + 1e-9 * np.eye(len(self.nodes)))).T

    @cached_property
    def layout(self) -> tuple[Array, Array]:
        """For each weight, its field; and the column of `shapes` that it multiplies."""
        counts = np.minimum(_MOST_NODES, len(self.nodes))
        fields = np.concatenate([[LEVEL, SLOPE, LEVEL], np.repeat(np.arange(len(counts)), counts)])
        return fields, np.concatenate([np.zeros(SHARED + 1, dtype=np.intp), *(np.arange(n) + 1 for n in counts)])

    @cached_property
    def scales(self) -> Array:
        """The prior's standard deviation of each weight's term."""
        constants = self.prior.rig_level, self.prior.rig_slope, self.prior.level
        return np.concatenate([constants, _sizes(self.prior)[self.layout[0][len(constants) :]]])

    def shapes(self, z: Array) -> Array:
        """For each row, a constant and then the nodes' functions of z."""
        return np.column_stack([np.ones(len(z)), matern(z, self.nodes) @ self._whitening])

    def of_fields(self, z: Array) -> Array:
        """Rows by weights: what a unit of each weight adds to its own field."""
        return self.shapes(z)[:, self.layout[1]] * self.scales

    def design(self, points: Points) -> Array:
        """Rows by weights: what a unit of each weight adds to the response."""
        return self.of_fields(points.z) * bases(points, self.centre)[:, self.layout[0]]


@dataclass(frozen=True, eq=False)
class Smooth:
    """The posterior of one section."""

    basis: Basis
    weights: Array
    root: Array  # lower triangular: root @ root.T is the covariance of the weights
    dry_slope: float  # the prior's mean of the first drying field

    @cached_property
    def _by_field(self) -> Array:
        (fields, columns), by_field = self.basis.layout, np.zeros((len(self.basis.nodes) + 1, len(_MOST_NODES)))
        np.add.at(by_field, (columns, fields), self.weights * self.basis.scales)
        by_field[0, DRYING.start] += self.dry_slope
        return by_field

    def fields(self, z: Array) -> Array:
        """Rows by fields, within their bounds."""
        fields = self.basis.shapes(z) @ self._by_field
        fields[:, BENDS] = np.maximum(fields[:, BENDS], _LEAST_SLOPE - 1 - fields[:, SLOPE, None])
        fields[:, DRYING] = np.maximum(fields[:, DRYING], 0.0)
        return fields

    def terms(self, points: Points) -> Array:
        """Rows by fields: what each adds to the expected response."""
        return self.fields(points.z) * bases(points, self.basis.centre)

    def variance(self, points: Points) -> Array:
        """Of a new measurement on a new curve. Away from the nodes it returns to the prior's."""
        prior, design, own = self.basis.prior, self.basis.design(points), bases(points, self.basis.centre)
        before = ((own * _sizes(prior)) ** 2).sum(axis=1) + prior.level**2
        before += (rig_terms(points, self.basis.centre, prior) ** 2).sum(axis=1)
        learned = (design**2).sum(axis=1) - ((design @ self.root) ** 2).sum(axis=1)
        return before - learned + prior.curve**2 + noise_variance(points, prior)

    def covariance(self, points: Points) -> Array:
        """Between these rows, without the noise."""
        design = self.basis.design(points)
        left = design @ self.root
        return prior_covariance(points, self.basis.centre, self.basis.prior) - design @ design.T + left @ left.T

    def level_shares(self, z: Array) -> Array:
        """Rows by coordinates: the Shapley values of a(z), counted from the section's first node."""
        count, origin = z.shape[1], self.basis.nodes[0]
        shares = np.zeros(z.shape)
        for moved in (set(subset) for size in range(count + 1) for subset in combinations(range(count), size)):
            level = self.fields(np.where([axis in moved for axis in range(count)], z, origin))[:, LEVEL]
            for axis in range(count):
                others = len(moved - {axis})
                weight = factorial(others) * factorial(count - others - 1) / factorial(count)
                shares[:, axis] += weight * level if axis in moved else -weight * level
        return shares


class Section(NamedTuple):
    """The measurements of one test section."""

    points: Points
    measured: Array  # the response
    curves: Array
    weights: Array


def fit_rig(sections: Mapping[int, Section], prior: Prior, dry_slope: float) -> dict[int, Smooth]:
    """The smooth part of each section of one rig. What the others showed of its level and slope is each one's prior."""
    equations = {number: _Equations(section, prior, dry_slope) for number, section in sections.items()}
    messages = {number: own.about_the_rig() for number, own in equations.items()}
    return {
        number: own.solved([message for other, message in messages.items() if other != number])
        for number, own in equations.items()
    }


class _Equations:
    """The normal equations of a section's weights, with the noise that each curve shares integrated out."""

    def __init__(self, section: Section, prior: Prior, dry_slope: float) -> None:
        points = section.points
        self.basis, self.dry_slope, self.z = Basis.covering(points, prior), dry_slope, points.z
        left = section.measured - points.expected - dry_slope * points.drying[:, 0]
        columns = np.column_stack([self.basis.design(points), left])
        precision = section.weights / noise_variance(points, prior)
        curve = np.unique(section.curves, return_inverse=True)[1]
        sums = np.zeros((curve.max() + 1, columns.shape[1]))
        np.add.at(sums, curve, columns * precision[:, None])
        shared = sums / (prior.curve**-2 + np.bincount(curve, precision))[:, None]
        products = columns.T @ (columns * precision[:, None]) - sums.T @ shared
        self.matrix, self.right = products[:-1, :-1] + np.eye(len(products) - 1), products[:-1, -1]
        self.firmness = _FIRMNESS * precision

    def about_the_rig(self) -> tuple[Array, Array]:
        """What this section alone says of the rig's weights: an addition to their matrix and their right side."""
        own, across = self.matrix[SHARED:, SHARED:], self.matrix[:SHARED, SHARED:]
        carried = np.linalg.solve(own, across.T).T
        matrix = self.matrix[:SHARED, :SHARED] - np.eye(SHARED) - carried @ across.T
        return matrix, self.right[:SHARED] - carried @ self.right[SHARED:]

    def solved(self, from_others: Sequence[tuple[Array, Array]]) -> Smooth:
        """Where a slope would pass its bound it is drawn to it, so that the other fields make up for that."""
        matrix, right = self.matrix.copy(), self.right.copy()
        for more, more_right in from_others:
            matrix[:SHARED, :SHARED] += more
            right[:SHARED] += more_right
        root = np.linalg.cholesky(np.linalg.inv(matrix)).astype(np.float32).astype(float)  # as it is stored
        weights, of_fields, fields = np.linalg.solve(matrix, right), self.basis.of_fields(self.z), self.basis.layout[0]
        bounds = [(np.isin(fields, (SLOPE, bend)), _LEAST_SLOPE - 1) for bend in range(BENDS.start, BENDS.stop)]
        bounds += [(fields == DRYING.start, -self.dry_slope), (fields == DRYING.start + 1, 0.0)]
        for _ in range(_BOUNDING_ROUNDS):
            for own, lowest in bounds:
                rows = of_fields[:, own] @ weights[own] < lowest - 0.02
                drawn = of_fields[rows] * own
                matrix += drawn.T @ (drawn * self.firmness[rows, None])
                right += lowest * self.firmness[rows] @ drawn
            weights = np.linalg.solve(matrix, right)
        return Smooth(self.basis, weights, root, self.dry_slope)
