"""The features of one model: those of its mode, less the ones that the user dropped, plus the user's own."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ebullio.arrays import Array
from ebullio.data.measurements import Measurements
from ebullio.errors import InputError, suggest
from ebullio.features.builders import RECIPES
from ebullio.features.own import OwnFeature, require_usable
from ebullio.features.recipe import Axis, Feature
from ebullio.flag_list import Flag
from ebullio.notes import Notes
from ebullio.physics.state import State

EXPECTED = "expected_superheat"  # a further input of the full form's trees: the exponential of the response so far
_RESERVED = ("level", "shared", EXPECTED)  # the names of factors in an explanation
_SLACK = 0.05  # of a feature's range: a row this far beyond it is not yet flagged


@dataclass(frozen=True)
class FeatureSelection:
    """The inputs of a model's trees and of its Gaussian process, by name."""

    mode: str
    own: tuple[OwnFeature, ...] = ()
    dropped: tuple[str, ...] = ()

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return FeatureSelection, (self.mode, self.own, self.dropped)  # without the cached formulas

    @classmethod
    def checked(cls, mode: str, own: Iterable[OwnFeature], dropped: Collection[str]) -> "FeatureSelection":
        """The selection that a user asked for, or an InputError that says what is wrong with it."""
        built_in = RECIPES[mode].features
        selection = cls(mode, tuple(own), tuple(name for name in built_in if name in dropped))
        for name in dropped:
            if name not in built_in:
                raise InputError(
                    f"there is no feature {name!r} to drop.{suggest(str(name), built_in)} "
                    f"The features are {', '.join(built_in)}."
                )
        for feature in selection.own:
            if feature.name in (*built_in, *_RESERVED):
                raise InputError(f"{feature.name} is the name of a built-in feature: give yours another name")
            require_usable(feature, mode)
        if not selection.groups:
            raise InputError("every feature was dropped: keep at least one, or add one of your own")
        return selection

    @cached_property
    def available(self) -> dict[str, Feature[State]]:
        """Every feature that can be worked out. The trees of a parent model may use one that its child dropped."""
        return {**RECIPES[self.mode].features, **{own.name: own.as_feature() for own in self.own}}

    @property
    def used(self) -> dict[str, Feature[State]]:
        """The features that new trees are given."""
        return {name: feature for name, feature in self.available.items() if name not in self.dropped}

    @property
    def groups(self) -> dict[str, Feature[State]]:
        """The used features, less the terms of correlations."""
        return {name: feature for name, feature in self.used.items() if not feature.aid}

    @cached_property
    def axes(self) -> dict[str, Axis[State]]:
        """The inputs of the Gaussian process. A dropped feature takes the axis of the same name with it."""
        built_in = {name: axis for name, axis in RECIPES[self.mode].axes.items() if name not in self.dropped}
        varied = (own for own in self.own if not own.slope and own.span[0] < own.span[1])
        return built_in | {f"own {own.name}": own.as_axis() for own in varied}

    @property
    def columns(self) -> list[str]:
        """The columns that a table must have for the user's own features."""
        return list(dict.fromkeys(name for own in self.own for name in own.columns))

    def values(self, state: State) -> dict[str, Array]:
        """Each available feature's value in each row."""
        zero = np.zeros(state.size)
        return {name: zero + feature.value(state) for name, feature in self.available.items()}

    def groups_of(self, data: Measurements) -> dict[str, Array]:
        """Each group's value in each row of the measurements."""
        return data.numbers(
            lambda state: {name: np.zeros(state.size) + f.value(state) for name, f in self.groups.items()}
        )

    def refuse_missing(self, state: State, notes: Notes) -> None:
        """Refuse the rows in which one of the user's features is not a finite number."""
        for own in self.own:
            needs = f"give {' and '.join(own.columns)}" if own.columns else "its function gives no finite number"
            notes.refuse(f"the model's feature {own.name} is missing: {needs}", ~np.isfinite(own.value(state)))

    def flag_extrapolated(self, state: State, notes: Notes) -> None:
        """Flag the rows in which one of the user's features lies beyond its range in training."""
        for own in self.own:
            low, high = own.span
            slack = _SLACK * (high - low) + 1e-9 * abs(high)
            values = own.value(state)
            notes.flag(Flag.EXTRAPOLATED.about(own.name), (values < low - slack) | (values > high + slack))
