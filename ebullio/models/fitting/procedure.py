"""Training a model from start to end. Every choice is made from the rows given here, and from no others.

The parts that apply on any rig come first, and their errors on rigs held out give a new rig's interval. The local
correction follows, and its errors on curves held out give a known rig's.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from ebullio.arrays import Array
from ebullio.correlations import registry
from ebullio.correlations.method import Method
from ebullio.data.measurements import Measurements
from ebullio.errors import InputError, counted
from ebullio.features.builders import RECIPES
from ebullio.fluids.mixtures.pairs import MixtureSaturation
from ebullio.fluids.names import name_key
from ebullio.fluids.pure import PureSaturation
from ebullio.fluids.user.custom_fluid import CustomFluid
from ebullio.models.fitting.any_rig import AnyRigFit, TrainingRows, fit_any_rig_parts, general_trees
from ebullio.models.fitting.gains import untried
from ebullio.models.folds import equal_group_weights, group_folds
from ebullio.models.model import Model
from ebullio.models.parts.blend import CorrelationBlend
from ebullio.models.parts.curve import CorrectedCurve
from ebullio.models.parts.general import tree_inputs
from ebullio.models.parts.intervals import Intervals, is_known, known_widths, new_intervals
from ebullio.models.parts.local import fit_local, local_inputs
from ebullio.models.parts.trees import TreeSettings
from ebullio.models.record import About, PartGain
from ebullio.notes import Notes
from ebullio.physics.state import Outputs, State
from ebullio.version import library_versions

AUTO = "auto"
FEWEST_FIT_ROWS, FEWEST_FIT_CURVES = 8, 2
_INNER_FOLDS = 4
_MOST_INNER_ROWS = 20_000
_ENOUGH_HELD_OUT = 4000  # rows; once so many are scored, further folds would change no choice


@dataclass(frozen=True)
class Settings:
    """What the caller may choose about a model."""

    baseline: Method | str | None = None  # None for the mode's default
    trees: TreeSettings = field(default_factory=TreeSettings)
    max_factor: float = 20.0
    local: bool = True
    known_rigs: bool = True  # False for a model that will meet only other rigs, and so needs no test sections
    other_forms: bool = True  # False for one that will be asked only in the form of its rows


def require_enough(data: Measurements, rows: int, curves: int) -> None:
    """Refuse measurements with fewer rows or curves than these."""
    if len(data) < rows or data.curve_count < curves:
        raise InputError(
            f"too few rows to train: {data.source} has {counted(len(data), 'usable row')} in "
            f"{counted(data.curve_count, 'curve')}, and at least {rows} rows in {curves} curves are needed. "
            "A curve is one setting of a rig; a `curve` column can name them."
        )


def choose_baseline(data: Measurements, wanted: Method | str | None) -> Method:
    """The method that is wanted: the one given, the mode's default, or for "auto" the best as a mean over rigs."""
    if isinstance(wanted, Method):
        registry.require_mode(wanted.id, wanted.mode, data.mode)
        return wanted
    if wanted is None:
        return registry.default(data.mode, data.has_blends)
    if wanted != AUTO:
        return registry.find(wanted, data.mode)

    def error(method: Method) -> float:
        mean = (data.weights * equal_group_weights(data.rigs.codes)) @ np.abs(
            data.answered_by(method)[0] / data.measured - 1
        )
        return np.nan_to_num(mean, nan=np.inf)

    return min(registry.comparable(data.mode, data.has_blends), key=error)


def learnable(data: Measurements, wanted: Method | str | None) -> Measurements:
    """The rows that the baseline answers and that have every property. The others are named in a notice."""
    notes: Notes = data.answered_by(choose_baseline(data, None if wanted == AUTO else wanted))[1]
    for block in data.blocks:
        own = Notes(block.notes.size)
        assert block.state
        block.state.fluid.check_properties(RECIPES[data.mode].properties, own)
        notes.absorb(own, block.rows)
    notes.refuse("its sample_weight is zero", data.weights == 0)
    return data.without(notes, "cannot be learned from")


def fit_model(data: Measurements, settings: Settings) -> Model:
    """A model of these measurements, with a further one inside for each other form in which it can be asked."""
    require_enough(data, FEWEST_FIT_ROWS, FEWEST_FIT_CURVES)
    if not settings.max_factor >= 1:
        raise InputError(f"max_factor bounds the correction both ways, so it is at least 1, not {settings.max_factor}")
    model = _fit_form(data, settings)
    for reposed in map(data.given, data.other_givens if data.form and settings.other_forms else ()):
        answers_all = not reposed.answered_by(model.curve.baseline)[1].failed.any()
        own = replace(settings, baseline=model.curve.baseline if answers_all else None, known_rigs=False)
        model.others[reposed.form] = _fit_form(reposed, own)
    return model


def _fit_form(data: Measurements, settings: Settings) -> Model:
    rows, any_rig, curve = fit_for_any_rig(data, settings)
    intervals, local = Intervals([], None), untried("curves", data.curve_count)
    if any_rig.errors is not None:
        inputs = tree_inputs(rows.view, rows.response(any_rig.shared))
        intervals = new_intervals(any_rig.errors, inputs, rows.unsteady, rows.rigs)
    if settings.known_rigs:
        curve, known, local = _fit_known_rigs(data, rows, curve, settings)
        intervals = replace(intervals, known=known)

    about = describe(data) | {"baseline": curve.baseline.id, "parts": any_rig.gains | {"local": local}}
    about |= {"shared_weight": any_rig.shared.weight, "blend": any_rig.shared.blend, "local": local["kept"]}
    about |= {"trees": settings.trees.record(), "max_factor": settings.max_factor}
    return Model(curve, intervals, own_fluids(data), about, form=data.form)


