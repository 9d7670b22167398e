"""A method is a formula with the facts that are declared about it.

The formula only gives a number. `Method.answer` does the rest from the facts: it solves for whichever of heat flux and
superheat is missing, refuses the rows that have no answer, and flags those that the method was not made for.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import Generic, TypedDict, TypeVar

import numpy as np

from ebullio.arrays import Array, Values, Where, outside
from ebullio.conditions.modes import MODES
from ebullio.correlations import constants, solving
from ebullio.correlations.answer import Answer
from ebullio.errors import InputError
from ebullio.flag_list import Flag, Raised, outside_range
from ebullio.fluids.families import Family
from ebullio.fluids.names import components_of, library_name_of
from ebullio.fluids.pure import ZEOTROPIC_GLIDE
from ebullio.fluids.saturation import PROPERTIES, GivenSaturation, Saturation
from ebullio.fluids.user.custom_fluid import CustomSaturation
from ebullio.notes import Notes
from ebullio.physics.memo import names_in
from ebullio.physics.state import LAMINAR_BELOW, Outputs, State
from ebullio.physics.states.flow import Flow
from ebullio.physics.states.subcooled import Subcooled
from ebullio.rowwise import every_row


class Status(StrEnum):
    """How well a method's formula is confirmed. A declaration may also give the value, such as "as printed"."""

    CONFIRMED = "confirmed"
    AS_PRINTED = "as printed"
    RECALLED = "recalled"
    RECONSTRUCTED = "reconstructed"
    COMBINED = "combined"
    USER = "user"


STATUSES = {
    Status.CONFIRMED: "checked against a handbook or an independent implementation",
    Status.AS_PRINTED: "only the paper cited has it",
    Status.RECALLED: "part of it is from memory, and no public source was found to confirm it",
    Status.RECONSTRUCTED: "the paper is faulty or silent, and the reading was chosen by a numerical test",
    Status.COMBINED: "a mean of other methods, made for ebullio with nothing fitted",
    Status.USER: "registered by the user",
}
FLAGGED_STATUSES = {Status.RECALLED: Flag.FORMULA_RECALLED, Status.RECONSTRUCTED: Flag.FORMULA_RECONSTRUCTED}
_PRANDTL = 0.6, 160.0  # the range of Dittus and Boelter's formula, on which most methods build
_METALLIC = f"Prandtl number (from {_PRANDTL[0]:g}): no method here holds for a liquid metal"
_VISCOUS = f"Prandtl number (up to {_PRANDTL[1]:g}): the liquid is too viscous for the single-phase formula"
S = TypeVar("S", bound=State)
Caution = Flag | Raised | str  # a user's method may give plain words
Cautions = dict[Caution, Callable[[S], Where]]  # for each flag, the rows that carry it
Refusals = dict[str, Callable[[S], Where]]  # for each reason, the rows that get no answer


class Facts(TypedDict, Generic[S], total=False):
    """What can be declared about a method of one mode. `Method` says what each means."""

    id: str
    source: str
    reference: str
    status: Status | str
    valid: Mapping[str, tuple[float, float]]
    ranges_recalled: bool
    fluids: tuple[str, ...]
    orientation: str
    warns: Mapping[Caution, Callable[[S], Where]]
    refuses: Mapping[str, Callable[[S], Where]]
    driven_by: str
    rising: bool
    jumps: Callable[[S], Sequence[Values]] | None
    switches: Mapping[str, tuple[float, ...]]
    covers_dryout: bool
    covers_laminar: bool
    mixes: bool
    for_mixtures: bool
    ranked: bool
    extras: Callable[[S, "Method"], Outputs]


