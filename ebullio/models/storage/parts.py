"""A model's terms as JSON, with its trees as named files."""

import base64
from collections.abc import Sequence
from dataclasses import asdict
from typing import NotRequired, TypedDict, cast

import numpy as np

from ebullio.arrays import Array
from ebullio.correlations import registry
from ebullio.correlations.method import Method
from ebullio.errors import InputError
from ebullio.features.own import DECLARED, OwnFeature
from ebullio.features.recipe import Prior
from ebullio.features.selection import EXPECTED, FeatureSelection
from ebullio.fluids.user.custom_fluid import CustomFluid
from ebullio.models.model import Model
from ebullio.models.parts.curve import RESIDUAL, Curve, FullCurve, GeneralTrees, ResidualCurve
from ebullio.models.parts.domain import Box, Domain, Rig, Section, Span
from ebullio.models.parts.intervals import Intervals
from ebullio.models.parts.local import Axes, LocalCorrection, RigCorrection
from ebullio.models.parts.process import Basis, Kernel, Process
from ebullio.models.parts.trees import Trees, from_bytes
from ebullio.models.parts.views import Start
from ebullio.models.probes import Probe
from ebullio.models.record import About
from ebullio.models.storage.old_formats import smooth
from ebullio.models.storage.old_formats.rules import FirstIntervals, OldModel
from ebullio.models.storage.old_formats.terms import Blend, BlendStart, SectionDomain
from ebullio.models.storage.old_formats.trends import TrendCorrection


class _Trees(TypedDict):
    file: str
    inputs: list[str]  # their names, in the order of the booster's columns
    weight: float


class _OwnFeature(TypedDict):
    name: str
    is_function: bool
    slope: int
    span: Span


class _Features(TypedDict):
    own: list[_OwnFeature]
    dropped: list[str]


class _Blend(TypedDict):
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


class _Rig(TypedDict):
    label: str
    box: _Box
    ln_reference: float


class _Domain(TypedDict):
    sections: list[_Section]
    rigs: list[_Rig] | None  # None where each section has its own correction, as before format 4
    families: list[str]
    box: _Box
    fluids: list[str]
    only_by_label: bool
    inherited: NotRequired[bool]


class _General(TypedDict):
    trees: _Trees
    span: Span


class _Process(TypedDict):
    centre: float
    node_z: list[list[float]]
    node_kind: list[int]
    counts: list[int]
    weights: list[float]
    root: str  # its lower triangle by rows, as little-endian float32 in base64
    dry_mean: float
    tree_share: float


class _Smooth(TypedDict):
    nodes: list[list[float]]
    centre: float
    weights: list[float]
    root: str
    dry_slope: float


class _Local(TypedDict):
    trees: _Trees | None
    prior: NotRequired[dict[str, float]]
    lengths: NotRequired[list[tuple[str, float]]]  # of each axis
    of_surface: NotRequired[list[bool]]
    processes: NotRequired[list[_Process]]
    sections: NotRequired[list[_Smooth]]  # of format 3, in place of the last three
    trends: NotRequired[dict[str, list]]  # of formats 1 to 3, in place of all but the trees


class _Intervals(TypedDict):
    known: list[list[float]]
    new: list[float] | None
    scatter: _Trees | None


class StoredModel(TypedDict):
    """The keys of model.json that describe a trained model."""

    form: str
    start: str | dict[str, _Blend]  # "consensus" or "baseline"; or the two blends of an older format
    features: _Features
    max_factor: float
    domain: _Domain
    intervals: _Intervals
    trees: NotRequired[_Trees]  # of the residual form
    general: NotRequired[_General | None]  # of the full form
    local: NotRequired[_Local | None]  # of the full form
    probe: NotRequired[Probe]
    rules: NotRequired[int]  # the older format whose physics the model was trained with
    posed_from: str
    others: NotRequired[list["StoredModel"]]
    own_baseline: NotRequired[bool]  # of one of the others: its baseline is the mode's default, and not the model's


