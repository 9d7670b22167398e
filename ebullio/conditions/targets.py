"""The quantities that a mode can predict: the heat transfer coefficient, and the critical heat flux.

A *target* holds all that differs between the two, so that prediction, training and evaluation are written once.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from types import MappingProxyType
from typing import NamedTuple, TypeVar

import numpy as np

from ebullio.arrays import Array, Columns, Labels, numbers_in
from ebullio.conditions.stand_ins import implied
from ebullio.flag_list import Flag
from ebullio.notes import Notes
from ebullio.physics.state import Outputs, State
from ebullio.physics.states.tube import FROM_INLET, FROM_LOCAL, INLETS, Burnout
from ebullio.rowwise import either, every_row, is_nan

S = TypeVar("S", bound=State)
_BEYOND = 30.0  # a sweep goes this many times past the data
_LOW_HEAT_FLUX = Flag.CHECK_THE_UNIT.about("heat_flux is below 300 W/m2")


class Sweep(NamedTuple):
    """Values of one column, in the order in which the response may not fall; and the response's offset there."""

    column: str
    values: Array
    offset: Array


class Target(ABC):
    """A predicted quantity: its names, how it is measured, and how it completes a state."""

    name: str  # of the measured column, and the stem of the output columns
    symbol: str
    unit: str
    axis: str  # its label in a plot, where it is in thousands
    measured_as: str  # the ways in which a table can give it
    withheld: tuple[str, ...]  # columns that give it away, and so never reach a model
    results: tuple[str, ...]  # output columns beside its own
    promise: str  # what holds for every model of it
    sign: int
    by_ratio = False  # its field also judges by RMSPE and by predicted/measured
    givens: Mapping[str, str]  # the columns from which it can be asked for, with their words; the usual one first

    def column(self, ending: str) -> str:
        """The name of one of its output columns, such as `htc_predicted`."""
        return f"{self.name}_{ending}"

    def is_measured(self, names: Collection[str]) -> bool:
        """True if a table with these columns holds measurements of it."""
        return self.name in names

    @abstractmethod
    def posed(self, state: S, notes: Notes) -> S:
        """The state, holding what its rows give and ready for a method."""

    @abstractmethod
    def solved(self, state: S, values: Array) -> S:
        """The state, completed by a prediction."""

    @abstractmethod
    def outputs(self, solved: State) -> Outputs:
        """The columns named in `results`, and any that follow the flags."""

    @abstractmethod
    def measurement(self, state: State, notes: Notes) -> dict[str, Array]:
        """Each row's measured value under `name`, and any input that follows from it."""

    @abstractmethod
    def offset(self, state: State) -> Array:
        """A model works on the *response*, offset + sign × ln(value), which physics says can never fall."""

    @abstractmethod
    def reposed(self, state: State, measured: Array, given: str) -> Outputs:
        """The inputs that pose the same measurements from the column `given`; NaN for each that then goes."""

    @abstractmethod
    def sweeps(self, columns: Columns, steps: int) -> list[Sweep]:
        """The sweeps along which its promise can be checked, to far beyond these measurements."""

    def response(self, state: State, ln_value: Array) -> Array:
        """The response that belongs to the logarithm of a value; see `offset`."""
        return self.offset(state) + self.sign * ln_value

    def ln_value(self, state: State, response: Array) -> Array:
        """The logarithm of the value that belongs to a response."""
        return self.sign * (response - self.offset(state))

    def ln_driver(self, state: State) -> Array:
        """The logarithm of the input along which a model follows its data only so far."""
        return np.zeros(state.size)


