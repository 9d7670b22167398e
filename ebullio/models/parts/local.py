"""The local correction: each test section's own trends, and boosted trees on what they leave.

It predicts the response (see `curve`). Every input that rises with the driver enters with a positive slope, or under
a rising constraint, so the response cannot fall.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ebullio.arrays import Array, rows_by_group
from ebullio.features.builders import RECIPES
from ebullio.features.recipe import Recipe
from ebullio.models.parts.general import tree_inputs
from ebullio.models.parts.trees import TreeSettings, contributions, fit_trees
from ebullio.models.parts.views import View
from ebullio.physics.state import State

if TYPE_CHECKING:
    from xgboost import Booster

EXPECTED = "expected_superheat"  # the response that the parts above expect
# The first terms of a section's trends, which all rise with the driver. A recipe's coordinates follow them.
_EXPECTED_TERM, _DRIVER_TERM, _DRYNESS_TERM = range(3)
_RISING_TERMS = 3
_PULL = 0.06  # of the slopes toward the shared correction's, for each curve
_LEAST_SLOPE = 0.1  # keeps the curve rising strictly, so that a superheat has one heat flux
# The trees can only add to the slope in heat flux, so the trends leave them part of it.
_SLOPE_KEPT = 0.7
_MANY_SECTIONS = 20
_REWEIGHTINGS, _ODD_BEYOND = 8, 0.15


class Inputs(NamedTuple):
    features: Array  # rows by features
    terms: Array  # terms by rows


def feature_names(recipe: Recipe[State]) -> list[str]:
    return [EXPECTED, *recipe.features]


def local_inputs(mode: str, view: View, expected: Array, coordinates: Mapping[str, Array]) -> Inputs:
    trends = [coordinates[name] for name, coordinate in RECIPES[mode].coordinates.items() if coordinate.trend]
    terms = [expected, view.ln_driver, -np.log1p(-0.85 * view.dry_share), *trends]
    return Inputs(tree_inputs(view, expected), np.array(np.broadcast_arrays(*terms)))


@dataclass(frozen=True, eq=False)
class LocalCorrection:
    centres: Array  # terms by sections
    slopes: Array
    levels: Array
    booster: "Booster"

    def response(self, inputs: Inputs, section: Array, rows: Array | slice) -> Array:
        trees = self.booster.inplace_predict(inputs.features[rows], validate_features=False)
        return _trends(self.centres, self.slopes, self.levels, inputs.terms[:, rows], section[rows]) + trees

    def shares(self, recipe: Recipe[State], inputs: Inputs, section: Array, shared_response: Array, sign: int) -> Array:
        """Each feature's SHAP value in the local correction of the logarithm: the trees', plus its linear terms'."""
        names = feature_names(recipe)
        shares = sign * contributions(self.booster, inputs.features)[:, :-1]
        linear = (inputs.terms - self.centres[:, section]) * self.slopes[:, section]
        # The local curve takes the place of the shared one, whose own slope is handed back here.
        linear[_EXPECTED_TERM] -= inputs.terms[_EXPECTED_TERM] - self.centres[_EXPECTED_TERM, section]
        linear[_DRYNESS_TERM] -= shared_response - inputs.terms[_EXPECTED_TERM]
        # A mode with no driver has no feature that rises with one, and its two terms for that are zero.
        rising = [name for name, feature in recipe.features.items() if feature.rising] or [EXPECTED]
        owners = [EXPECTED, rising[0], rising[-1], *(c.trend for c in recipe.coordinates.values() if c.trend)]
        for owner, values in zip(owners, linear, strict=True):
            shares[:, names.index(owner)] += sign * values
        return shares


def _trends(centres: Array, slopes: Array, levels: Array, terms: Array, section: Array) -> Array:
    total = (levels - (centres * slopes).sum(axis=0)).take(section)
    for values, own in zip(terms, slopes, strict=True):
        total += values * own.take(section)
    return total


def fit_local(
    recipe: Recipe[State],
    inputs: Inputs,
    target: Array,
    section: Array,
    curves: Array,
    weights: Array,
    dry_weight: float,
    settings: TreeSettings,
) -> LocalCorrection:
    many_sections = section.max() >= _MANY_SECTIONS
    fits = [
        _fit_trends(inputs.terms[:, rows].T, target[rows], curves[rows], weights[rows], dry_weight, many_sections)
        for rows in rows_by_group(section)
    ]
    centres, slopes, levels = (np.array(part).T for part in zip(*fits, strict=True))
    left = target - _trends(centres, slopes, levels, inputs.terms, section)
    rising = [1, *(feature.slope for feature in recipe.features.values())]
    apart = [index for index, name in enumerate(feature_names(recipe)) if name in recipe.separable]
    return LocalCorrection(centres, slopes, levels, fit_trees(inputs.features, left, rising, settings, apart, weights))


def _fit_trends(
    terms: Array, target: Array, curves: Array, row_weights: Array, dry_weight: float, many_sections: bool
) -> tuple[Array, Array, float]:
    """Least squares, reweighted so that a few odd curves cannot tilt a whole section."""
    count, centre = terms.shape[1], terms.mean(axis=0)
    prior, lowest = np.zeros(count), np.full(count + 1, -np.inf)
    prior[:_RISING_TERMS], lowest[:_RISING_TERMS] = (1.0, 0.0, dry_weight), (_LEAST_SLOPE, 0.0, 0.0)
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
