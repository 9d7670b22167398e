"""The local correction: a smooth part for each test section, and boosted trees on what those leave.

It predicts the response (see `curve`). The smooth part never falls as the driver rises, and the trees are held to the
same by a constraint on every feature that rises with it, so the response cannot fall.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from ebullio.arrays import Array, Rows, Values, rows_by_group
from ebullio.features.builders import RECIPES
from ebullio.features.recipe import Recipe
from ebullio.models.parts import smooth
from ebullio.models.parts.general import tree_inputs
from ebullio.models.parts.smooth import Points, Section, Smooth
from ebullio.models.parts.trees import TreeSettings, contributions, fit_trees
from ebullio.models.parts.views import View
from ebullio.physics.state import State

if TYPE_CHECKING:
    from xgboost import Booster

EXPECTED = "expected_superheat"  # the response that the parts above expect


class Inputs(NamedTuple):
    """What a local correction is given of some rows."""

    features: Array  # rows by features, for the trees
    points: Points
    ln_driver: Array
    coordinates: Mapping[str, Array]  # those of `points.z`, in their own units


def feature_names(recipe: Recipe[State]) -> list[str]:
    """The names of the columns of `Inputs.features`."""
    return [EXPECTED, *recipe.features]


def local_inputs(mode: str, view: View, expected: Array, coordinates: Mapping[str, Array], unsteady: Values) -> Inputs:
    """The inputs of rows whose response the parts above expect to be this."""
    zero = np.zeros(len(expected))
    lengths = {name: coordinate.length for name, coordinate in RECIPES[mode].coordinates.items() if coordinate.trend}
    coordinates = {name: zero + coordinates[name] for name in lengths}
    z = np.column_stack(list(coordinates.values())) / list(lengths.values())
    # About what drying adds to the consensus; and how far the quality is on its way from the onset to 1.
    drying = np.column_stack([-np.log1p(-0.85 * view.dry_share), np.sqrt(view.dry_share)])
    points = Points(z, expected, drying, zero + unsteady > 0)
    return Inputs(tree_inputs(view, expected), points, view.ln_driver, coordinates)


class LocalCorrection(Protocol):
    """The smooth form here, or that of `trends`. `section` has the number of each row's test section."""

    @property
    def booster(self) -> "Booster | None":
        """Its trees, if it has any."""

    def response(self, inputs: Inputs, section: Array, rows: Rows) -> Array:
        """The corrected response of some of the rows."""

    def spread(self, inputs: Inputs, section: Array, rows: Rows) -> Values:
        """How large the errors of those rows are expected to be, on a scale that held-out curves calibrate."""

    def shares(self, recipe: Recipe[State], inputs: Inputs, section: Array, above: Array) -> Array:
        """Rows by features: each one's share in the change from the response `above`, less a level."""


@dataclass(frozen=True, eq=False)
class SmoothCorrection:
    """A smooth part for each section, and one set of trees for all, unless those did harm."""

    sections: list[Smooth]
    booster: "Booster | None" = None

    def response(self, inputs: Inputs, section: Array, rows: Rows) -> Array:
        points = inputs.points.take(rows)
        response = points.expected.copy()
        for own, among in self._by_section(section[rows]):
            response[among] += own.terms(points.take(among)).sum(axis=1)
        if self.booster:
            response += self.booster.inplace_predict(inputs.features[rows], validate_features=False)
        return response

    def spread(self, inputs: Inputs, section: Array, rows: Rows) -> Values:
        """The standard deviation of a new measurement, by the smooth part."""
        points = inputs.points.take(rows)
        variance = np.empty(len(points.expected))
        for own, among in self._by_section(section[rows]):
            variance[among] = own.variance(points.take(among))
        return np.sqrt(variance)

    def shares(self, recipe: Recipe[State], inputs: Inputs, section: Array, above: Array) -> Array:
        """The trees' SHAP values, and each term of the smooth part under the feature that it follows."""
        names = feature_names(recipe)
        shares = np.zeros(inputs.features.shape)
        if self.booster:
            shares += contributions(self.booster, inputs.features)[:, :-1]
        along = [names.index(coordinate.trend) for coordinate in recipe.coordinates.values() if coordinate.trend]
        for own, rows in self._by_section(section):
            points = inputs.points.take(rows)
            terms = own.terms(points)
            shares[rows[:, None], along] += own.level_shares(points.z)
            shares[rows, names.index(EXPECTED)] += terms[:, smooth.SLOPE] + terms[:, smooth.BENDS].sum(axis=1)
            # The section's own drying takes the place of that of the parts above.
            dried = terms[:, smooth.DRYING].sum(axis=1) - (above[rows] - points.expected)
            shares[rows, names.index(drying_feature(recipe))] += dried
        return shares

    def _by_section(self, section: Array) -> Iterator[tuple[Smooth, Array]]:
        return ((self.sections[section[rows[0]]], rows) for rows in rows_by_group(section) if len(rows))


def drying_feature(recipe: Recipe[State]) -> str:
    """The feature that is credited with drying: the last that rises with the driver, in a mode that has one."""
    return [EXPECTED, *(name for name, feature in recipe.features.items() if feature.rising)][-1]


class Rigs(NamedTuple):
    """For each training row: its test section, its curve, and its weight; and for each section, its rig."""

    section: Array
    curves: Array
    weights: Array
    rig_of_section: Array


def fit_smooth(
    recipe: Recipe[State], inputs: Inputs, measured: Array, where: Rigs, dry_slope: float
) -> SmoothCorrection:
    """The smooth parts alone. `dry_slope` is how much of the consensus's drying is expected before any is measured."""
    groups = rows_by_group(where.section)
    fitted: dict[int, Smooth] = {}
    for numbers in rows_by_group(where.rig_of_section):
        sections = {}
        for number in numbers.tolist():
            rows = groups[number]
            sections[number] = Section(
                inputs.points.take(rows), measured[rows], where.curves[rows], where.weights[rows]
            )
        fitted |= smooth.fit_rig(sections, recipe.prior, dry_slope)
    return SmoothCorrection([fitted[number] for number in range(len(groups))])


def trees_on(left: Array, recipe: Recipe[State], inputs: Inputs, where: Rigs, settings: TreeSettings) -> "Booster":
    """Trees for what is left of the response, which never fall as the driver rises."""
    rising = [1, *(feature.slope for feature in recipe.features.values())]
    apart = [index for index, name in enumerate(feature_names(recipe)) if name in recipe.separable]
    return fit_trees(inputs.features, left, rising, settings, apart, where.weights)