@dataclass(frozen=True, eq=False)
class Method:
    """A registered formula with its facts. See docs/background/architecture.md for how to declare one."""

    id: str
    mode: str
    function: Callable[..., Array]
    source: str = "your own"  # authors and year
    status: Status = Status.USER
    valid: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # by attribute of the state
    ranges_recalled: bool = False
    fluids: tuple[str, ...] = ()  # names or families; empty for any
    orientation: str = ""
    warns: Mapping[Caution, Callable[[State], Where]] = field(default_factory=dict)
    refuses: Mapping[str, Callable[[State], Where]] = field(default_factory=dict)
    driven_by: str = "heat_flux"  # or "superheat"
    rising: bool = False  # between its jumps, the superheat rises with heat flux
    jumps: Callable[[State], Sequence[Values]] | None = None  # heat fluxes, or differences, where it may fall
    switches: Mapping[str, tuple[float, ...]] = field(default_factory=dict)  # values at which its formula changes
    covers_dryout: bool = False
    mixes: bool = False  # it corrects for a mixture in some way other than through the glide
    for_mixtures: bool = False  # for a pure fluid it adds nothing
    ranked: bool = True  # False where h only repeats that of another method
    extras: Callable[[State, "Method"], Outputs] | None = None
    fitted: Mapping[str, float] = field(default_factory=dict)
    refit_of: str = ""
    reference: str = ""  # the source's title, journal, volume and pages
    # New fields come last, since pickles give fields by position.
    covers_laminar: bool = False  # it was made for a laminar liquid too, even if it builds on a turbulent formula

    def __post_init__(self) -> None:
        if self.status not in list(Status):
            raise InputError(f"status {self.status!r} is not one of {', '.join(Status)}")
        object.__setattr__(self, "status", Status(self.status))

    def __deepcopy__(self, memo: dict[int, object]) -> "Method":
        return self  # it never changes, and is compared by identity

    @cached_property
    def constants(self) -> dict[str, float | constants.Varying]:
        """The constants that a refit can adjust, with their published values."""
        return constants.declared(self.function)

    @property
    def is_correlation(self) -> bool:
        """False for a consensus, which is not one more opinion beside its members."""
        return self.status is not Status.COMBINED

    @cached_property
    def is_published(self) -> bool:
        """True for a method that comes with ebullio. Its code tells, since users may declare any status."""
        return self.status is not Status.USER and str(getattr(self.function, "__module__", "")).startswith("ebullio.")

    @property
    def description(self) -> str:
        """The formula's docstring: a summary, its equations, and remarks."""
        return inspect.getdoc(self.function) or ""

    def refitted(self, name: str, values: Mapping[str, float]) -> "Method":
        """A copy under another name, with these values for its constants."""
        # Other constants can bend the boiling curve any way.
        return replace(self, id=name, fitted=dict(values), refit_of=self.refit_of or self.id, rising=False)

    def arguments(self, state: State) -> dict[str, Values]:
        """The value of each constant for these rows, as the formula's keywords."""
        return self._fixed_arguments or constants.arguments(self.constants, self.fitted, state)

    @cached_property
    def _fixed_arguments(self) -> dict[str, Values]:
        """Empty if any differs with the fluid or the orientation."""
        fixed = {name: value for name, value in self.constants.items() if not isinstance(value, constants.Varying)}
        return {name: self.fitted.get(name, value) for name, value in fixed.items()} if fixed == self.constants else {}

    def formula(self, state: State) -> Array:
        """The published function, on a state that holds the method's own driver."""
        return self.function(state, **self.arguments(state))

    def nodes(self, state: State) -> list[Values]:
        """Logarithms of the driver between which the boiling curve can be taken to rise."""
        grid = solving.LN_HEAT_FLUXES if self.driven_by == "heat_flux" else solving.LN_DIFFERENCES
        jumps = [np.log(jump) for jump in self.jumps(state)] if self.jumps else []
        sides = [jump + side * solving.BESIDE_A_JUMP for jump in jumps for side in (-1, 1)]
        return sides if self.rising else [*grid, *sides]

    def solve(self, state: State, notes: Notes | None = None) -> Array:
        """The coefficient from whichever driver the state holds; NaN where there is none."""
        if (state.heat_flux is not None) == (self.driven_by == "heat_flux"):
            return self.formula(state)
        notes = notes or Notes(state.size)
        arguments, nodes = self.arguments(state), self.nodes(state)

        def ln_difference(ln_q: Array) -> Array:
            return ln_q - np.log(self.function(state.at(heat_flux=np.exp(ln_q)), **arguments))

        def ln_heat_flux(ln_gap: Array) -> Array:
            return ln_gap + np.log(self.function(state.at(superheat=np.exp(ln_gap) - state.subcooling), **arguments))

        if self.driven_by == "heat_flux":
            return solving.heat_flux_for(state, ln_difference, nodes, notes) / (state.superheat + state.subcooling)
        return state.heat_flux / solving.difference_for(state, ln_heat_flux, nodes, notes)

    @np.errstate(all="ignore")
    def answer(self, state: State, notes: Notes, detailed: bool = True) -> Answer:
        """Answer every row that can be. The notes are added to; `detailed` asks for the extra columns."""
        self.vouch(state, notes)
        for reason, condition in self.refuses.items():
            notes.refuse(reason, condition(state))
        values = state.for_each_row(self.solve(state, notes))
        solved = settle(state, values, notes)
        self.flag(solved, notes)
        extras = self.extras(solved, self) if detailed and self.extras else {}
        answer = Answer(values, solved, notes, extras)
        answer.value = answer.only_answered(values)
        return answer

    def vouch(self, state: State, notes: Notes) -> None:
        """Flag estimated properties and refuse missing ones, but only those that the formula uses."""
        used = self._uses(state)
        if self.for_mixtures and "pure_method" in state.columns:
            used |= PROPERTIES.keys()
        state.fluid.check_properties(used, notes)

    def flag(self, solved: State, notes: Notes) -> None:
        """Flag the rows of a solved state that lie outside the method's range, or whose wall may not be wet."""
        for name, low, high, text in self._ranges:
            values = getattr(solved, name)
            if not (isinstance(values, float) and low <= values <= high):
                notes.flag(text, outside(values, low, high))
        fluid, used = solved.fluid, self._uses(solved)
        if self.fluids and not self._is_meant_for(fluid):
            notes.flag(self._outside(f"fluid ({', '.join(self.fluids)})"))
        if self.orientation and isinstance(solved, Flow):
            notes.flag(
                self._outside(f"{self.orientation} tubes only"),
                solved.horizontal != (self.orientation == "horizontal"),
            )
        if fluid.is_blend and "glide" not in used and not (self.for_mixtures or self.mixes):
            notes.flag(Flag.NO_MIXTURE_CORRECTION, fluid.glide > ZEOTROPIC_GLIDE)
        # No library fluid is a metal, so a formula without the conductivity need not look it up for them.
        if "k_l" in used or isinstance(fluid, CustomSaturation):
            notes.flag(self._outside(_METALLIC), solved.pr_l < _PRANDTL[0])
        if "h_lo" in used and isinstance(solved, Flow):
            notes.flag(self._outside(_VISCOUS), solved.pr_l > _PRANDTL[1])
            notes.flag(Flag.LAMINAR_LIQUID, not self.covers_laminar and solved.re_lo < LAMINAR_BELOW)
        elif "h_lo" in used and isinstance(solved, Subcooled):
            notes.flag(self._outside(_VISCOUS), solved.pr_b > _PRANDTL[1])
            notes.flag(Flag.LOW_REYNOLDS, solved.re < 1e4)
        if not self.covers_dryout:
            solved.caution(notes)
            notes.flag(Flag.IMPLAUSIBLE_WALL, solved.is_too_hot())
        else:
            solved.caution_beyond_dryout(notes)
        for raised, condition in self._cautions:
            notes.flag(raised, condition(solved))
        if self.status in FLAGGED_STATUSES:
            notes.flag(FLAGGED_STATUSES[self.status])

    def _outside(self, what: str) -> Raised:
        return outside_range(what, self.id)

    @cached_property
    def _cautions(self) -> list[tuple[Raised, Callable[[State], Where]]]:
        """The flags of `warns`, of which those on a range name this method."""

        def raised(caution: Caution) -> Raised:
            if isinstance(caution, str):
                return Flag.USER_WARNING.about(caution)
            own = caution.about() if isinstance(caution, Flag) else caution
            return own.of_method(self.id) if own.flag is Flag.OUTSIDE_RANGE else own

        return [(raised(caution), condition) for caution, condition in self.warns.items()]

    def _is_meant_for(self, fluid: Saturation) -> bool:
        if fluid.family in self.fluids or fluid.identity in self._identities:
            return True
        return fluid.name in self.fluids and not library_name_of(fluid.name)  # the name of a user's table

    @cached_property
    def _identities(self) -> set[str]:
        """Of the fluids that are declared, under any spelling; a pair in either order."""
        declared = [[library_name_of(part) or part for part in components_of(name)] for name in self.fluids]
        return {"+".join(order) for parts in declared for order in (parts, parts[::-1])}

    @cached_property
    def _ranges(self) -> list[tuple[str, float, float, Raised]]:
        return [(name, *span, self._outside(f"{name} ({range_words(*span)})")) for name, span in self.valid.items()]

    @cached_property
    def _traces(self) -> dict[tuple[str, Family, bool], frozenset[str]]:
        return {}

    def _uses(self, state: State) -> frozenset[str]:
        key = state.fluid.identity, state.fluid.family, state.fluid.is_blend
        if key not in self._traces:
            self._traces[key] = _traced(self.formula, self.mode, state.fluid)
        return self._traces[key]


