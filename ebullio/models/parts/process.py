"""The Gaussian process that corrects the response on one rig.

    correction = level(z) + slope(z) × rise + Σ bend_k(z) × (the part of the rise in stretch k) + Σ drying_j(z) × d_j

z holds the conditions other than the heat flux, such as the pressure. The *rise* is how far the expected response lies
above its value at the rig's reference heat flux and the same z. It is thus ln q on the scale of the expected boiling
curve, and does not shift with the pressure. d_j are two measures of how far the wall has dried.

The coefficients, called *fields*, are Gaussian processes over z with one kernel. Every basis rises with the heat flux,
so a lower bound on the fields keeps the response from falling. Each field is a sum over a few *nodes* of z (inducing
points), so a fit costs no more than a linear regression, and the result holds no measured row.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array, Rows
from ebullio.features.recipe import Prior

# The columns of `bases`, and so the fields.
LEVEL, SLOPE, BENDS, DRYING = 0, 1, slice(2, 8), slice(8, 10)
_KNOTS = np.array([-np.inf, -0.6, -0.3, 0.0, 0.3, 0.6, np.inf])  # of the stretches of the rise
LEAST_SLOPE = 0.6  # as a share of the expected slope. On a flatter curve, a given superheat hardly fixes the heat flux
_SHORTER = 4.0  # the term `setting` of the kernel has length scales that are this many times shorter


class Points(NamedTuple):
    """Rows as the Gaussian process sees them."""

    z: Array  # rows by axes, each in units of its length scale
    kind: Array  # the same number for the same fluid, orientation and wall material
    rise: Array
    dry_share: Array
    unsteady: Array

    def take(self, rows: Rows) -> "Points":
        """Some of the rows."""
        return Points(*(values[rows] for values in self))


def bases(points: Points) -> Array:
    """Rows by fields: the quantity that each field multiplies."""
    rise = points.rise[:, None]
    bends = np.clip(rise, _KNOTS[:-1], _KNOTS[1:]) - np.clip(0.0, _KNOTS[:-1], _KNOTS[1:])
    return np.column_stack([np.ones(len(rise)), rise, bends, drying_measures(points.dry_share)])


def drying_measures(dry_share: Array) -> Array:
    """Rows by two: about what drying adds to the consensus, and how far the quality is from the onset toward 1."""
    return np.column_stack([-np.log1p(-0.85 * dry_share), np.sqrt(dry_share)])


def matern(first: Array, second: Array) -> Array:
    """The Matérn 5/2 correlation of each row of the first matrix with each row of the second."""
    squared = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * first @ second.T
    distance = np.sqrt(5 * np.maximum(squared, 0.0))
    return (1 + distance + distance**2 / 3) * np.exp(-distance)


@dataclass(frozen=True, eq=False)
class Kernel:
    """The prior covariance within one rig. `Prior` says what each term means."""

    prior: Prior
    of_surface: list[bool]  # for each axis

    @cached_property
    def variance(self) -> float:
        """The variance of the level at any point."""
        prior = self.prior
        return prior.rig**2 + prior.surface**2 + prior.conditions**2 + len(self.of_surface) * prior.setting**2

    @cached_property
    def sizes(self) -> Array:
        """The standard deviation of each field, as a multiple of the level's."""
        bends = [self.prior.bend] * (len(_KNOTS) - 1)
        return np.array([1.0, self.prior.slope, *bends, self.prior.drying, self.prior.drying])

    def of_level(self, z: Array, kind: Array, other_z: Array, other_kind: Array) -> Array:
        """The covariance of the level between two sets of points."""
        prior = self.prior
        of_one_kind = prior.conditions**2 * matern(z, other_z)
        for own, other in zip(z.T, other_z.T, strict=True):
            values, columns = np.unique(other, return_inverse=True)  # nodes share few values on one axis
            of_one_kind += (prior.setting**2 * matern(_SHORTER * own[:, None], _SHORTER * values[:, None]))[:, columns]
        of_surface = prior.surface**2 * matern(z[:, self.of_surface], other_z[:, self.of_surface])
        return prior.rig**2 + of_surface + (kind[:, None] == other_kind) * of_one_kind

    def covariance(self, points: Points) -> Array:
        """The covariance of the whole correction between these rows, without the noise."""
        scaled = bases(points) * self.sizes
        return self.of_level(points.z, points.kind, points.z, points.kind) * (scaled @ scaled.T)

    def row_noise(self, points: Points) -> Array:
        """The variance of each row's own noise."""
        return np.where(points.unsteady, self.prior.unsteady_row, self.prior.row) ** 2


