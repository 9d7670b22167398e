"""A cold plate: rectangular channels between fins, heated through their base, under an adiabatic lid."""

from dataclasses import dataclass

import numpy as np

from ebullio.arrays import Array


@dataclass(frozen=True)
class Plate:
    """Its dimensions in m, and the conductivity of its metal."""

    width: float
    height: float
    fin_thickness: float
    base_thickness: float
    conductivity: float

    @property
    def spreading(self) -> float:
        """The wetted, heated wall over the footprint."""
        return (self.width + 2 * self.height) / (self.width + self.fin_thickness)

    @property
    def base_resistance(self) -> float:
        """For each area of wetted wall, in m²K/W."""
        return self.spreading * self.base_thickness / self.conductivity

    @property
    def conductance_along(self) -> float:
        """Conductivity times the metal's cross-section, for each metre of wetted wall around a channel, in W/K."""
        metal = self.base_thickness * (self.width + self.fin_thickness) + self.fin_thickness * self.height
        return self.conductivity * metal / (self.width + 2 * self.height)

    def fin_efficiency(self, htc: Array) -> Array:
        """Of a straight fin that is cooled on both faces and not at its tip."""
        reach = self.height * np.sqrt(2 * htc / (self.conductivity * self.fin_thickness))
        return np.tanh(reach) / reach

    def effective(self, htc: Array) -> Array:
        """The coefficient that would carry the same heat if the fins were as hot as the channel's floor."""
        return htc * (self.width + 2 * self.fin_efficiency(htc) * self.height) / (self.width + 2 * self.height)
