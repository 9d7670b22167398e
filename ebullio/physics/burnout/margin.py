"""How far a row of flow boiling is from burnout, judged by its local conditions alone.

Two estimates serve, and the lower holds: water's critical heat flux, scaled to the fluid; and, for other fluids and
for tubes smaller than any in water's data, a correlation of the quality at which the film dries.
"""

from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from ebullio.arrays import MANY_ROWS, Array, Labels, Mask, Values, Where, first_that_holds
from ebullio.flag_list import Flag
from ebullio.notes import Notes
from ebullio.physics.burnout import dryout
from ebullio.physics.burnout import grid as burnout_grid
from ebullio.physics.groups import FlowGroups
from ebullio.physics.memo import names_in, steady
from ebullio.physics.state import Duct, Outputs
from ebullio.rowwise import any_row, either, every_row, is_nan, lesser

BY_WATER = "water in vertical tubes"
UNLIKE_WATER = "water in vertical tubes, but this row is unlike them: wider interval"
BEYOND_WATER = "water in vertical tubes, but this row is outside their data in flow or pressure: wider interval"
BY_KIM_MUDAWAR = "Kim and Mudawar's dryout in small channels"
BY_WOJTAN = "Wojtan's dryout of refrigerants in horizontal tubes"
BASES = ("", BY_WATER, UNLIKE_WATER, BEYOND_WATER, BY_KIM_MUDAWAR, BY_WOJTAN)
FILM_SCATTER = 0.25  # of the dryout quality, to either side
_SMALLEST, _LARGEST = 1.99e-3, 16.1e-3  # m, in water's data
_WATER_ONLY_UP_TO = 0.3  # quality; beyond it a film correlation is better founded, within its own range
_WIDER = float(np.log(1.3))
LineOf = Callable[[Duct], burnout_grid.WaterLine]


class Margin(NamedTuple):
    """Each row's critical heat flux at its local conditions, in W/m², and what that estimate rests on."""

    heat_flux: Array  # critical
    low: Array  # the end of its interval
    unlike: Where  # the rows of water's data, in fluid or shape
    unmeasured: Where  # beyond that data in flow or pressure
    by_film: Where = False  # a film correlation gives the lower estimate
    by_wojtan: Where = False

    def outputs(self, heat_flux: Array) -> Outputs:
        """The output columns on burnout, for rows that carry this heat flux."""
        bases = [
            (np.isnan(self.heat_flux), ""),
            (self.by_film & self.by_wojtan, BY_WOJTAN),
            (self.by_film, BY_KIM_MUDAWAR),
            (self.unmeasured, BEYOND_WATER),
            (self.unlike, UNLIKE_WATER),
        ]
        codes = first_that_holds([(where, BASES.index(words)) for where, words in bases], BASES.index(BY_WATER))
        return {
            "critical_heat_flux": self.heat_flux,
            "critical_heat_flux_low": self.low,
            "chf_margin": self.heat_flux / heat_flux,
            "chf_basis": Labels(BASES, codes),
        }

    def flag(self, heat_flux: Array, notes: Notes, past: Flag) -> None:
        """Flag the rows near burnout, with `past` those beyond it, and those whose estimate is doubtful or missing."""
        notes.flag(past, heat_flux >= self.heat_flux)
        notes.flag(Flag.NEAR_BURNOUT, (heat_flux >= self.low) & (heat_flux < self.heat_flux))
        if any_row(self.unmeasured):
            notes.flag(Flag.BURNOUT_EXTRAPOLATED, self.unmeasured & np.logical_not(self.by_film))
        notes.flag(Flag.BURNOUT_NOT_CHECKED, is_nan(self.heat_flux))


@steady
def water_line(duct: Duct) -> burnout_grid.WaterLine:
    """Water's critical heat flux against quality, scaled to these rows."""
    return burnout_grid.WaterLine(duct, burnout_grid.shipped())


def has_film_estimate(duct: Duct) -> Mask:
    """The rows to which a dryout correlation applies: all but water in tubes as large as those of its data."""
    return duct.diameter < (_SMALLEST if duct.fluid.is_water else np.inf)


