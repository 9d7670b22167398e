"""What a table is made from: the wall model in one channel, or one method in a pool, at any state."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from ebullio.arrays import Array, Labels, Mask, labels_in, numbers_in
from ebullio.channels.geometry import Passage
from ebullio.conditions.blocks import Usage, state_of
from ebullio.conditions.stand_ins import ALL_STAND_INS
from ebullio.flag_list import Flag
from ebullio.fluids.catalogue import Catalogue
from ebullio.models.model import Model
from ebullio.notes import Notes
from ebullio.physics.states.pool import Pool
from ebullio.physics.states.tube import INLETS
from ebullio.prediction.points import Condition, broadcast
from ebullio.wall.account import account_of, condition_of, flag_condition
from ebullio.wall.model import Methods, Predictor, Wall, WallAt, wet_htc

LEAST_CRITICAL = 100.0  # W/m²; the estimate falls to zero with the last liquid, and a table holds logarithms
# Other ways to give what a table's arguments give.
OF_A_STATE = frozenset((*ALL_STAND_INS, *INLETS, "subcooling", "t_bulk", "wall_superheat", "outlet_quality"))
_UNCALIBRATED = 2.0  # the factor to either end of the interval, where no model answers


class Verdict(NamedTuple):
    """All that a source has to say of some points."""

    htc: Array
    is_wet: Mask
    low: Array  # the ends of the interval, as factors on h
    high: Array
    notes: Notes
    usage: Usage
    basis: Labels  # of a model's interval; empty where none answers


class Source(Protocol):
    """The arguments are arrays of one axis. Call it with NumPy's floating-point warnings off."""

    @property
    def predictors(self) -> list[Predictor]:
        """The methods and models that answer, the chief one first."""

    def htc(self, pressure: Array, quality: Array, mass_flux: Array) -> Callable[[Array], Array]:
        """h at these states, as a function of their heat flux."""

    def critical_heat_flux(self, pressure: Array, quality: Array, mass_flux: Array) -> Array:
        """By the local conditions."""

    def verdict(self, pressure: Array, quality: Array, mass_flux: Array, heat_flux: Array) -> Verdict:
        """h with its flags and its interval."""


@dataclass(frozen=True)
class FlowSource:
    """Each state is judged by itself: a table knows nothing of what lies upstream, and laminar flow is developed."""

    passage: Passage
    methods: Methods

    @property
    def predictors(self) -> list[Predictor]:
        methods = self.methods
        return [methods.saturated, methods.subcooled, *filter(None, [methods.past_dryout, methods.chf])]

    def htc(self, pressure: Array, quality: Array, mass_flux: Array) -> Callable[[Array], Array]:
        return self._wall(pressure, quality, mass_flux).htc

    def critical_heat_flux(self, pressure: Array, quality: Array, mass_flux: Array) -> Array:
        return np.maximum(self._wall(pressure, quality, mass_flux).margin.heat_flux, LEAST_CRITICAL)

    def verdict(self, pressure: Array, quality: Array, mass_flux: Array, heat_flux: Array) -> Verdict:
        wall = self._wall(pressure, quality, mass_flux)
        account = account_of(wall, heat_flux)
        notes, is_wet = account.notes, ~account.is_dry & ~wall.is_vapour
        t_wall = wall.bulk.temperature + heat_flux / account.htc
        basis_of_limit = self.methods.chf.id if self.methods.chf else "local conditions"
        is_near = heat_flux >= wall.margin.low
        condition = condition_of(wall, heat_flux, t_wall, account.is_dry, is_near, basis_of_limit)
        flag_condition(wall, condition, notes, Flag.PAST_BURNOUT_ALLOWED_FOR, Flag.ORDINARY_DRYOUT)
        notes.flag(Flag.DRYING_WALL, account.is_dry & (account.dryness.abrupt == 0))
        absent = np.full(wall.size, np.nan)
        below, above, basis = account.interval or (absent, absent, Labels.constant("", wall.size))
        return Verdict(account.htc, is_wet, *_ends(below, above), notes, account.usage, basis)

    def _wall(self, pressure: Array, quality: Array, mass_flux: Array) -> WallAt:
        feed = self.passage.feed
        # The quality is put back as it was given, lest rounding move a point across 0 or 1.
        bulk = feed.bulk(pressure, feed.enthalpy_at(pressure, quality))._replace(quality=quality)
        return Wall(self.methods).at(bulk, self.passage.local_columns(bulk) | {"mass_flux": mass_flux})


@dataclass(frozen=True)
class PoolSource:
    """A method or a model as `predict` gives it. It ignores the quality and the mass flux."""

    conditions: Mapping[str, Condition]
    catalogue: Catalogue
    predictor: Predictor

    @cached_property
    def predictors(self) -> list[Predictor]:
        return [self.predictor]

    def htc(self, pressure: Array, quality: Array, mass_flux: Array) -> Callable[[Array], Array]:
        pool = self._pool(pressure, Notes(len(pressure)))
        return lambda heat_flux: wet_htc(self.predictor, pool.at(heat_flux=heat_flux))

    def critical_heat_flux(self, pressure: Array, quality: Array, mass_flux: Array) -> Array:
        return self._pool(pressure, Notes(len(pressure))).margin.heat_flux

    def verdict(self, pressure: Array, quality: Array, mass_flux: Array, heat_flux: Array) -> Verdict:
        notes = Notes(len(pressure))
        pool = self._pool(pressure, notes).at(heat_flux=heat_flux)
        answer, absent = self.predictor.answer(pool, notes), np.full(len(pressure), np.nan)
        low, high = (numbers_in(answer.extras, f"htc_{end}", absent) / answer.value for end in ("low", "high"))
        basis = labels_in({"htc": answer.value, **answer.extras}, "interval_basis")
        is_wet = heat_flux < pool.margin.heat_flux
        return Verdict(answer.value, is_wet, *_ends(low, high), answer.notes, Usage([pool]), basis)

    def _pool(self, pressure: Array, notes: Notes) -> Pool:
        columns, _ = broadcast({**self.conditions, "pressure": pressure, "heat_flux": 1e4})
        pool = state_of(columns, "pool", self.catalogue, notes)
        assert isinstance(pool, Pool)
        return pool


def models_of_h(source: Source) -> list[Model]:
    """The trained models that answer a stretch of the wall. Only they give h an interval."""
    return [own for own in source.predictors if isinstance(own, Model) and own.mode != "burnout"]


def _ends(low: Array, high: Array) -> tuple[Array, Array]:
    return np.nan_to_num(low, nan=1 / _UNCALIBRATED), np.nan_to_num(high, nan=_UNCALIBRATED)
