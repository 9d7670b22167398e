"""The other form of a local correction: straight trends for each section, and boosted trees on what they leave.

The trends leave part of the slope to the trees, which see all sections at once. So one surface's boiling curve is
learned from all its fluids, and pools with many curves do better than with a smooth part for each section. Every model
of format 1 or 2 has this form. It has no variance: its interval is as wide everywhere on a section.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ebullio.arrays import Array, Rows, Values, rows_by_group
from ebullio.features.recipe import Recipe
from ebullio.models.parts.local import EXPECTED, Inputs, Rigs, drying_feature, feature_names, trees_on
from ebullio.models.parts.trees import TreeSettings, contributions
from ebullio.physics.state import State

if TYPE_CHECKING:
    from xgboost import Booster

# The first terms of a section's trends, which all rise with the driver. A recipe's coordinates follow them.
_EXPECTED_TERM, _DRIVER_TERM, _DRYNESS_TERM = range(3)
_RISING_TERMS = 3
_PULL = 0.06  # of the slopes toward the shared correction's, for each curve
_LEAST_SLOPE = 0.1  # keeps the curve rising strictly, so that a superheat has one heat flux
# The trees can only add to the slope in heat flux, so the trends leave them part of it.
_SLOPE_KEPT = 0.7
_MANY_SECTIONS = 20
_REWEIGHTINGS, _ODD_BEYOND = 8, 0.15


@dataclass(frozen=True, eq=False)
class TrendCorrection:
    """Each section's level and its slope in each term, and one set of trees for all."""

    centres: Array  # terms by sections
    slopes: Array
    levels: Array
    booster: "Booster | None"

    def response(self, inputs: Inputs, section: Array, rows: Rows) -> Array:
        response = self.levels[section[rows]] + self._trends(inputs, section)[:, rows].sum(axis=0)
        if self.booster:
            response += self.booster.inplace_predict(inputs.features[rows], validate_features=False)
        return response

    def spread(self, inputs: Inputs, section: Array, rows: Rows) -> Values:
        return 1.0

    def shares(self, recipe: Recipe[State], inputs: Inputs, section: Array, above: Array) -> Array:
        """The trees' SHAP values, and each trend under the feature that it follows."""
        assert self.booster
        names, shares = feature_names(recipe), contributions(self.booster, inputs.features)[:, :-1]
        trends, expected = self._trends(inputs, section), inputs.points.expected
        # The local curve takes the place of the one above, whose own slope and drying are handed back here.
        trends[_EXPECTED_TERM] -= expected - self.centres[_EXPECTED_TERM, section]
        trends[_DRYNESS_TERM] -= above - expected
        driver = next((name for name, feature in recipe.features.items() if feature.rising), EXPECTED)
        owners = [EXPECTED, driver, drying_feature(recipe), *(c.trend for c in recipe.coordinates.values() if c.trend)]
        for owner, values in zip(owners, trends, strict=True):
            shares[:, names.index(owner)] += values
        return shares

    def _trends(self, inputs: Inputs, section: Array) -> Array:
        return (_terms(inputs) - self.centres[:, section]) * self.slopes[:, section]


def _terms(inputs: Inputs) -> Array:
    """Terms by rows."""
    rising = inputs.points.expected, inputs.ln_driver, inputs.points.drying[:, 0]
    return np.array(np.broadcast_arrays(*rising, *inputs.coordinates.values()))


def fit_trends(
    recipe: Recipe[State], inputs: Inputs, measured: Array, where: Rigs, dry_slope: float, settings: TreeSettings
) -> TrendCorrection:
    """The trends and their trees. `dry_slope` is how much of the consensus's drying is expected beforehand."""
    terms, many = _terms(inputs), where.section.max() >= _MANY_SECTIONS
    fits = [
        _fit_section(terms[:, rows].T, measured[rows], where.curves[rows], where.weights[rows], dry_slope, many)
        for rows in rows_by_group(where.section)
    ]
    centres, slopes, levels = (np.array(part).T for part in zip(*fits, strict=True))
    left = measured - TrendCorrection(centres, slopes, levels, None).response(inputs, where.section, slice(None))
    return TrendCorrection(centres, slopes, levels, trees_on(left, recipe, inputs, where, settings))


def _fit_section(
    terms: Array, target: Array, curves: Array, row_weights: Array, dry_slope: float, many_sections: bool
) -> tuple[Array, Array, float]:
    """Least squares, reweighted so that a few odd curves cannot tilt a whole section."""
    count, centre = terms.shape[1], terms.mean(axis=0)
    prior, lowest = np.zeros(count), np.full(count + 1, -np.inf)
    prior[:_RISING_TERMS], lowest[:_RISING_TERMS] = (1.0, 0.0, dry_slope), (_LEAST_SLOPE, 0.0, 0.0)
    if many_sections:
        lowest[_EXPECTED_TERM] += 1 - _SLOPE_KEPT
    pull = np.sqrt(_PULL * len(target) / len(np.unique(curves)))
    design = np.column_stack([terms - centre, np.ones(len(target))])
    weights = given = np.sqrt(row_weights / row_weights.mean())
    for _ in range(_REWEIGHTINGS):
        rows = np.vstack([design * weights[:, None], pull * np.eye(count, count + 1)])
        found = _bounded_fit(rows, np.concatenate([target * weights, pull * prior]), lowest)
        weights = given / np.hypot(1, (design @ found - target) / _ODD_BEYOND)
    slopes = np.maximum(found, lowest)[:-1]
    if many_sections:  # the trees cannot tell them apart, so all must leave them the same line
        slopes[_EXPECTED_TERM] -= 1 - _SLOPE_KEPT
        return centre, slopes, float(found[-1] - (1 - _SLOPE_KEPT) * centre[_EXPECTED_TERM])
    slopes[:_RISING_TERMS] *= _SLOPE_KEPT
    return centre, slopes, float(found[-1])


def _bounded_fit(rows: Array, target: Array, lowest: Array) -> Array:
    free = np.linalg.solve(rows.T @ rows, rows.T @ target)
    if (free >= lowest - 1e-12).all():
        return free
    from scipy.optimize import lsq_linear

    return lsq_linear(rows, target, (lowest, np.inf), "bvls").x
