"""A designer's job: a channel, what heats it, where it ends, and how far the answer can be trusted."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ebullio.arrays import labels_in, numbers_in
from ebullio.channels.driven import Driven
from ebullio.channels.geometry import Outlet, Passage
from ebullio.channels.heating import Profile, Source
from ebullio.channels.march import march
from ebullio.channels.pressure_drop import settle_pressure
from ebullio.channels.result import Channel, Range
from ebullio.channels.track import Track, of_profile, sized_by_flux
from ebullio.channels.wall import Drivers, dry_wall_method
from ebullio.correlations import registry
from ebullio.errors import InputError
from ebullio.flag_list import Flag
from ebullio.models.model import Model

UNSTABLE = "the pressure drop falls as the flow rises: parallel channels will share it unevenly, and some may burn out"
PINCHED = "the temperatures meet, and much of the length transfers no heat: the positions there are rough"
_MORE_FLOW = 1.02
_COMPARING_STEPS = 40
_WORTH_A_CAUTION = 0.1  # of the length


@dataclass(frozen=True)
class Job:
    passage: Passage
    heating: Profile | Source | float  # the last is an even heat flux, for a length that is to be found
    end: float | Outlet
    drivers: Drivers

    @property
    def sought(self) -> str:
        """The result that depends on h."""
        if not isinstance(self.heating, Source):
            return "hottest_wall"
        return "length" if isinstance(self.end, Outlet) else "duty"

    def done(self, compare: bool = False) -> Channel:
        with np.errstate(all="ignore"):
            result, track = self._once()
            if self.passage.pressure_drop and self.passage.channels > 1 and self._is_unstable(track):
                result.cautions.append(UNSTABLE)
            if track.pinched:
                result.cautions.append(PINCHED)
            if not result.stopped and self.sought != "hottest_wall" and "htc_low" in result.columns:
                result.interval = self._interval(result)
            if compare:
                result.spread = self._spread()
        result.cautions += _left_out_of_ranges(result)
        return result

    def _once(self) -> tuple[Channel, Track]:
        drivers, track = self._track()
        if track.stopped and len(track.position) < 2 and isinstance(self.heating, Source) and track.source is not None:
            raise InputError(". Also, ".join(filter(None, (track.stopped, self.heating.trouble(track.source[0])))))
        result = march(self.passage, track, drivers)
        if isinstance(self.end, float):
            result.length = self.end
        if isinstance(source := self.heating, Source) and source.stream:
            assert track.source is not None
            result.secondary_t_outlet = float(track.source.min())
            if trouble := source.trouble(result.secondary_t_outlet):
                result.stopped, result.impossible = ". Also, ".join(filter(None, (trouble, result.stopped))), True
        return result, track

    def _track(self) -> tuple[Drivers, Track]:
        passage, heating, end, drivers = self.passage, self.heating, self.end, self.drivers
        if isinstance(heating, Profile):
            assert isinstance(end, float)
            return drivers, of_profile(passage, heating, end)
        if not drivers.dry_wall:
            drivers = replace(drivers, past_dryout=registry.find(dry_wall_method(passage.state)))
        if not isinstance(heating, Source):
            assert isinstance(end, Outlet)
            return drivers, sized_by_flux(passage, heating, end)
        driven = Driven(passage, heating, drivers)
        return drivers, driven.sized(end) if isinstance(end, Outlet) else driven.rated(end)

    def _is_unstable(self, track: Track) -> bool:
        """With the same heat put in."""
        passage, faster = self.passage, self.passage.state.at()
        faster.mass_flux = _MORE_FLOW * passage.state.mass_flux
        gain = track.enthalpy - passage.entering
        usual, other = (
            settle_pressure(partial(passage.feed.bulk, enthalpy=passage.entering + gain / more), duct, track.position)
            for duct, more in ((passage.state, 1.0), (faster, _MORE_FLOW))
        )
        return bool(other[-1] > usual[-1])

    def _coarse(self, drivers: Drivers) -> "Job":
        return replace(self, passage=replace(self.passage, steps=_COMPARING_STEPS), drivers=drivers)

    def _interval(self, result: Channel) -> Range | None:
        """The job again at each end of the model's interval, as one factor on h wherever the model answers."""
        htc, found = numbers_in(result.columns, "htc"), []
        models = [stage.id for stage in (self.drivers.subcooled, self.drivers.saturated) if isinstance(stage, Model)]
        for end in ("htc_low", "htc_high"):
            factor = float(np.nanmedian(numbers_in(result.columns, end) / htc))
            job = self._coarse(replace(self.drivers, factors=dict.fromkeys(models, factor)))
            track = job._track()[1]
            if track.stopped:
                result.cautions.append(f"at one end of the model's interval, {track.stopped}")
                return None
            duty = self.passage.mass_flow * np.ptp(track.enthalpy)
            found.append(float(track.position[-1] if self.sought == "length" else duty))
        return Range(self.sought, min(found), max(found), {})

    def _spread(self) -> Range | None:
        """Over the correlations whose own ranges hold along most of the boiling length."""
        found = {}
        for method in (method for method in registry.comparable("saturated") if method.is_correlation):
            try:
                result, _ = self._coarse(replace(self.drivers, saturated=method))._once()
            except InputError:
                continue
            quality, flags = numbers_in(result.columns, "quality"), labels_in(result.columns, "flags").texts()
            position = numbers_in(result.columns, "position")
            wet = (quality >= 0) & (quality < 1) & (position < (result.limit.position or np.inf))
            doubted = [
                any(
                    words in text
                    for words in (
                        Flag.OUTSIDE_RANGE.about("").text,
                        Flag.NO_MIXTURE_CORRECTION.words,
                        Flag.IMPLAUSIBLE_WALL.words,
                    )
                )
                for text in flags[wet]
            ]
            if not result.impossible and doubted and np.mean(doubted) < 0.5:
                values = {"length": result.length, "duty": result.duty, "hottest_wall": result.summary["hottest_wall"]}
                found[method.id] = values[self.sought]
        return Range(self.sought, min(found.values()), max(found.values()), found) if found else None


def _left_out_of_ranges(result: Channel) -> list[str]:
    """A range varies h on one stretch only, and would otherwise pass for the doubt in the whole channel."""
    position, found = numbers_in(result.columns, "position"), []
    reached, dryout = position[-1], result.positions_of.dryout
    if result.interval:
        share = np.trapezoid(1.0 * np.isnan(numbers_in(result.columns, "htc_low")), position) / reached
        if share > _WORTH_A_CAUTION:
            found.append(f"the interval {_leaves_out(share)}, where no model answers")
    if result.spread and dryout is not None and dryout < (1 - _WORTH_A_CAUTION) * reached:
        found.append(f"the spread {_leaves_out(1 - dryout / reached)}, which is dry")
    return found


def _leaves_out(share: float) -> str:
    return f"leaves out the doubt in {100 * share:.0f} % of the length"
