"""A model's applicability domain: where its training data speaks, and how loudly.

Trees are flat beyond their data and never say so. The domain therefore keeps the ranges of each test section and of all
the data, and gives every row a weight that fades smoothly from 1 inside them to 0 far outside.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array, Labels, Mask, Rows, Values, labels_in, length, numbers_in, rows_by_group, take
from ebullio.conditions.modes import MODES
from ebullio.data.measurements import Measurements
from ebullio.data.rigs_and_curves import numbered, split_by
from ebullio.features.builders import RECIPES
from ebullio.fluids.families import REFRIGERANTS, Family, families_as_text, families_from_text
from ebullio.physics.materials import material
from ebullio.physics.state import Duct, Outputs, State

Span = tuple[float, float]
_FULL_SUPPORT = 0.4  # of a coordinate's reach
# Heat flux is followed this far beyond the data, as a factor, before the correction starts to fade.
_MARGIN = 3.0
_OF_A_SECTION = ("fluid", "orientation", "material")
_SLACK = 0.05


@dataclass(frozen=True)
class Box:
    """The ranges of some rows: of each coordinate, and of the logarithm of the driver."""

    spans: dict[str, Span]
    ln_heat_flux: Span

    @property
    def measured_spans(self) -> dict[str, Span]:
        """Those of the coordinates, and the driver's without its margin."""
        low, high = self.ln_heat_flux
        return self.spans | {"heat_flux": (low + np.log(_MARGIN), high - np.log(_MARGIN))}

    def support(self, coordinates: dict[str, Array], reaches: dict[str, float]) -> Array:
        """1 inside and near the box, falling smoothly to 0 at a coordinate's reach."""
        squared = np.zeros(1)
        for name, (low, high) in self.spans.items():
            values = coordinates[name]
            if reaches[name] < np.inf and not (values.min() >= low and values.max() <= high):
                squared = squared + (np.maximum(np.maximum(low - values, values - high), 0.0) / reaches[name]) ** 2
        left = np.clip((1 - np.sqrt(squared)) / (1 - _FULL_SUPPORT), 0, 1)
        return left**2 * (3 - 2 * left)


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


class DomainPosition(NamedTuple):
    """Where rows stand. None of it depends on their heat flux, so none of it can bend a boiling curve."""

    coordinates: dict[str, Array]
    section: Array
    ln_driver_span: Array  # of that section: its two ends by rows
    local_weight: Array  # 1 on a test section of the training data, fading to 0 away from it
    fluid_likeness: float  # 1 for a family of fluids that was trained on, 0 for a strange one
    learned_weight: Array  # of all that was learned: that likeness, fading to 0 beyond the data's ranges
    tested: Mask | bool = True  # False where it applies by similarity alone
    ln_driver_limits: tuple[Values, Values] = (-np.inf, np.inf)  # within which what was learned is followed


@dataclass(frozen=True, eq=False)
class Domain:
    """The test sections, fluids and ranges of the training data."""

    sections: list[Section]
    families: list[str]  # as `families_as_text` writes them
    box: Box
    fluids: list[str]
    only_by_label: bool = False  # a row is on a known rig only if its `rig` says so
    inherited: bool = False  # all but the sections is a parent model's, so the sections may lie beyond the rest

    def place(self, state: State) -> DomainPosition:
        """Where these rows stand: on which test section, and how far what was learned applies to them."""
        coordinates = _coordinates(state)
        reaches = {name: coordinate.local_reach for name, coordinate in RECIPES[state.mode].coordinates.items()}
        weight, nearest = np.zeros(state.size), np.zeros(state.size, dtype=np.intp)
        nearness = np.zeros(state.size)
        for index, section in enumerate(self.sections):
            if section.fluid != state.fluid.name or not np.any(matches := self._matches(section, state)):
                continue
            support = np.nan_to_num(section.box.support(coordinates, reaches)) * matches
            # Among tubes that all give full support, the nearest in size wins.
            gap = np.abs(coordinates.get("diameter", 0) - np.mean(section.box.spans.get("diameter", 0)))
            rank = (support > 0) * (1 + support - 1e-3 * gap)
            better = rank > nearness
            weight, nearest = np.where(better, support, weight), np.where(better, index, nearest)
            nearness = np.fmax(rank, nearness)
        spans = np.array([section.box.ln_heat_flux for section in self.sections] or [self.box.ln_heat_flux])
        likeness = self.likeness(state.fluid.name, state.fluid.families)
        tested: Mask | bool = True
        if RECIPES[state.mode].by_similarity:
            tested = (likeness == 1) & ~np.logical_or.reduce(list(_beyond(self.box.spans, coordinates).values()))
            likeness = 1.0
        learned = likeness * self.reach(state.mode, coordinates) + np.zeros(state.size)
        own_span, (low, high) = spans.T[:, nearest], self.box.ln_heat_flux
        if not self.inherited:
            return DomainPosition(coordinates, nearest, own_span, weight, likeness, learned, tested, (low, high))
        limits = low + weight * np.minimum(own_span[0] - low, 0.0), high + weight * np.maximum(own_span[1] - high, 0.0)
        if RECIPES[state.mode].by_similarity:
            tested = tested | ~np.logical_or.reduce(list(self._beyond_sections(nearest, weight, coordinates).values()))
        return DomainPosition(
            coordinates, nearest, own_span, weight, likeness, np.maximum(learned, weight), tested, limits
        )

    def reach(self, mode: str, coordinates: dict[str, Array]) -> Array:
        """1 within the ranges of all the data, fading to 0 beyond them."""
        reaches = {name: coordinate.shared_reach for name, coordinate in RECIPES[mode].coordinates.items()}
        return np.nan_to_num(self.box.support(coordinates, reaches))

    def beyond(self, place: DomainPosition, ln_driver: Array) -> dict[str, Mask]:
        """For each coordinate, the rows that lie outside all the training data."""
        values = place.coordinates | {"heat_flux": ln_driver}
        found = _beyond(self.box.measured_spans, values)
        if self.inherited:
            own = self._beyond_sections(place.section, place.local_weight, values)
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

    def domain(self, sections: Sequence[Section] = ()) -> Domain:
        """The domain that these rows span."""
        families, fluids = (sorted(_distinct(labels_in(self.columns, name))) for name in ("family", "fluid"))
        return Domain(list(sections), families, self._box(), fluids)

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
