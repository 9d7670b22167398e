"""The wall along a channel: each stretch answered by the method or model of its own mode."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ebullio.arrays import Array, Columns, Labels, labels_in, numbers_in, take
from ebullio.channels.burnout import Limit
from ebullio.channels.geometry import Passage
from ebullio.channels.vapour import SUPERHEATED, vapour_htc
from ebullio.conditions.blocks import Usage, gather
from ebullio.correlations.answer import Predictor
from ebullio.flag_list import Flag
from ebullio.notes import Notes
from ebullio.physics.burnout.dryout import by_wojtan
from ebullio.physics.state import Duct, Outputs
from ebullio.prediction.tables import answered_rows
from ebullio.wall.bulk import Bulk

DRY_WALL = "dry wall"
_FIRST_LENGTH = 0.01  # of the channel


@dataclass(frozen=True)
class Drivers:
    subcooled: Predictor
    saturated: Predictor
    past_dryout: Predictor | None = None
    factors: Mapping[str, float] = field(default_factory=dict)  # on h, by a predictor's id

    @property
    def stages(self) -> dict[str, str]:
        named = {"subcooled": self.subcooled, "saturated": self.saturated, "past_dryout": self.past_dryout}
        return {stage: predictor.id for stage, predictor in named.items() if predictor}

    def factor_of(self, predictor: Predictor) -> float:
        return self.factors.get(predictor.id, 1.0)

    @property
    def dry_wall(self) -> Predictor | None:
        return self.past_dryout or (self.saturated if getattr(self.saturated, "covers_dryout", False) else None)


@dataclass(frozen=True)
class Wall:
    """At each position. A number is NaN where the stretch has no such thing."""

    htc: Array
    regime: Labels
    flags: Labels
    errors: Labels
    onb_heat_flux: Array
    osv_subcooling: Array
    dryout_quality: Array
    interval: tuple[Array, Array, Labels] | None  # a model's: low, high and their basis
    usage: Usage


def wall_along(
    columns: Columns, position: Array | None, bulk: Bulk, drivers: Drivers, passage: Passage, limit: Limit
) -> Wall:
    def stretch(rows: Array, predictor: Predictor) -> tuple[Array, Outputs]:
        state = stretch_columns(predictor, bulk, position)
        regime = "region" if predictor.mode == "subcooled" else "flow_pattern"
        results = gather(
            len(rows), answered_rows(take({**columns, **state}, rows), [predictor], passage.catalogue, usage)
        )
        return rows, results | {"regime": results.get(regime, results["flags"])}

    size, usage = len(bulk.quality), Usage()
    absent = np.full(size, np.nan)
    liquid, boiling = np.flatnonzero(bulk.quality < 0), np.flatnonzero((bulk.quality >= 0) & (bulk.quality < 1))
    wet = ((liquid, drivers.subcooled), (boiling, drivers.saturated))
    stretches = [stretch(rows, predictor) for rows, predictor in wet if len(rows)]
    if len(vapour := np.flatnonzero(bulk.quality >= 1)):
        notes = Notes(size)
        bulk.feed.check_vapour(np.where(bulk.quality >= 1, bulk.temperature, np.nan), notes)
        own: Outputs = {"htc_predicted": vapour_htc(bulk, passage.state), "flags": notes.flag_columns()["flags"]}
        stretches.append((vapour, take(own | {"regime": Labels.constant(SUPERHEATED, size)}, vapour)))
    found: Outputs = {"htc_predicted": absent, **gather(size, stretches)}
    # Once dry, a heated wall stays dry.
    dry = np.flatnonzero(limit.past & (bulk.quality >= 0) & (bulk.quality < 1))
    if len(dry) and drivers.past_dryout:
        rows, results = stretch(dry, drivers.past_dryout)
        if position is None:  # as the march has it where a temperature drives: drying never cools a wall better
            wet_htc = numbers_in(found, "htc_predicted")[dry]
            results["htc_predicted"] = np.fmin(numbers_in(results, "htc_predicted"), wet_htc)
        no_interval: Outputs = dict.fromkeys(found.keys() & {"htc_low", "htc_high"}, absent[dry])
        found |= gather(
            size, [*stretches, (rows, no_interval | results | {"regime": Labels.constant(DRY_WALL, len(dry))})]
        )
    interval = None
    if "htc_low" in found:
        interval = numbers_in(found, "htc_low"), numbers_in(found, "htc_high"), labels_in(found, "interval_basis")
    return Wall(
        htc=numbers_in(found, "htc_predicted"),
        regime=labels_in(found, "regime"),
        flags=_with_burnout(labels_in(found, "flags"), limit, drivers),
        errors=labels_in(found, "error"),
        onb_heat_flux=numbers_in(found, "onb_heat_flux", absent),
        osv_subcooling=numbers_in(found, "osv_subcooling", absent),
        dryout_quality=numbers_in(found, "dryout_quality", absent),
        interval=interval,
        usage=usage,
    )


def stretch_columns(predictor: Predictor, bulk: Bulk, position: Array | None) -> Outputs:
    """Without positions, a laminar liquid is taken as fully developed."""
    if predictor.mode != "subcooled":
        return {"quality": bulk.quality}
    subcooling = np.maximum(bulk.fluid.t_sat - bulk.temperature, 0.0)
    # The formula for a developing flow is infinite where the heating begins.
    length = np.nan * subcooling if position is None else np.maximum(position, _FIRST_LENGTH * position[-1])
    return {"subcooling": subcooling, "heated_length": length}


def _with_burnout(flags: Labels, limit: Limit, drivers: Drivers) -> Labels:
    own = np.where(
        limit.past,
        Flag.PAST_BURNOUT_ALLOWED_FOR.words if drivers.dry_wall else Flag.PAST_BURNOUT.words,
        np.where(limit.near, Flag.NEAR_BURNOUT.words, ""),
    )
    return Labels.of("; ".join(filter(None, texts)) for texts in zip(own.tolist(), flags.texts(), strict=True))


def dry_wall_method(duct: Duct) -> str:
    """The one that suits the fluid and the channel."""
    if duct.fluid.is_water:
        return "groeneveld"
    return "wojtan" if by_wojtan(duct)[0] else "dougall_rohsenow"
