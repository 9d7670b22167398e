"""The condition of a heated wall. Rows, pools, channels and tables all take their dangers from here.

Two questions are asked apart. Does the wall dry? And would it then get hotter than the user allows? A wall that is dry,
or near its limit, is a danger only if it would get too hot.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from ebullio.arrays import Array, Labels, Values, Where, first_that_holds
from ebullio.flag_list import Flag
from ebullio.notes import Notes
from ebullio.physics.burnout.margin import Margin
from ebullio.physics.state import Duct, Outputs, State
from ebullio.rowwise import any_row

ALLOWED_SUPERHEAT = 50.0  # K above saturation, where the user gives no `max_wall_temperature`
DEFAULT_EMISSIVITY = 0.8  # oxidised metal
STEFAN_BOLTZMANN = 5.670374419e-8
# In stratified flow the metal conducts heat from the dry upper half to the liquid: ΔT = q (π D/4)²/(2 k t).
# The tube is taken to be of steel with k = 20 W/(m K), and with a thickness t of a tenth of its bore.
_AROUND_THE_TUBE = (np.pi / 4) ** 2 / (2 * 20.0 * 0.1)


class Wetting(StrEnum):
    """The states of a wall."""

    WET = "wet"
    NEAR_LIMIT = "near its limit"
    DRY = "dry"


@dataclass(frozen=True)
class WallCondition:
    """For each row of a state that holds its heat flux: whether the wall dries, and whether that matters."""

    state: State
    is_dry: Where
    is_near: Where  # wet, but the heat flux is inside the interval of its critical value
    basis: Callable[[], Labels]  # of the estimate, and empty without one; it is worked out only when asked for
    dry_htc: Callable[[], Array]
    t_fluid: Array  # from which a dry wall's temperature counts
    t_wall: Array  # as calculated
    t_source: Array | None = None  # of a source that heats the wall; without one, the heat flux is imposed
    resistance: float = 0.0  # between that source and the wall, in m² K/W

    @classmethod
    def of_rows(cls, state: State, margin: Margin, dry_htc: Callable[[], Array]) -> "WallCondition":
        """The condition of some rows. A row does not say what heats it, so its heat flux is taken to be imposed."""
        is_dry = state.heat_flux >= margin.heat_flux
        is_near = (state.heat_flux >= margin.low) & ~is_dry
        t_wall = state.t_saturated if state.superheat is None else state.t_saturated + state.superheat
        return cls(state, is_dry, is_near, lambda: margin.basis, dry_htc, state.t_saturated, t_wall)

    @property
    def wetting(self) -> Labels:
        """Each row's state, by name. It is empty where the limit is not known."""
        unknown = self.basis().equals("") & np.logical_not(self.is_dry)
        codes = first_that_holds([(unknown, 3), (self.is_dry, 2), (self.is_near, 1)], 0)
        return Labels((*(state.value for state in Wetting), ""), codes)

    @cached_property
    def dry_temperature(self) -> Array:
        """The temperature that the wall would reach if it were dry, in K."""
        return np.maximum(self._temperature(self._dry_rise), np.fmax(self.t_wall, 0.0))

    @cached_property
    def allowed(self) -> Array:
        """The highest temperature that the wall may have, in K."""
        return allowed_temperature(self.state)

    @property
    def would_overheat(self) -> Array:
        """The rows whose wall would be too hot if it were dry. Where that is not known, it is not ruled out."""
        return np.logical_not(self.dry_temperature <= self.allowed)

    def outputs(self) -> Outputs:
        """The output columns `wall_state` and `dry_wall_temperature`."""
        return {"wall_state": self.wetting, "dry_wall_temperature": self.dry_temperature}

    def flag(self, notes: Notes, burnout: Flag, dryout: Flag | None) -> None:
        """Flag the walls that are near their limit. A dry wall gets `burnout` if it is too hot, and else `dryout`."""
        if not any_row(self.is_dry | self.is_near):
            return
        is_hot = self.would_overheat
        notes.flag(burnout, self.is_dry & is_hot)
        notes.flag(Flag.NEAR_BURNOUT, self.is_near & is_hot)
        notes.flag(Flag.NEAR_DRYOUT, self.is_near & ~is_hot)
        if dryout:
            notes.flag(dryout, self.is_dry & ~is_hot)

    def flag_dry_top(self, notes: Notes, is_stratified: Callable[[], Where]) -> None:
        """Flag the stratified rows whose dry top would be too hot, although the rest of the wall is wet."""
        assert isinstance(self.state, Duct)
        conducted = _AROUND_THE_TUBE * self.state.heat_flux * self.state.diameter
        suspect = self.state.horizontal & (self._temperature(conducted) > self.allowed)
        if any_row(suspect) and any_row(suspect := suspect & is_stratified()):
            rise = 1 / (1 / conducted + np.nan_to_num(1 / self._dry_rise))
            notes.flag(Flag.DRY_TOP_TOO_HOT, suspect & (self._temperature(rise) > self.allowed))

    @cached_property
    def _dry_rise(self) -> Array:
        """Under the rows' heat flux. No wall gets hotter than the temperature at which it radiates all that heat."""
        heat_flux = self.state.heat_flux
        fourth_power = heat_flux / (DEFAULT_EMISSIVITY * STEFAN_BOLTZMANN) + np.square(np.square(self.t_fluid))
        radiating = np.sqrt(np.sqrt(fourth_power))
        return np.minimum(heat_flux / self.dry_htc(), radiating - self.t_fluid)

    def _temperature(self, rise: Array) -> Array:
        """Of a wall that would rise so far under the rows' heat flux. Behind a source, the heat flux falls instead."""
        if self.t_source is None:
            return self.t_fluid + rise
        share = np.nan_to_num(rise / (rise + self.resistance * self.state.heat_flux), nan=1.0)
        return self.t_fluid + share * (self.t_source - self.t_fluid)


def allowed_temperature(state: State) -> Array:
    """The highest temperature that a dry wall may have: the user's, or else 50 K above saturation."""
    return state.option("max_wall_temperature", state.t_saturated + ALLOWED_SUPERHEAT)


def flag_hot_wall(state: State, t_wall: Values, notes: Notes) -> None:
    """Flag the rows whose wall is already hotter than the user's `max_wall_temperature`, wet or not."""
    if "max_wall_temperature" in state.columns:
        notes.flag(Flag.WALL_TOO_HOT, t_wall > state.option("max_wall_temperature"))
