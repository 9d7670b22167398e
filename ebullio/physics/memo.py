"""The one way to keep what was worked out for a state, so that a solver or a second method gets it for nothing.

A formula is written as a plain function or property of a state, and decorated by how long its value holds:
`steady` for all heat fluxes, `per_flux` until the state is put at another. A function may also take constants, such
as those of a refit. Only the latest set is kept, or a refit would keep every trial's.
"""

from collections.abc import Callable
from functools import wraps
from operator import attrgetter
from typing import Concatenate, ParamSpec, Protocol, TypeVar, cast

Memo = dict[Callable[..., object], tuple[object, object]]  # for each function, its constants and its value


class Remembers(Protocol):
    steady_memo: Memo
    flux_memo: Memo


S = TypeVar("S", bound=Remembers)
T = TypeVar("T")
Constants = ParamSpec("Constants")
Formula = Callable[Concatenate[S, Constants], T]


def steady(formula: Formula[S, Constants, T]) -> Formula[S, Constants, T]:
    """Keep a value that does not depend on heat flux or superheat."""
    return _kept(formula, attrgetter("steady_memo"))


def per_flux(formula: Formula[S, Constants, T]) -> Formula[S, Constants, T]:
    """Keep a value for as long as the state has this heat flux."""
    return _kept(formula, attrgetter("flux_memo"))


def names_in(memo: Memo) -> set[str]:
    """The names of the formulas that have been worked out."""
    return {formula.__name__ for formula in memo}


def _kept(formula: Formula[S, Constants, T], memo_of: Callable[[S], Memo]) -> Formula[S, Constants, T]:
    @wraps(formula)
    def kept(state: S, *constants: object) -> object:
        memo = memo_of(state)
        found = memo.get(formula)
        if found is None or found[0] != constants:
            found = memo[formula] = constants, formula(state, *constants)  # type: ignore[arg-type, call-arg]
        return found[1]

    return cast(Formula[S, Constants, T], kept)
