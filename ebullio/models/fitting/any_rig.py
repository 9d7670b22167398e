"""Fitting the parts that apply on any rig. Each is tried on rigs left out, and keeps the weight that it earns there."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array, Mask
from ebullio.conditions.modes import MODES
from ebullio.correlations.method import Method
from ebullio.data.measurements import Measurements
from ebullio.features.builders import RECIPES
from ebullio.models.fitting.gains import SHARE, SHRUNK, WHOLE, earning, untried
from ebullio.models.folds import MOST_RIG_FOLDS, alike, fair, group_folds
from ebullio.models.parts.blend import SharedCorrection, fit_blend
from ebullio.models.parts.domain import Whereabouts
from ebullio.models.parts.general import GeneralTrees, fit_general
from ebullio.models.parts.trees import TreeSettings
from ebullio.models.parts.views import View, joined, view_of
from ebullio.models.record import Earning

_WEIGHED = {"blend": SHRUNK, "baseline": SHARE, "general_trees": SHRUNK, "local": WHOLE}
_FEWEST_RIGS = 3  # with two, a fitted part would be learned from one and judged on one
_TREE_FOLDS = 5
_LARGE, _FOLDS_IF_LARGE = 50_000, 3  # rows


@dataclass(frozen=True)
class TrainingRows:
    """Measurements as a model sees them, worked out once for all the inner folds."""

    mode: str
    view: View
    where: Whereabouts
    measured: Array  # the response
    unsteady: Mask
    rigs: Array
    curves: Array
    weights: Array  # the user's, with a mean of 1

    @classmethod
    def of(cls, data: Measurements, baseline: Method) -> "TrainingRows":
        with np.errstate(all="ignore"):
            views = [view_of(block.state, baseline) for block in data.blocks if block.state]
        view = joined(views, np.argsort(np.concatenate([np.arange(len(data))[block.rows] for block in data.blocks])))
        measured = view.offset + data.target.sign * np.log(data.measured)
        unsteady = data.values(RECIPES[data.mode].unsteady) > 0
        weights = data.weights / data.weights.mean()
        return cls(data.mode, view, Whereabouts.of(data), measured, unsteady, data.rigs.codes, data.curves, weights)

    def take(self, rows: Array) -> "TrainingRows":
        arrays = (values[rows] for values in (self.measured, self.unsteady, self.rigs, self.curves, self.weights))
        return TrainingRows(self.mode, self.view.take(rows), self.where.take(rows), *arrays)

    def response(self, shared: SharedCorrection) -> Array:
        return shared.responses(self.view, self.mode).actual

    def earned(self, part: str, start: Array, end: Array, across: str = "rigs") -> Earning:
        """By a part that takes the response from `start` to `end`."""
        sign, groups = MODES[self.mode].target.sign, self.rigs if across == "rigs" else self.curves
        return earning(
            sign * (start - self.measured), sign * (end - start), groups, across, self.weights, _WEIGHED[part]
        )


class Transfer(NamedTuple):
    shared: SharedCorrection
    general: GeneralTrees | None
    earnings: dict[str, Earning]
    errors: Array | None  # of the response, on rigs left out; None with one rig


def fit_transfer(rows: TrainingRows, trees: TreeSettings) -> Transfer:
    count, consensus = len(np.unique(rows.rigs)), SharedCorrection.consensus(rows.mode)
    earnings = {name: untried("rigs", count) for name in ("blend", "baseline", "general_trees")}
    fallback = rows.response(consensus)
    blend, unseen = consensus.blend, fallback
    blend_folds, tree_folds = (_FOLDS_IF_LARGE,) * 2 if len(fallback) > _LARGE else (MOST_RIG_FOLDS, _TREE_FOLDS)

    if count >= _FEWEST_RIGS:
        fitted = fallback.copy()
        for train, test in group_folds(rows.rigs, blend_folds, trees.seed):
            seen, held = rows.take(train), rows.take(test)
            change = held.response(SharedCorrection(1.0, _fitted_blend(seen, trees.seed))) - fallback[test]
            fitted[test] += held.where.learned_weight(seen.where.domain()) * change
        earnings["blend"] = rows.earned("blend", fallback, fitted)
        if weight := earnings["blend"]["weight"]:
            blend = {
                name: blend[name] + weight * (own - blend[name])
                for name, own in _fitted_blend(rows, trees.seed).items()
            }
            unseen = fallback + weight * (fitted - fallback)

    # A rig that is beyond all the others gets the consensus, whatever they have earned.
    reach = _reach_from_others(rows, trees.seed) if count > 1 else 1.0
    toward_baseline = reach * (rows.response(SharedCorrection()) - unseen)
    across = "rigs" if count > 1 else "curves"
    earnings["baseline"] = rows.earned("baseline", unseen, unseen + toward_baseline, across)
    shared = SharedCorrection(1 - earnings["baseline"]["weight"], blend)
    unseen = unseen + earnings["baseline"]["weight"] * toward_baseline

    general = None
    if count >= _FEWEST_RIGS:
        change = np.empty(len(unseen))
        for train, test in group_folds(rows.rigs, tree_folds, trees.seed):
            seen, held = rows.take(train), rows.take(test)
            change[test] = general_trees(seen, shared, trees).change(held.view, held.response(shared))
            change[test] *= held.where.learned_weight(seen.where.domain())
        earnings["general_trees"] = rows.earned("general_trees", unseen, unseen + change)
        if weight := earnings["general_trees"]["weight"]:
            general, unseen = replace(general_trees(rows, shared, trees), weight=weight), unseen + weight * change
    return Transfer(shared, general, earnings, unseen - rows.measured if count > 1 else None)


def general_trees(rows: TrainingRows, shared: SharedCorrection, trees: TreeSettings) -> GeneralTrees:
    say = rows.weights * fair(rows.rigs)
    return fit_general(rows.mode, rows.view, rows.response(shared), rows.measured, say / say.mean(), trees)


def _fitted_blend(rows: TrainingRows, seed: int) -> dict[str, float]:
    ln_measured = MODES[rows.mode].target.sign * (rows.measured - rows.view.offset)
    weights = fit_blend(rows.view, ln_measured, rows.weights * alike(rows.rigs), seed)
    return dict(zip(RECIPES[rows.mode].consensus.members, weights.tolist(), strict=True))


def _reach_from_others(rows: TrainingRows, seed: int) -> Array:
    reach = np.empty(len(rows.rigs))
    for train, test in group_folds(rows.rigs, MOST_RIG_FOLDS, seed):
        reach[test] = rows.where.take(test).learned_weight(rows.where.take(train).domain())
    return reach