def written(model: Model, files: dict[str, bytes], prefix: str = "") -> StoredModel:
    """The terms of a model as JSON. Its trees are added to `files`."""

    def filed(name: str, trees: Trees) -> _Trees:
        file = f"{prefix}{name}.ubj"
        files[file] = bytes(trees.booster.save_raw("ubj"))
        return _Trees(file=file, inputs=list(trees.names), weight=trees.weight)

    curve = model.curve
    intervals = model.intervals
    own = [
        _OwnFeature(name=f.name, is_function=bool(f.function), slope=f.slope, span=f.span) for f in curve.features.own
    ]
    stored = StoredModel(
        form=curve.form,
        start=_written_start(curve.start),
        features={"own": own, "dropped": list(curve.features.dropped)},
        max_factor=curve.max_factor,
        domain=cast(_Domain, asdict(curve.domain)),
        intervals={
            "known": intervals.known,
            "new": intervals.new,
            "scatter": filed("scatter", intervals.scatter) if intervals.scatter else None,
        },
        posed_from=model.posed_as,
    )
    if isinstance(curve.domain, SectionDomain):
        stored["domain"]["rigs"] = None
    if isinstance(curve, ResidualCurve):
        stored["trees"] = filed("trees", curve.trees)
    elif isinstance(curve, FullCurve):
        general, local = curve.general, curve.local
        stored["general"] = {"trees": filed("general", general.trees), "span": general.span} if general else None
        stored["local"] = _written_local(local, filed("trees", local.trees) if local.trees else None) if local else None
    if model.probe:
        stored["probe"] = model.probe
    if isinstance(model, OldModel):
        stored["rules"] = model.first_format
    for posed_as, other in model.others.items():
        part = written(other, files, f"{posed_as}_")
        part["own_baseline"] = other.curve.baseline is not curve.baseline
        stored.setdefault("others", []).append(part)
    return stored


def rebuilt(
    stored: StoredModel,
    files: dict[str, bytes],
    baseline: Method,
    fluids: dict[str, CustomFluid],
    about: About,
    name: str,
) -> Model:
    """The model that `written` described. `name` is for messages."""
    features = _features(stored["features"], baseline.mode, name)

    def trees(entry: _Trees) -> Trees:
        booster = from_bytes(files[entry["file"]])
        if unknown := [own for own in entry["inputs"] if own not in (EXPECTED, *features.available)]:
            raise InputError(f"{name} needs the feature {unknown[0]!r}, which this ebullio does not have")
        if booster.num_features() != len(entry["inputs"]):
            raise InputError(f"the model {name} is damaged: {entry['file']} has other inputs than its description")
        return Trees(booster, entry["inputs"], entry["weight"])

    common = baseline, _start(stored["start"]), features, _domain(stored["domain"]), stored["max_factor"]
    curve: Curve
    if stored["form"] == RESIDUAL:
        curve = ResidualCurve(*common, trees(stored["trees"]))
    else:
        general, local = stored["general"], stored["local"]
        curve = FullCurve(
            *common,
            GeneralTrees(trees(general["trees"]), general["span"]) if general else None,
            _local(local, trees(local["trees"]) if local["trees"] else None, features, common[3]) if local else None,
        )
    widths = stored["intervals"]
    kind = FirstIntervals if stored.get("rules") == 1 else Intervals
    intervals = kind(widths["known"], widths["new"], trees(widths["scatter"]) if widths["scatter"] else None)
    model = Model(curve, intervals, fluids, about)
    if "rules" in stored:
        model = OldModel(curve, intervals, fluids, about, first_format=stored["rules"])
    model.posed_as = stored["posed_from"]
    model.probe = stored.get("probe")
    for part in stored.get("others", ()):
        own_baseline = registry.default(baseline.mode) if part["own_baseline"] else baseline
        model.others[part["posed_from"]] = rebuilt(part, files, own_baseline, fluids, about, name)
    return model


def _features(stored: _Features, mode: str, model: str) -> FeatureSelection:
    own = []
    for entry in stored["own"]:
        name = entry["name"]
        if entry["is_function"] and name not in DECLARED:
            raise InputError(
                f"{model} needs the feature {name!r}, which is not declared: declare its function with "
                "@ebullio.feature first, or load its file with --plugin"
            )
        low, high = entry["span"]
        own.append(OwnFeature(name, DECLARED[name] if entry["is_function"] else None, entry["slope"], (low, high)))
    return FeatureSelection(mode, tuple(own), tuple(stored["dropped"]))


