"""The local correction of format 3: a Gaussian process for each test section, and one set of trees.

    response − expected = a(z) + Σ s_k(z) b_k

z holds the section's coordinates other than the driver. The bases b_k are the expected response, four stretches of it,
and two measures of how far the wall has dried. Each field, a or s_k, is a sum over a few nodes of z.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ebullio.arrays import Array, rows_by_group
from ebullio.models.parts.domain import DomainPosition
from ebullio.models.parts.local import Expected, ExpectedAt
from ebullio.models.parts.process import Points, drying_measures, matern
from ebullio.models.parts.trees import Trees
from ebullio.models.storage.old_formats.terms import section_points

LEVEL, SLOPE, BENDS, DRYING = 0, 1, slice(2, 6), slice(6, 8)  # the fields, and their bases
_KNOTS = np.array([-np.inf, -0.7, 0.0, 0.7, np.inf])  # of the bends, about the section's centre
_MOST_NODES = (48, 20, 8, 8, 8, 8, 12, 12)  # for each field
SHARED = 2  # the first weights are the level and the slope that all sections of a rig have in common
_LEAST_SLOPE = 0.1


@dataclass(frozen=True)
class Prior:
    """Standard deviations in the response."""

    rig_level: float
    level: float
    surface: float
    rig_slope: float
    slope: float
    bend: float
    drying: float
    curve: float
    row: float
    unsteady_row: float


def bases(points: Points, centre: float) -> Array:
    """Rows by fields."""
    expected = (points.rise - centre)[:, None]
    bends = np.clip(expected, _KNOTS[:-1], _KNOTS[1:]) - np.clip(0.0, _KNOTS[:-1], _KNOTS[1:])
    return np.column_stack([np.ones(len(expected)), expected, bends, drying_measures(points.dry_share)])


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


@dataclass(frozen=True, eq=False)
class SmoothCorrection:
    """The posterior of each test section, and the trees if the model kept them."""

    sections: list[Smooth]
    trees: Trees | None

    def response(self, at: Expected, place: DomainPosition, expected_at: ExpectedAt) -> Array:
        points = section_points(at, place)
        response = at.response.copy()
        for own, rows in self._by_section(place):
            response[rows] += own.terms(points.take(rows)).sum(axis=1)
        return response + self.trees.predict(at.view.tree_inputs(at.response)) if self.trees else response

    def spread(self, at: Expected, place: DomainPosition, expected_at: ExpectedAt) -> Array:
        points = section_points(at, place)
        variance = np.ones(at.state.size)
        for own, rows in self._by_section(place):
            variance[rows] = own.variance(points.take(rows))
        return np.sqrt(variance)

    def points(self, at: Expected, place: DomainPosition, expected_at: ExpectedAt) -> Points:
        return section_points(at, place)

    def covariance(self, rig: int, points: Points) -> Array:
        return self.sections[rig].covariance(points)

    def _by_section(self, place: DomainPosition) -> Iterator[tuple[Smooth, Array]]:
        known = np.flatnonzero(place.section_weight > 0)
        for rows in (known[own] for own in rows_by_group(place.section[known]) if len(own)):
            yield self.sections[place.section[rows[0]]], rows
