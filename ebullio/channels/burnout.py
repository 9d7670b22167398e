"""Where a channel burns out, and by what factor its heating may rise before it does.

Each position is taken as the outlet of an evenly heated tube with the same inlet, which `builtin_chf` answers. Under
uneven heating that tube has the mean heat flux of the boiling length.
"""

from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array, Mask, Values, labels_in, numbers_in
from ebullio.flag_list import Flag, Raised
from ebullio.fluids.families import REFRIGERANTS
from ebullio.models.storage.files import shipped
from ebullio.notes import Notes
from ebullio.physics.burnout import dryout
from ebullio.physics.burnout import margin as burnout_margin
from ebullio.physics.state import Outputs
from ebullio.physics.states.flow import Flow
from ebullio.physics.states.tube import Burnout
from ebullio.roots import first_crossing, rising_root
from ebullio.wall import drying
from ebullio.wall.model import WallAt

_DISPUTED = 0.15  # in quality, between the published estimates of dryout
_FAR_BELOW = 0.4  # of the local critical heat flux: the form that knows the inlet then finds no burnout either
_PASSES = 4
_NEIGHBOURS = np.linspace(-0.1, 0.1, 9)  # in the logarithms of flow, bore and length
_WIDEST = 12.0  # ln of the factor on the heating


class Ratios(NamedTuple):
    """For each position, the factor on all the heating at which it burns out; inf where it is unheated."""

    best: Array
    low: Array
    high: Array


class Limit(NamedTuple):
    """A channel's margin to burnout."""

    position: float | None  # of the first burnout
    ratio: float | None  # the critical power ratio; None if it could not be worked out
    low: float | None
    high: float | None
    basis: str
    quality: float  # at which water's estimate has the wall burn out; inf if it does not
    near: Mask
    past: Mask
    flags: list[Raised]


def burnout_along(wall: WallAt, position: Array, heat_flux: Array, gain: Array) -> Limit:
    """The margin of a channel with this heat flux, by the published estimates. `gain` is the enthalpy taken up."""
    flow, bulk = wall.flow, wall.bulk
    with np.errstate(all="ignore"):
        rise = gain / bulk.fluid.h_fg
        inlet, is_uneven = bulk.quality - rise, np.ptp(heat_flux) > 0.01 * heat_flux.max()
        water, basis = _by_water(flow, position, heat_flux, inlet, rise, is_uneven, burnout_margin.water_reach(flow))
        ratios = water
        if burnout_margin.has_film_estimate(flow)[0]:
            shares = 1.0, 1 - burnout_margin.FILM_SCATTER, 1 + burnout_margin.FILM_SCATTER
            film = Ratios(*(_by_film(flow, heat_flux, inlet, rise, share) for share in shares))
            ratios = Ratios(*np.minimum(water, film))
            if film.best.min() < water.best.min():
                basis = burnout_margin.BY_WOJTAN if dryout.by_wojtan(flow)[0] else burnout_margin.BY_KIM_MUDAWAR
        where, by_water = (first_crossing(position, 1 - own.best) for own in (ratios, water))
    past, near = (np.logical_or.accumulate(values <= 1) for values in ratios[:2])
    best, low, high = (float(values.min()) if values.min() < np.inf else None for values in ratios)
    flags = [Flag.UNEVEN_HEATING.about()] if is_uneven else []
    if where is not None and basis in (burnout_margin.BY_WOJTAN, burnout_margin.BY_KIM_MUDAWAR):
        flags += _disputed(flow.at(heat_flux=heat_flux), int(np.argmax(past)))
    if best is None and heat_flux.any():
        flags.append(Flag.BURNOUT_NOT_CHECKED.about())
    quality = np.inf if by_water is None else float(np.interp(by_water, position, bulk.quality))
    return Limit(where, best, low, high, basis, quality, near & ~past, past, flags)


