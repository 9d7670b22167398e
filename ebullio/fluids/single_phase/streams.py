"""A fluid that flows at one pressure without boiling, as on the other side of a heat exchanger."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array
from ebullio.interpolation import extrapolated


class Limits(NamedTuple):
    """The range of a phase in K. The words, such as "would boil", say what happens to the fluid beyond each end."""

    coldest: float
    hottest: float
    words_for_cold: str
    words_for_hot: str


@dataclass(frozen=True, eq=False)
class StreamFluid:
    """Enthalpy is in J/kg from an arbitrary zero. Between a liquid and its vapour it rises by the latent heat."""

    name: str
    temperatures: Array
    enthalpies: Array
    capacities: Array
    phases: tuple[Limits, ...]  # the coldest first

    def enthalpy(self, temperature: Array) -> Array:
        return extrapolated(temperature, self.temperatures, self.enthalpies, self.capacities)

    def temperature(self, enthalpy: Array) -> Array:
        return extrapolated(enthalpy, self.enthalpies, self.temperatures, 1 / self.capacities)

    def cp(self, temperature: Array) -> Array:
        return np.interp(temperature, self.temperatures, self.capacities)

    def limits(self, near: float) -> Limits:
        """Of the phase that the fluid has at this temperature, or else of the nearest."""
        return min(self.phases, key=lambda phase: max(phase.coldest - near, near - phase.hottest))

    def in_phase(self, near: float) -> "StreamFluid":
        """That phase alone, running straight on where the fluid would boil or condense."""
        phase = self.limits(near)
        rows = (self.temperatures >= phase.coldest) & (self.temperatures <= phase.hottest)
        return StreamFluid(self.name, self.temperatures[rows], self.enthalpies[rows], self.capacities[rows], (phase,))
