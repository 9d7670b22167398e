"""A model's applicability domain: the training ranges, and the weights that are used when extrapolating.

Trees are constant beyond their data, and give no sign of it. The domain therefore keeps the ranges of each test
section, of each rig and of all the data. It gives every row weights that fall from 1 inside them to 0 far away.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array, Labels, Mask, Rows, Values, labels_in, length, numbers_in, rows_by_group, take
from ebullio.conditions.modes import MODES
from ebullio.data.measurements import Measurements
from ebullio.data.rigs_and_curves import numbered, split_by
from ebullio.features.builders import RECIPES
from ebullio.fluids.families import REFRIGERANTS, Family, families_as_text, families_from_text
from ebullio.interpolation import smoothstep
from ebullio.physics.materials import material
from ebullio.physics.state import Duct, Outputs, State

Span = tuple[float, float]
_FULL_SUPPORT = 0.4  # of a coordinate's reach
# Heat flux is followed this far beyond the data, as a factor, before the correction starts to fade.
_MARGIN = 3.0
_OF_A_SECTION = ("fluid", "orientation", "material")
_SLACK = 0.05
# A rig's correction fades over this distance from its nearest tube, for a row that has no rig label.
_TUBE_REACHES = {"diameter": 0.7, "heated_fraction": 0.7}
_FULL_ON_TUBE = 0.08  # of those reaches. The slow fade keeps h smooth in the diameter


@dataclass(frozen=True)
class Box:
    """The ranges of some rows: of each coordinate, and of the logarithm of the driver."""

    spans: dict[str, Span]
    ln_heat_flux: Span

    @property
    def measured_spans(self) -> dict[str, Span]:
        """The ranges of the coordinates, and the range of the driver without its margin."""
        low, high = self.ln_heat_flux
        return self.spans | {"heat_flux": (low + np.log(_MARGIN), high - np.log(_MARGIN))}

    def support(
        self, coordinates: dict[str, Array], reaches: Mapping[str, float], full: float = _FULL_SUPPORT
    ) -> Array:
        """A weight that is 1 up to the distance `full` × reach outside the ranges, and 0 from the distance reach.

        A coordinate without a reach is ignored.
        """
        squared = np.zeros(1)
        for name, (low, high) in self.spans.items():
            values = coordinates[name]
            if reaches.get(name, np.inf) < np.inf and not (values.min() >= low and values.max() <= high):
                squared = squared + (np.maximum(np.maximum(low - values, values - high), 0.0) / reaches[name]) ** 2
        return np.nan_to_num(smoothstep(np.sqrt(squared), 1.0, full))

    def contains(self, other: "Box") -> bool:
        """Whether every range of the other box lies within this one."""
        inner = {name: np.array(span) for name, span in other.measured_spans.items() if name in self.measured_spans}
        return not np.any(list(_beyond({name: self.measured_spans[name] for name in inner}, inner).values()))


@dataclass(frozen=True)
class Section:
    """One fluid in one tube, or on one wall material. It holds ranges, and no measured row."""

    fluid: str
    orientation: str
    material: str
    rigs: list[str]  # empty if the training table had no rig labels
    box: Box
    only_by_label: bool = False  # another rig has the same tube, so a row must say which it is on

    @property
    def label(self) -> str:
        """The label of its rig; empty if there is none."""
        return self.rigs[0] if self.rigs else ""

    @property
    def kind(self) -> tuple[str, str, str]:
        """The fluid, the orientation and the wall material."""
        return self.fluid, self.orientation, self.material

    @property
    def words(self) -> str:
        """What a row must match to be on it, and its main ranges."""
        spans = self.box.spans
        size = f"{1e3 * np.exp(np.mean(spans['diameter'])):.3g} mm" if "diameter" in spans else ""
        rigs = (f"rig {name}" for name in self.rigs)
        ranges = (
            f"{words} {np.exp(spans[name][0]):.4g} to {np.exp(spans[name][1]):.4g}"
            for name, words in (("mass_flux", "mass flux"), ("p_r", "reduced pressure"))
            if name in spans
        )
        return ", ".join(filter(None, [self.fluid, size, self.orientation, self.material, *rigs, *ranges]))


@dataclass(frozen=True)
class Rig:
    """The test sections that have one label. All sections without a label count as one rig."""

    label: str
    box: Box
    ln_reference: float  # the median of the driver, from which the shape of the boiling curve is measured


class OnRig(NamedTuple):
    """For each row, the rig of the training data whose local correction applies."""

    number: Array
    weight: Array  # of that correction: 1 within the rig's ranges, falling to 0 away from them
    kind: Array  # the row's place in `Domain.kinds`, or −1 if the rig was not measured with this fluid and wall
    ln_driver_span: Array  # the two ends of the rig's range


@dataclass(frozen=True, eq=False)
class DomainPosition:
    """Where rows lie in the domain. None of it depends on the heat flux, so the weights cannot bend a boiling curve."""

    coordinates: dict[str, Array]
    section: Array  # the nearest test section
    section_weight: Array  # 1 on that section, falling to 0 away from it. It decides which interval applies
    rig: OnRig
    fluid_likeness: float  # 1 for a family of fluids that was trained on, 0 for an unrelated one
    learned_weight: Array  # of the whole correction: the likeness, times a factor that is 0 far outside the data
    tested: Mask | bool  # for burnout, False if the fluid or the conditions are outside the training data
    ln_driver_limits: tuple[Values, Values]  # what was learned applies in full between these


@dataclass(frozen=True, eq=False)
class Domain:
    """The test sections, rigs, fluids and ranges of the training data."""

    sections: list[Section]
    rigs: list[Rig]
    families: list[str]  # as `families_as_text` writes them
    box: Box
    fluids: list[str]
    only_by_label: bool = False  # a row is on a known rig only if its `rig` says so
    inherited: bool = False  # the families, box and fluids are a parent model's, so the rigs may lie beyond them

    @cached_property
    def kinds(self) -> list[tuple[str, str, str]]:
        """Each combination of fluid, orientation and wall material that was measured."""
        return sorted({section.kind for section in self.sections})

    def place(self, state: State) -> DomainPosition:
        """The test section and rig of each row, and how far what was learned applies to it."""
        recipe = RECIPES[state.mode]
        coordinates = _coordinates(state)
        section, section_weight = self._nearest_section(state, coordinates, local_reaches(state.mode))
        rig = self.on_rig(state, coordinates)
        likeness = self.likeness(state.fluid.name, state.fluid.families)
        tested: Mask | bool = True
        if recipe.by_similarity:
            tested = (likeness == 1) & ~np.logical_or.reduce(list(_beyond(self.box.spans, coordinates).values()))
            likeness = 1.0
        learned = likeness * self.reach(state.mode, coordinates) + np.zeros(state.size)
        low: Values = self.box.ln_heat_flux[0]
        high: Values = self.box.ln_heat_flux[1]
        if self.inherited:  # the child's own measurements extend the parent's domain
            measured = rig.weight * (rig.kind >= 0)
            learned = np.maximum(learned, measured)
            low = low + measured * np.minimum(rig.ln_driver_span[0] - low, 0.0)
            high = high + measured * np.maximum(rig.ln_driver_span[1] - high, 0.0)
            if recipe.by_similarity:
                beyond = self._beyond_sections(section, section_weight, coordinates)
                tested = tested | ~np.logical_or.reduce(list(beyond.values()))
        return DomainPosition(coordinates, section, section_weight, rig, likeness, learned, tested, (low, high))

    def on_rig(self, state: State, coordinates: dict[str, Array]) -> OnRig:
        """A row with a rig's label is on that rig. A row without a label is on the rig that has a similar tube."""
        number = np.zeros(state.size, dtype=np.intp)
        weight = np.zeros(state.size)
        kind = np.full(state.size, -1)
        if not self.rigs:
            return OnRig(number, weight, kind, np.array([self.box.ln_heat_flux]).T[:, number])
        nearest, tube_weight = self._nearest_section(state, coordinates, _TUBE_REACHES, _FULL_ON_TUBE)
        reaches = {name: reach for name, reach in local_reaches(state.mode).items() if name not in _TUBE_REACHES}
        for index, rig in enumerate(self.rigs):
            on_it = tube_weight * np.array([section.label == rig.label for section in self.sections])[nearest]
            if rig.label:
                on_it = np.maximum(on_it, state.choice("rig").equals(rig.label))
            if on_it.any():
                number = np.where(on_it > 0, index, number)
                weight = np.where(on_it > 0, on_it * rig.box.support(coordinates, reaches), weight)
        for section in self.sections:
            if np.any(matches := self._matches(section, state)):
                on_its_rig = np.array([rig.label == section.label for rig in self.rigs])[number]
                kind = np.where(matches & on_its_rig, self.kinds.index(section.kind), kind)
        return OnRig(number, weight, kind, np.array([rig.box.ln_heat_flux for rig in self.rigs]).T[:, number])

    def reach(self, mode: str, coordinates: dict[str, Array]) -> Array:
        """1 within the ranges of all the data, falling to 0 beyond them."""
        reaches = {name: coordinate.shared_reach for name, coordinate in RECIPES[mode].coordinates.items()}
        return self.box.support(coordinates, reaches)

    def _nearest_section(
        self, state: State, coordinates: dict[str, Array], reaches: Mapping[str, float], full: float = _FULL_SUPPORT
    ) -> tuple[Array, Array]:
        """For each row, the test section that supports it most, and that support."""
        nearest = np.zeros(state.size, dtype=np.intp)
        weight = np.zeros(state.size)
        best_rank = np.zeros(state.size)
        for index, section in enumerate(self.sections):
            if not np.any(matches := self._matches(section, state)):
                continue
            support = section.box.support(coordinates, reaches, full) * matches
            # Among tubes that all give full support, the nearest in size is taken.
            gap = np.abs(coordinates.get("diameter", 0) - np.mean(section.box.spans.get("diameter", 0)))
            rank = (support > 0) * (1 + support - 1e-3 * gap)
            better = rank > best_rank
            nearest = np.where(better, index, nearest)
            weight = np.where(better, support, weight)
            best_rank = np.fmax(rank, best_rank)
        return nearest, weight

    def beyond(self, place: DomainPosition, ln_driver: Array) -> dict[str, Mask]:
        """For each coordinate, the rows that lie outside all the training data."""
        values = place.coordinates | {"heat_flux": ln_driver}
        found = _beyond(self.box.measured_spans, values)
        if self.inherited:
            own = self._beyond_sections(place.section, place.section_weight, values)
            found = {name: rows & own[name] for name, rows in found.items()}
        return found

    def _beyond_sections(self, section: Array, weight: Array, values: dict[str, Array]) -> dict[str, Mask]:
        found = dict.fromkeys(values, weight == 0)
        for index in np.unique(section[weight > 0]):
            spans = {name: span for name, span in self.sections[index].box.measured_spans.items() if name in values}
            for name, rows in _beyond(spans, values).items():
                found[name] = found[name] | (rows & (section == index))
        return found

    def _matches(self, section: Section, state: State) -> Mask | bool:
        if section.fluid != state.fluid.name:
            return False
        matches: Mask | bool = True
        if isinstance(state, Duct):
            matches = state.horizontal == (section.orientation == "horizontal")
        if section.material:
            matches = matches & state.choice("wall_material").map(lambda text: material(text) == section.material)
        if section.rigs:
            matches = matches & state.choice("rig").map(
                lambda text: text in section.rigs or not (text or self.only_by_label or section.only_by_label)
            )
        return matches

    def likeness(self, fluid: str, families: frozenset[Family]) -> float:
        """1 for a fluid of a family that was trained on, a half for a related family, and else 0."""
        if fluid in self.fluids or (families in self._trained_on and Family.OTHER not in families):
            return 1.0
        # The general correlations were fitted to both families of refrigerants.
        return 0.5 if families <= REFRIGERANTS and any(known <= REFRIGERANTS for known in self._trained_on) else 0.0

    @cached_property
    def _trained_on(self) -> set[frozenset[Family]]:
        return set(map(families_from_text, self.families))


