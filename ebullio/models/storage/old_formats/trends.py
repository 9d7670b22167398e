"""The local correction of formats 1 and 2, and of format 3 for pools: straight trends for each section, and trees.

It has no variance, so its interval is equally wide everywhere on a test section.
"""

from dataclasses import dataclass

import numpy as np

from ebullio.arrays import Array
from ebullio.models.parts.domain import DomainPosition
from ebullio.models.parts.local import Expected, ExpectedAt
from ebullio.models.parts.process import Points, drying_measures
from ebullio.models.parts.trees import Trees
from ebullio.models.storage.old_formats.terms import LENGTHS, section_points


@dataclass(frozen=True, eq=False)
class TrendCorrection:
    """Each section's level and its slope in each term, and one set of trees for all sections."""

    centres: Array  # terms by sections
    slopes: Array
    levels: Array
    trees: Trees | None

    def response(self, at: Expected, place: DomainPosition, expected_at: ExpectedAt) -> Array:
        rising = at.response, at.view.ln_driver, drying_measures(at.view.dry_share)[:, 0]
        terms = np.array(np.broadcast_arrays(*rising, *(place.coordinates[name] for name in LENGTHS[at.state.mode])))
        section = place.section
        response = self.levels[section] + ((terms - self.centres[:, section]) * self.slopes[:, section]).sum(axis=0)
        return response + self.trees.predict(at.view.tree_inputs(at.response)) if self.trees else response

    def spread(self, at: Expected, place: DomainPosition, expected_at: ExpectedAt) -> Array:
        return np.ones(at.state.size)

    def points(self, at: Expected, place: DomainPosition, expected_at: ExpectedAt) -> Points:
        return section_points(at, place)

    def covariance(self, rig: int, points: Points) -> None:
        return None
