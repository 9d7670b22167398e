"""Fitting the parts that apply on any rig: the blend's weights, the baseline's share, and the general trees.

Each is tried in turn on rigs held out, on top of those before it, and `gains` decides whether it is kept.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array, Mask
from ebullio.conditions.modes import MODES
from ebullio.correlations.method import Method
from ebullio.data.measurements import Measurements
from ebullio.features.builders import RECIPES
from ebullio.models.fitting.gains import HARMLESS, SHARE, SHRUNK, WHOLE, cross_validated_gain, untried
from ebullio.models.folds import MOST_RIG_FOLDS, equal_group_weights, group_folds, root_group_weights
from ebullio.models.model import TODAY, Rules
from ebullio.models.parts.blend import CorrelationBlend, fit_blend
from ebullio.models.parts.domain import RowCoordinates
from ebullio.models.parts.general import GeneralTrees, fit_general
from ebullio.models.parts.trees import TreeSettings
from ebullio.models.parts.views import View, joined, view_of
from ebullio.models.record import PartGain

_WEIGHED = {"blend": SHRUNK, "baseline": SHARE, "general_trees": SHRUNK, "local": WHOLE, "local_trees": HARMLESS}
_FEWEST_RIGS = 3  # with two, a fitted part would be learned from one and judged on one
_TREE_FOLDS = 5
_LARGE, _FOLDS_IF_LARGE = 50_000, 3  # rows


@dataclass(frozen=True)
class TrainingRows:
    """Measurements as a model sees them, worked out once for all the inner folds."""

    mode: str
    view: View
    where: RowCoordinates
    measured: Array  # the response
    unsteady: Mask
    rigs: Array
    curves: Array
    weights: Array  # the user's, with a mean of 1

    @classmethod
    def of(cls, data: Measurements, baseline: Method, rules: Rules = TODAY) -> "TrainingRows":
        """The rows as a model with this baseline sees them."""
        with np.errstate(all="ignore"):
            views = [view_of(rules.as_seen(block.state), baseline) for block in data.blocks if block.state]
        view = joined(views, np.argsort(np.concatenate([np.arange(len(data))[block.rows] for block in data.blocks])))
        measured = view.offset + data.target.sign * np.log(data.measured)
        unsteady = data.values(lambda state: RECIPES[data.mode].unsteady(rules.as_seen(state))) > 0
        weights = data.weights / data.weights.mean()
        return cls(data.mode, view, RowCoordinates.of(data), measured, unsteady, data.rigs.codes, data.curves, weights)

    def take(self, rows: Array) -> "TrainingRows":
        """Some of the rows."""
        arrays = (values[rows] for values in (self.measured, self.unsteady, self.rigs, self.curves, self.weights))
        return TrainingRows(self.mode, self.view.take(rows), self.where.take(rows), *arrays)

    def response(self, shared: CorrelationBlend) -> Array:
        """The response that a blend of correlations gives for each row."""
        return shared.responses(self.view, self.mode).actual

    def gain_of(self, part: str, start: Array, end: Array, across: str = "rigs") -> PartGain:
        """The cross-validated gain of a part that takes the held-out response from `start` to `end`."""
        sign, groups = MODES[self.mode].target.sign, self.rigs if across == "rigs" else self.curves
        return cross_validated_gain(
            sign * (start - self.measured), sign * (end - start), groups, across, self.weights, _WEIGHED[part]
        )


class AnyRigFit(NamedTuple):
    """The parts that apply on any rig, with what each gained and the errors that are left."""

    shared: CorrelationBlend
    general: GeneralTrees | None
    gains: dict[str, PartGain]
    errors: Array | None  # of the response, on rigs held out; None with one rig


def fit_any_rig_parts(rows: TrainingRows, trees: TreeSettings) -> AnyRigFit:
    """Fit each part, judge it on rigs held out, and give it its weight."""
    count, consensus = len(np.unique(rows.rigs)), CorrelationBlend.consensus(rows.mode)
    gains = {name: untried("rigs", count) for name in ("blend", "baseline", "general_trees")}
    fallback = rows.response(consensus)
    blend, unseen = consensus.blend, fallback
    blend_folds, tree_folds = (_FOLDS_IF_LARGE,) * 2 if len(fallback) > _LARGE else (MOST_RIG_FOLDS, _TREE_FOLDS)

    if count >= _FEWEST_RIGS:
        fitted = fallback.copy()
        for train, test in group_folds(rows.rigs, blend_folds, trees.seed):
            seen, held = rows.take(train), rows.take(test)
            change = held.response(CorrelationBlend(1.0, _fitted_blend(seen, trees.seed))) - fallback[test]
            fitted[test] += held.where.learned_weight(seen.where.domain()) * change
        gains["blend"] = rows.gain_of("blend", fallback, fitted)
        if weight := gains["blend"]["weight"]:
            blend = {
                name: blend[name] + weight * (own - blend[name])
                for name, own in _fitted_blend(rows, trees.seed).items()
            }
            unseen = fallback + weight * (fitted - fallback)

    # A rig that is beyond all the others gets the consensus, whatever they have earned.
    reach = _reach_from_others(rows, trees.seed) if count > 1 else 1.0
    toward_baseline = reach * (rows.response(CorrelationBlend()) - unseen)
    across = "rigs" if count > 1 else "curves"
    gains["baseline"] = rows.gain_of("baseline", unseen, unseen + toward_baseline, across)
    shared = CorrelationBlend(1 - gains["baseline"]["weight"], blend)
    unseen = unseen + gains["baseline"]["weight"] * toward_baseline

    general = None
    if count >= _FEWEST_RIGS:
        change = np.empty(len(unseen))
        for train, test in group_folds(rows.rigs, tree_folds, trees.seed):
            seen, held = rows.take(train), rows.take(test)
            change[test] = general_trees(seen, shared, trees).change(held.view, held.response(shared))
            change[test] *= held.where.learned_weight(seen.where.domain())
        gains["general_trees"] = rows.gain_of("general_trees", unseen, unseen + change)
        if weight := gains["general_trees"]["weight"]:
            general, unseen = replace(general_trees(rows, shared, trees), weight=weight), unseen + weight * change
    return AnyRigFit(shared, general, gains, unseen - rows.measured if count > 1 else None)


def general_trees(rows: TrainingRows, shared: CorrelationBlend, trees: TreeSettings) -> GeneralTrees:
    """The general trees at full weight, fitted on what this blend leaves."""
    weights = rows.weights * root_group_weights(rows.rigs)
    return fit_general(rows.mode, rows.view, rows.response(shared), rows.measured, weights / weights.mean(), trees)


def _fitted_blend(rows: TrainingRows, seed: int) -> dict[str, float]:
    ln_measured = MODES[rows.mode].target.sign * (rows.measured - rows.view.offset)
    weights = fit_blend(rows.view, ln_measured, rows.weights * equal_group_weights(rows.rigs), seed)
    return dict(zip(RECIPES[rows.mode].consensus.members, weights.tolist(), strict=True))


def _reach_from_others(rows: TrainingRows, seed: int) -> Array:
    reach = np.empty(len(rows.rigs))
    for train, test in group_folds(rows.rigs, MOST_RIG_FOLDS, seed):
        reach[test] = rows.where.take(test).learned_weight(rows.where.take(train).domain())
    return reach
