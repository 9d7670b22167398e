"""The user's own features: numeric columns of a table, and functions that are declared with `@ebullio.feature`.

A model guarantees that the superheat never falls as the heat flux rises. It can do so only if it knows how each feature
changes with the heat flux, so training finds that out by a sweep.
"""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import TypeVar, overload

import numpy as np

from ebullio.arrays import Array, Values, take
from ebullio.conditions.modes import MODES
from ebullio.conditions.stand_ins import ALL_STAND_INS
from ebullio.data.measurements import Measurements
from ebullio.errors import InputError
from ebullio.features.recipe import Axis, Feature
from ebullio.physics.state import State
from ebullio.tables.columns.headers import split_unit
from ebullio.tables.columns.quantities import COLUMNS, column_key

Function = Callable[..., Values]
F = TypeVar("F", bound=Function)
FeatureName = str | Function

DECLARED: dict[str, Function] = {}
_SWEPT_ROWS, _SWEEP_STEPS = 20, 30
_LOGARITHMIC_FROM = 10.0  # the ratio of a positive feature's greatest value to its least
_GIVE_AWAY_THE_TARGET = frozenset(("htc", "chf", "wall_superheat", "outlet_quality", *ALL_STAND_INS))


@overload
def feature(function: F) -> F: ...


@overload
def feature() -> Callable[[F], F]: ...


def feature(function: F | None = None) -> F | Callable[[F], F]:
    """Declare a function as a feature, which `extra_features` can then name.

    Args:
        function: Takes the state, as a method does, and returns one number for each row. Each further argument without
            a default is the name of a numeric column of the table. If the result depends on the heat flux, it must
            either never fall or never rise with it.

    Returns:
        The function itself.

    Example:
        >>> @ebullio.feature
        ... def confinement(flow):
        ...     return flow.capillary_length / flow.diameter
        >>> table = ebullio.read_table("simulated.csv")
        >>> model = ebullio.Surrogate(form="residual", extra_features=["confinement"], n_estimators=10).fit(table)
        >>> "confinement" in ebullio.explain(table, model).factors
        True
    """

    def declare(function: F) -> F:
        DECLARED[_name_of(function)] = function
        return function

    return declare if function is None else declare(function)


def _name_of(function: object) -> str:
    name = getattr(function, "__name__", "")
    if not (callable(function) and name.isidentifier()):
        raise InputError(f"a feature is the name of a column, or a function that has a name, but got {function!r}")
    return name


@dataclass(frozen=True)
class OwnFeature:
    """A feature of the user's. `slope` and `span` are known once it has been `examined`."""

    name: str
    function: Function | None = field(default=None, compare=False)  # None for a column
    slope: int = 0  # along the target's sweeps: 1 if it rises, −1 if it falls
    span: tuple[float, float] = (0.0, 0.0)  # in the training data

    def __reduce__(self) -> tuple[Callable[..., "OwnFeature"], tuple[object, ...]]:
        """For the other processes of joblib, which never saw the user's script. Stored models hold no code."""
        import cloudpickle

        return _unpickled, (self.name, cloudpickle.dumps(self.function), self.slope, self.span)

    @property
    def columns(self) -> list[str]:
        """The columns that a table must have for this feature."""
        if self.function is None:
            return [self.name]
        arguments = list(inspect.signature(self.function).parameters.values())[1:]
        named = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)
        return [own.name for own in arguments if own.kind in named and own.default is inspect.Parameter.empty]

    def value(self, state: State) -> Array:
        """The feature's value in each row; NaN where a column that it needs is empty."""
        columns = {name: _column(state, name) for name in self.columns}
        if self.function is None:
            return columns[self.name]
        try:
            return np.zeros(state.size) + self.function(state, **columns)
        except Exception as error:  # the user's own code can fail in any way
            raise InputError(f"the feature {self.name} failed: {type(error).__name__}: {error}") from error

    def as_feature(self) -> Feature[State]:
        """The feature as an input of the trees."""
        return Feature(self.name, self.value, rising=self.slope > 0, falling=self.slope < 0)

    def as_axis(self) -> Axis[State]:
        """The feature as an input of the Gaussian process, whose length scale is its range in the training data."""
        low, high = self.span
        if low > 0 and high > _LOGARITHMIC_FROM * low:
            least = low / high * low  # far below the range, so that zero has a logarithm
            return Axis(lambda state: np.log(np.maximum(self.value(state), least)), float(np.log(high / low)), True)
        return Axis(lambda state: self.value(state) - low, high - low, of_surface=True)

    def examined(self, data: Measurements) -> "OwnFeature":
        """The same feature, with its range in these measurements and its slope along the target's sweeps."""
        values = data.values(self.value)
        slopes = set()
        rows = np.linspace(0, len(data) - 1, _SWEPT_ROWS).astype(np.intp).repeat(_SWEEP_STEPS)
        for sweep in data.target.sweeps(data.columns, _SWEEP_STEPS):
            columns = take(data.columns, rows) | {sweep.column: np.tile(sweep.values, _SWEPT_ROWS)}
            swept = replace(data.take(rows), columns=columns).values(self.value).reshape(_SWEPT_ROWS, _SWEEP_STEPS)
            with np.errstate(invalid="ignore"):
                steps = np.diff(swept)
                slopes |= set(np.sign(steps[np.abs(steps) > 1e-9 * np.abs(swept[:, 1:])]).tolist())
            if len(slopes) > 1:
                raise InputError(
                    f"the feature {self.name} both rises and falls along {sweep.column}, so the model could not "
                    f"guarantee that {data.target.promise}. Split it into one feature that rises and one that falls"
                )
        return replace(self, slope=int(max(slopes, default=0)), span=(float(values.min()), float(values.max())))


def _unpickled(name: str, function: bytes, slope: int, span: tuple[float, float]) -> OwnFeature:
    import pickle

    return OwnFeature(name, pickle.loads(function), slope, span)


def _column(state: State, name: str) -> Array:
    """An input that the state works out or sweeps, such as the heat flux, is taken from the state."""
    if name in COLUMNS and isinstance(own := getattr(state, name, None), np.ndarray):
        return own
    return state.option(column_key(name), np.full(state.size, np.nan))


def own_features(wanted: FeatureName | Iterable[FeatureName] | None) -> tuple[OwnFeature, ...]:
    """The features that `extra_features` names. A name means a declared function if there is one, and else a column."""
    if isinstance(wanted, str) or callable(wanted):
        wanted = [wanted]
    found = {}
    for item in [] if wanted is None else wanted:
        if isinstance(item, str):
            name = split_unit(item)[0]
            found[name] = OwnFeature(name, DECLARED.get(name))
        else:
            found[_name_of(item)] = OwnFeature(_name_of(item), item)
    return tuple(found.values())


def feature_names(wanted: Iterable[str] | None) -> tuple[str, ...]:
    """The names that `drop_features` holds. One name may be given by itself."""
    return () if wanted is None else (wanted,) if isinstance(wanted, str) else tuple(wanted)


def require_usable(own: OwnFeature, mode: str) -> None:
    """Raise an InputError if the feature reads text, or a column from which the measurement follows."""
    for name in own.columns:
        if name in _GIVE_AWAY_THE_TARGET or (name in MODES[mode].target.withheld):
            raise InputError(
                f"{name} cannot be a feature: it is the measurement, or a quantity that is converted before training"
            )
        if name in COLUMNS and COLUMNS[name].unit is None:
            raise InputError(f"{name} cannot be a feature: it holds text, and a feature is a number")
