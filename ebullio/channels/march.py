"""A heated channel from inlet to outlet: the wall and the regime at each position of its track."""

from dataclasses import replace

import numpy as np

from ebullio.arrays import Array, Column, Labels, numbers_in, take
from ebullio.channels.burnout import burnout_along
from ebullio.channels.geometry import OF_THE_INLET, Passage
from ebullio.channels.jumps import jump_flags
from ebullio.channels.result import Channel, Onsets
from ebullio.channels.track import Track
from ebullio.channels.wall import Drivers, Wall, dry_wall_method, wall_along
from ebullio.errors import InputError
from ebullio.fluids.mixtures.pairs import MixtureSaturation
from ebullio.notes import Notes
from ebullio.physics.burnout.margin import BURNT_AT
from ebullio.prediction.points import broadcast
from ebullio.roots import first_crossing
from ebullio.wall.bulk import Bulk

SEVERAL = "several heat fluxes fit this temperature: the lowest is taken"
UNBALANCED = "no heat flux fits this temperature by the method, whose h is not the one in effect here"
_BALANCED = 0.1  # K


def march(passage: Passage, track: Track, drivers: Drivers) -> Channel:
    position, heat_flux, length = track.position, track.heat_flux, float(track.position[-1])
    bulk, is_driven = passage.feed.bulk(track.pressure, track.enthalpy), track.source is not None
    local = passage.local_columns(bulk, heat_flux, length)
    limit = burnout_along(position, heat_flux, track.enthalpy - passage.entering, bulk, local)
    if is_driven:  # the heat flux falls where the wall dries, so only the march knows where that was
        past = position >= (np.inf if track.dryout is None else track.dryout)
        limit = limit._replace(
            position=track.dryout, past=past, near=(limit.near | limit.past) & ~past, quality=track.burnt_at
        )
    local[BURNT_AT] = np.full(len(position), limit.quality)
    wall = wall_along(local, None if is_driven else position, bulk, drivers, passage, limit)

    flags = jump_flags(wall, heat_flux, bulk, passage.state, drivers).texts()
    columns = _columns(passage, track, bulk, wall)
    if track.source is not None and track.several is not None:
        held = track.source - heat_flux * track.resistance
        unbalanced = np.abs(numbers_in(columns, "t_wall") - held) > _BALANCED
        for words, rows in ((SEVERAL, track.several), (UNBALANCED, unbalanced)):
            flags[rows] = [f"{words}; {text}".removesuffix("; ") for text in flags[rows]]
        columns["t_wall"] = held
        if passage.plate:
            columns["t_base"] = held + heat_flux * passage.plate.base_resistance
    columns |= {"flags": Labels.of(np.where(heat_flux == 0, "unheated", flags))}

    onsets = _onsets(position, bulk, heat_flux, wall, limit.position)
    kept, stopped, impossible = _end(position, bulk, wall, onsets.dryout, drivers, dry_wall_method(passage.state))
    if not kept:
        raise InputError(stopped)
    result = Channel(
        take(columns, slice(kept)),
        length,
        onsets.up_to(position[min(kept, len(position) - 1)]),
        drivers.stages,
        stopped,
        impossible,
        _notices(passage, wall),
        limit=limit,
        duty=passage.mass_flow * float(track.enthalpy[kept - 1] - passage.entering),
    )
    return replace(result, stopped=track.stopped, impossible=True) if track.stopped and not stopped else result