def _written_start(start: Start) -> str | dict[str, _Blend]:
    if isinstance(start, BlendStart):
        return {"shared": cast(_Blend, asdict(start.shared)), "fallback": cast(_Blend, asdict(start.fallback))}
    return "consensus" if start.is_consensus else "baseline"


def _start(stored: str | dict[str, _Blend]) -> Start:
    if isinstance(stored, str):
        return Start(is_consensus=stored == "consensus")
    return BlendStart(True, Blend(**stored["shared"]), Blend(**stored["fallback"]))


def _written_local(local: LocalCorrection, trees: _Trees | None) -> _Local:
    if isinstance(local, TrendCorrection):
        trends = {name: getattr(local, name).tolist() for name in ("centres", "slopes", "levels")}
        return {"trees": trees, "trends": trends}
    if isinstance(local, smooth.SmoothCorrection):
        sections = [
            _Smooth(
                nodes=own.basis.nodes.tolist(),
                centre=own.basis.centre,
                weights=own.weights.tolist(),
                root=_encoded(own.root),
                dry_slope=own.dry_slope,
            )
            for own in local.sections
        ]
        return {"trees": trees, "prior": asdict(local.sections[0].basis.prior), "sections": sections}
    assert isinstance(local, RigCorrection)
    kernel = local.processes[0].basis.kernel
    processes = [
        _Process(
            centre=float(centre),
            node_z=own.basis.node_z.tolist(),
            node_kind=own.basis.node_kind.tolist(),
            counts=own.basis.counts,
            weights=own.weights.tolist(),
            root=_encoded(own.root),
            dry_mean=own.dry_mean,
            tree_share=float(share),
        )
        for centre, own, share in zip(local.axes.centres, local.processes, local.tree_shares, strict=True)
    ]
    return _Local(
        trees=trees,
        prior=asdict(kernel.prior),
        lengths=list(local.axes.lengths.items()),
        of_surface=kernel.of_surface,
        processes=processes,
    )


def _local(stored: _Local, trees: Trees | None, features: FeatureSelection, domain: Domain) -> LocalCorrection:
    if "trends" in stored:
        return TrendCorrection(**{name: np.array(values) for name, values in stored["trends"].items()}, trees=trees)
    if "sections" in stored:
        prior = smooth.Prior(**stored["prior"])
        sections = [
            smooth.Smooth(
                smooth.Basis(prior, np.array(own["nodes"]), own["centre"]),
                np.array(own["weights"]),
                _decoded(own["root"], own["weights"]),
                own["dry_slope"],
            )
            for own in stored["sections"]
        ]
        return smooth.SmoothCorrection(sections, trees)
    kernel = Kernel(Prior(**stored["prior"]), stored["of_surface"])
    processes = [
        Process(
            Basis(kernel, np.array(own["node_z"]), np.array(own["node_kind"]), own["counts"]),
            np.array(own["weights"]),
            _decoded(own["root"], own["weights"]),
            own["dry_mean"],
        )
        for own in stored["processes"]
    ]
    references = np.array([rig.ln_reference for rig in domain.rigs])
    centres = np.array([own["centre"] for own in stored["processes"]])
    shares = np.array([own["tree_share"] for own in stored["processes"]])
    return RigCorrection(Axes(features, dict(stored["lengths"]), references, centres), processes, trees, shares)


def _encoded(root: Array) -> str:
    return base64.b64encode(root[np.tril_indices(len(root))].astype("<f4").tobytes()).decode()


def _decoded(text: str, weights: Sequence[float]) -> Array:
    root = np.zeros((len(weights), len(weights)))
    root[np.tril_indices(len(root))] = np.frombuffer(base64.b64decode(text), "<f4")
    return root


def _domain(stored: _Domain) -> Domain:
    sections = [
        Section(s["fluid"], s["orientation"], s["material"], s["rigs"], Box(**s["box"]), s.get("only_by_label", False))
        for s in stored["sections"]
    ]
    return (SectionDomain if stored["rigs"] is None else Domain)(
        sections,
        [Rig(rig["label"], Box(**rig["box"]), rig["ln_reference"]) for rig in stored["rigs"] or ()],
        stored["families"],
        Box(**stored["box"]),
        stored["fluids"],
        stored["only_by_label"],
        stored.get("inherited", False),
    )
