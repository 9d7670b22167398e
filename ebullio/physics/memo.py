"""The one way to keep what was worked out for a state, so that a solver or a second method gets it for nothing.

A formula is written as a plain function or property of a state, and decorated by how long its value holds:
`steady` for all heat fluxes, `per_flux` until the state is put at another. A function may also take constants, such
as those of a refit. Only the latest set is kept, or a refit would keep every trial's.
"""

from collections.abc import Callable
from functools import wraps
from inspect import signature
from typing import Concatenate, ParamSpec, Protocol, TypeVar, cast

import numpy as np

from ebullio.arrays import Array

# By formula, its value; with the constants if it takes any. By the name of a group, the group and its logarithm.
Memo = dict[Callable[..., object] | str, object]


class Remembers(Protocol):
    """A state, as far as the memo needs to know it."""

    steady_memo: Memo
    flux_memo: Memo


S = TypeVar("S", bound=Remembers)
T = TypeVar("T")
Constants = ParamSpec("Constants")
Formula = Callable[Concatenate[S, Constants], T]


def steady(formula: Formula[S, Constants, T]) -> Formula[S, Constants, T]:
    """Keep a value that does not depend on heat flux or superheat."""
    return _kept(formula, is_steady=True)


def per_flux(formula: Formula[S, Constants, T]) -> Formula[S, Constants, T]:
    """Keep a value for as long as the state has this heat flux."""
    return _kept(formula, is_steady=False)


def logarithm(state: Remembers, name: str) -> Array:
    """The natural logarithm of one of the state's attributes, kept for as long as that is the same array."""
    values = getattr(state, name)
    if not isinstance(values, Array):  # of a single point it is quicker taken than kept
        return np.log(values)
    found = cast("tuple[Array, Array] | None", state.steady_memo.get(name))
    if found is None or found[0] is not values:
        found = state.steady_memo[name] = values, np.log(values)
    return found[1]


def names_in(memo: Memo) -> set[str]:
    """The names of the formulas that have been worked out."""
    return {formula.__name__ for formula in memo if callable(formula)}


def _kept(formula: Callable[..., T], is_steady: bool) -> Callable[..., T]:
    def of_state(state: Remembers) -> object:
        memo = state.steady_memo if is_steady else state.flux_memo
        if formula in memo:
            return memo[formula]
        value = memo[formula] = formula(state)
        return value

    def with_constants(state: Remembers, *constants: object) -> object:
        memo = state.steady_memo if is_steady else state.flux_memo
        found = cast("tuple[object, object] | None", memo.get(formula))
        if found is None or found[0] != constants:
            found = memo[formula] = constants, formula(state, *constants)
        return found[1]

    # A single point asks for some forty groups, and is spared the handling of their empty constants.
    return cast(
        Callable[..., T], wraps(formula)(with_constants if len(signature(formula).parameters) > 1 else of_state)
    )
