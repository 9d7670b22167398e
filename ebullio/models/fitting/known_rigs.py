"""Fitting the local correction, judging it on curves held out, and calibrating a known rig's interval there.

With a few curves, holding one out says next to nothing, so the correction stays on the strength of its prior and the
interval rests on that. With more, it must win. Its trees stay unless they do harm.
"""

from dataclasses import replace

import numpy as np

from ebullio.arrays import Array
from ebullio.data.measurements import Measurements
from ebullio.features.builders import RECIPES
from ebullio.models.fitting.any_rig import TrainingRows, general_trees
from ebullio.models.fitting.gains import unjudged
from ebullio.models.folds import group_folds
from ebullio.models.model import Model
from ebullio.models.parts.curve import CorrectedCurve
from ebullio.models.parts.intervals import is_known, known_widths, with_prior
from ebullio.models.parts.local import Rigs, SmoothCorrection, fit_smooth, local_inputs, trees_on
from ebullio.models.parts.trees import TreeSettings
from ebullio.models.parts.trends import fit_trends
from ebullio.models.record import PartGain
from ebullio.physics.state import Outputs, State

LOCAL_PARTS = ("local", "local_trees")
JUDGED_FROM = 8  # curves
_TRIED = ("with_trees", "without_trees", "without_local")
_INNER_FOLDS = 4
_MOST_INNER_ROWS = 20_000
_ENOUGH_HELD_OUT = 4000  # rows; once so many are scored, further folds would change no choice


def fit_known_rigs(
    data: Measurements, rows: TrainingRows, model: Model, trees: TreeSettings
) -> tuple[CorrectedCurve, list[list[float]], dict[str, PartGain]]:
    """The model's curve with these test sections, their intervals, and what each local part gained."""
    smooth = has_smooth_part(data)
    gains = dict.fromkeys(LOCAL_PARTS if smooth else LOCAL_PARTS[:1], unjudged("curves", data.curve_count))
    if data.curve_count < 2:
        curve, section = with_sections(rows, model.curve, smooth, trees)
        return curve, with_prior([], 0, section.max() + 1), gains

    sample = whole_curves(data, trees.seed)
    scored, held_out = held_out_responses(data.take(sample), rows.take(sample), model, trees)
    sample, best = sample[scored], "with_trees"
    tried = rows.take(sample)
    if smooth:
        gain = tried.gain_of("local_trees", held_out["without_trees"], held_out[best], "curves")
        if data.curve_count < JUDGED_FROM and (gain["gain"] or 0.0) < 0:  # so few could never show a clear loss
            gain = gain | {"kept": False, "weight": 0.0}
        gains["local_trees"], best = gain, best if gain["kept"] else "without_trees"
    if data.curve_count >= JUDGED_FROM:
        gains["local"] = tried.gain_of("local", held_out["without_local"], held_out[best], "curves")
    if gains["local"]["kept"]:
        curve, section = with_sections(rows, model.curve, smooth, trees if best == "with_trees" else None)
    else:
        (curve, section), best = _with_domain(rows, model.curve), "without_local"
        gains = {"local": gains["local"]}

    errors, known, count = held_out[best] - tried.measured, held_out["known"] > 0, section.max() + 1
    if not isinstance(curve.local, SmoothCorrection):
        return curve, known_widths(errors, known, tried.unsteady, section[sample], tried.curves, count), gains
    if not known.any():
        return curve, with_prior([], 0, count), gains
    scores, curves = (errors / held_out["spread"])[known], tried.curves[known]
    widths = known_widths(scores, known[known], tried.unsteady[known], section[sample][known], curves, count)
    return curve, with_prior(widths, len(np.unique(curves)), count), gains


def has_smooth_part(data: Measurements) -> bool:
    """Whether these rows get a smooth part, or else straight trends."""
    return data.curve_count < RECIPES[data.mode].trends_from


def with_sections(
    rows: TrainingRows, curve: CorrectedCurve, smooth: bool, trees: TreeSettings | None
) -> tuple[CorrectedCurve, Array]:
    """The curve with these rows' test sections and their local correction; and each row's section."""
    curve, section = _with_domain(rows, curve)
    recipe, shared = RECIPES[rows.mode], curve.shared.responses(rows.view, rows.mode)
    general = shared.actual + (curve.general.change(rows.view, shared.actual) if curve.general else 0.0)
    inputs = local_inputs(rows.mode, rows.view, curve.expected(shared, general), rows.where.coordinates, rows.unsteady)
    # Sections without a label are taken to be of one rig.
    labels = np.unique([own.rigs[0] if own.rigs else "" for own in curve.domain.sections], return_inverse=True)[1]
    where, dry_slope = Rigs(section, rows.curves, rows.weights, labels), 0.0 if curve.general else curve.shared.weight
    if trees and not smooth:
        return replace(curve, local=fit_trends(recipe, inputs, rows.measured, where, dry_slope, trees)), section
    local = fit_smooth(recipe, inputs, rows.measured, where, dry_slope)
    if trees:
        left = rows.measured - local.response(inputs, section, slice(None))
        local = replace(local, booster=trees_on(left, recipe, inputs, where, trees))
    return replace(curve, local=local), section


def _with_domain(rows: TrainingRows, curve: CorrectedCurve) -> tuple[CorrectedCurve, Array]:
    sections, section = rows.where.sections()
    domain = replace(curve.domain, sections=sections) if curve.domain.inherited else rows.where.domain(sections)
    return replace(curve, domain=domain), section


def whole_curves(data: Measurements, seed: int) -> Array:
    """The rows for the inner folds: all, or for a large table as many curves as settle every choice."""
    _, numbers, sizes = np.unique(data.curves, return_inverse=True, return_counts=True)
    order = np.random.default_rng(seed).permutation(len(sizes))
    count = max(int(np.searchsorted(np.cumsum(sizes[order]), _MOST_INNER_ROWS, side="right")), 20 * _INNER_FOLDS)
    return np.flatnonzero(np.isin(numbers, order[:count]))


def held_out_responses(
    data: Measurements, rows: TrainingRows, model: Model, trees: TreeSettings
) -> tuple[Array, dict[str, Array]]:
    """Some rows or all, and for each its responses from a local correction that never saw its curve."""
    scored, curve = np.zeros(len(data), dtype=bool), model.curve
    found = {name: np.empty(len(data)) for name in (*_TRIED, "spread", "known")}
    for train, test in group_folds(data.curves, _INNER_FOLDS, trees.seed, data.rigs.codes):
        seen, general = rows.take(train), curve.general
        if general and not curve.domain.inherited:
            general = replace(general_trees(seen, curve.shared, trees), weight=general.weight)
        trial, _ = with_sections(seen, replace(curve, general=general), has_smooth_part(data), trees)

        def outputs(state: State, trial: CorrectedCurve = trial) -> Outputs:
            state = model.rules.as_seen(state)
            parts = bare = trial.parts(state)
            if isinstance(trial.local, SmoothCorrection):
                bare = replace(trial, local=replace(trial.local, booster=None)).parts(state)
            responses = dict(zip(_TRIED, (parts.response, bare.response, parts.without_local), strict=True))
            return {**responses, "spread": trial.spread(parts), "known": is_known(parts)}

        for name, values in data.take(test).numbers(outputs).items():
            found[name][test] = values
        scored[test] = True
        if scored.sum() >= _ENOUGH_HELD_OUT:
            break
    return np.flatnonzero(scored), {name: values[scored] for name, values in found.items()}
