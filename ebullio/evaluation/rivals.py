"""The user's own scikit-learn regressors, which are scored on the same folds as the model.

A rival gets the dimensionless groups and predicts the logarithm of the measured value, as the trees without physics do.
Each fold fits a clone, and only the clone's predictions are kept.
"""

import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ebullio.arrays import Array
from ebullio.data.measurements import Measurements
from ebullio.errors import InputError
from ebullio.evaluation.validation import OWN_PREDICTORS, SPLITS, folds
from ebullio.features.selection import FeatureSelection

if TYPE_CHECKING:
    import pandas as pd


class Regressor(Protocol):
    """A scikit-learn regressor, or a pipeline that ends in one."""

    def fit(self, X: "pd.DataFrame", y: Array, /) -> object: ...

    def predict(self, X: "pd.DataFrame", /) -> ArrayLike: ...

    def get_params(self) -> dict[str, object]: ...

    def set_params(self, **params: object) -> object: ...


Rivals: TypeAlias = Mapping[str, Regressor] | Iterable[Regressor] | Regressor | None

# The last three end the names of other columns of the held-out table.
_RESERVED = (*OWN_PREDICTORS, "low", "high", "fold")
_LONGEST_NAME = 60
_FURTHEST = np.log(1e6)  # beyond the measured range; a prediction that overflowed would drop out of the scores


def named_rivals(rivals: Rivals) -> dict[str, Regressor]:
    """The rivals by name, after checking each. Those in a list are named after their class."""
    if rivals is None:
        return {}
    if isinstance(rivals, Mapping):
        named = dict(rivals)
    elif isinstance(rivals, Iterable) and not isinstance(rivals, str) and not hasattr(rivals, "fit"):
        named = _named_by_class(rivals)
    else:
        named = _named_by_class([rivals])  # type: ignore[list-item]
    for name, estimator in named.items():
        _check_name(name)
        _check_regressor(name, estimator)
    return named


def description(estimator: Regressor) -> str:
    """A rival's class and settings on one line, for the record."""
    return " ".join(re.sub(r" at 0x[0-9a-fA-F]+", "", repr(estimator)).split())


def rival_predictions(
    data: Measurements, rivals: Mapping[str, Regressor], selection: FeatureSelection, seed: int
) -> dict[str, dict[str, Array]]:
    """For each split and rival, every row's prediction by a clone that was fitted without that row."""
    if not rivals:
        return {}
    groups = _varying(selection.groups_of(data))
    ln_measured = np.log(data.measured)
    found: dict[str, dict[str, Array]] = {}
    for split, train, test in folds(data, seed):
        features = _finite_frame(groups, train)
        seen = features.iloc[train]
        unseen = features.iloc[test]
        for name, estimator in rivals.items():
            try:
                predicted = _fold_prediction(_seeded_clone(estimator, seed), seen, ln_measured[train], unseen)
            except Exception as error:  # the user's estimator can fail in any way
                raise InputError(
                    f"the rival {name!r} failed in a fold of {SPLITS[split]} with {len(train):,} training rows: "
                    f"{type(error).__name__}: {str(error).strip().rstrip('.')}. A rival is fitted to "
                    f"ln({data.target.name}), on a DataFrame with the columns {', '.join(groups)}."
                ) from error
            found.setdefault(split, {}).setdefault(name, np.full(len(data), np.nan))[test] = predicted
    return found


def _named_by_class(estimators: Iterable[Regressor]) -> dict[str, Regressor]:
    named: dict[str, Regressor] = {}
    for estimator in estimators:
        steps = getattr(estimator, "steps", None)
        last = steps[-1][1] if isinstance(steps, list) and steps else estimator
        stem = last.__name__ if isinstance(last, type) else type(last).__name__
        name = stem
        number = 1
        while name in named:
            number += 1
            name = f"{stem}_{number}"
        named[name] = estimator
    return named


def _check_name(name: object) -> None:
    if not (isinstance(name, str) and name.strip() and name.isprintable() and len(name) <= _LONGEST_NAME):
        raise InputError(f"a rival's name is one line of up to {_LONGEST_NAME} characters, not {name!r}")
    if name.strip().casefold() in _RESERVED:
        raise InputError(f"{name!r} cannot name a rival, because the results use these names: {', '.join(_RESERVED)}")


def _check_regressor(name: str, estimator: object) -> None:
    from sklearn.base import clone, is_classifier, is_clusterer

    if isinstance(estimator, type):
        raise InputError(f"the rival {name!r} is a class: give an instance, as in {estimator.__name__}()")
    kind = type(estimator).__name__
    if not all(hasattr(estimator, method) for method in ("fit", "predict", "get_params")):
        raise InputError(
            f"the rival {name!r} must be a scikit-learn regressor, with fit, predict and get_params, but got a {kind}"
        )
    if hasattr(estimator, "__sklearn_tags__") and (is_classifier(estimator) or is_clusterer(estimator)):
        raise InputError(f"the rival {name!r} must be a regressor, but this {kind} predicts classes")
    try:
        clone(estimator)
    except Exception as error:  # the user's estimator can fail in any way
        raise InputError(f"the rival {name!r} cannot be cloned: {error}") from error


def _varying(groups: dict[str, Array]) -> dict[str, Array]:
    """The groups that differ between rows, or all if none does. Some transformers refuse a constant column."""
    return {name: values for name, values in groups.items() if not np.allclose(values, values[0], 1e-12, 0)} or groups


def _finite_frame(groups: dict[str, Array], train: Array) -> "pd.DataFrame":
    """The groups, with infinity replaced by the largest finite value of the training rows.

    Xtt and Co are infinite at quality 0. The huge number that serves for trees would ruin any scaling.
    """
    import pandas as pd

    columns = {}
    for name, values in groups.items():
        finite = values[train][np.isfinite(values[train])]
        columns[name] = np.where(np.isposinf(values), finite.max() if len(finite) else 1.0, values)
    return pd.DataFrame(columns)


def _seeded_clone(estimator: Regressor, seed: int) -> Regressor:
    """An unfitted copy, in which every `random_state` that the user left open is the run's seed."""
    from sklearn.base import clone

    copy = clone(estimator)
    parameters = copy.get_params()
    unset = [key for key, value in parameters.items() if key.split("__")[-1] == "random_state" and value is None]
    if unset:
        copy.set_params(**dict.fromkeys(unset, seed % 2**32))
    return copy


def _fold_prediction(estimator: Regressor, seen: "pd.DataFrame", ln_measured: Array, unseen: "pd.DataFrame") -> Array:
    # A transformer may work in place, and the next rival needs the same rows.
    estimator.fit(seen.copy(), ln_measured.copy())
    predicted = np.asarray(estimator.predict(unseen.copy()), dtype=float).ravel()
    if len(predicted) != len(unseen):
        raise ValueError(f"it returned {len(predicted)} values for {len(unseen)} rows")
    if np.isnan(predicted).any():
        raise ValueError("it predicted NaN")
    return np.exp(np.clip(predicted, ln_measured.min() - _FURTHEST, ln_measured.max() + _FURTHEST))
