"""The critical heat flux of a row, from its local conditions alone.

A flow has two estimates, and the lower one holds. The first is water's critical heat flux, scaled to the fluid. The
second is the heat flux that dries the film, from `dryout`. Both are continuous in every input.
"""

from collections.abc import Collection
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from ebullio.arrays import MANY_ROWS, Array, Labels, Values, Where, first_that_holds
from ebullio.flag_list import Flag
from ebullio.notes import Notes
from ebullio.physics.burnout import dryout
from ebullio.physics.burnout import grid as burnout_grid
from ebullio.physics.groups import FlowGroups
from ebullio.physics.memo import names_in, steady
from ebullio.physics.state import Duct, Outputs
from ebullio.rowwise import any_row, either, greater, is_nan, lesser

FILM_SCATTER = 0.25  # of the dryout quality, to either side
NEAR_POOL_LIMIT = 0.7  # Zuber's limit scatters by about 20 %, and designers stay below this share of it
_SMALLEST, _LARGEST = 1.99e-3, 16.1e-3  # m, in water's data
# Where a film correlation is better founded, water's estimate holds in full only up to the first of these qualities.
# It has no effect once it lies at the second.
_WATER_IN_FULL, _WATER_ENDS = 0.3, 0.4
_WIDER = float(np.log(1.3))


class Basis(StrEnum):
    """What an estimate of the critical heat flux rests on."""

    NONE = ""
    WATER = "water in vertical tubes"
    UNLIKE_WATER = "water in vertical tubes, but this row is unlike them: wider interval"
    BEYOND_WATER = "water in vertical tubes, but this row is outside their data in flow or pressure: wider interval"
    KIM_MUDAWAR = "Kim and Mudawar's dryout in small channels"
    WOJTAN = "Wojtan's dryout of refrigerants in horizontal tubes"
    ZUBER = "Zuber's limit of a pool"


_BASES = tuple(basis.value for basis in Basis)


class Margin(NamedTuple):
    """Each row's critical heat flux at its local conditions, in W/m², and what that estimate rests on."""

    heat_flux: Array  # critical
    low: Array  # the low end of its interval
    unlike: Where = False  # the rows differ from water's data in fluid or shape
    unmeasured: Where = False  # they are beyond that data in flow or pressure
    by_film: Where = False  # a film correlation gives the lower estimate
    by_wojtan: Where = False
    otherwise: Basis = Basis.WATER

    @property
    def basis(self) -> Labels:
        """The basis of each row's estimate."""
        cases = [
            (np.isnan(self.heat_flux), Basis.NONE),
            (self.by_film & self.by_wojtan, Basis.WOJTAN),
            (self.by_film, Basis.KIM_MUDAWAR),
            (self.unmeasured, Basis.BEYOND_WATER),
            (self.unlike, Basis.UNLIKE_WATER),
        ]
        codes = first_that_holds([(where, _BASES.index(basis)) for where, basis in cases], _BASES.index(self.otherwise))
        return Labels(_BASES, codes)

    def outputs(self, heat_flux: Array) -> Outputs:
        """The output columns on burnout, for rows that carry this heat flux."""
        return {
            "critical_heat_flux": self.heat_flux,
            "critical_heat_flux_low": self.low,
            "chf_margin": self.heat_flux / heat_flux,
            "chf_basis": self.basis,
        }

    def flag_doubts(self, notes: Notes) -> None:
        """Flag the rows of a flow whose estimate is extrapolated or missing."""
        if any_row(self.unmeasured):
            notes.flag(Flag.BURNOUT_EXTRAPOLATED, self.unmeasured & np.logical_not(self.by_film))
        notes.flag(Flag.BURNOUT_NOT_CHECKED, is_nan(self.heat_flux))


def of_pool(critical: Array) -> Margin:
    """The margin of a pool with this critical heat flux."""
    return Margin(critical, NEAR_POOL_LIMIT * critical, otherwise=Basis.ZUBER)


