"""Where a channel burns out, and by what factor its heating may rise before it does.

Each position is taken as the outlet of an evenly heated tube with the same inlet, which `builtin_chf` answers. Under
uneven heating that tube has the mean heat flux of the boiling length.
"""

from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array, Columns, Labels, Mask, labels_in, numbers_in
from ebullio.conditions.inputs import checked
from ebullio.models.storage.files import shipped
from ebullio.notes import Notes
from ebullio.physics.burnout import dryout
from ebullio.physics.burnout import margin as burnout_margin
from ebullio.physics.states.flow import Flow
from ebullio.physics.states.tube import Burnout
from ebullio.roots import first_crossing, rising_root
from ebullio.wall.bulk import Bulk

UNEVEN = "uneven heating: burnout is judged by boiling length, which was off by up to 20 % in 15 measured cases"
_PASSES = 4
_WIDEST = 12.0  # ln of the factor on the heating


class Ratios(NamedTuple):
    """For each position, the factor on all the heating at which it burns out; inf where it is unheated."""

    best: Array
    low: Array
    high: Array


class Limit(NamedTuple):
    position: float | None  # of the first burnout
    ratio: float | None  # the critical power ratio; None if it could not be worked out
    low: float | None
    high: float | None
    basis: str
    quality: float  # at which water's estimate has the wall burn out; inf if it does not
    near: Mask
    past: Mask
    flags: list[str]


def burnout_along(
    position: Array, heat_flux: Array, gain: Array, bulk: Bulk, columns: Columns, with_interval: bool = True
) -> Limit:
    """`gain` is the enthalpy taken up since the inlet, and `columns` hold the channel's shape and flow."""
    with np.errstate(all="ignore"):
        notes = Notes(len(position))
        own = {"orientation": Labels.constant("horizontal", notes.size), **checked(columns, notes)}
        flow = Flow(bulk.fluid, own | {"quality": np.clip(bulk.quality, 0, 1)}, notes)
        rise = gain / bulk.fluid.h_fg
        inlet, is_uneven = bulk.quality - rise, np.ptp(heat_flux) > 0.01 * heat_flux.max()
        water, basis = _by_water(flow, position, heat_flux, inlet, rise, is_uneven)
        ratios = water
        if burnout_margin.has_film_estimate(flow)[0]:
            shares = 1.0, 1 - burnout_margin.FILM_SCATTER, 1 + burnout_margin.FILM_SCATTER
            found = [_by_film(flow, heat_flux, inlet, rise, share) for share in shares[: 3 if with_interval else 1]]
            film = Ratios(*np.broadcast_to(found, (3, len(position))))
            ratios = Ratios(*np.minimum(water, film))
            if film.best.min() < water.best.min():
                basis = burnout_margin.BY_WOJTAN if dryout.by_wojtan(flow)[0] else burnout_margin.BY_KIM_MUDAWAR
        where, by_water = (first_crossing(position, 1 - own.best) for own in (ratios, water))
    past, near = (np.logical_or.accumulate(values <= 1) for values in ratios[:2])
    best, low, high = (float(values.min()) if values.min() < np.inf else None for values in ratios)
    flags = [UNEVEN] if is_uneven else []
    if best is None and heat_flux.any():
        flags.append("burnout not checked: a property is missing")
    quality = np.inf if by_water is None else float(np.interp(by_water, position, bulk.quality))
    return Limit(where, best, low, high, basis, quality, near & ~past, past, flags)


def _by_water(
    flow: Flow, position: Array, heat_flux: Array, inlet: Array, rise: Array, is_uneven: bool
) -> tuple[Ratios, str]:
    heat = rise * flow.evaporation_flux * flow.diameter / (4 * flow.heated_fraction)  # ∫ q dz
    ratio, heated = np.ones(len(position)), (heat > 0) & (heat_flux > 0)
    for _ in range(_PASSES if is_uneven else 1):
        mean = _boiling_mean(position, heat_flux, heat, -inlet / (ratio * rise)) if is_uneven else heat_flux
        length = np.where(heated, heat / mean, np.nan)
        tube = Burnout(flow.fluid, {**flow.columns, "inlet_quality": inlet, "heated_length": length}, Notes(flow.size))
        answer = shipped("builtin_chf").answer(tube.at(heat_flux=np.full(flow.size, np.nan)), Notes(flow.size))
        ratio = answer.value / mean
    sides = (numbers_in(answer.extras, f"chf_{side}") / mean for side in ("low", "high"))
    found = np.array([ratio, *sides])
    found[:, inlet + ratio * rise > burnout_margin.water_reach(flow) + 1e-6] = np.inf
    found = np.minimum(found, (1 - inlet) / rise)  # no flow outlasts its liquid
    if is_uneven:
        # A mean would hide a hot spot, which can take no more than a wall where the flow is just saturated.
        spot = burnout_margin.by_water(flow, np.minimum(inlet + np.fmin(ratio, 1.0) * rise, 0.0))
        found = np.fmin(found, np.array([spot.heat_flux, spot.low, spot.heat_flux**2 / spot.low]) / heat_flux)
    found = np.where(heated & ~np.isnan(found), found, np.inf)
    calibrated = labels_in(answer.extras, "interval_basis").texts()[np.argmin(found[0])] != "not calibrated"
    return Ratios(*found), burnout_margin.BY_WATER if calibrated else burnout_margin.UNLIKE_WATER


def _boiling_mean(position: Array, heat_flux: Array, heat: Array, share_to_saturate: Array) -> Array:
    """The mean heat flux from saturation to each position; where the flow is still subcooled, the local one."""
    known = np.fmax.accumulate(heat)
    before = np.maximum(share_to_saturate, 0.0) * known
    # The last position with so little heat, since an unheated inlet is no part of the boiling length.
    start = np.interp(before, known, position)
    return np.where((share_to_saturate < 1) & (position > start), (known - before) / (position - start), heat_flux)


def _by_film(flow: Flow, heat_flux: Array, inlet: Array, rise: Array, share: float) -> Array:
    def excess(ln_factor: Array) -> Array:
        factor = np.exp(ln_factor)
        return (
            inlet + factor * rise - np.minimum(share * dryout.best_estimate(flow.at(heat_flux=factor * heat_flux)), 1)
        )

    unknown = np.isnan(excess(np.zeros(flow.size))) | (heat_flux <= 0)
    ln_factor, _ = rising_root(excess, -_WIDEST, _WIDEST, np.zeros(flow.size), skip=unknown, within=1e-7)
    return np.where(unknown, np.inf, np.exp(ln_factor))