@dataclass(frozen=True)
class RowCoordinates:
    """Where measured rows lie. A domain and its test sections are made from these."""

    mode: str
    columns: Outputs  # the coordinates, the driver, and what names a test section

    @classmethod
    def of(cls, data: Measurements) -> "RowCoordinates":
        return cls(data.mode, data.evaluate(_describe) | {"rig": labels_in(data.columns, "rig")})

    def take(self, rows: Rows) -> "RowCoordinates":
        return RowCoordinates(self.mode, take(self.columns, rows))

    @property
    def coordinates(self) -> dict[str, Array]:
        return {name: numbers_in(self.columns, name) for name in RECIPES[self.mode].coordinates}

    def domain(self) -> Domain:
        """The domain that these rows span, without test sections or rigs."""
        families, fluids = (sorted(_distinct(labels_in(self.columns, name))) for name in ("family", "fluid"))
        return Domain([], [], families, self._box(), fluids)

    def with_rigs(self, domain: Domain) -> tuple[Domain, Array]:
        """A domain with the test sections and rigs of these rows; and the number of each row's test section."""
        sections, numbers = self.sections()
        rigs = []
        for label in sorted({section.label for section in sections}):
            own = self.take(np.flatnonzero(labels_in(self.columns, "rig").equals(label)))
            rigs.append(Rig(label, own._box(), float(np.median(numbers_in(own.columns, "ln_driver")))))
        return replace(domain, sections=sections, rigs=rigs), numbers

    def learned_weight(self, domain: Domain) -> Array:
        """For each row, the weight of what was learned in another domain, as `Domain.place` gives it."""
        if RECIPES[self.mode].by_similarity:
            return domain.reach(self.mode, self.coordinates) + np.zeros(length(self.columns))
        fluids, families = labels_in(self.columns, "fluid"), labels_in(self.columns, "family")
        _, first, numbers = np.unique(fluids.codes, return_index=True, return_inverse=True)
        pairs = zip(fluids[first].texts(), map(families_from_text, families[first].texts()), strict=True)
        return np.array([domain.likeness(*pair) for pair in pairs])[numbers] * domain.reach(self.mode, self.coordinates)

    def sections(self) -> tuple[list[Section], Array]:
        """The test sections, and each row's."""
        tubes = numbered(*(labels_in(self.columns, name).codes for name in _OF_A_SECTION))
        if "diameter" in self.columns:
            tubes = split_by(tubes, numbers_in(self.columns, "diameter"))
        numbers = numbered(tubes, labels_in(self.columns, "rig").codes)
        groups = rows_by_group(numbers)
        sharing = Counter(int(tubes[rows[0]]) for rows in groups)
        sections = []
        for rows in groups:
            fluid, orientation, wall, rig = (
                labels_in(self.columns, n)[rows[:1]].texts()[0] for n in (*_OF_A_SECTION, "rig")
            )
            box = self.take(rows)._box()
            sections.append(Section(fluid, orientation, wall, [rig] if rig else [], box, sharing[tubes[rows[0]]] > 1))
        return sections, numbers

    def _box(self) -> Box:
        spans = {name: (float(values.min()), float(values.max())) for name, values in self.coordinates.items()}
        driver = numbers_in(self.columns, "ln_driver")
        return Box(spans, (float(driver.min() - np.log(_MARGIN)), float(driver.max() + np.log(_MARGIN))))