@steady
def water_reach(duct: Duct) -> Values:
    """The quality up to which water's estimate is followed."""
    if duct.fluid.is_water:
        return 1.0
    has_better = (duct.diameter <= dryout.LARGEST_SMALL_TUBE) | dryout.by_wojtan(duct)
    return _WATER_ONLY_UP_TO if every_row(has_better) else either(has_better, _WATER_ONLY_UP_TO, 1.0)


def by_water(duct: Duct, quality: Array) -> Margin:
    """The margin by water's estimate alone, at this quality. Rows unlike water's data get a wider interval."""
    line = water_line(duct)
    (critical, width), unmeasured = line.at(quality), line.is_unmeasured()
    unlike: Where = np.True_  # between a bool and one of NumPy's, `|` is slow
    if duct.fluid.is_water:
        unlike = duct.horizontal | (duct.diameter < _SMALLEST) | (duct.diameter > _LARGEST) | ~duct.is_round
    low = critical * np.exp(-width - either(unlike | unmeasured, _WIDER, 0.0))
    return Margin(critical, low, unlike, unmeasured)


def of_flow(flow: FlowGroups) -> Margin:
    """The margin of a saturated flow: the lower of the two estimates, and zero where no liquid is left."""
    quality, film = flow.quality, has_film_estimate(flow)
    margin = by_water(flow, lesser(quality, water_reach(flow)))
    if any_row(film):
        own, low = dryout.heat_flux_at(flow, quality), dryout.heat_flux_at(flow, quality / (1 - FILM_SCATTER))
        if not every_row(film):
            own, low = either(film, own, np.inf), either(film, low, np.inf)
        lower = lesser(own, margin.heat_flux), lesser(low, margin.low)
        margin = Margin(*lower, margin.unlike, margin.unmeasured, own < margin.heat_flux, dryout.by_wojtan(flow))
    if any_row(no_liquid := quality >= 1):
        return margin._replace(
            heat_flux=either(no_liquid, 0.0, margin.heat_flux), low=either(no_liquid, 0.0, margin.low)
        )
    return margin


def has_nothing_to_add(flow: FlowGroups, already_raised: Collection[Flag]) -> bool:
    """True where a long block's rows need not be looked up one by one: they can raise no new flag."""
    if flow.size < MANY_ROWS or "margin" in names_in(flow.steady_memo):
        return False
    if Flag.BURNOUT_EXTRAPOLATED not in already_raised and burnout_grid.may_be_unmeasured(flow, burnout_grid.shipped()):
        return False
    if Flag.PAST_BURNOUT in already_raised and Flag.NEAR_BURNOUT in already_raised:
        return True
    floor, width = water_line(flow).floor(lesser(flow.quality, water_reach(flow)))
    if not (flow.heat_flux.max() < floor * np.exp(-width - _WIDER) and flow.quality.max() < 1):
        return False
    return not has_film_estimate(flow).any() or bool(
        (flow.quality < (1 - FILM_SCATTER) * dryout.best_estimate(flow)).all()
    )


def water_quality(flow: FlowGroups, line_of: LineOf = water_line) -> Array:
    """The quality at which the wall burns out by water's estimate, below zero if need be; inf if out of its reach."""
    quality = np.full(flow.size, np.inf)
    within = not _is_all_out_of_reach(flow, line_of) and flow.heat_flux >= _reached_from(flow, line_of)
    if any_row(within):
        quality = np.where(within, line_of(flow).quality_at(flow.heat_flux), quality)
    return quality


def _is_all_out_of_reach(flow: FlowGroups, line_of: LineOf) -> bool:
    if flow.size < MANY_ROWS or np.max(water_reach(flow)) == 1:
        return False
    return bool(flow.heat_flux.max() < line_of(flow).floor(_WATER_ONLY_UP_TO)[0])


@steady
def _reached_from(flow: FlowGroups, line_of: LineOf) -> Values:
    """The heat flux under which water's estimate would burn out only beyond its reach."""
    limited = water_reach(flow) < 1
    return either(limited, line_of(flow).heat_flux_at(_WATER_ONLY_UP_TO), 0.0) if any_row(limited) else 0.0
