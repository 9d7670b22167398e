"""Which runs would teach a model most: the design of experiments for the smooth part of its local correction.

A Gaussian process's variance after a run depends on where the run is made, and not on what it shows. So runs can be
ranked before any is made. Each next one is that which leaves the narrowest interval, as a mean over all candidates.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array, Mask, rows_by_group
from ebullio.correlations import registry
from ebullio.data.measurements import Measurements
from ebullio.data.rigs_and_curves import numbered
from ebullio.features.builders import RECIPES
from ebullio.features.recipe import Prior
from ebullio.models.fitting.any_rig import TrainingRows
from ebullio.models.model import TODAY, Model
from ebullio.models.parts.blend import CorrelationBlend
from ebullio.models.parts.intervals import NORMAL_WIDTH
from ebullio.models.parts.local import SmoothCorrection, local_inputs
from ebullio.models.parts.smooth import Points, Smooth, noise_variance, prior_covariance, rig_terms

MOST_RUNS = 500
# One covariance matrix holds the rows of both kinds, so these bound the time and the memory.
_MOST_SCORED_ROWS, _MOST_RUN_ROWS = 400, 2000
_MOST_COMPARED = 160  # runs, unless more are asked for


@dataclass(frozen=True)
class Uncertainty:
    """What is not yet known of the response at some candidate rows."""

    points: Points
    prior: Prior
    section: Array  # for each row
    rig: Array  # for each row
    posteriors: dict[int, Smooth]  # of the sections that a model has learned; the others have the prior
    factor: Array  # from a row's standard deviation to its interval's half-width
    without_covariance: Mask  # the rows on a section that the model knows, but in a form that has no covariance

    @classmethod
    def of(cls, data: Measurements, model: Model | None) -> "Uncertainty":
        """That of a model, or with none that of a rig where nothing was measured. The measured values play no part."""
        if model:
            model = model.in_form(data.form)
        baseline = model.curve.baseline if model else registry.default(data.mode, data.has_blends)
        rows = TrainingRows.of(data, baseline, model.rules if model else TODAY)
        shared = (model.curve.shared if model else CorrelationBlend.consensus(data.mode)).responses(
            rows.view, data.mode
        )
        expected = shared.wet
        if model and model.curve.general:
            expected = shared.actual + model.curve.general.change(rows.view, shared.actual)
        points = local_inputs(data.mode, rows.view, expected, rows.where.coordinates, rows.unsteady).points
        sections, section = rows.where.sections()
        # As in training, sections without a label are of one rig.
        rig = np.unique([own.rigs[0] if own.rigs else "" for own in sections], return_inverse=True)[1][section]

        posteriors, factor, lacking = {}, np.full(len(data), NORMAL_WIDTH), np.zeros(len(data), dtype=bool)
        if model:
            nearest, weight = _known_sections(data, model)
            for number, own in enumerate(rows_by_group(section)):
                best = own[np.argmax(weight[own])]
                if weight[best] > 0 and isinstance(model.curve.local, SmoothCorrection):
                    posteriors[number] = model.curve.local.sections[nearest[best]]
                    factor[own] = np.array(model.intervals.known[nearest[best]])[rows.unsteady[own].astype(np.intp)]
                else:
                    lacking[own] = weight[best] > 0
        return cls(points, RECIPES[data.mode].prior, section, rig, posteriors, factor, lacking)

    def covariance(self, rows: Array) -> Array:
        """Between some rows, without the noise. Sections that have the prior share their rig's level and slope."""
        points, section = self.points.take(rows), self.section[rows]
        centres = np.bincount(self.section, self.points.expected) / np.bincount(self.section)
        groups = {int(section[own[0]]): own for own in rows_by_group(section)}
        shared = np.zeros_like(rig_terms(points, 0.0, self.prior))
        for number in groups.keys() - self.posteriors.keys():
            shared[groups[number]] = rig_terms(points.take(groups[number]), centres[number], self.prior)
        covariance = shared @ shared.T * (self.rig[rows, None] == self.rig[rows])
        for number, own in groups.items():
            covariance[np.ix_(own, own)] = (
                self.posteriors[number].covariance(points.take(own))
                if number in self.posteriors
                else prior_covariance(points.take(own), centres[number], self.prior)
            )
        return covariance


