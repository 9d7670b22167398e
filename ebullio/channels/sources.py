"""What heats a channel by its temperature: a wall, a source behind a resistance, or a second stream."""

from dataclasses import dataclass

import numpy as np

from ebullio.arrays import Array
from ebullio.fluids.single_phase.streams import StreamFluid


@dataclass(frozen=True)
class Stream:
    fluid: StreamFluid  # in the phase in which it enters
    mass_flow: float
    is_counter: bool


@dataclass(frozen=True)
class Source:
    hottest: float  # K; a stream's at its inlet
    resistance: float = 0.0  # m²K/W, for each area of the inner wall
    stream: Stream | None = None

    def temperature(self, taken: Array, duty: float) -> Array:
        """Where the channels have taken this many watts, of a duty in all."""
        if not self.stream:
            return np.full(len(taken), self.hottest)
        fluid, given = self.stream.fluid, duty - taken if self.stream.is_counter else taken
        return fluid.temperature(fluid.enthalpy(np.array([self.hottest])) - given / self.stream.mass_flow)

    def trouble(self, coldest: float) -> str:
        """Empty unless the stream leaves its phase."""
        if not self.stream or coldest >= (limits := self.stream.fluid.phases[0]).coldest:
            return ""
        return (
            f"the stream of {self.stream.fluid.name} {limits.words_for_cold}: it would leave at {coldest:.1f} K, below "
            f"{limits.coldest:.1f} K. It needs more flow, or a warmer inlet"
        )