def _columns(passage: Passage, track: Track, bulk: Bulk, wall: Wall) -> dict[str, Column]:
    def wall_at(htc: Array) -> Array:
        return bulk.temperature + track.heat_flux / passage.to_floor(htc)

    columns: dict[str, Column] = {"position": track.position, "pressure": track.pressure, "heat_flux": track.heat_flux}
    columns |= {"t_sat": bulk.fluid.t_sat, "t_bulk": bulk.temperature, "quality": bulk.quality}
    if isinstance(bulk.fluid, MixtureSaturation):
        columns["liquid_mole_fraction"] = np.where(bulk.quality > 1, np.nan, bulk.fluid.mixture.reordered(bulk.fluid.x))
    columns |= {"regime": wall.regime, "htc": wall.htc, "t_wall": wall_at(wall.htc)}
    if track.source is not None:
        columns["t_source"] = track.source
    elif wall.interval:
        columns |= {"t_wall_low": wall_at(wall.interval[1]), "t_wall_high": wall_at(wall.interval[0])}
    if plate := passage.plate:
        columns["fin_efficiency"] = plate.fin_efficiency(wall.htc)
        columns["t_base"] = wall_at(wall.htc) + track.heat_flux * plate.base_resistance
    if wall.interval:
        columns |= {"htc_low": wall.interval[0], "htc_high": wall.interval[1], "interval_basis": wall.interval[2]}
    return columns


def _notices(passage: Passage, wall: Wall) -> list[str]:
    given = {name: value for name, value in passage.inlet.items() if name not in (*OF_THE_INLET, "t_inlet")}
    notices = [wall.usage.notice(broadcast(given)[0], "the channel")]
    if "orientation" not in given:
        notices.append("orientation is not given: horizontal is assumed")
    return [notice for notice in notices if notice]


def _onsets(position: Array, bulk: Bulk, heat_flux: Array, wall: Wall, dryout: float | None) -> Onsets:
    saturation = first_crossing(position, bulk.quality)
    subcooling = np.maximum(bulk.fluid.t_sat - bulk.temperature, 0.0)
    boiling = _earlier(first_crossing(position, heat_flux - wall.onb_heat_flux), saturation)
    void = _earlier(first_crossing(position, wall.osv_subcooling - subcooling), saturation)
    void = None if void is None or boiling is None else max(void, boiling)
    return Onsets(boiling, void, saturation, dryout)


def _earlier(first: float | None, second: float | None) -> float | None:
    return min((where for where in (first, second) if where is not None), default=None)


def _end(
    position: Array, bulk: Bulk, wall: Wall, dryout: float | None, drivers: Drivers, advised: str
) -> tuple[int, str, bool]:
    """How many positions have an answer, why the rest have none, and whether the flow itself is impossible."""
    notes, causes = Notes(len(position)), []
    if dryout is not None and np.interp(dryout, position, bulk.quality) < 0:
        notes.refuse("dry", position > dryout if dryout else True)
        causes.append(
            f"the wall burns out at {dryout:.4g} m, while the liquid is still subcooled, and no method here describes "
            "the film boiling beyond. It needs more flow, a colder inlet or less heat"
        )
    elif dryout is not None and not drivers.dry_wall:
        notes.refuse("dry", position > dryout if dryout else True)
        causes.append(
            f"dryout begins at {dryout:.4g} m, and {drivers.saturated.id} holds only for "
            "a wet wall; beyond it the wall "
            f"can be far hotter. Use a method that covers dryout (--past-dryout {advised}), more flow or less heat"
        )
    collapsed, evaporated = np.isnan(bulk.quality), (bulk.quality >= 1) & (drivers.dry_wall is None)
    unanswered = np.flatnonzero(np.isnan(wall.htc) & ~(collapsed | evaporated | notes.failed))
    if len(unanswered):
        causes.insert(0, f"there is no answer at {position[unanswered[0]]:.4g} m: {wall.errors.texts()[unanswered[0]]}")
    if evaporated.any():
        causes.append(f"the flow evaporates fully at {first_crossing(position, bulk.quality - 1):.4g} m")
    elif collapsed.any():
        where = position[np.argmax(collapsed)]
        causes.append(
            f"the flow loses all its pressure, or chokes, by {where:.4g} m: it needs less flow or a wider channel"
        )
    ended = np.isnan(wall.htc) | notes.failed
    kept = int(np.argmax(ended)) if ended.any() else len(position)
    return kept, ". Also, ".join(causes), bool(evaporated.any() or collapsed.any() or len(unanswered))
