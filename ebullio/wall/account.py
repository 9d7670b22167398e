"""What there is to say about a wall whose heat flux is known: its regime, its flags, and a model's interval.

The flags are those of the methods, each on the stretch that it answers. The methods' flags on burnout and dryout are
left out, because a channel knows more than a single row does. `condition_of` and `flag_condition` give those instead.
"""

from dataclasses import dataclass, replace

import numpy as np

from ebullio.arrays import Array, Labels, Mask, labels_in, numbers_in
from ebullio.conditions.blocks import Usage
from ebullio.correlations.answer import Answer
from ebullio.correlations.method import Method
from ebullio.correlations.registry import METHODS
from ebullio.flag_list import Flag
from ebullio.models.model import Model
from ebullio.notes import Notes
from ebullio.physics import flow_pattern
from ebullio.physics.burnout import dryout
from ebullio.physics.burnout.condition import WallCondition, flag_hot_wall
from ebullio.physics.burnout.drying import Dryness, dry_htc_in_duct
from ebullio.physics.state import LAMINAR_BELOW, State
from ebullio.wall.dry_wall import default_dry_method, dry_coefficient
from ebullio.wall.model import Predictor, WallAt

DRY_WALL, SUPERHEATED = "dry wall", "superheated vapour"
_ROUNDING = 1e-9  # in quality: a node that lies on the onset is still wet
_OF_BURNOUT = frozenset(
    (
        *(Flag.PAST_BURNOUT, Flag.NEAR_BURNOUT, Flag.PAST_BURNOUT_ALLOWED_FOR, Flag.WALL_TOO_HOT, Flag.DRY_TOP_TOO_HOT),
        *(Flag.PAST_DRYOUT, Flag.NEAR_DRYOUT, Flag.ORDINARY_DRYOUT, Flag.DRYING_WALL, Flag.KEPT_WET),
        *(Flag.WALL_STILL_WET, Flag.BURNOUT_NOT_CHECKED, Flag.BURNOUT_EXTRAPOLATED, Flag.DRYOUT_DISPUTED),
    )
)
_OF_A_WET_WALL = frozenset(
    (Flag.PARTLY_DRY_WALL, Flag.IMPLAUSIBLE_WALL, Flag.OUTSIDE_RANGE, Flag.BASELINE_OUTSIDE_RANGE)
)


@dataclass(frozen=True)
class Account:
    """The findings for each row. A number is NaN where the row's stretch has no such thing."""

    htc: Array
    regime: Labels
    is_dry: Mask  # the wall has begun to dry, and liquid is left
    dryness: Dryness
    notes: Notes  # the flags, and why a row has no h
    onb_heat_flux: Array
    osv_subcooling: Array
    interval: tuple[Array, Array, Labels] | None  # a model's ends, as factors on its h, and their basis
    usage: Usage


def account_of(wall: WallAt, heat_flux: Array) -> Account:
    """The account of a wall. Each method is asked once more, at the heat flux that was found."""
    size, methods, htc = wall.size, wall.methods, wall.htc(heat_flux)
    notes, usage, absent = Notes(size), Usage(), np.full(size, np.nan)
    dryness = wall.dryness(heat_flux)
    is_dry = wall.wall.dries & (wall.quality > dryness.onset + _ROUNDING) & ~wall.is_vapour
    boiling = ~wall.is_liquid & ~wall.is_vapour
    regime = np.where(is_dry, DRY_WALL, np.where(wall.is_vapour, SUPERHEATED, "")).astype(object)
    low, high, basis = absent, absent, np.full(size, "", dtype=object)
    onb_heat_flux = osv_subcooling = absent

    def asked(predictor: Predictor, state: State, rows: Mask, dry_too: bool = False) -> Answer:
        nonlocal low, high
        answer = predictor.answer(state.at(heat_flux=heat_flux), Notes(size))
        usage.add(state)
        notes.refuse(answer.notes.reason, answer.notes.failed & rows & np.isnan(htc))
        for raised, where in answer.notes.flags.items():
            if raised.flag not in _OF_BURNOUT:
                notes.flag(raised, where & rows & (dry_too or ~is_dry | (raised.flag not in _OF_A_WET_WALL)))
        if isinstance(predictor, Model):
            ends = (numbers_in(answer.extras, f"htc_{end}") / answer.value for end in ("low", "high"))
            low, high = (np.where(rows, factor, known) for factor, known in zip(ends, (low, high), strict=True))
            basis[rows] = labels_in(answer.extras, "interval_basis").texts()[rows]
        return answer

    if wall.is_liquid.any():
        liquid = asked(methods.subcooled, wall.liquid, wall.is_liquid & ~is_dry)
        regions = {**wall.liquid.at(heat_flux=heat_flux).regions(wall.liquid.boiling_onset), **liquid.extras}
        regime = np.where(wall.is_liquid & ~is_dry, labels_in(regions, "region").texts(), regime)
        onb_heat_flux, osv_subcooling = (
            np.where(wall.is_liquid, numbers_in(regions, name), np.nan) for name in ("onb_heat_flux", "osv_subcooling")
        )
        _flag_laminar(wall, notes)
    if boiling.any():
        asked(methods.saturated, wall.flow, boiling, methods.dries_by_itself)
        patterns = flow_pattern.observed(wall.flow, np.zeros(size, dtype=bool))
        regime = np.where(boiling & ~is_dry, patterns.texts(), regime)
        _flag_joins(wall, heat_flux, htc, boiling, notes)
    if (dry_boiling := is_dry & boiling).any() and not methods.dries_by_itself:
        asked(dry_method_of(wall), wall.flow, dry_boiling, dry_too=True)
    if is_dry.any() and not methods.dries_at_once:
        bridging = (dryout.wojtan_weight(wall.flow) % 1 > 0) & is_dry
        notes.flag(Flag.DRYOUT_BRIDGED, bridging)
    if wall.is_vapour.any():
        wall.bulk.feed.check_vapour(np.where(wall.is_vapour, wall.bulk.temperature, np.nan), notes)
    if not wall.upstream.is_known and wall.own_critical:
        own = wall.own_critical.answer.notes
        words = "chf has no answer at a local quality, which is all that a table knows"
        notes.refuse(lambda row: f"{words} ({own.reason(row)})", own.failed & ~wall.is_vapour)
        for raised, rows in own.flags.items():
            notes.flag(raised, rows & ~wall.is_vapour)
    notes.refuse("the method has no finite, positive h at this state", np.isnan(htc))
    interval = None if np.isnan(low).all() else (low, high, Labels.of(basis))
    return Account(htc, Labels.of(regime), is_dry, dryness, notes, onb_heat_flux, osv_subcooling, interval, usage)


