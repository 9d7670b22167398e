"""A trained model, which answers as a correlation does, and adds an interval and its factors.

Its curve gives the response at a heat flux. For a given superheat the curve is solved for the heat flux, and the
interval, a band around the curve, is read across. A model stored in an older format sees states by that format's rules.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ebullio.arrays import Array
from ebullio.conditions.blocks import Block, gather
from ebullio.conditions.modes import MODES
from ebullio.correlations.answer import Answer
from ebullio.correlations.method import settle
from ebullio.features.builders import RECIPES
from ebullio.flag_list import Flag
from ebullio.fluids.catalogue import Catalogue
from ebullio.fluids.user.custom_fluid import CustomFluid
from ebullio.models.parts.curve import CorrectedCurve, Parts
from ebullio.models.parts.intervals import Intervals, is_known
from ebullio.models.parts.local import feature_names
from ebullio.models.record import About
from ebullio.notes import Notes
from ebullio.physics.state import Outputs, State
from ebullio.physics.states.pool import DEFAULT_ROUGHNESS
from ebullio.roots import rising_root


@dataclass(frozen=True)
class Rules:
    """How a model sees a state and words its answer. Those of older formats are in `storage/old_formats`."""

    format_version: int
    states: Mapping[str, type[State]] = field(default_factory=dict)  # for each mode whose physics has moved on
    beneath: str = "consensus"  # what is left beyond the data
    has_superheat_interval: bool = True
    drying_fades: bool = False  # the wall dries only as far as what was learned applies

    def as_seen(self, state: State) -> State:
        """The state with the physics that such a model was trained on."""
        return state.as_kind(self.states[state.mode]) if state.mode in self.states else state


TODAY = Rules(format_version=3)


_LIMITS = np.log(1e-3), np.log(1e9)  # of the heat flux
_WIDEST, _HALVINGS = np.log(1000), 11


def heat_flux_at(curve: CorrectedCurve, state: State, notes: Notes) -> Array:
    """The heat flux at which the curve has the state's superheat; inside a step of the trees, that of the step."""
    # Aiming a hair low finds the start of a level stretch.
    target = np.log(state.superheat + state.subcooling) - 1e-9

    def excess(ln_q: Array) -> Array:
        return curve.parts(state.at(heat_flux=np.exp(ln_q))).response - target

    start = np.clip(target + np.log(5e3), _LIMITS[0] + 1, _LIMITS[1] - 1)
    ln_q, _ = rising_root(excess, *_LIMITS, start, slope=0.6, skip=notes.failed | np.isnan(target), within=1e-7)
    notes.refuse(
        "no root: no heat flux gives this wall superheat", (ln_q < _LIMITS[0] + 0.1) | (ln_q > _LIMITS[1] - 0.1)
    )
    notes.flag(Flag.SEVERAL_ROOTS, excess(ln_q + 0.01) < 1e-7)
    return np.exp(ln_q)


def widths_at(
    curve: CorrectedCurve, intervals: Intervals, answered: State, parts: Parts, response: Array
) -> tuple[Array, Array]:
    """How far ln h reaches below and above the answer, at this superheat.

    The interval for a given heat flux is a band around the boiling curve. A measurement lies inside that band or not,
    whichever way one looks at it, so reading the band across keeps its coverage. Where the curve is flat it is wide.
    """

    spread = curve.spread(parts)

    def reach(direction: int) -> Array:
        inside, outside = np.zeros(answered.size), np.full(answered.size, _WIDEST)
        for _ in range(_HALVINGS):
            middle = (inside + outside) / 2
            state = answered.at(heat_flux=answered.heat_flux * np.exp(direction * middle))
            # The basis stays that of the answer.
            there = curve.parts(state)._replace(within_section=parts.within_section, within_data=parts.within_data)
            below, above, _ = intervals.around(
                there, spread, np.broadcast_to(RECIPES[state.mode].unsteady(state), state.size)
            )
            within = direction * (there.response - response) < (above if direction > 0 else below)
            inside, outside = np.where(within, middle, inside), np.where(within, outside, middle)
        return (inside + outside) / 2

    return reach(-1), reach(1)