def fit_for_any_rig(data: Measurements, settings: Settings) -> tuple[TrainingRows, AnyRigFit, CorrectedCurve]:
    """The rows as the model sees them, the parts for any rig, and the curve of those parts alone."""
    baseline = choose_baseline(data, settings.baseline)
    rows = TrainingRows.of(data, baseline)
    any_rig = fit_any_rig_parts(rows, settings.trees)
    fallback = CorrelationBlend.consensus(data.mode)
    curve = CorrectedCurve(
        baseline, fallback, any_rig.shared, any_rig.general, None, rows.where.domain(), settings.max_factor
    )
    return rows, any_rig, curve


def _fit_known_rigs(
    data: Measurements, rows: TrainingRows, curve: CorrectedCurve, settings: Settings
) -> tuple[CorrectedCurve, list[list[float]], PartGain]:
    """The curve with its test sections, their intervals, and what the local correction earned on held-out curves."""
    sample = whole_curves(data, settings.trees.seed)
    scored, held_out = held_out_responses(data.take(sample), rows.take(sample), curve, settings)
    sample = sample[scored]
    tried = rows.take(sample)
    gain = tried.gain_of("local", held_out["without_local"], held_out["with_local"], "curves")
    useful = gain["kept"]
    curve, section = with_sections(rows, curve, replace(settings, local=useful))
    errors = held_out["with_local" if useful else "without_local"] - tried.measured
    known = known_widths(
        errors, held_out["known"] > 0, tried.unsteady, section[sample], tried.curves, section.max() + 1
    )
    return curve, known, gain


def with_sections(rows: TrainingRows, curve: CorrectedCurve, settings: Settings) -> tuple[CorrectedCurve, Array]:
    """The curve with these rows' test sections and their local correction; and each row's section."""
    sections, section = rows.where.sections()
    curve = replace(curve, domain=rows.where.domain(sections))
    if not settings.local:
        return curve, section
    shared = curve.shared.responses(rows.view, rows.mode)
    general = shared.actual + (curve.general.change(rows.view, shared.actual) if curve.general else 0.0)
    inputs = local_inputs(rows.mode, rows.view, curve.expected(shared, general), rows.where.coordinates)
    dry_weight = 0.0 if curve.general else curve.shared.weight
    local = fit_local(
        RECIPES[rows.mode], inputs, rows.measured, section, rows.curves, rows.weights, dry_weight, settings.trees
    )
    return replace(curve, local=local), section


def whole_curves(data: Measurements, seed: int) -> Array:
    """The rows for the inner folds: all, or for a large table as many curves as settle every choice."""
    _, numbers, sizes = np.unique(data.curves, return_inverse=True, return_counts=True)
    order = np.random.default_rng(seed).permutation(len(sizes))
    count = max(int(np.searchsorted(np.cumsum(sizes[order]), _MOST_INNER_ROWS, side="right")), 20 * _INNER_FOLDS)
    return np.flatnonzero(np.isin(numbers, order[:count]))


def held_out_responses(
    data: Measurements, rows: TrainingRows, curve: CorrectedCurve, settings: Settings
) -> tuple[Array, dict[str, Array]]:
    """Some rows or all, and for each its responses from trees that never saw its curve."""
    scored = np.zeros(len(data), dtype=bool)
    found = {name: np.empty(len(data)) for name in ("with_local", "without_local", "known")}
    for train, test in group_folds(data.curves, _INNER_FOLDS, settings.trees.seed, data.rigs.codes):
        seen, general = rows.take(train), curve.general
        if general:
            general = replace(general_trees(seen, curve.shared, settings.trees), weight=general.weight)
        trial, _ = with_sections(seen, replace(curve, general=general), settings)

        def outputs(state: State, trial: CorrectedCurve = trial) -> Outputs:
            parts = trial.parts(state)
            return {"with_local": parts.response, "without_local": parts.without_local, "known": is_known(parts)}

        for name, values in data.take(test).numbers(outputs).items():
            found[name][test] = values
        scored[test] = True
        if scored.sum() >= _ENOUGH_HELD_OUT:
            break
    return np.flatnonzero(scored), {name: values[scored] for name, values in found.items()}


def own_fluids(data: Measurements) -> dict[str, CustomFluid]:
    """The user's own fluids among the measurements, which must be stored with the model."""
    substances: list[object] = []
    for fluid in (block.state.fluid for block in data.blocks if block.state):
        if isinstance(fluid, MixtureSaturation):
            substances += fluid.mixture.as_named
        elif isinstance(fluid, PureSaturation):
            substances.append(fluid.substance)
    return {name_key(fluid.name): fluid for fluid in substances if isinstance(fluid, CustomFluid)}


def describe(data: Measurements) -> About:
    """What a stored model or refit records about the data and the libraries that made it."""
    return {
        **data.facts(),
        "fluids": sorted({block.state.fluid.name for block in data.blocks if block.state}),
        "ranges": data.ranges(),
        "libraries": library_versions(),
    }
