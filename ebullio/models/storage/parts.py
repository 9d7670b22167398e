"""A model's parts as JSON, with its trees as named files."""

from dataclasses import asdict
from typing import TYPE_CHECKING, NotRequired, TypedDict, cast

import numpy as np

from ebullio.correlations import registry
from ebullio.correlations.method import Method
from ebullio.fluids.user.custom_fluid import CustomFluid
from ebullio.models.model import Model
from ebullio.models.parts.blend import CorrelationBlend
from ebullio.models.parts.curve import CorrectedCurve
from ebullio.models.parts.domain import Box, Domain, Section, Span
from ebullio.models.parts.general import GeneralTrees
from ebullio.models.parts.intervals import Intervals
from ebullio.models.parts.local import LocalCorrection
from ebullio.models.parts.trees import from_bytes
from ebullio.models.record import About
from ebullio.models.storage.old_formats import RULES

if TYPE_CHECKING:
    from xgboost import Booster


class _Shared(TypedDict):
    weight: float
    blend: dict[str, float]


class _Box(TypedDict):
    spans: dict[str, Span]
    ln_heat_flux: Span


class _Section(TypedDict):
    fluid: str
    orientation: str
    material: str
    rigs: list[str]
    box: _Box
    only_by_label: NotRequired[bool]


class _Domain(TypedDict):
    sections: list[_Section]
    families: list[str]
    box: _Box
    fluids: list[str]
    only_by_label: bool


class _General(TypedDict):
    trees: str
    span: Span
    weight: float


class _Local(TypedDict):
    trees: str
    centres: list[list[float]]
    slopes: list[list[float]]
    levels: list[float]


class _Intervals(TypedDict):
    known: list[list[float]]
    new: list[float] | None
    scatter: str | None


class StoredModel(TypedDict):
    rules: int
    max_factor: float
    fallback: _Shared
    shared: _Shared
    general: _General | None
    local: _Local | None
    domain: _Domain
    intervals: _Intervals
    form: NotRequired[str]
    others: NotRequired[list["StoredModel"]]
    own_baseline: NotRequired[bool]  # of one of those: it is the mode's default, and not the model's


def written(model: Model, files: dict[str, bytes], prefix: str = "") -> StoredModel:
    """The parts of a model as JSON. Its trees are added to `files`."""

    def filed(name: str, booster: "Booster") -> str:
        files[f"{prefix}{name}.ubj"] = bytes(booster.save_raw("ubj"))
        return f"{prefix}{name}.ubj"

    curve, intervals = model.curve, model.intervals
    stored = StoredModel(
        rules=model.rules.format_version,
        max_factor=curve.max_factor,
        fallback={"weight": curve.fallback.weight, "blend": curve.fallback.blend},
        shared={"weight": curve.shared.weight, "blend": curve.shared.blend},
        general=None,
        local=None,
        domain=cast(_Domain, asdict(curve.domain)),
        intervals={
            "known": intervals.known,
            "new": intervals.new,
            "scatter": filed("scatter", intervals.scatter) if intervals.scatter else None,
        },
    )
    if general := curve.general:
        stored["general"] = {"trees": filed("general", general.booster), "span": general.span, "weight": general.weight}
    if local := curve.local:
        stored["local"] = {
            "trees": filed("trees", local.booster),
            "centres": local.centres.tolist(),
            "slopes": local.slopes.tolist(),
            "levels": local.levels.tolist(),
        }
    if model.form:
        stored["form"], stored["others"] = model.form, []
        for form, other in model.others.items():
            part = written(other, files, f"{form}_")
            part["own_baseline"] = other.curve.baseline is not curve.baseline
            stored["others"].append(part)
    return stored


def rebuilt(
    stored: StoredModel, files: dict[str, bytes], baseline: Method, fluids: dict[str, CustomFluid], about: About
) -> Model:
    """The model that `written` described."""
    general = local = None
    if trees := stored["general"]:
        general = GeneralTrees(from_bytes(files[trees["trees"]]), trees["span"], trees["weight"])
    if own := stored["local"]:
        trends = np.array(own["centres"]), np.array(own["slopes"]), np.array(own["levels"])
        local = LocalCorrection(*trends, from_bytes(files[own["trees"]]))
    fallback, shared = CorrelationBlend(**stored["fallback"]), CorrelationBlend(**stored["shared"])
    domain = _domain(stored["domain"])
    curve = CorrectedCurve(baseline, fallback, shared, general, local, domain, stored["max_factor"])
    widths = stored["intervals"]
    scatter = from_bytes(files[widths["scatter"]]) if widths["scatter"] else None
    intervals = Intervals(widths["known"], widths["new"], scatter)
    others = {
        part["form"]: rebuilt(
            part, files, registry.default(baseline.mode) if part["own_baseline"] else baseline, fluids, about
        )
        for part in stored.get("others", ())
    }
    return Model(
        curve, intervals, fluids, about, rules=RULES[stored["rules"]], form=stored.get("form", ""), others=others
    )


def _domain(stored: _Domain) -> Domain:
    sections = [
        Section(s["fluid"], s["orientation"], s["material"], s["rigs"], Box(**s["box"]), s.get("only_by_label", False))
        for s in stored["sections"]
    ]
    return Domain(sections, stored["families"], Box(**stored["box"]), stored["fluids"], stored["only_by_label"])