@dataclass(frozen=True, eq=False)
class Basis:
    """The functions of which the correction is a weighted sum. In the prior the weights are independent, of size 1."""

    kernel: Kernel
    node_z: Array
    node_kind: Array
    counts: list[int]  # for each field, how many of the nodes it uses

    @cached_property
    def fields(self) -> Array:
        """For each weight, the field to which it belongs."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    @cached_property
    def columns(self) -> Array:
        """For each weight, the column of `shapes` that it multiplies."""
        return np.concatenate([np.arange(count) for count in self.counts])

    @cached_property
    def at_nodes(self) -> Array:
        """The `shapes` at the nodes themselves, which are the Cholesky factor of their covariance."""
        among_nodes = self.kernel.of_level(self.node_z, self.node_kind, self.node_z, self.node_kind)
        return np.linalg.cholesky(among_nodes + 1e-12 * np.eye(len(among_nodes)))

    @cached_property
    def _whitening(self) -> Array:
        return np.linalg.inv(self.at_nodes).T

    def shapes(self, z: Array, kind: Array) -> Array:
        """Rows by nodes: functions of z whose products approximate the kernel. The first ones matter most."""
        return self.kernel.of_level(z, kind, self.node_z, self.node_kind) @ self._whitening

    def of_fields(self, shapes: Array) -> Array:
        """Rows by weights: what a unit of each weight adds to its own field."""
        return shapes[:, self.columns] * self.kernel.sizes[self.fields]

    def design(self, shapes: Array, points: Points) -> Array:
        """Rows by weights: what a unit of each weight adds to the response."""
        return self.of_fields(shapes) * bases(points)[:, self.fields]


@dataclass(frozen=True, eq=False)
class Process:
    """The posterior of one rig."""

    basis: Basis
    weights: Array
    root: Array  # lower triangular: root @ root.T is the covariance of the weights
    dry_mean: float  # the prior mean of the first drying field

    def correction(self, shapes: Array, points: Points) -> Array:
        """What the process adds to the expected response. `shapes` are those of `Basis.shapes` at these points."""
        basis = self.basis
        by_field = np.zeros((shapes.shape[1], len(basis.counts)))
        by_field[basis.columns, basis.fields] = self.weights
        fields = shapes @ (by_field * basis.kernel.sizes)
        fields[:, DRYING.start] += self.dry_mean
        fields[:, BENDS] = np.maximum(fields[:, BENDS], LEAST_SLOPE - 1 - fields[:, SLOPE, None])
        fields[:, DRYING] = np.maximum(fields[:, DRYING], 0.0)
        return (fields * bases(points)).sum(axis=1)

    def variance(self, shapes: Array, points: Points) -> Array:
        """The variance of a new measurement on a new curve. Away from the nodes it returns to that of the prior."""
        kernel = self.basis.kernel
        design = self.basis.design(shapes, points)
        before = kernel.variance * ((bases(points) * kernel.sizes) ** 2).sum(axis=1)
        learned = (design**2).sum(axis=1) - ((design @ self.root) ** 2).sum(axis=1)
        return before - learned + kernel.prior.curve**2 + kernel.row_noise(points)

    def covariance(self, points: Points) -> Array:
        """The covariance between these rows, without the noise."""
        design = self.basis.design(self.basis.shapes(points.z, points.kind), points)
        left = design @ self.root
        return self.basis.kernel.covariance(points) - design @ design.T + left @ left.T
