"""A correlation's adjustable constants: its keyword-only arguments, with the published values as defaults."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import cast

import numpy as np

from ebullio.arrays import Values
from ebullio.fluids.saturation import Saturation
from ebullio.physics.state import State


@dataclass(frozen=True)
class Varying:
    """A constant with one value for each fluid, or for each orientation. It is named `constant[key]`."""

    column: str
    published: Mapping[str, float]
    default: float

    def for_fluid(self, fluid: Saturation) -> float:
        """The published value for this fluid, or the default if it has none."""
        return self.published.get(fluid.identity, self.default)

    def in_play(self, state: State) -> dict[str, float]:
        """The published value under each key that these rows have."""
        if self.column == "fluid":
            return {state.fluid.name: self.for_fluid(state.fluid)}
        chosen = state.choice("orientation", "horizontal")
        keys = sorted({chosen.names[code] for code in np.unique(chosen.codes)})
        return {key: self.published.get(key, self.default) for key in keys}


def per_fluid(published: Mapping[str, float], default: float = np.nan) -> float:
    """A constant with a value for each fluid. It is typed as the number that the formula receives in its place."""
    return cast(float, Varying("fluid", published, default))


def per_orientation(*, horizontal: float, vertical: float) -> Values:
    """A constant with one value for horizontal flow, and one for vertical."""
    return cast(Values, Varying("orientation", {"horizontal": horizontal, "vertical": vertical}, np.nan))


def declared(function: Callable[..., object]) -> dict[str, float | Varying]:
    """A function's adjustable constants by name, with their defaults."""
    return {
        name: parameter.default
        for name, parameter in inspect.signature(function).parameters.items()
        if parameter.kind is parameter.KEYWORD_ONLY and isinstance(parameter.default, int | float | Varying)
    }


def in_play(constants: Mapping[str, float | Varying], states: Iterable[State]) -> dict[str, float]:
    """The published value of every constant that these rows use."""
    found: dict[str, float] = {}
    for state in states:
        for name, constant in constants.items():
            if isinstance(constant, Varying):
                found |= {f"{name}[{key}]": value for key, value in constant.in_play(state).items()}
            else:
                found[name] = float(constant)
    return {name: value for name, value in found.items() if np.isfinite(value)}


def arguments(constants: Mapping[str, float | Varying], fitted: Mapping[str, float], state: State) -> dict[str, Values]:
    """Each constant's value for these rows: the fitted one where there is one, else the published."""

    def value(name: str, constant: float | Varying) -> Values:
        if not isinstance(constant, Varying):
            return fitted.get(name, constant)

        def for_key(key: str) -> float:
            return fitted.get(f"{name}[{key}]", constant.published.get(key, constant.default))

        if constant.column == "fluid":
            return fitted.get(f"{name}[{state.fluid.name}]", constant.for_fluid(state.fluid))
        return state.choice("orientation", "horizontal").map(for_key)

    return {name: value(name, constant) for name, constant in constants.items()}
