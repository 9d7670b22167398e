"""Which runs would teach a model most: the design of experiments for its Gaussian process.

A Gaussian process's variance after a run depends on where the run is made, and not on what it shows. So runs can be
ranked before any is made. Each next one is that which leaves the narrowest interval, as a mean over all candidates.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array, Mask, rows_by_group
from ebullio.correlations import registry
from ebullio.data.measurements import Measurements
from ebullio.data.rigs_and_curves import numbered
from ebullio.features.selection import FeatureSelection
from ebullio.models.fitting.calibration import NORMAL_WIDTH
from ebullio.models.fitting.known_rigs import RigPoints, joined_points
from ebullio.models.fitting.rows import for_all_rows
from ebullio.models.model import Model
from ebullio.models.parts.curve import FullCurve
from ebullio.models.parts.domain import RowCoordinates
from ebullio.models.parts.intervals import Intervals
from ebullio.models.parts.local import LocalCorrection
from ebullio.models.parts.process import Kernel, Points
from ebullio.models.parts.views import Start
from ebullio.physics.state import Outputs, State

MOST_RUNS = 500
# One covariance matrix holds the rows of both kinds, so these bound the time and the memory.
_MOST_SCORED_ROWS, _MOST_RUN_ROWS = 400, 2000
_MOST_COMPARED = 160  # runs, unless more are asked for


@dataclass(frozen=True)
class Uncertainty:
    """What is not yet known of the response at some candidate rows."""

    kernel: Kernel
    points: Points  # as a model that was trained on all the candidates would see them
    section: Array  # each row's test section among the candidates
    rig: Array  # each row's rig among the candidates
    factor: Array  # from a row's standard deviation to the half-width of its interval
    known_rig: Array  # each row's rig in the model, or −1 where the prior applies
    without_covariance: Mask  # the rows on a test section that the model knows, but for which it holds no covariance
    local: LocalCorrection | None = None
    known_points: Points | None = None  # as that correction sees them

    @classmethod
    def of(cls, data: Measurements, model: Model | None) -> "Uncertainty":
        """The uncertainty of a model, or without one that of a new rig. The measured values play no part."""
        where = RowCoordinates.of(data)
        model = model and model.for_rows(data.posed_as)
        features = model.curve.features if model else FeatureSelection(data.mode)
        baseline = registry.default(data.mode, data.has_blends)
        untrained = FullCurve(baseline, Start(is_consensus=True), features, where.domain(), np.inf)
        new = RigPoints.of(data, where, Model(untrained, Intervals([], None), {}, {**data.facts()}))
        size = len(data)
        widths, nowhere = np.full(size, NORMAL_WIDTH), np.zeros(size, dtype=bool)
        prior = cls(new.axes.kernel, new.points, new.section, new.rig, widths, np.full(size, -1), nowhere)
        return prior._given(data, model) if model else prior

    def _given(self, data: Measurements, model: Model) -> "Uncertainty":
        """The same, with the posterior on each test section that the model knows."""
        curve = model.curve

        def placed(state: State) -> Outputs:
            place = curve.place(model.as_seen(state))
            return {"rig": place.rig.number, "section": place.section, "weight": place.section_weight}

        found = data.numbers(placed)
        # A candidate section is known if any of its rows is on a section of the model.
        best = np.array([own[np.argmax(found["weight"][own])] for own in rows_by_group(self.section)])[self.section]
        known = found["weight"][best] > 0
        if not (known.any() and isinstance(curve, FullCurve) and (local := curve.local)):
            return replace(self, without_covariance=known)

        def points_of(state: State) -> Points:
            state = model.as_seen(state)
            return local.points(curve.expected_at(state), curve.place(state), curve.expected_at)

        points = for_all_rows(data, points_of, joined_points)
        if local.covariance(0, points.take(np.arange(1))) is None:
            return replace(self, without_covariance=known)
        rig, section = (found[name][best].astype(np.intp) for name in ("rig", "section"))
        factor = np.where(known, np.array(model.intervals.known)[section, points.unsteady.astype(np.intp)], self.factor)
        return replace(self, factor=factor, known_rig=np.where(known, rig, -1), local=local, known_points=points)

    def covariance(self, rows: Array) -> Array:
        """The covariance between some rows, without the noise. Rows of different rigs are independent."""
        covariance = np.zeros((len(rows), len(rows)))
        for own in rows_by_group(numbered(self.rig[rows], self.known_rig[rows])):
            known_rig = int(self.known_rig[rows[own[0]]])
            if self.local and self.known_points and known_rig >= 0:
                covariance[np.ix_(own, own)] = self.local.covariance(known_rig, self.known_points.take(rows[own]))
            else:
                covariance[np.ix_(own, own)] = self.kernel.covariance(self.points.take(rows[own]))
        return covariance


class RunChoice(NamedTuple):
    """Runs in the order in which to make them. Widths are mean half-widths of the interval, in the logarithm."""

    runs: list[Array]  # the rows of each
    widths: list[float]  # before any run, and after each
    floor: float  # what the noise of a measurement leaves after any number of runs
    compared: int  # of the candidate runs


def choose_runs(uncertainty: Uncertainty, curves: Array, count: int) -> RunChoice:
    """The `count` curves that most narrow the interval over all the rows, chosen one after another."""
    points = uncertainty.points
    prior = uncertainty.kernel.prior
    runs = _spread_out(rows_by_group(numbered(curves)), uncertainty, max(count, _MOST_COMPARED))
    along = [rows[np.lexsort((points.rise[rows], *points.z[rows].T))] for rows in runs]
    thinned = [_evenly(rows, _MOST_RUN_ROWS // len(runs)) for rows in along]
    # At random, since a stride could fall in step with a grid.
    scored = np.random.default_rng(0).permutation(len(curves))[:_MOST_SCORED_ROWS]
    covariance = uncertainty.covariance(np.concatenate([scored, *thinned]))
    ends = len(scored) + np.cumsum([0, *map(len, thinned)])
    noise = uncertainty.kernel.row_noise(points)
    factor = uncertainty.factor[scored]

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
    where = np.column_stack([uncertainty.points.z, uncertainty.points.rise])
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