_SETTLED_BY_MEASURING = (Flag.NOT_BOILING, Flag.PARTLY_DRY_WALL)  # doubts that no longer apply on a known rig


@dataclass(eq=False)
class Model:
    """A corrected curve with its intervals, its own fluids and its record."""

    curve: CorrectedCurve
    intervals: Intervals
    fluids: dict[str, CustomFluid]  # the user's own, which travel with it
    about: About
    id: str = "model"
    rules: Rules = TODAY  # of the format in which it was first stored
    form: str = ""  # of the states that it answers
    others: dict[str, "Model"] = field(default_factory=dict)  # for states of another form
    # Of an older model: given its name and a fluid, warns if a release has since corrected what lies beneath.
    warn_if_corrected: Callable[[str, str], None] | None = None

    @property
    def mode(self) -> str:
        return self.curve.baseline.mode

    def catalogue(self, exact: bool = False) -> Catalogue:
        """The fluids that the model knows: the library's, and the user's own that it was trained on."""
        return Catalogue(self.fluids, exact)

    def in_form(self, form: str) -> "Model":
        """The model inside this one that answers rows posed in this form, or else this one."""
        return self.others.get(form, self)

    def answer(self, state: State, notes: Notes, detailed: bool = True) -> Answer:
        """The prediction for a block of rows, with its baseline and interval. The notes are added to."""
        baseline, recipe, target = self.curve.baseline, RECIPES[self.mode], MODES[self.mode].target
        if self.warn_if_corrected:
            self.warn_if_corrected(self.id, state.fluid.name)
        if state.form in self.others:
            return replace(self.others[state.form], about=self.about).answer(state, notes, detailed)
        if state.form != self.form:
            notes.refuse(f"this model was trained {target.givens[self.form]}, and answers only so")
        seen, by_superheat = self.rules.as_seen(state), state.heat_flux is None
        with np.errstate(all="ignore"):
            state.fluid.check_properties(recipe.properties, notes)
            driven = seen.at(heat_flux=heat_flux_at(self.curve, seen, notes)) if by_superheat else seen
            reference = baseline.answer(driven, notes.copy(), detailed=False)
            notes.refuse(
                lambda row: f"the baseline has no answer: {reference.notes.reason(row)}", reference.notes.failed
            )
            parts = self.curve.parts(driven, reference.value)
            response = np.log(state.superheat + state.subcooling) if by_superheat else parts.response
            values = np.exp(target.ln_value(driven, response))
            solved = settle(state, values, notes)
            unsteady = np.broadcast_to(recipe.unsteady(driven), state.size)
            self._flag(parts, solved, reference.notes, notes)
            notes.flag(Flag.IMPLAUSIBLE_WALL, solved.is_too_hot() & ~is_known(parts) & ~unsteady)
            below, above, basis = self.intervals.around(
                parts, self.curve.spread(parts), unsteady, self.rules.drying_fades
            )
            if by_superheat and not self.rules.has_superheat_interval:
                notes.flag(Flag.INTERVAL_TOO_NARROW)
            elif by_superheat and detailed:
                below, above = widths_at(self.curve, self.intervals, driven, parts, response)
        answer = Answer(values, solved, notes)
        answer.value = answer.only_answered(values)
        answer.extras = {
            target.column("baseline"): answer.only_answered(reference.value),
            target.column("low"): answer.value / np.exp(below),
            target.column("high"): answer.value * np.exp(above),
            "interval_basis": basis,
        }
        return answer

    def values(self, state: State) -> tuple[Array, Array]:
        """At the state's driver, with no flags or interval: the prediction, and that for a wall that stayed wet."""
        seen, target = self.rules.as_seen(state), MODES[self.mode].target
        parts = self.curve.parts(seen)
        drying = parts.in_section.shared.actual - parts.in_section.shared.wet
        return np.exp(target.ln_value(seen, parts.response)), np.exp(
            target.ln_value(seen, parts.without_local - drying)
        )

    def local_weight(self, state: State) -> Array:
        """1 for rows on a test section whose local correction was kept, fading to 0 away from it."""
        return self.curve.domain.place(state).local_weight * (self.curve.local is not None)

    def predictions(self, parts: Iterable[Block], size: int) -> Outputs:
        """Every row's prediction, with its baseline and interval. The blocks stay as they are."""
        answers = ((block.rows, self.answer(block.state, block.notes.copy())) for block in parts if block.state)
        return gather(
            size, ((rows, {MODES[self.mode].target.name: answer.value, **answer.extras}) for rows, answer in answers)
        )

    def factors(self, state: State) -> Outputs:
        """At a given driver: the factors that take the baseline to the prediction exactly."""
        state, curve = self.rules.as_seen(state), self.in_form(state.form).curve
        target = MODES[self.mode].target
        recipe, own = RECIPES[self.mode], curve.baseline.solve(state)
        parts = curve.parts(state, own)
        names, place = feature_names(recipe), parts.place
        shares = np.zeros((state.size, len(names)))
        if curve.local and parts.inputs:
            found = target.sign * curve.local.shares(recipe, parts.inputs, place.section, parts.in_section.general)
            applied = parts.response != parts.without_local
            shares = np.where(applied[:, None], found * (place.local_weight * place.learned_weight)[:, None], 0.0)
        without_local = target.ln_value(state, parts.without_local)
        local = target.ln_value(state, parts.response) - without_local
        return {
            "shared": np.exp(without_local) / own,
            "level": np.exp(local - shares.sum(axis=1)),
            **{name: np.exp(values) for name, values in zip(names, shares.T, strict=True)},
        }

    def _flag(self, parts: Parts, solved: State, baseline: Notes, notes: Notes) -> None:
        place, known = parts.place, is_known(parts)
        # The model's own answer is judged below, and these are about the baseline's.
        of_the_answer = {Flag.IMPLAUSIBLE_WALL, *_SETTLED_BY_MEASURING}
        of_the_answer |= {Flag.PAST_BURNOUT, Flag.EVAPORATES_FIRST} if solved.form else set()
        for raised, rows in baseline.flags.items():
            # Where the model has measurements of its own, the baseline's range no longer matters.
            if raised.flag is Flag.OUTSIDE_RANGE:
                notes.flag(Flag.BASELINE_OUTSIDE_RANGE.about(raised.text), rows & ~known)
            elif raised.flag not in of_the_answer:
                notes.flag(raised, rows)
        own = Notes(notes.size)
        solved.caution(own)
        for raised, rows in own.flags.items():
            notes.flag(raised, rows & ~known if raised.flag in _SETTLED_BY_MEASURING else rows)
        fallen_back = f"the interval is not calibrated, and the answer falls back toward the {self.rules.beneath}"
        far = (place.learned_weight < 0.999 * place.fluid_likeness) | ~parts.within_data
        # A fluid that is strange to a parent model is no longer so where its child was measured.
        strange = (place.fluid_likeness < 1) & (place.learned_weight < 0.999)
        notes.flag(Flag.OUTSIDE_RANGE.about(f"the fluid is unlike any in training: {fallen_back}"), strange)
        notes.flag(Flag.OUTSIDE_RANGE.about(f"far outside the training data: {fallen_back}"), far & ~strange)
        for name, rows in self.curve.domain.beyond(place, MODES[self.mode].target.ln_driver(solved)).items():
            notes.flag(Flag.EXTRAPOLATED.about(name), rows & ~strange)
        notes.flag(Flag.INTERVAL_WIDENED, ~np.asarray(place.tested))
        one_rig = ~known & (self.intervals.new is None)
        notes.flag(Flag.ONE_RIG, one_rig)
        if not np.allclose(self.about.get("ranges", {}).get("roughness", DEFAULT_ROUGHNESS), DEFAULT_ROUGHNESS, atol=0):
            notes.flag(Flag.ROUGHNESS_ASSUMED, np.isnan(solved.option("roughness", np.full(solved.size, np.nan))))
        notes.flag(Flag.SIMULATED, self.about.get("simulated", False))
