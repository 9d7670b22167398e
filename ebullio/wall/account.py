"""What there is to say about a wall whose heat flux is known: its regime, its flags, and a model's interval.

The flags are the methods' own, each on the stretch that it answers, less those about burnout and dryout. The wall model has
its own view of those, and the caller knows whether a dry wall is a danger.
"""

from dataclasses import dataclass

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
from ebullio.physics.state import LAMINAR_BELOW, State
from ebullio.wall import drying
from ebullio.wall.drying import Dryness
from ebullio.wall.model import Predictor, WallAt

DRY_WALL, SUPERHEATED = "dry wall", "superheated vapour"
_ROUNDING = 1e-9  # in quality: a node that lies on the onset is still wet
_OF_BURNOUT = frozenset(
    (
        *(Flag.PAST_BURNOUT, Flag.NEAR_BURNOUT, Flag.PAST_BURNOUT_ALLOWED_FOR, Flag.PAST_DRYOUT, Flag.DRYING_WALL),
        *(
            Flag.KEPT_WET,
            Flag.WALL_STILL_WET,
            Flag.BURNOUT_NOT_CHECKED,
            Flag.BURNOUT_EXTRAPOLATED,
            Flag.DRYOUT_DISPUTED,
        ),
    )
)
_OF_A_WET_WALL = frozenset(
    (Flag.PARTLY_DRY_WALL, Flag.IMPLAUSIBLE_WALL, Flag.OUTSIDE_RANGE, Flag.BASELINE_OUTSIDE_RANGE)
)


@dataclass(frozen=True)
class Account:
    """For each row. A number is NaN where the row's stretch has no such thing."""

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
    """All but h comes from asking each method once more, at the heat flux that was found."""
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
    if is_dry.any() and not methods.past_dryout:
        bridging = (drying.wojtan_weight(wall.flow) % 1 > 0) & is_dry
        notes.flag(Flag.DRYOUT_BRIDGED, bridging)
    if wall.is_vapour.any():
        wall.bulk.feed.check_vapour(np.where(wall.is_vapour, wall.bulk.temperature, np.nan), notes)
    notes.refuse("the method has no finite, positive h at this state", np.isnan(htc))
    interval = None if np.isnan(low).all() else (low, high, Labels.of(basis))
    return Account(htc, Labels.of(regime), is_dry, dryness, notes, onb_heat_flux, osv_subcooling, interval, usage)


def dry_method_of(wall: WallAt) -> Method:
    """The named method for the dry wall, or the one that the wall model chooses."""
    return wall.methods.past_dryout or METHODS[drying.default_dry_method(wall.flow)]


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