def settle(state: State, values: Array, notes: Notes) -> State:
    """The state, completed by its prediction. Refuses the rows that have none."""
    usable = (values > 0) & (values < np.inf)
    if not every_row(usable):
        unusable = ~usable
        state.refuse_hopeless(unusable, notes)
        if state.fluid.is_blend:
            no_glide = "the liquid's dew point lies beyond the range of its lighter component, so its glide is unknown"
            notes.refuse(no_glide, unusable & np.isnan(state.fluid.glide))
        notes.refuse("the formula has no finite, positive value at these conditions", unusable)
    return MODES[state.mode].target.solved(state, values)


def range_words(low: float, high: float) -> str:
    """A range for people, such as "up to 0.95" or "300 to 8000"."""
    if high == np.inf:
        return f"from {low:g}"
    return f"up to {high:g}" if low == 0 else f"{low:g} to {high:g}"


# Any ordinary point serves to see what a formula asks for.
_PROBE_PROPERTIES = {
    "pressure": 1e5,
    "p_crit": 5e6,
    "t_crit": 500.0,
    "molar_mass": 50.0,
    "t_sat": 350.0,
    "dp_dt": 4e3,
    "rho_l": 800.0,
    "rho_v": 2.0,
    "mu_l": 4e-4,
    "mu_v": 1e-5,
    "k_l": 0.2,
    "k_v": 0.02,
    "cp_l": 3e3,
    "cp_v": 2e3,
    "h_fg": 9e5,
    "sigma": 0.02,
}
_PROBE_CONDITIONS = {"mass_flux": 300.0, "diameter": 0.005, "quality": 0.3, "subcooling": 10.0}
_PROBE_INLET = {"inlet_quality": -0.1, "heated_length": 0.5}


def _traced(function: Callable[[State], object], mode: str, fluid: Saturation) -> frozenset[str]:
    """The properties and groups that a function needs for this fluid, found by running it on a recording one."""
    probe = GivenSaturation(
        fluid.identity, fluid.family, _PROBE_PROPERTIES | ({"glide": 5.0} if fluid.is_blend else {})
    )
    conditions = _PROBE_CONDITIONS | _PROBE_INLET if "inlet_quality" in MODES[mode].target.givens else _PROBE_CONDITIONS
    state = MODES[mode].state(probe, {name: np.array([value]) for name, value in conditions.items()}, Notes(1))
    with np.errstate(all="ignore"):
        function(state.at(heat_flux=np.array([1e5]), superheat=np.array([10.0])))
    return frozenset(probe.used | names_in(state.steady_memo))
