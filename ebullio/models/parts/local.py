"""The local correction: a Gaussian process for each rig, and one set of trees on what the processes leave."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ebullio.arrays import Array, rows_by_group
from ebullio.conditions.modes import MODES
from ebullio.conditions.targets import HTC
from ebullio.features.builders import RECIPES
from ebullio.features.selection import FeatureSelection
from ebullio.models.parts.domain import Domain, DomainPosition
from ebullio.models.parts.process import Kernel, Points, Process
from ebullio.models.parts.trees import Trees
from ebullio.models.parts.views import View
from ebullio.physics.memo import steady
from ebullio.physics.state import State


class Expected(NamedTuple):
    """A state at one heat flux, with the response that is expected before the local correction."""

    state: State
    view: View
    general: Array  # the start, plus the general trees
    # The local correction is added to this. It equals `general`; or, if there are no general trees, the start's
    # response for a wet wall, and the Gaussian process then learns the drying.
    response: Array


ExpectedAt = Callable[[State], Expected]


class LocalCorrection(Protocol):
    """`RigCorrection`, or the correction of an older format. Only the rows that are on a rig get a value."""

    @property
    def trees(self) -> Trees | None:
        """The local trees, if the correction has any."""

    def response(self, at: Expected, place: DomainPosition, expected_at: ExpectedAt) -> Array:
        """The corrected response."""

    def spread(self, at: Expected, place: DomainPosition, expected_at: ExpectedAt) -> Array:
        """The expected size of the errors, on a scale that cross-validation calibrates."""

    def points(self, at: Expected, place: DomainPosition, expected_at: ExpectedAt) -> Points:
        """The rows, in the form that `covariance` takes."""

    def covariance(self, rig: int, points: Points) -> Array | None:
        """The covariance of the correction between rows of one rig; None if the model holds none."""


@dataclass(frozen=True, eq=False)
class Axes:
    """How rows become the points of a Gaussian process."""

    features: FeatureSelection
    lengths: dict[str, float]  # of each axis, by name
    ln_references: Array  # for each rig, the heat flux from which the rise is measured
    centres: Array  # for each rig, the rise that counts as zero

    @classmethod
    def of(cls, features: FeatureSelection, domain: Domain) -> "Axes":
        """The axes of a new model, before they are centred."""
        references = np.array([rig.ln_reference for rig in domain.rigs])
        lengths = {name: axis.length for name, axis in features.axes.items()}
        return cls(features, lengths, references, np.zeros(len(references)))

    @property
    def kernel(self) -> Kernel:
        """The kernel of a new model."""
        return Kernel(RECIPES[self.features.mode].prior, [self.features.axes[name].of_surface for name in self.lengths])

    def points(self, at: Expected, place: DomainPosition, expected_at: ExpectedAt) -> Points:
        """The points of these rows."""
        z, reference = _steady_inputs(at.state, self, place, expected_at)
        unsteady = np.broadcast_to(RECIPES[at.state.mode].unsteady(at.state), at.state.size)
        rise = at.response - reference - self.centres[place.rig.number]
        return Points(z, place.rig.kind, rise, at.view.dry_share, unsteady)


@dataclass(frozen=True, eq=False)
class RigCorrection:
    """The local correction of today's models."""

    axes: Axes
    processes: list[Process]  # for each rig of the domain
    trees: Trees | None
    tree_shares: Array  # for each rig: 0 if it has too few curves for trees, rising to 1

    def response(self, at: Expected, place: DomainPosition, expected_at: ExpectedAt) -> Array:
        points = self.points(at, place, expected_at)
        response = at.response.copy()
        for process, rows, shapes in _by_rig(at.state, self, place, expected_at):
            response[rows] += process.correction(shapes, points.take(rows))
        # The trees know only the test sections that were measured.
        share = place.section_weight * self.tree_shares[place.rig.number]
        if self.trees and len(rows := np.flatnonzero(share > 0)):
            response[rows] += share[rows] * self.trees.predict(at.view.take(rows).tree_inputs(at.response[rows]))
        return response

    def spread(self, at: Expected, place: DomainPosition, expected_at: ExpectedAt) -> Array:
        """The standard deviation of a new measurement, by the Gaussian process."""
        points = self.points(at, place, expected_at)
        variance = np.ones(at.state.size)
        for process, rows, shapes in _by_rig(at.state, self, place, expected_at):
            variance[rows] = process.variance(shapes, points.take(rows))
        return np.sqrt(variance)

    def points(self, at: Expected, place: DomainPosition, expected_at: ExpectedAt) -> Points:
        return self.axes.points(at, place, expected_at)

    def covariance(self, rig: int, points: Points) -> Array:
        return self.processes[rig].covariance(points)


@steady
def _steady_inputs(state: State, axes: Axes, place: DomainPosition, expected_at: ExpectedAt) -> tuple[Array, Array]:
    """The values on the axes, and the expected response at the reference heat flux."""
    z = np.zeros((state.size, len(axes.lengths)))
    for column, (name, length) in zip(z.T, axes.lengths.items(), strict=True):
        column[:] = axes.features.axes[name].value(state) / length
    if MODES[state.mode].target is not HTC:  # burnout has no heat flux to vary, so its rise is the response itself
        return z, np.zeros(state.size)
    return z, expected_at(state.at(heat_flux=np.exp(axes.ln_references[place.rig.number]))).response


@steady
def _by_rig(
    state: State, local: RigCorrection, place: DomainPosition, expected_at: ExpectedAt
) -> list[tuple[Process, Array, Array]]:
    """For each rig that has rows here: its process, those rows, and their shapes."""
    z, _ = _steady_inputs(state, local.axes, place, expected_at)
    on_a_rig = np.flatnonzero(place.rig.weight > 0)
    found = []
    for rows in (on_a_rig[own] for own in rows_by_group(place.rig.number[on_a_rig]) if len(own)):
        process = local.processes[place.rig.number[rows[0]]]
        found.append((process, rows, process.basis.shapes(z[rows], place.rig.kind[rows])))
    return found