def condition_of(
    wall: WallAt, heat_flux: Array, t_wall: Array, is_dry: Mask, is_near: Mask, basis: str
) -> WallCondition:
    """The condition of a wall under an imposed heat flux. The caller knows where it is dry, or near its limit."""
    flow = wall.flow.at(heat_flux=heat_flux)

    def dry_htc() -> Array:
        # The wall model's own dry wall can be the hotter one, as it is with Wojtan's mist.
        lower = np.fmin(dry_htc_in_duct(flow, flow.quality), dry_coefficient(flow, wall.methods.past_dryout))
        return np.where(wall.is_vapour, wall.vapour, lower)

    t_fluid = np.fmax(wall.bulk.temperature, flow.t_saturated)
    is_dry = is_dry | wall.is_vapour
    return WallCondition(
        flow, is_dry, is_near & ~is_dry, lambda: Labels.constant(basis, wall.size), dry_htc, t_fluid, t_wall
    )


def flag_condition(wall: WallAt, condition: WallCondition, notes: Notes, burnout: Flag, ordinary: Flag | None) -> None:
    """Flag the rows whose wall is too hot, or would be if it dried. The two flags are as for `WallCondition.flag`."""
    replace(condition, is_dry=condition.is_dry & ~wall.is_vapour).flag(notes, burnout, ordinary)
    condition.flag_dry_top(notes, lambda: wall.flow.is_stratified & ~wall.is_liquid & np.logical_not(condition.is_dry))
    notes.flag(Flag.WALL_TOO_HOT, wall.is_vapour & (condition.t_wall > condition.allowed))
    flag_hot_wall(condition.state, condition.t_wall, notes)


def dry_method_of(wall: WallAt) -> Method:
    """The named method for the dry wall, or the one that the wall model chooses."""
    return wall.methods.past_dryout or METHODS[default_dry_method(wall.flow)]


def _flag_laminar(wall: WallAt, notes: Notes) -> None:
    """The wall model has a coefficient for a laminar liquid, so only the transition is in doubt."""
    laminar, turbulent_formula = wall.is_liquid & (wall.liquid.re < LAMINAR_BELOW), Flag.LOW_REYNOLDS.about()
    if turbulent_formula in notes.flags and isinstance(wall.methods.subcooled, Method):
        notes.flag(turbulent_formula, notes.flags.pop(turbulent_formula) & ~laminar)
        notes.flag(Flag.LAMINAR_COEFFICIENT, laminar)


def _flag_joins(wall: WallAt, heat_flux: Array, htc: Array, boiling: Mask, notes: Notes) -> None:
    bridged = np.zeros(wall.size, dtype=bool)
    for symbol, rows in wall.saturated.bridges(heat_flux):
        bridged |= (own := rows & boiling & (wall.measured_weight < 1))
        notes.flag(Flag.SWITCH_BRIDGED.about(wall.methods.saturated.id, symbol), own)
    notes.flag(Flag.HELD_AT_LAMINAR, boiling & (htc == wall.laminar))
    # Inside a band, what counts is the wall that the wall model gives, and not the method's as printed.
    too_hot = wall.flow.at(heat_flux=heat_flux, superheat=heat_flux / wall.wet(heat_flux)).is_too_hot()
    printed = notes.flags.pop(Flag.IMPLAUSIBLE_WALL.about(), np.zeros(wall.size, dtype=bool))
    notes.flag(Flag.IMPLAUSIBLE_WALL, np.where(bridged, too_hot, printed))