@steady
def water_line(duct: Duct) -> burnout_grid.WaterLine:
    """Water's critical heat flux against quality, scaled to these rows."""
    return burnout_grid.WaterLine(duct, burnout_grid.shipped())


@steady
def _water_slope(duct: Duct) -> Values:
    """Beyond `_WATER_IN_FULL`: how fast the quality at which water's line is read rises with the flow's quality."""
    if duct.fluid.is_water:
        return 1.0
    least = (_WATER_ENDS - _WATER_IN_FULL) / (1 - _WATER_IN_FULL)
    has_no_film_data = dryout.largeness(duct) - dryout.wojtan_weight(duct)
    return least + (1 - least) * has_no_film_data


def quality_on_water_line(duct: Duct, quality: Array) -> Array:
    """The quality at which water's line is read for a flow of this quality."""
    return quality - (1 - _water_slope(duct)) * greater(quality - _WATER_IN_FULL, 0.0)


def quality_of_flow(duct: Duct, on_water_line: Array) -> Array:
    """The inverse of `quality_on_water_line`."""
    return on_water_line + (1 / _water_slope(duct) - 1) * greater(on_water_line - _WATER_IN_FULL, 0.0)


def by_water(duct: Duct, quality: Array) -> Margin:
    """The margin by water's estimate alone, at this quality. Rows unlike water's data get a wider interval."""
    line = water_line(duct)
    critical, width = line.at(quality_on_water_line(duct, quality))
    unmeasured = line.is_unmeasured()
    unlike: Where = np.True_  # between a bool and one of NumPy's, `|` is slow
    if duct.fluid.is_water:
        unlike = duct.horizontal | (duct.diameter < _SMALLEST) | (duct.diameter > _LARGEST) | ~duct.is_round
    low = critical * np.exp(-width - either(unlike | unmeasured, _WIDER, 0.0))
    return Margin(critical, low, unlike, unmeasured)


def of_flow(flow: FlowGroups) -> Margin:
    """The margin of a saturated flow: the lower of the two estimates, and zero where no liquid is left."""
    margin = by_water(flow, flow.quality)
    if any_row(dryout.film_weight(flow) > 0):
        film = dryout.film_heat_flux(flow)
        film_low = dryout.film_heat_flux(flow, 1 - FILM_SCATTER)
        margin = margin._replace(
            heat_flux=lesser(film, margin.heat_flux),
            low=lesser(film_low, margin.low),
            by_film=film < margin.heat_flux,
            by_wojtan=dryout.by_wojtan(flow),
        )
    if any_row(no_liquid := flow.quality >= 1):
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
    floor, width = water_line(flow).floor(quality_on_water_line(flow, flow.quality))
    if not (flow.heat_flux.max() < floor * np.exp(-width - _WIDER) and flow.quality.max() < 1):
        return False
    has_film = any_row(dryout.film_weight(flow) > 0)
    return not has_film or bool((flow.quality < dryout.film_onset(flow, 1 - FILM_SCATTER)).all())


def burnout_quality(flow: FlowGroups) -> Array:
    """The quality at which the wall burns out by water's estimate, which may be below zero.

    It is inf if no quality burns out, and −inf if the heat flux burns out even the coldest liquid of the grid.
    """
    line = water_line(flow)
    never = flow.for_each_row(np.inf)
    if flow.size >= MANY_ROWS and flow.heat_flux.max() < line.floor(_last_on_water_line(flow))[0]:
        return never
    burns_out = flow.heat_flux > _least_burnout(flow)
    if not any_row(burns_out):
        return never
    found = line.quality_at(flow.heat_flux)
    return either(burns_out, either(found <= burnout_grid.QUALITY.first, -np.inf, quality_of_flow(flow, found)), never)


def _last_on_water_line(duct: Duct) -> Array:
    return quality_on_water_line(duct, duct.for_each_row(1.0))


@steady
def _least_burnout(duct: Duct) -> Array:
    return water_line(duct).heat_flux_at(_last_on_water_line(duct))
