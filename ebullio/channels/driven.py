"""A channel that a temperature drives. It is marched in enthalpy, so that each change of regime falls on a node.

For a given outlet enthalpy a counterflowing stream is known everywhere, and the length is an integral. For a given
length, that enthalpy is searched for.
"""

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from ebullio.arrays import Array, Mask, take
from ebullio.channels.burnout import burnout_along
from ebullio.channels.geometry import Outlet, Passage
from ebullio.channels.heating import Source
from ebullio.channels.local_flux import balanced
from ebullio.channels.pressure_drop import pressure_along, settle_pressure
from ebullio.channels.track import Track, enthalpy_asked
from ebullio.channels.vapour import vapour_htc
from ebullio.channels.wall import Drivers, stretch_columns
from ebullio.conditions.blocks import blocks
from ebullio.errors import InputError
from ebullio.physics.burnout.margin import BURNT_AT
from ebullio.wall.bulk import Bulk

_BESIDE = 1e-6  # of the whole gain: a change of regime has a node this far to either side
_MOST_PASSES, _SEARCH_STEPS = 25, 40
_TOUCHING = 0.02  # of the largest temperature difference
_CHOKES = "the flow loses all its pressure, or chokes: it needs less flow or a wider channel"


@dataclass
class Driven:
    passage: Passage
    source: Source
    drivers: Drivers
    last: Track | None = field(default=None, init=False)  # the latest whole pass, from which the next starts

    @property
    def _resistance(self) -> float:
        return self.source.resistance + (self.passage.plate.base_resistance if self.passage.plate else 0.0)

    def sized(self, outlet: Outlet) -> Track:
        self._require_warmer()
        pressure = float(self.passage.state.pressure[0])
        for _ in range(_MOST_PASSES):
            track = self._pass(enthalpy_asked(self.passage, outlet, pressure), self.passage.steps)
            if track.stopped or not self.last or np.allclose(self.last.pressure, track.pressure, rtol=1e-6, atol=0):
                return track
            pressure = float(self.last.pressure[-1])
        return replace(track, stopped=_CHOKES)

    def rated(self, length: float) -> Track:
        from scipy.optimize import brentq

        self._require_warmer()
        passage, start = self.passage, self.passage.entering
        # No outlet is hotter than the source, at any pressure that it can fall to.
        feed = passage.feed.inlet
        most = float((1.3 * feed.h_fg + feed.vapour_at(np.array([self.source.hottest])).enthalpy)[0]) - start
        best: list[Track] = []
        too_long: list[Track] = []

        def excess(ln_gain: float, steps: int, within: float) -> float:
            track = self._settled(start + np.exp(ln_gain), steps, length, within)
            miss = 1.0 if track.stopped else (track.position[-1] - length) / (track.position[-1] + length)
            if miss < within:
                best[:] = [track]
            elif not track.stopped and steps == passage.steps:
                too_long.append(track)
            return 0.0 if abs(miss) < within else miss

        low, high = np.log(most) - 16, np.log(most)
        if excess(low, 2, 1e-3) > 0:
            raise InputError(self._settled(start + np.exp(low), 2, length, 1e-3).stopped or "the channel is too short")
        # The inlet's heat flux, kept up, gives the scale.
        guess = min(low + np.log(length / best[0].position[-1]), high - 0.2)
        low, high = (guess, high) if excess(guess, _SEARCH_STEPS, 1e-3) < 0 else (low, guess)
        rough = brentq(excess, low, high, args=(_SEARCH_STEPS, 1e-3), xtol=1e-7, disp=False)
        for reach in (0.003, 0.05, 1.0):
            below, above = (excess(rough + side * reach, passage.steps, 2e-5) for side in (-1, 1))
            if below <= 0 <= above:
                brentq(excess, rough - reach, rough + reach, args=(passage.steps, 2e-5), xtol=1e-8, disp=False)
                break
        # A wall that dries takes so little heat that the length is next to a step in the outlet's enthalpy.
        longer = min(too_long, key=lambda track: track.enthalpy[-1], default=None)
        if (
            longer
            and best[0].position[-1] < 0.998 * length
            and longer.enthalpy[-1] - start < 1.003 * np.ptp(best[0].enthalpy)
        ):
            return longer.up_to(length)
        return self._stretched(best[0], length)

    def _stretched(self, track: Track, length: float) -> Track:
        """To exactly this length. Where the temperatures have met, the rest of the channel adds nothing."""
        if track.position[-1] > 0.98 * length:
            scale = length / track.position[-1]
            return replace(track, position=scale * track.position, dryout=track.dryout and scale * track.dryout)
        assert track.source is not None
        gaps = track.source - self.passage.feed.bulk(track.pressure, track.enthalpy).temperature
        if gaps.min() > _TOUCHING * gaps.max():
            beyond = self._settled(track.enthalpy[-1] + 1e-3 * np.ptp(track.enthalpy), _SEARCH_STEPS, np.inf, 1e-3)
            return replace(track, stopped=beyond.stopped or _CHOKES)
        shifted = np.arange(len(gaps)) >= max(int(np.argmin(gaps)), 1)
        dryout, rest = track.dryout, length - track.position[-1]
        if dryout is not None and dryout >= track.position[shifted][0]:
            dryout += rest
        position, pressure = track.position + rest * shifted, track.pressure
        if self.passage.pressure_drop:
            pressure = settle_pressure(
                partial(self.passage.feed.bulk, enthalpy=track.enthalpy), self.passage.state, position
            )
        return replace(track, position=position, pressure=pressure, dryout=dryout, pinched=True)

    def _require_warmer(self) -> None:
        entering = self.passage.feed.bulk(self.passage.state.pressure, np.array([self.passage.entering]))
        if not self.source.hottest > entering.temperature[0]:
            raise InputError(
                f"the source, at {self.source.hottest:.2f} K, is no warmer than the fluid that enters, at "
                f'{entering.temperature[0]:.2f} K. If you meant Celsius, name the unit, as in "40 degC".'
            )

    def _settled(self, leaving: float, steps: int, length: float, within: float) -> Track:
        """Passes until the pressure agrees, or it is plain that the length is not this one."""
        before = np.nan
        for _ in range(_MOST_PASSES):
            track = self._pass(leaving, steps)
            reached = track.position[-1]
            if track.stopped or not self.passage.pressure_drop:
                return track
            if abs(reached - before) < max(within * reached, 0.1 * abs(reached - min(length, 2 * reached))):
                return track
            before = reached
        return replace(track, stopped=_CHOKES)

    def _pass(self, leaving: float, steps: int) -> Track:
        passage, near = self.passage, _BESIDE * (leaving - self.passage.entering)

        def with_nodes(nodes: Array, edges: list[float]) -> Array:
            inner = [edge for edge in edges if nodes[0] + 2 * near < edge < nodes[-1] - 2 * near]
            return np.unique([*nodes, *(edge + side * near for edge in inner for side in (-1, 1))])

        enthalpy = np.linspace(passage.entering, leaving, steps + 1)
        quality = passage.feed.bulk(self._pressure(enthalpy), enthalpy).quality
        enthalpy = with_nodes(enthalpy, [float(np.interp(end, quality, enthalpy)) for end in (0, 1)])
        track, bulk = self._along(enthalpy, np.inf, np.inf)
        gain, known = track.enthalpy - passage.entering, len(track.position)
        if known > 1:
            bulk = bulk if known == len(enthalpy) else passage.feed.bulk(track.pressure, track.enthalpy)
            local = passage.local_columns(bulk, track.heat_flux, track.position[-1])
            limit = burnout_along(track.position, track.heat_flux, gain, bulk, local, with_interval=False)
            if limit.position is not None:
                drying = float(np.interp(limit.position, track.position, track.enthalpy))
                track, bulk = self._along(with_nodes(enthalpy, [drying]), drying, limit.quality)
                track = replace(track, dryout=float(np.interp(drying, track.enthalpy, track.position)))
        if track.stopped or not passage.pressure_drop:
            return track
        pressure = pressure_along(bulk, passage.state, track.position)
        if not (pressure > 0.05 * pressure[0]).all():
            self.last = None
            return replace(track, stopped=_CHOKES)
        self.last = replace(track, pressure=pressure)
        return track

    def _pressure(self, enthalpy: Array) -> Array:
        if not self.last:
            return np.full(len(enthalpy), self.passage.state.pressure[0])
        return np.interp(enthalpy, self.last.enthalpy, self.last.pressure)

    def _along(self, enthalpy: Array, drying: float, burnt_at: float) -> tuple[Track, Bulk]:
        """With the wall dry from that enthalpy on. It ends where the source is no warmer, or a method fails."""
        passage, pressure = self.passage, self._pressure(enthalpy)
        bulk, taken = passage.feed.bulk(pressure, enthalpy), passage.mass_flow * (enthalpy - enthalpy[0])
        source = self.source.temperature(taken, taken[-1])
        warmer = np.logical_and.accumulate(source > bulk.temperature)
        heat_flux, several = self._fluxes(
            bulk, np.where(warmer, source - bulk.temperature, np.nan), enthalpy >= drying, burnt_at
        )
        # Between nodes the heat flux is taken to be linear in enthalpy, which is exact for a constant coefficient.
        change = np.diff(np.log(heat_flux))
        mean = heat_flux[:-1] * np.where(np.abs(change) > 1e-9, np.expm1(change) / change, 1.0)
        position = np.concatenate([[0.0], np.cumsum(np.diff(enthalpy) / (passage.warming * mean))])
        kept, stopped = int(np.isfinite(position + heat_flux).sum()), ""
        if kept < len(position):
            where = f"at a quality of {bulk.quality[kept]:.3f}"
            stopped = f"there is no heat flux {where} that the method can answer"
            if not warmer[kept]:
                stopped = (
                    f"the outlet cannot be reached, as there is a pinch: {where} the fluid is at "
                    f"{bulk.temperature[kept]:.2f} K, and the source at only {source[kept]:.2f} K"
                )
                if self.source.stream and self.source.stream.is_counter:
                    stopped += ", if the stream gave up the whole duty"
        rows = slice(max(kept, 1))
        parts = position[rows], heat_flux[rows], enthalpy[rows], pressure[rows], source[rows], several[rows]
        return Track(*parts, burnt_at=burnt_at, resistance=self._resistance, stopped=stopped), bulk

    def _fluxes(self, bulk: Bulk, difference: Array, dry: Mask, burnt_at: float) -> tuple[Array, Mask]:
        passage, drivers, size = self.passage, self.drivers, len(difference)
        resistance = self._resistance
        heat_flux = difference / (resistance + 1 / passage.to_floor(vapour_htc(bulk, passage.state)))
        several, boiling = np.zeros(size, dtype=bool), (bulk.quality >= 0) & (bulk.quality < 1)
        columns = passage.local_columns(bulk, np.ones(size), np.nan) | {BURNT_AT: np.full(size, burnt_at)}
        stretches = (
            (bulk.quality < 0, drivers.subcooled),
            (boiling, drivers.saturated),
            (boiling & dry, drivers.past_dryout),
        )
        for where, predictor in stretches:
            if predictor and len(rows := np.flatnonzero(where & np.isfinite(difference))):
                factor = drivers.factor_of(predictor)
                for block in blocks(
                    take(columns | stretch_columns(predictor, bulk, None), rows), predictor.mode, passage.catalogue
                ):
                    if block.state:
                        own = rows[block.rows]
                        found, several[own] = balanced(
                            predictor, block.state, difference[own], resistance, partial(_adjusted, passage, factor)
                        )
                        heat_flux[own] = np.fmin(heat_flux[own], found)  # drying never cools a wall better
        return heat_flux, several


def _adjusted(passage: Passage, factor: float, htc: Array) -> Array:
    return passage.to_floor(factor * htc)