def burnt_quality(wall: WallAt, position: Array, heat_flux: Array, gain: Array, source: Array) -> float | None:
    """What the wall model is to be told as `burnt_at`, from the heat flux of a wall that stayed wet.

    Water's wall stays dry once it has burnt out, and so does one that a named method has taken over. Any other does so
    only under a source that keeps the liquid off it. Else there is nothing to tell, and each node judges for itself.
    """
    flow, quality, burnt_at = wall.flow.at(heat_flux=heat_flux), wall.quality, np.inf
    stays_dry = flow.fluid.is_water or wall.methods.past_dryout is not None

    def first_quality(excess: Array) -> float:
        crossing = first_crossing(quality, excess)
        return np.inf if crossing is None or crossing >= 1 else crossing

    matters = drying.heed_of_water(flow, quality) > 0 if stays_dry else source > drying.rewetting_limit(flow)
    if (matters & (heat_flux > _FAR_BELOW * burnout_margin.by_water(flow, quality).heat_flux)).any():
        rise = gain / wall.bulk.fluid.h_fg
        ratios, _ = _by_water(flow, position, heat_flux, quality - rise, rise, True, np.inf, smoothed=True)
        burnt_at = first_quality(1 - ratios.best)
    if wall.methods.past_dryout:
        return first_quality(quality - drying.first_onset(flow, burnt_at))
    return burnt_at if stays_dry or burnt_at < drying.ABRUPT_TO_GRADUAL[0] else None


def _disputed(flow: Flow, row: int) -> list[Raised]:
    small, large = (
        float(np.clip(estimate(flow)[row], 0, 1)) for estimate in (dryout.kim_mudawar, dryout.wojtan_inception)
    )
    is_disputed = abs(small - large) > _DISPUTED and flow.fluid.family in REFRIGERANTS
    return [Flag.DRYOUT_ESTIMATES_DIFFER.about(f"{small:.2f}", f"{large:.2f}")] if is_disputed else []


def _by_water(
    flow: Flow,
    position: Array,
    heat_flux: Array,
    inlet: Array,
    rise: Array,
    is_uneven: bool,
    reach: Values,
    smoothed: bool = False,
) -> tuple[Ratios, str]:
    heat = rise * flow.evaporation_flux * flow.diameter / (4 * flow.heated_fraction)  # ∫ q dz
    ratio, heated = np.ones(len(position)), (heat > 0) & (heat_flux > 0)
    for _ in range(_PASSES if is_uneven else 1):
        mean = _boiling_mean(position, heat_flux, heat, -inlet / (ratio * rise)) if is_uneven else heat_flux
        length = np.where(heated, heat / mean, np.nan)
        own: Outputs = {"inlet_quality": inlet, "heated_length": length}
        own["orientation"] = flow.choice("orientation", "horizontal")
        tube = Burnout(flow.fluid, {**flow.columns, **own}, Notes(flow.size))
        answer = shipped("builtin_chf").answer(tube.at(heat_flux=np.full(flow.size, np.nan)), Notes(flow.size))
        ratio = answer.value / mean
    if smoothed:
        ratio = numbers_in(answer.extras, "chf_baseline") * _mean_correction(tube) / mean
    sides = (numbers_in(answer.extras, f"chf_{side}") / mean for side in ("low", "high"))
    found = np.array([ratio, *sides])
    found[:, inlet + ratio * rise > reach + 1e-6] = np.inf
    found = np.minimum(found, (1 - inlet) / rise)  # no flow outlasts its liquid
    if is_uneven:
        # A mean would hide a hot spot, which can take no more than a wall where the flow is just saturated.
        spot = burnout_margin.by_water(flow, np.minimum(inlet + np.fmin(ratio, 1.0) * rise, 0.0))
        found = np.fmin(found, np.array([spot.heat_flux, spot.low, spot.heat_flux**2 / spot.low]) / heat_flux)
    found = np.where(heated & ~np.isnan(found), found, np.inf)
    calibrated = labels_in(answer.extras, "interval_basis").texts()[np.argmin(found[0])] != "not calibrated"
    return Ratios(*found), burnout_margin.BY_WATER if calibrated else burnout_margin.UNLIKE_WATER


def _mean_correction(tube: Burnout) -> Array:
    """The model over its baseline, as a mean over tubes around each one. Its trees would make steps in a sweep."""
    model, ln_factors = shipped("builtin_chf"), []
    for shift in _NEIGHBOURS:
        near = tube.with_inlet(tube.start_quality + shift / 4, tube.length_ratio * np.exp(-shift))
        near.mass_flux, near.diameter = tube.mass_flux * np.exp(shift), tube.diameter * np.exp(shift)
        ln_factors.append(np.log(model.values(near)[0] / model.curve.baseline.solve(near)))
    return np.exp(np.mean(ln_factors, axis=0))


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
