"""The heat flux, enthalpy and pressure along a channel, however they were found."""

from dataclasses import dataclass

import numpy as np

from ebullio.arrays import Array, Mask
from ebullio.channels.geometry import Outlet, Passage
from ebullio.channels.heating import Profile
from ebullio.channels.pressure_drop import settle_pressure
from ebullio.errors import InputError


@dataclass(frozen=True)
class Track:
    position: Array
    heat_flux: Array  # the mean over the heated wall
    enthalpy: Array
    pressure: Array
    # Where a temperature drives the channel:
    source: Array | None = None
    several: Mask | None = None
    dryout: float | None = None
    burnt_at: float = np.inf  # the quality at which the march had water's estimate burn out
    resistance: float = 0.0  # from the source to the wall
    pinched: bool = False  # the temperatures meet before the outlet
    stopped: str = ""  # why it falls short of what was asked

    def up_to(self, length: float) -> "Track":
        assert self.source is not None and self.several is not None
        position = np.append(self.position[self.position < length], length)
        along = (self.heat_flux, self.enthalpy, self.pressure, self.source)
        heat_flux, enthalpy, pressure, source = (np.interp(position, self.position, values) for values in along)
        dryout = self.dryout if self.dryout is not None and self.dryout <= length else None
        several = self.several[: len(position)]
        return Track(position, heat_flux, enthalpy, pressure, source, several, dryout, self.burnt_at, self.resistance)


def of_profile(passage: Passage, profile: Profile, length: float) -> Track:
    profile.require_cover(length)
    position = profile.nodes(length, passage.steps)
    enthalpy = passage.entering + passage.warming * profile.integral(position)
    pressure = np.full(len(position), passage.state.pressure[0])
    if passage.pressure_drop:
        pressure = settle_pressure(lambda trial: passage.feed.bulk(trial, enthalpy), passage.state, position)
    heat_flux = profile.at(np.minimum(position, length * (1 - 1e-12)))  # a step at the outlet is not in the channel
    return Track(position, heat_flux, enthalpy, pressure)


def sized_by_flux(passage: Passage, heat_flux: float, outlet: Outlet) -> Track:
    pressure = float(passage.state.pressure[0])
    for _ in range(20):
        length = (enthalpy_asked(passage, outlet, pressure) - passage.entering) / (passage.warming * heat_flux)
        track = of_profile(passage, Profile.uniform(heat_flux, length), length)
        if not abs(track.pressure[-1] / pressure - 1) > 1e-7:
            break
        pressure = float(track.pressure[-1])
    return track


def enthalpy_asked(passage: Passage, outlet: Outlet, pressure: float) -> float:
    enthalpy = passage.feed.enthalpy_at_outlet(pressure, *outlet)
    if not enthalpy > passage.entering:
        raise InputError("the outlet cannot be reached by heating: the flow enters with that much enthalpy, or more")
    return enthalpy
