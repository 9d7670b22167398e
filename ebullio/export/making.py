"""Sampling a source into splines, and measuring them against it on points that did not make them."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np

from ebullio.arrays import Array, Labels, Mask
from ebullio.conditions.inputs import OWN_COLUMN
from ebullio.errors import InputError
from ebullio.export.placing import Function, Ranges, Survey, random_points
from ebullio.export.record import Distance, Example, FlagShare, Origin, TableRecord, point_words
from ebullio.export.source import FlowSource, Source, Verdict, models_of_h
from ebullio.export.spline import ARGUMENTS, Spline, argument, sites
from ebullio.export.table import CRITICAL, HIGH, HTC, LOW, WallTable
from ebullio.flag_list import Flag, Level, gravest_first
from ebullio.models.model import Model
from ebullio.models.parts.intervals import BASES
from ebullio.notes import Notes
from ebullio.version import __version__
from ebullio.wall.model import Predictor

TOLERANCE, SIZE = 0.002, 250_000
_CHECKED_POINTS = 5000
_INTERVAL_SHARE = 8  # its ends get this fraction of the size each
_INTERVAL_TOLERANCE, _INTERVAL_LINES = 0.02, 12
_ROWS_AT_ONCE = 30_000


@np.errstate(all="ignore")
def make_table(
    source: Source, ranges: Ranges, conditions: Mapping[str, float | str], tolerance: float, size: int
) -> tuple[WallTable, Verdict]:
    """The table, and what the source said at the points on which it was measured."""
    points = random_points(ranges, _CHECKED_POINTS, np.random.default_rng(1))
    verdict, sampler = source.verdict(*points), _Sampler(source, ranges)
    sampler.logarithm(verdict.htc, points)
    splines = {HTC: _htc_spline(sampler, tolerance, size)}
    flow = {name: span for name, span in ranges.items() if name != "heat_flux"}
    splines[CRITICAL] = _spline(sampler.critical, flow, tolerance, size // 3)
    if models_of_h(source):
        splines |= _interval_splines(sampler, size // _INTERVAL_SHARE)

    def distance(name: str, expected: Array, rows: Mask | slice = slice(None)) -> Distance:
        own = [values[rows] for values in points]
        return _distance(splines[name].values(*own) / expected[rows], own, ranges if name == HTC else flow)

    has_liquid = (points[1] < 1) | ("quality" not in ranges)
    boiling = has_liquid if has_liquid.any() else slice(None)
    models = [predictor for predictor in source.predictors if isinstance(predictor, Model)]
    record = TableRecord(
        ebullio=__version__,
        fluid=str(conditions["fluid"]),
        conditions={name.removeprefix(OWN_COLUMN): value for name, value in conditions.items() if name != "fluid"},
        sources=[_origin(predictor) for predictor in source.predictors],
        simulated=any(model.about.get("simulated", False) for model in models),
        ranges={name: list(span) for name, span in ranges.items()},
        coefficients=splines[HTC].coefficients.size,
        distance=distance(HTC, verdict.htc),
        distance_wet=distance(HTC, verdict.htc, verdict.is_wet) if verdict.is_wet.any() else None,
        distance_critical_heat_flux=distance(CRITICAL, source.critical_heat_flux(*points[:3]), boiling),
        danger=_share(verdict.notes, Level.DANGER),
        doubt=_share(verdict.notes, Level.DOUBT),
        flags=_flag_shares(verdict.notes),
        example=_example(source, ranges) if isinstance(source, FlowSource) else None,
    )
    if models_of_h(source):
        record["interval_basis"] = _basis_shares(verdict.basis)
    return WallTable(splines, record), verdict


class _Sampler:
    """The logarithms of what a source gives. A point without an answer ends the work, with its cause."""

    def __init__(self, source: Source, ranges: Ranges) -> None:
        self.source, self.ranges = source, ranges

    def htc(self, *points: Array) -> Array:
        return self.logarithm(self.source.htc(*points[:3])(points[3]), points)

    def critical(self, *points: Array) -> Array:
        return self.logarithm(self.source.critical_heat_flux(*points[:3]), points, "critical heat flux")

    def htc_on_grid(self, knots: Sequence[Array | None]) -> Array:
        """Each state is set up once, and asked at every heat flux."""
        *others, heat_fluxes = _along(knots, self.ranges)

        def at_all_fluxes(*states: Array) -> Array:
            htc, fluxes = self.source.htc(*states), (np.full(len(states[0]), flux) for flux in heat_fluxes)
            return np.column_stack([self.logarithm(htc(flux), [*states, flux]) for flux in fluxes])

        return _on_grid(at_all_fluxes, others)

    def logarithm(self, values: Array, points: Sequence[Array], of: str = "h") -> Array:
        if len(wrong := np.flatnonzero(~np.isfinite(found := np.log(values)))):
            point = [own[wrong[:1]] for own in points]
            where = point_words(
                {name: own[0] for name, own in zip(ARGUMENTS, point, strict=True) if name in self.ranges}
            )
            cause = self.source.verdict(*point).notes.reason(0) or "a property that it needs is missing there"
            raise InputError(
                f"the source has no {of} at {where}: {cause}. Narrow the ranges, or choose another method."
            )
        return found


def _along(knots: Sequence[Array | None], ranges: Ranges) -> list[Array]:
    """The values of each argument at which a spline with these knots is sampled."""
    return [
        np.ones(1) if own is None else np.clip(argument(name, sites(own)), *ranges[name])
        for name, own in zip(ARGUMENTS, knots, strict=True)
    ]


def _on_grid(function: Callable[..., Array], along: Sequence[Array]) -> Array:
    """The function at every combination of these values. Any further axis of its result comes last."""
    grid = [values.ravel() for values in np.meshgrid(*along, indexing="ij")]
    starts = range(0, len(grid[0]), _ROWS_AT_ONCE)
    found = np.concatenate([function(*(values[start : start + _ROWS_AT_ONCE] for values in grid)) for start in starts])
    return found.reshape(*map(len, along), *found.shape[1:])


def _htc_spline(sampler: _Sampler, tolerance: float, size: int) -> Spline:
    """A few lines can miss what matters, so further points decide whether the knots are enough."""
    survey, aim, made = Survey(sampler.htc, sampler.ranges), tolerance, 0
    points = random_points(sampler.ranges, _CHECKED_POINTS, np.random.default_rng(2))
    expected = sampler.htc(*points)
    while True:
        survey.refine(aim, size)
        if survey.size > made:
            spline = Spline.of_samples(survey.knots, sampler.htc_on_grid(survey.knots), is_htc=True)
        if survey.size == made or np.abs(np.log(spline.values(*points)) - expected).mean() <= tolerance:
            return spline
        made, aim = survey.size, aim / 3


def _spline(function: Function, ranges: Ranges, tolerance: float, size: int) -> Spline:
    survey = Survey(function, ranges)
    survey.refine(tolerance, size)
    return Spline.of_samples(survey.knots, _on_grid(function, _along(survey.knots, ranges)))


def _interval_splines(sampler: _Sampler, size: int) -> dict[str, Spline]:
    def ends(*points: Array) -> Array:
        verdict = sampler.source.verdict(*points)
        return np.log(np.column_stack([verdict.low, verdict.high]))

    survey = Survey(lambda *points: np.diff(ends(*points))[:, 0], sampler.ranges, _INTERVAL_LINES)
    survey.refine(_INTERVAL_TOLERANCE, size)
    found, spline = _on_grid(ends, _along(survey.knots, sampler.ranges)), partial(Spline.of_samples, survey.knots)
    low, high = spline(found[..., 0]), spline(found[..., 1])
    # Beyond the ranges, the slope that dies away must not carry an end across h.
    return {
        LOW: Spline(low.knots, np.minimum(low.coefficients, 0)),
        HIGH: Spline(high.knots, np.maximum(high.coefficients, 0)),
    }


def _distance(ratios: Array, points: Sequence[Array], ranges: Ranges) -> Distance:
    sizes = 100 * np.abs(ratios - 1)
    worst = int(np.argmax(sizes))
    return Distance(
        points=len(sizes),
        mean=float(sizes.mean()),
        percentile_95=float(np.percentile(sizes, 95)),
        worst=float(sizes[worst]),
        worst_at={name: float(own[worst]) for name, own in zip(ARGUMENTS, points, strict=True) if name in ranges},
    )


def _share(notes: Notes, level: Level) -> float:
    return float(100 * notes.flagged([flag for flag in Flag if flag.level is level]).mean())


def _flag_shares(notes: Notes) -> list[FlagShare]:
    return [
        FlagShare(
            code=own.flag.code, level=own.flag.level.value, text=own.text, share=float(100 * notes.flags[own].mean())
        )
        for own in gravest_first(notes.flags)
        if notes.flags[own].any()
    ]


def _basis_shares(basis: Labels) -> dict[str, float]:
    counts = {name: int(basis.equals(name).sum()) for name in BASES}
    return {name: 100 * count / sum(counts.values()) for name, count in counts.items() if count}


def _origin(predictor: Predictor) -> Origin:
    if not isinstance(predictor, Model):
        return Origin(name=predictor.id, mode=predictor.mode, kind="method", version=None, run_id=None)
    about = predictor.about
    return Origin(
        name=about.get("name", predictor.id),
        mode=predictor.mode,
        kind="model",
        version=about.get("version"),
        run_id=about.get("run_id"),
        rows=about["rows"],
    )


def _example(source: FlowSource, ranges: Ranges) -> Example:
    """At the middle of the ranges. The kinks of the fluid's temperature, at 0 and 1, are among the nodes."""
    pressure, mass_flux, heat_flux = (
        float(f"{np.sqrt(np.prod(ranges[name])):.3g}") for name in ARGUMENTS if name != "quality"
    )
    pressure, passage, (low, high) = float(np.clip(pressure, *ranges["pressure"])), source.passage, ranges["quality"]
    quality = np.unique(np.clip([*np.linspace(low, high, 21), 0.0, 1.0], low, high).round(9))
    pressures = np.full(len(quality), pressure)
    enthalpy = passage.feed.enthalpy_at(pressures, quality)
    return Example(
        pressure=pressure,
        mass_flux=mass_flux,
        heat_flux=heat_flux,
        flow_area=passage.flow_area,
        heated_perimeter=passage.warming * passage.mass_flow / passage.channels,
        quality=quality.tolist(),
        enthalpy=enthalpy.tolist(),
        temperature=passage.feed.bulk(pressures, enthalpy).temperature.tolist(),
    )
