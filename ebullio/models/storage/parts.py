"""A model's parts as JSON, with its trees as named files."""

import base64
from dataclasses import asdict
from typing import TYPE_CHECKING, NotRequired, TypedDict, cast

import numpy as np

from ebullio.correlations import registry
from ebullio.correlations.method import Method
from ebullio.features.recipe import Prior
from ebullio.fluids.user.custom_fluid import CustomFluid
from ebullio.models.model import Model
from ebullio.models.parts.blend import CorrelationBlend
from ebullio.models.parts.curve import CorrectedCurve
from ebullio.models.parts.domain import Box, Domain, Section, Span
from ebullio.models.parts.general import GeneralTrees
from ebullio.models.parts.intervals import Intervals
from ebullio.models.parts.local import LocalCorrection, SmoothCorrection
from ebullio.models.parts.smooth import Basis, Smooth
from ebullio.models.parts.trees import from_bytes
from ebullio.models.parts.trends import TrendCorrection
from ebullio.models.record import About
from ebullio.models.storage.old_formats.rules import RULES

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
    inherited: NotRequired[bool]


class _General(TypedDict):
    trees: str
    span: Span
    weight: float


class _Smooth(TypedDict):
    nodes: list[list[float]]
    centre: float
    weights: list[float]
    root: str  # its lower triangle by rows, as little-endian float32 in base64
    dry_slope: float


class _Local(TypedDict):
    trees: str | None
    prior: NotRequired[dict[str, float]]
    sections: NotRequired[list[_Smooth]]
    trends: NotRequired[dict[str, list]]  # in place of those two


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
        stored["local"] = _written_local(local, filed("trees", local.booster) if local.booster else None)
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
        local = _local(own, from_bytes(files[own["trees"]]) if own["trees"] else None)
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


def _written_local(local: LocalCorrection, trees: str | None) -> _Local:
    if isinstance(local, TrendCorrection):
        return {
            "trees": trees,
            "trends": {name: getattr(local, name).tolist() for name in ("centres", "slopes", "levels")},
        }
    assert isinstance(local, SmoothCorrection)
    sections = [
        _Smooth(
            nodes=own.basis.nodes.tolist(),
            centre=own.basis.centre,
            weights=own.weights.tolist(),
            root=base64.b64encode(own.root[np.tril_indices(len(own.root))].astype("<f4").tobytes()).decode(),
            dry_slope=own.dry_slope,
        )
        for own in local.sections
    ]
    return {"trees": trees, "prior": asdict(local.sections[0].basis.prior), "sections": sections}


def _local(stored: _Local, booster: "Booster | None") -> LocalCorrection:
    if "trends" in stored:
        return TrendCorrection(**{name: np.array(values) for name, values in stored["trends"].items()}, booster=booster)
    sections = []
    for own in stored["sections"]:
        root = np.zeros((len(own["weights"]),) * 2)
        root[np.tril_indices(len(root))] = np.frombuffer(base64.b64decode(own["root"]), "<f4")
        basis = Basis(Prior(**stored["prior"]), np.array(own["nodes"]), own["centre"])
        sections.append(Smooth(basis, np.array(own["weights"]), root, own["dry_slope"]))
    return SmoothCorrection(sections, booster)


def _domain(stored: _Domain) -> Domain:
    sections = [
        Section(s["fluid"], s["orientation"], s["material"], s["rigs"], Box(**s["box"]), s.get("only_by_label", False))
        for s in stored["sections"]
    ]
    return Domain(
        sections,
        stored["families"],
        Box(**stored["box"]),
        stored["fluids"],
        stored["only_by_label"],
        stored.get("inherited", False),
    )