class Coefficient(Target):
    """The heat transfer coefficient, from a heat flux or from a wall superheat."""

    name, symbol, unit, axis = "htc", "h", "W/m2K", "h, kW/(m² K)"
    measured_as = "give it, or both heat_flux (or power) and wall_superheat (or t_wall)"
    withheld = ("htc", "wall_superheat", "t_wall")
    results = ("wall_superheat_predicted", "heat_flux_predicted")
    promise = "h is positive and the superheat never falls"
    sign = -1
    givens = MappingProxyType({"heat_flux": "given the heat flux", "wall_superheat": "given the superheat"})

    def is_measured(self, names: Collection[str]) -> bool:
        return self.name in names or {"heat_flux", "wall_superheat"} <= implied(names)

    def posed(self, state: S, notes: Notes) -> S:
        columns = state.columns
        if "heat_flux" in columns:
            heat_flux = numbers_in(columns, "heat_flux")
            if "wall_superheat" not in columns or not every_row(is_nan(heat_flux)):
                notes.refuse("heat_flux is missing", is_nan(heat_flux))
                notes.flag(_LOW_HEAT_FLUX, heat_flux < 300)
                state.used.add("heat_flux")
                return state.at(heat_flux=heat_flux)
        state.used |= {"heat_flux", "wall_superheat"}
        superheat = numbers_in(columns, "wall_superheat")
        notes.refuse("neither heat_flux nor wall_superheat is given", is_nan(superheat))
        cold = superheat + state.subcooling <= 0
        notes.refuse(
            lambda row: f"wall_superheat {superheat[row]:.6g} K is impossible: the wall must be hotter than the liquid",
            cold,
        )
        return state.at(superheat=either(cold, np.nan, superheat))

    def solved(self, state: S, values: Array) -> S:
        if state.heat_flux is None:
            return state.at(heat_flux=values * (state.superheat + state.subcooling), superheat=state.superheat)
        return state.at(heat_flux=state.heat_flux, superheat=state.heat_flux / values - state.subcooling)

    def outputs(self, solved: State) -> Outputs:
        return {
            "wall_superheat_predicted": solved.superheat,
            "heat_flux_predicted": solved.heat_flux,
            "t_fluid": solved.t_fluid,
            "t_wall_predicted": solved.t_saturated + solved.superheat,
        }

    def measurement(self, state: State, notes: Notes) -> dict[str, Array]:
        """From any two of the coefficient, the heat flux and the superheat."""
        absent = np.full(state.size, np.nan)
        htc, heat_flux, superheat = (state.option(name, absent) for name in ("htc", "heat_flux", "wall_superheat"))
        difference = superheat + state.subcooling
        derived = heat_flux / difference
        notes.flag(Flag.HTC_DISAGREES, abs(derived / htc - 1) > 0.1)
        notes.refuse(
            lambda row: (
                f"the wall is {abs(difference[row]):.3g} K colder than the fluid, so h is impossible: "
                "check the fluid, the pressure and the wall's temperature"
            ),
            np.isnan(htc) & (difference < 0),
        )
        htc = np.where(np.isnan(htc), derived, htc)
        notes.flag(Flag.CHECK_THE_UNIT.about("htc is below 30 or above 1e6 W/m2K"), (htc < 30) | (htc > 1e6))
        return {"htc": htc, "heat_flux": np.where(np.isnan(heat_flux), htc * difference, heat_flux)}

    def offset(self, state: State) -> Array:
        """The response is ln(q/h), the wall's temperature difference, which never falls as heat flux rises."""
        return state.ln_heat_flux

    def reposed(self, state: State, measured: Array, given: str) -> Outputs:
        return {given: state.heat_flux / measured - state.subcooling, "heat_flux": np.full(state.size, np.nan)}

    def ln_driver(self, state: State) -> Array:
        return state.ln_heat_flux

    def sweeps(self, columns: Columns, steps: int) -> list[Sweep]:
        measured = numbers_in(columns, "heat_flux")
        fluxes = np.geomspace(measured.min() / _BEYOND, measured.max() * _BEYOND, steps)
        return [Sweep("heat_flux", fluxes, np.log(fluxes))]


class CriticalHeatFlux(Target):
    """The heat flux at which the wall burns out, from the inlet's state or from the local quality."""

    name, symbol, unit, axis = "chf", "CHF", "W/m2", "CHF, kW/m²"
    measured_as = "name its column chf, or map it with --column chf=HEADER"
    withheld = ("chf", "heat_flux", "quality", *(name for name in INLETS if name != FROM_INLET))
    results = ("outlet_quality_predicted",)
    promise = "the critical heat flux is positive, and never rises with length or falls with subcooling"
    sign = 1
    by_ratio = True
    givens = MappingProxyType({FROM_INLET: "from the inlet's state", FROM_LOCAL: "from the local quality"})

    def posed(self, state: S, notes: Notes) -> S:
        return state.at(heat_flux=np.full(state.size, np.nan))

    def solved(self, state: S, values: Array) -> S:
        return state.at(heat_flux=values)

    def outputs(self, solved: State) -> Outputs:
        assert isinstance(solved, Burnout)
        quality = solved.exit_quality
        kinds = ("departure from nucleate boiling", "between the two", "dryout of the film")
        found: Outputs = {
            "outlet_quality_predicted": quality,
            "crisis": Labels(kinds, (quality > 0).astype(np.intp) + (quality > 0.2)),
        }
        if "heat_flux" in solved.columns:
            found["chf_margin"] = solved.heat_flux / solved.option("heat_flux")
        return found

    def measurement(self, state: State, notes: Notes) -> dict[str, Array]:
        assert isinstance(state, Burnout)
        chf = state.option("chf", np.full(state.size, np.nan))
        notes.flag(Flag.CHECK_THE_UNIT.about("chf is below 3 kW/m2"), chf < 3e3)
        gain = 4 * state.length_ratio * chf / state.evaporation_flux
        notes.flag(
            Flag.CHECK_THE_UNIT.about("chf would evaporate more than the whole flow"), state.start_quality + gain > 1.2
        )
        return {"chf": chf, state.posed_as: state.start_quality}

    def offset(self, state: State) -> Array:
        """The response is ln Bo."""
        assert isinstance(state, Burnout)
        return -np.log(state.evaporation_flux)

    def reposed(self, state: State, measured: Array, given: str) -> Outputs:
        assert isinstance(state, Burnout)
        gone = np.full(state.size, np.nan)
        # Within its error a measurement can pass quality 1, where there is nothing to predict.
        quality = np.minimum(state.at(heat_flux=measured).exit_quality, 0.999)
        return {FROM_LOCAL: quality, FROM_INLET: gone, "heated_length": gone}

    def sweeps(self, columns: Columns, steps: int) -> list[Sweep]:
        level, qualities = np.zeros(steps), np.linspace(0.95, -1.0, steps)
        if FROM_INLET not in columns:
            return [Sweep(FROM_LOCAL, qualities, level)]
        lengths = numbers_in(columns, "heated_length")
        shortening = np.geomspace(lengths.max() * _BEYOND, lengths.min() / _BEYOND, steps)
        return [Sweep("heated_length", shortening, level), Sweep(FROM_INLET, qualities, level)]


HTC, CHF = Coefficient(), CriticalHeatFlux()
