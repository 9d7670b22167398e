"""A fluid that flows at one pressure without boiling, as on the other side of a heat exchanger.

It is a curve of enthalpy against temperature. `library.stream_fluid` makes one from a name.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array
from ebullio.interpolation import extrapolated

FREEZES, BOILS, CONDENSES = "would freeze", "would boil", "would condense"
TOO_COLD, TOO_HOT = "would be colder than its properties reach", "would be hotter than its properties reach"


class Limits(NamedTuple):
    """The range of a phase in K. The words, such as "would boil", say what happens to the fluid beyond each end."""

    coldest: float
    hottest: float
    words_for_cold: str
    words_for_hot: str


@dataclass(frozen=True, eq=False)
class StreamFluid:
    """A fluid along one isobar. Enthalpy is in J/kg from an arbitrary zero, and jumps by the latent heat."""

    name: str
    temperatures: Array
    enthalpies: Array
    capacities: Array
    phases: tuple[Limits, ...]  # the coldest first

    @classmethod
    def of_heat_capacity(cls, name: str, capacity: float) -> "StreamFluid":
        """Return a fluid of which nothing else is known."""
        ends = np.array([1.0, 5000.0])
        return cls(name, ends, capacity * ends, np.full(2, capacity), (Limits(1.0, 5000.0, TOO_COLD, TOO_HOT),))

    @property
    def freezing_point(self) -> float:
        """In K. Where it is not known, the end of the properties stands for it; a vapour has none."""
        return 0.0 if self.phases[0].words_for_cold == CONDENSES else self.phases[0].coldest

    def enthalpy(self, temperature: Array) -> Array:
        """Return the enthalpy at a temperature. Beyond the ends it runs on at their heat capacity."""
        return extrapolated(temperature, self.temperatures, self.enthalpies, self.capacities)

    def temperature(self, enthalpy: Array) -> Array:
        """Return the temperature at an enthalpy, as the inverse of `enthalpy`."""
        return extrapolated(enthalpy, self.enthalpies, self.temperatures, 1 / self.capacities)

    def cp(self, temperature: Array) -> Array:
        """Return the heat capacity at a temperature, in J/(kg K)."""
        return np.interp(temperature, self.temperatures, self.capacities)

    def limits(self, near: float) -> Limits:
        """Return the limits of the phase that the fluid has at this temperature, or else of the nearest."""
        return min(self.phases, key=lambda phase: max(phase.coldest - near, near - phase.hottest))

    def in_phase(self, near: float) -> "StreamFluid":
        """Return that phase alone, running straight on where the fluid would boil or condense."""
        phase = self.limits(near)
        rows = (self.temperatures >= phase.coldest) & (self.temperatures <= phase.hottest)
        return StreamFluid(self.name, self.temperatures[rows], self.enthalpies[rows], self.capacities[rows], (phase,))
