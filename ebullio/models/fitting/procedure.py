"""Training a model from start to end. Every choice is made from the rows given here, and from no others.

The parts that apply on any rig come first, and their errors on rigs held out give a new rig's interval. The local
correction follows, and its errors on curves held out give a known rig's.
"""

from dataclasses import dataclass, field, replace
from typing import cast

import numpy as np

from ebullio.correlations import registry
from ebullio.correlations.method import Method
from ebullio.data.measurements import Measurements
from ebullio.errors import InputError, counted
from ebullio.features.builders import RECIPES
from ebullio.fluids.mixtures.pairs import MixtureSaturation
from ebullio.fluids.names import name_key
from ebullio.fluids.pure import PureSaturation
from ebullio.fluids.user.custom_fluid import CustomFluid
from ebullio.models.fitting.any_rig import TrainingRows, fit_any_rig_parts
from ebullio.models.fitting.gains import untried
from ebullio.models.fitting.known_rigs import LOCAL_PARTS, fit_known_rigs
from ebullio.models.folds import equal_group_weights
from ebullio.models.model import Model
from ebullio.models.parts.blend import CorrelationBlend
from ebullio.models.parts.curve import CorrectedCurve
from ebullio.models.parts.general import tree_inputs
from ebullio.models.parts.intervals import KNOWN_ABOVE, Intervals, new_intervals
from ebullio.models.parts.trees import TreeSettings
from ebullio.models.record import About, Parent
from ebullio.notes import Notes
from ebullio.version import library_versions

AUTO = "auto"
FEWEST_FIT_ROWS = 3


@dataclass(frozen=True)
class Settings:
    """What the caller may choose about a model."""

    baseline: Method | str | None = None  # None for the mode's default
    trees: TreeSettings = field(default_factory=TreeSettings)
    max_factor: float = 20.0
    start: Model | None = None  # a parent, whose baseline and whose parts for any rig are kept
    known_rigs: bool = True  # False for a model that will meet only other rigs, and so needs no test sections
    other_forms: bool = True  # False for one that will be asked only in the form of its rows


def require_enough(data: Measurements) -> None:
    """Refuse measurements that are too few to be called a curve."""
    if len(data) < FEWEST_FIT_ROWS:
        usable = counted(len(data), "usable row")
        raise InputError(
            f"too few rows to train: {data.source} has {usable}, and at least {FEWEST_FIT_ROWS} are needed"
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


def learnable(data: Measurements, wanted: Method | str | None, start: Model | None = None) -> Measurements:
    """The rows that the baseline answers and that have every property. The others are named in a notice."""
    if start:
        kept = starting_point(start, data).curve.baseline
        if wanted is not None and choose_baseline(data, wanted).id != kept.id:
            raise InputError(f"a model that starts from {start.id} keeps its baseline, {kept.id}: name no other")
        wanted = kept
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
    require_enough(data)
    if not settings.max_factor >= 1:
        raise InputError(f"max_factor bounds the correction both ways, so it is at least 1, not {settings.max_factor}")
    model = _fit_form(data, settings)
    if parent := settings.start:
        forms = {parent.form: replace(parent, others={}), **parent.others}
        model.others = {form: other for form, other in forms.items() if form != data.form}
        model.fluids, model.about["parent"] = parent.fluids | model.fluids, describe_parent(parent, data)
        model.warn_if_corrected = parent.warn_if_corrected
        model.about["simulated"] |= parent.about.get("simulated", False)
        return model
    for reposed in map(data.given, data.other_givens if data.form and settings.other_forms else ()):
        answers_all = not reposed.answered_by(model.curve.baseline)[1].failed.any()
        own = replace(settings, baseline=model.curve.baseline if answers_all else None, known_rigs=False)
        model.others[reposed.form] = _fit_form(reposed, own)
    return model


def _fit_form(data: Measurements, settings: Settings) -> Model:
    rows, model = fit_for_any_rig(data, settings)
    curve, gains = model.curve, {"local": untried("curves", data.curve_count)}
    if settings.known_rigs:
        model.curve, known, gains = fit_known_rigs(data, rows, model, settings.trees)
        model.intervals = replace(model.intervals, known=known)
    model.about |= describe(data) | {"baseline": curve.baseline.id, "parts": model.about["parts"] | gains}
    model.about |= {"shared_weight": curve.shared.weight, "blend": curve.shared.blend, "local": gains["local"]["kept"]}
    model.about |= {"trees": settings.trees.record(), "max_factor": curve.max_factor}
    return model


def fit_for_any_rig(data: Measurements, settings: Settings) -> tuple[TrainingRows, Model]:
    """The rows as the model sees them, and a model that knows no test section: fitted to them, or the parent's."""
    if settings.start:
        parent = starting_point(settings.start, data)
        domain = replace(parent.curve.domain, sections=[], only_by_label=False, inherited=True)
        curve = replace(parent.curve, local=None, domain=domain)
        gains = {name: gain for name, gain in parent.about.get("parts", {}).items() if name not in LOCAL_PARTS}
        about = cast(About, {"parts": gains})
        model = Model(curve, replace(parent.intervals, known=[]), own_fluids(data), about, rules=parent.rules)
        return TrainingRows.of(data, curve.baseline, parent.rules), replace(model, form=data.form)
    baseline = choose_baseline(data, settings.baseline)
    rows = TrainingRows.of(data, baseline)
    shared, general, gains, errors = fit_any_rig_parts(rows, settings.trees)
    fallback = CorrelationBlend.consensus(data.mode)
    curve = CorrectedCurve(baseline, fallback, shared, general, None, rows.where.domain(), settings.max_factor)
    intervals = Intervals([], None)
    if errors is not None:
        intervals = new_intervals(errors, tree_inputs(rows.view, rows.response(shared)), rows.unsteady, rows.rigs)
    return rows, Model(curve, intervals, own_fluids(data), cast(About, {"parts": gains}), form=data.form)


def starting_point(parent: Model, data: Measurements) -> Model:
    """The parent, or the model inside it, that answers these rows. One of another mode or form is refused."""
    registry.require_mode(f"the model to start from, {parent.id},", parent.mode, data.mode)
    found = parent.in_form(data.form)
    if found.form != data.form:
        raise InputError(f"the model to start from, {parent.id}, answers only {data.target.givens[found.form]}")
    return replace(found, about=parent.about)


def describe_parent(parent: Model, data: Measurements) -> Parent:
    """Which model this one starts from, and which of these rigs that one was trained on."""
    about, earlier = parent.about, parent.about.get("parent")
    scored = next(filter(None, about.get("validation", {}).values()), None)
    known = {*(scored["model"]["by_rig"] if scored else ()), *about.get("rig_names", ())}
    known |= set(earlier["knows_rigs"]) if earlier else set()
    names = {data.rigs.names[code] for code in np.unique(data.rigs.codes)}
    on_its_sections = data.values(lambda state: parent.curve.domain.place(state).local_weight) > KNOWN_ABOVE
    seen = names if about.get("data_sha256") == data.digest else (names & known) | {*data.rigs[on_its_sections].texts()}
    return Parent(
        name=about.get("name", parent.id),
        version=about.get("version"),
        run_id=about.get("run_id"),
        knows_rigs=sorted(known),
        trained_on_rigs=sorted(seen),
    )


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
        "rig_names": sorted(data.rigs.names[code] for code in np.unique(data.rigs.codes)),
        "ranges": data.ranges(),
        "libraries": library_versions(),
    }
