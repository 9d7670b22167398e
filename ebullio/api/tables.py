"""Tables for other programs, from Python."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from ebullio.api.channel import wall_methods
from ebullio.api.choices import (
    Choice,
    MethodName,
    Methods,
    ModelName,
    Models,
    Store,
    choices,
    chosen_method,
    chosen_predictor,
)
from ebullio.api.inputs import as_constants, warn
from ebullio.arrays import Array
from ebullio.channels.geometry import Passage
from ebullio.conditions.blocks import blocks
from ebullio.conditions.modes import MODES, require_columns
from ebullio.correlations.method import Method
from ebullio.errors import InputError, RangeWarning
from ebullio.export import table as stored
from ebullio.export.making import SIZE, TOLERANCE, make_table
from ebullio.export.placing import Ranges, fewest_coefficients
from ebullio.export.source import OF_A_STATE, FlowSource, PoolSource, Source, models_of_h
from ebullio.export.spline import ARGUMENTS
from ebullio.export.table import WallTable
from ebullio.fluids.catalogue import Catalogue
from ebullio.models.model import Model
from ebullio.physics.states.subcooled import Subcooled
from ebullio.prediction.points import Condition, broadcast, in_si_units
from ebullio.prediction.predictors import ALL, catalogue_for, has_blends, predictors_for, with_feature_keywords
from ebullio.tables.size_limits import refuse_above

Span = Sequence[float | str] | Array | None
MOST_COEFFICIENTS = 2_000_000
_QUALITIES = (-0.1, 1.1)
_MOST_NAMED = 8
_NARROWEST = 1e-6  # of a range, beside its ends
_FAR = 1.0  # per cent from the source, as a mean on a wet wall


def tabulate(
    *,
    fluid: str,
    heat_flux: Span = None,
    pressure: Span = None,
    t_sat: Span = None,
    mass_flux: Span = None,
    quality: Span = None,
    method: Methods = None,
    model: Models = None,
    past_dryout: "MethodName | None" = None,
    chf: "MethodName | ModelName | None" = None,
    tolerance: float = TOLERANCE,
    size: int = SIZE,
    exact: bool = False,
    store: Store = None,
    **conditions: Condition,
) -> WallTable:
    """Turn the wall model, for one fluid, channel and range, into a smooth table for other programs.

    Args:
        fluid: A name. A mixture's composition is the feed's.
        heat_flux: The range, as (low, high) in W/m². Each end may be text with a unit.
        pressure: The range, in Pa.
        t_sat: The range in K, in place of that of the pressure.
        mass_flux: The range, in kg/(m² s). Without it, the table is a pool's.
        quality: The range of the equilibrium quality. By default from −0.1 to 1.1, so from liquid to vapour,
            or from as cold as a subcooled model was trained.
        method: Methods or fitted constants, as for `channel`; or one for a pool.
        model: Models, in the same way.
        past_dryout: A method to go on with where the wall dries.
        chf: A method or a trained model of burnout in a flow. It must answer from the local quality.
        tolerance: Knots are added until the mean relative distance from the source is this small, or `size` is reached.
        size: The most coefficients that h may have, up to 2,000,000. Each takes about 7 bytes of C source.
        exact: Ask CoolProp at every pressure, in place of its table. Slow.
        store: The folder or address of the store that holds fitted constants and models.
        **conditions: One value each for the geometry (m), `orientation`, the composition, `rig` and any option.

    Returns:
        A table with `.htc`, `.heat_flux`, `.critical_heat_flux`, `.status`, with a model `.interval`, and
        `.export(folder, name)`. Its `.as_json()` holds its distances from the source, in percent.

    Example:
        >>> table = ebullio.tabulate(fluid="R134a", method="cooper", t_sat=(270, 300), heat_flux=(1e3, 1e5))
        >>> round(table.htc(pressure=4.15e5, heat_flux=2e4), -2)
        3200.0
    """
    given = {"pressure": pressure, "t_sat": t_sat, "quality": quality, "mass_flux": mass_flux, "heat_flux": heat_flux}
    inputs = {"fluid": fluid, **conditions}
    source, ranges, fixed = source_of(given, inputs, method, model, past_dryout, exact, store, chf)
    return tabulated(source, ranges, fixed, tolerance, size)


def load_table(folder: str | os.PathLike[str]) -> WallTable:
    """Open a table that was exported.

    Args:
        folder: As it was given to `ebullio tabulate`, or to a table's `export`.

    Returns:
        The table, as `tabulate` returned it. It gives the same numbers in every later release.

    Example:
        >>> _ = ebullio.tabulate(fluid="water", pressure=(1e5, 5e5), heat_flux=(1e4, 5e5)).export("kettle", "kettle")
        >>> ebullio.load_table("kettle").status(pressure=9e5, heat_flux=1e5)
        1
    """
    return stored.load(Path(folder))


def source_of(
    spans: Mapping[str, Span],
    conditions: Mapping[str, Condition],
    method: Methods,
    model: Models,
    past_dryout: "MethodName | None",
    exact: bool,
    store: Store,
    chf: "MethodName | ModelName | None" = None,
) -> tuple[Source, Ranges, dict[str, float | str]]:
    """What is to be tabulated, its ranges, and the conditions that stay fixed, all in SI and checked."""
    chosen = choices(method, model, store)
    if ALL in chosen:
        raise InputError("a table is of one method or model for each stretch, and not of all")
    dry = None if past_dryout is None else chosen_method(past_dryout, store)
    burnout = [] if chf is None else [chosen_predictor(chf, store)]
    catalogue = catalogue_for([*chosen, *burnout, *filter(None, [dry])], exact)
    fixed = _fixed(with_feature_keywords(conditions, [*chosen, *burnout]))
    ranges = _ranges(spans, fixed, catalogue)
    if "mass_flux" in ranges:
        if spans.get("quality") is None:
            ranges = {**ranges, "quality": (_coldest(chosen, ranges, fixed, catalogue), _QUALITIES[1])}
        if "orientation" not in fixed:
            warn([MODES["saturated"].orientation_notice])
        middle = {name: float(np.mean(ranges[name])) for name in ("pressure", "mass_flux")}
        passage = Passage({**fixed, **middle, "quality": 0.5}, catalogue, pressure_drop=False)
        return FlowSource(passage, wall_methods(chosen, dry, *burnout)), ranges, fixed
    if dry or burnout or len(chosen) > 1:
        raise InputError(
            "without a mass_flux the table is a pool's, which takes one method or model and no past_dryout or chf"
        )
    [predictor] = predictors_for(chosen, "pool", has_blends([str(fixed["fluid"])], catalogue))
    assert isinstance(predictor, Method | Model)
    return PoolSource(fixed, catalogue, predictor), ranges, fixed


def tabulated(source: Source, ranges: Ranges, fixed: dict[str, float | str], tolerance: float, size: int) -> WallTable:
    """The table of a source, with a warning of what was not used, and if it stays far from that source."""
    if not 0 < tolerance < 1:
        raise InputError(f"tolerance {tolerance:g} is impossible: it is a share between 0 and 1, such as {TOLERANCE:g}")
    refuse_above(size, MOST_COEFFICIENTS, "the table", "coefficients", "Lower its size, or split the ranges.")
    if not size >= fewest_coefficients(ranges):
        raise InputError(
            f"size {size:,} is too small: the coarsest table has {fewest_coefficients(ranges):,} coefficients"
        )
    table, verdict = make_table(source, ranges, fixed, tolerance, size)
    warn([verdict.usage.notice(broadcast(fixed)[0], "the table")])
    if (wet := table.record["distance_wet"]) and wet["mean"] > max(_FAR, 100 * tolerance):
        advice = "It rounds off steps, such as burnout's or a model's own. Narrow the ranges, or raise the size"
        warn([f"on a wet wall the table lies {wet['mean']:.1f} % from its source, as a mean. {advice}"], RangeWarning)
    if "known rig" not in table.record.get("interval_basis", {}):
        warn(list(map(_elsewhere, models_of_h(source))), RangeWarning)
    return table


def _elsewhere(model: Model) -> str:
    """A wrong orientation or a missing label would otherwise give up all that was learned on a rig, in silence."""
    domain = model.curve.domain
    if not domain.sections or domain.only_by_label:
        return ""
    known = [section.words for section in domain.sections]
    listed = "; ".join(known[:_MOST_NAMED]) + ("; …" if len(known) > _MOST_NAMED else "")
    return (
        f"the table is on no rig that {model.id} knows, or far from the ranges measured there, so what it learned "
        f"on those rigs is not used. It knows {listed}"
    )


def _fixed(conditions: Mapping[str, Condition]) -> dict[str, float | str]:
    columns, shape = broadcast(conditions)
    if shape:
        raise InputError(f"a table takes one value for each input but {', '.join(ARGUMENTS)}")
    if extra := [name for name in columns if name in OF_A_STATE]:
        raise InputError(f"a table takes no {extra[0]}: its state is given by ranges of {', '.join(ARGUMENTS)}")
    return as_constants(columns)


def _ranges(spans: Mapping[str, Span], fixed: Mapping[str, float | str], catalogue: Catalogue) -> Ranges:
    given = {name: _span(name, span) for name, span in spans.items() if span is not None}
    if len(given.keys() & {"pressure", "t_sat"}) != 1 or "heat_flux" not in given:
        raise InputError("a table needs a range of heat_flux, and one of either pressure or t_sat")
    if "quality" in given and "mass_flux" not in given:
        raise InputError("a range of quality needs one of mass_flux too. For a pool, give neither")
    if "mass_flux" in given:
        given.setdefault("quality", _QUALITIES)
    # Both ends are put to the usual checks, as two rows of boiling.
    mode = "saturated" if "mass_flux" in given else "pool"
    ends = {name: np.array(span) for name, span in given.items()} | ({"quality": 0.5} if mode == "saturated" else {})
    columns, _ = broadcast({**fixed, **ends})
    require_columns(columns, mode)
    [block] = blocks(columns, mode, catalogue)
    for row in np.flatnonzero(block.notes.failed).tolist():
        where = f"at the {('low', 'high')[row]} end of the ranges, " if block.state else ""
        raise InputError(where + block.notes.reason(row))
    assert block.state
    warn(block.notes.texts())
    given.setdefault("pressure", (float(block.state.pressure[0]), float(block.state.pressure[1])))
    return {name: given[name] for name in ARGUMENTS if name in given}


def _coldest(chosen: Sequence[Choice], ranges: Ranges, fixed: Mapping[str, float | str], catalogue: Catalogue) -> float:
    """The lowest quality by default, which takes in all the subcooling that a model was trained on."""
    trained = [
        own.about["ranges"]["subcooling"][1] for own in chosen if isinstance(own, Model) and own.mode == "subcooled"
    ]
    if not trained:
        return _QUALITIES[0]
    ends = {name: np.array(ranges[name]) for name in ("pressure", "mass_flux", "heat_flux")}
    [block] = blocks(broadcast({**fixed, **ends, "subcooling": max(trained)})[0], "subcooled", catalogue)
    assert isinstance(block.state, Subcooled)
    # Where that liquid would be frozen at either end, the table could not be made.
    lowest = np.nan if block.notes.failed.any() else block.state.equilibrium_quality.min()
    return float(np.fmin(_QUALITIES[0], np.floor(1000 * lowest) / 1000))


def _span(name: str, span: Span) -> tuple[float, float]:
    if span is None or isinstance(span, str) or not hasattr(span, "__len__") or np.shape(span) != (2,):
        raise InputError(f"{name} is a range, from low to high, and not {span!r}")
    low, high = (float(in_si_units({name: end})[name]) for end in span)
    if not np.isfinite([low, high]).all():
        raise InputError(f"the range of {name}, {low:g} to {high:g}, is not finite")
    if low > high:
        raise InputError(f"the range of {name}, {low:g} to {high:g}, is reversed: give the low end first")
    if high - low <= _NARROWEST * max(abs(low), abs(high)):
        raise InputError(f"the range of {name}, {low:g} to {high:g}, is empty: leave a solver some room on either side")
    if name != "quality" and low <= 0:
        raise InputError(f"the range of {name} must begin above zero, not at {low:g}. Below it, the table levels off")
    return low, high