def _beyond(spans: dict[str, Span], values: dict[str, Array]) -> dict[str, Mask]:
    return {name: (values[name] < low - _SLACK) | (values[name] > high + _SLACK) for name, (low, high) in spans.items()}


def _distinct(labels: Labels) -> set[str]:
    return {labels.names[code] for code in np.unique(labels.codes)}


def local_reaches(mode: str) -> dict[str, float]:
    """For each coordinate, the distance beyond a test section's range at which a row is no longer on it."""
    return {name: coordinate.local_reach for name, coordinate in RECIPES[mode].coordinates.items()}


def _coordinates(state: State) -> dict[str, Array]:
    return {
        name: np.atleast_1d(coordinate.value(state)) for name, coordinate in RECIPES[state.mode].coordinates.items()
    }


def _describe(state: State) -> Outputs:
    walls = state.choice("wall_material")
    return {
        **_coordinates(state),
        "ln_driver": MODES[state.mode].target.ln_driver(state),
        "fluid": Labels.constant(state.fluid.name, state.size),
        "family": Labels.constant(families_as_text(state.fluid.families), state.size),
        "orientation": state.choice("orientation", state.default_orientation)
        if isinstance(state, Duct)
        else Labels.constant("", state.size),
        "material": Labels(tuple(map(material, walls.names)), walls.codes),
    }
