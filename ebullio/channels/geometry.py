"""A cold plate: rectangular channels between fins, heated through their base, under an adiabatic lid."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array, Column, numbers_in
from ebullio.conditions.blocks import blocks
from ebullio.conditions.modes import require_columns
from ebullio.conditions.stand_ins import ALL_STAND_INS
from ebullio.errors import InputError
from ebullio.fluids.catalogue import Catalogue
from ebullio.fluids.mixtures.pairs import MixtureSaturation
from ebullio.fluids.saturation import FRACTIONS
from ebullio.physics.geometry import flow_area
from ebullio.physics.state import Duct
from ebullio.physics.states.tube import INLETS
from ebullio.prediction.points import Condition, broadcast
from ebullio.wall.bulk import Bulk, Feed


@dataclass(frozen=True)
class Plate:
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

    def fin_efficiency(self, htc: Array) -> Array:
        """Of a straight fin that is cooled on both faces and not at its tip."""
        reach = self.height * np.sqrt(2 * htc / (self.conductivity * self.fin_thickness))
        return np.tanh(reach) / reach

    def effective(self, htc: Array) -> Array:
        """The coefficient that would carry the same heat if the fins were as hot as the channel's floor."""
        return htc * (self.width + 2 * self.fin_efficiency(htc) * self.height) / (self.width + 2 * self.height)


OF_THE_INLET = ("t_sat", "quality", "subcooling", "channels", *ALL_STAND_INS)
_TRICKLE = 1e-3  # W/m², for the coefficient of an unheated stretch
_FOR_PRESSURE_DROP = frozenset(("rho_l", "rho_v", "mu_l", "mu_v", "sigma"))


class Outlet(NamedTuple):
    quality: float
    superheat: float = 0.0  # K over the dew point


@dataclass(frozen=True)
class Passage:
    inlet: Mapping[str, Condition]  # table columns as scalars, with `t_inlet`, `subcooling` or `quality`
    catalogue: Catalogue
    steps: int = 200
    pressure_drop: bool = True
    plate: Plate | None = None

    @cached_property
    def state(self) -> Duct:
        inlet = self.inlet
        states = sum(name in inlet for name in ("t_inlet", "subcooling", "quality"))
        if states != 1 or inlet.keys() & {"t_bulk", "wall_superheat"}:
            raise InputError(
                "give the inlet's state by one of t_inlet, subcooling and quality, and no other temperature"
            )
        columns, shape = broadcast({**inlet, "t_bulk": inlet.get("t_inlet"), "heat_flux": 1e4})
        if shape:
            raise InputError("a channel takes one value for each input")
        mode = "saturated" if numbers_in(columns, "quality", np.full(1, -1.0))[0] >= 0 else "subcooled"
        require_columns(columns, mode)
        [block] = blocks(columns, mode, self.catalogue)
        if block.state:
            needed = frozenset(("cp_l", "h_fg")) | (_FOR_PRESSURE_DROP if self.pressure_drop else set())
            block.state.fluid.check_properties(needed, block.notes)
        if block.notes.failed[0]:
            raise InputError(f"at the inlet, {block.notes.reason(0)}")
        assert isinstance(block.state, Duct)
        return block.state

    @cached_property
    def feed(self) -> Feed:
        return Feed(self.state.fluid)

    @cached_property
    def entering(self) -> float:
        """The enthalpy."""
        with np.errstate(all="ignore"):
            if self.state.mode == "saturated":
                return self.feed.enthalpy_at_quality(float(numbers_in(self.state.columns, "quality")[0]))
            return self.feed.enthalpy_at_temperature(float((self.state.t_sat - self.state.subcooling)[0]))

    @property
    def channels(self) -> float:
        return float(numbers_in(self.state.columns, "channels", np.ones(1))[0])

    @cached_property
    def mass_flow(self) -> float:
        """Of all the channels."""
        return self.channels * float((self.state.mass_flux * flow_area(self.state.columns, self.state.diameter))[0])

    @cached_property
    def warming(self) -> float:
        """The enthalpy gained in a metre, for each W/m²."""
        return float((4 * self.state.heated_fraction / (self.state.mass_flux * self.state.diameter))[0])

    def local_columns(self, bulk: Bulk, heat_flux: Array, length: float) -> dict[str, Column]:
        local: dict[str, Condition] = {"heated_length": length, "mass_flux": float(self.state.mass_flux[0])}
        local = {name: value for name, value in self.inlet.items() if name not in (*OF_THE_INLET, *INLETS)} | local
        if isinstance(bulk.fluid, MixtureSaturation):
            local = {name: value for name, value in local.items() if name not in FRACTIONS}
            local["mole_fraction"] = bulk.fluid.mixture.reordered(bulk.fluid.x)
        return broadcast(local | {"pressure": bulk.fluid.pressure, "heat_flux": np.maximum(heat_flux, _TRICKLE)})[0]

    def to_floor(self, htc: Array) -> Array:
        """The coefficient on the temperature of the wall, which for a plate is the channel's floor."""
        return self.plate.effective(htc) if self.plate else htc