def _known_sections(data: Measurements, model: Model) -> tuple[Array, Array]:
    """For each row, the model's nearest test section, and how far that applies."""
    nearest, weight = np.zeros(len(data), dtype=np.intp), np.zeros(len(data))
    for block in data.blocks:
        assert block.state
        place = model.curve.domain.place(model.rules.as_seen(block.state))
        nearest[block.rows], weight[block.rows] = place.section, place.local_weight
    return nearest, weight


class RunChoice(NamedTuple):
    """Runs in the order in which to make them. Widths are mean half-widths of the interval, in the logarithm."""

    runs: list[Array]  # the rows of each
    widths: list[float]  # before any run, and after each
    floor: float  # what the noise of a measurement leaves after any number of runs
    compared: int  # of the candidate runs


def choose_runs(uncertainty: Uncertainty, curves: Array, count: int) -> RunChoice:
    """The `count` curves that most narrow the interval over all the rows, chosen one after another."""
    points, prior = uncertainty.points, uncertainty.prior
    runs = _spread_out(rows_by_group(numbered(curves)), uncertainty, max(count, _MOST_COMPARED))
    along = [rows[np.lexsort((points.expected[rows], *points.z[rows].T))] for rows in runs]
    thinned = [_evenly(rows, _MOST_RUN_ROWS // len(runs)) for rows in along]
    # At random, since a stride could fall in step with a grid.
    scored = np.random.default_rng(0).permutation(len(curves))[:_MOST_SCORED_ROWS]
    covariance = uncertainty.covariance(np.concatenate([scored, *thinned]))
    ends = len(scored) + np.cumsum([0, *map(len, thinned)])
    noise, factor = noise_variance(points, prior), uncertainty.factor[scored]

    def width(variance: Array | float) -> float:
        return float(np.mean(factor * np.sqrt(np.maximum(variance, 0.0) + prior.curve**2 + noise[scored])))

    def learned(run: int, about: slice) -> Array:
        """A matrix whose square is what this run takes from the covariance of some rows."""
        own = slice(ends[run], ends[run + 1])
        # A row that stands for several has the noise of their mean.
        own_noise = np.diag(noise[thinned[run]] * len(thinned[run]) / len(runs[run])) + prior.curve**2
        return np.linalg.solve(np.linalg.cholesky(covariance[own, own] + own_noise), covariance[own, about])

    variance = covariance.diagonal()[: len(scored)]  # a view, which follows the updates below
    left, chosen, widths = list(range(len(runs))), [], [width(variance)]
    for _ in range(count):
        after = [width(variance - (learned(run, slice(len(scored))) ** 2).sum(axis=0)) for run in left]
        best = left.pop(int(np.argmin(after)))
        taken = learned(best, slice(None))
        covariance -= taken.T @ taken
        chosen.append(runs[best])
        widths.append(min(after))
    return RunChoice(chosen, widths, width(0.0), len(runs))


def _evenly(rows: Array, most: int) -> Array:
    return rows[np.linspace(0, len(rows) - 1, min(most, len(rows))).round().astype(np.intp)]


def _spread_out(runs: list[Array], uncertainty: Uncertainty, most: int) -> list[Array]:
    """At most so many of the runs: each next one is the farthest from those before, and a new section comes first."""
    if len(runs) <= most:
        return runs
    where = np.column_stack([uncertainty.points.z, uncertainty.points.expected])
    firsts, sizes = np.array([rows[0] for rows in runs]), np.array([len(rows) for rows in runs])
    centres = np.add.reduceat(where[np.concatenate(runs)], np.cumsum(sizes) - sizes) / sizes[:, None]
    section, distance = uncertainty.section[firsts], np.full(len(runs), np.inf)
    kept = [int(np.argmin(((centres - centres.mean(axis=0)) ** 2).sum(axis=1)))]
    while len(kept) < most:
        to_last = ((centres - centres[kept[-1]]) ** 2).sum(axis=1)
        distance = np.where(section == section[kept[-1]], np.minimum(distance, to_last), distance)
        distance[kept[-1]] = -1.0
        kept.append(int(np.argmax(distance)))
    return [runs[number] for number in sorted(kept)]
