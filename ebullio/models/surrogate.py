"""The model as a scikit-learn estimator.

`X` is a table with ebullio's columns. `y` and `sample_weight` pair with its rows by position, and become columns of it,
so that fitting sees one table whichever way the measurements came.
"""

import warnings
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Protocol, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.metrics import r2_score
from sklearn.utils.validation import check_is_fitted

from ebullio.arrays import Array, Labels
from ebullio.conditions.blocks import blocks
from ebullio.conditions.modes import MODES
from ebullio.conditions.targets import Target
from ebullio.correlations import registry
from ebullio.correlations.answer import answered
from ebullio.correlations.method import Method
from ebullio.data.measurements import measurements
from ebullio.errors import DataWarning, InputError, RangeWarning
from ebullio.files import creating_folder
from ebullio.flag_list import INAPPLICABLE, Flag
from ebullio.fluids.catalogue import Catalogue
from ebullio.fluids.user.custom_fluid import CustomFluid
from ebullio.models.fitting.procedure import AUTO, Settings, fit_model, learnable
from ebullio.models.model import Model
from ebullio.models.parts.trees import TreeSettings, real_number, seed_from
from ebullio.models.storage import files as storage
from ebullio.models.storage.files import Refit
from ebullio.models.user_definitions import UserDefinitions
from ebullio.tables.frames.containers import in_si, is_data_frame
from ebullio.tables.frames.data_frames import Frame
from ebullio.tables.reading import ReadOptions, from_frame
from ebullio.tables.table import Table

WEIGHT = "sample_weight"


def measured_in_si(y: object, target: Target, size: int) -> Array:
    """Masked where `y` is."""
    values = _numbers("y", y, target.unit).ravel()
    if len(values) != size:
        raise InputError(f"X has {size} rows, but y has {len(values)} values")
    return values


def checked_weights(sample_weight: object, size: int) -> Array:
    weights = np.ma.filled(_numbers("sample_weight", sample_weight, ""), np.nan)
    if not weights.ndim:
        weights = np.full(size, weights)
    if weights.shape != (size,):
        raise InputError(f"X has {size} rows, but sample_weight has the shape {weights.shape}")
    if len(wrong := np.flatnonzero(~np.isfinite(weights) | (weights < 0))):
        raise InputError(
            f"sample_weight is {weights[wrong[0]]:g} in row {wrong[0]}: it must be finite and not negative"
        )
    if not weights.any():
        raise InputError("sample_weight is zero in every row: at least one weight must be above zero")
    return weights


def with_measured(table: Table, y: object, target: Target) -> Table:
    values = measured_in_si(y, target, len(table))
    if np.ma.is_masked(values):  # left empty, the value could be worked out from other columns
        reasons = np.where(np.ma.getmaskarray(values), "y is masked", table.unreadable.texts())
        table = replace(table, unreadable=Labels.of(reasons))
    return _with_column(table, target.name, np.ma.filled(values, np.nan))


def with_weights(table: Table, sample_weight: object) -> Table:
    """Less the rows of weight zero, so that they shape neither the model nor its domain."""
    weights = checked_weights(sample_weight, len(table))
    if WEIGHT in table.known:
        table = replace(table, notices=[*table.notices, f"the argument {WEIGHT} is used in place of that column"])
    weighted = _with_column(table, WEIGHT, weights)
    return weighted if weights.all() else weighted.take(np.flatnonzero(weights))


def _with_column(table: Table, name: str, values: Array) -> Table:
    return replace(table, data=table.data | {name: values}, known=table.known | {name})


def _numbers(name: str, values: object, unit: str) -> Array:
    try:
        return in_si(values, unit)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: {error}") from error


class HasRefit(Protocol):
    """What `ebullio.fit` returns."""

    @property
    def refit(self) -> Refit: ...


class HasModel(Protocol):
    """What `ebullio.train` returns."""

    @property
    def model(self) -> Model: ...


class Surrogate(RegressorMixin, BaseEstimator):
    """A correlation with corrections learned from measurements, as a scikit-learn estimator.

    `ebullio.predict(X, model=surrogate)` adds intervals and flags to its predictions.

    Args:
        baseline: The method to correct: an id, "auto", or what `ebullio.fit` returned. By default the mode's own.
        start: A model to build on: "builtin", "builtin_chf", an exported folder, a fitted Surrogate (as
            `ebullio.load_model` returns), or what `ebullio.train` returned. What it learned for any rig is kept.
        learner: "xgboost" or "histogram".
        n_estimators: Rounds of boosting.
        max_depth: Of each tree.
        learning_rate: The share of each tree that is kept.
        max_factor: The prediction stays within this factor of the baseline.
        mode: The mode of boiling, where the columns leave it open.
        random_state: The same seed and data give the same model. A NumPy generator gives a new seed at each fit.

    Example:
        >>> table = ebullio.read_table("simulated.csv")
        >>> model = ebullio.Surrogate(n_estimators=10).fit(table, table.htc)
        >>> model.predict(table).shape
        (600,)
    """

    _definitions = UserDefinitions()  # what it was pickled with

    def __init__(
        self,
        baseline: str | Method | Refit | HasRefit | None = None,
        *,
        start: "str | PathLike[str] | Surrogate | HasModel | None" = None,
        learner: str = TreeSettings.learner,
        n_estimators: int = TreeSettings.n_estimators,
        max_depth: int | None = TreeSettings.max_depth,
        learning_rate: float = TreeSettings.learning_rate,
        max_factor: float = Settings.max_factor,
        mode: str | None = None,
        random_state: int | np.random.RandomState | np.random.Generator | None = 0,
    ) -> None:
        self.baseline = baseline
        self.start = start
        self.learner = learner
        self.n_estimators = n_estimators
        self.max_depth = max_depth
        self.learning_rate = learning_rate
        self.max_factor = max_factor
        self.mode = mode
        self.random_state = random_state

    @classmethod
    def of(cls, model: Model) -> Self:
        """The fitted estimator that holds this model."""
        trees, baseline = TreeSettings(**model.about["trees"]), model.curve.baseline
        surrogate = cls(
            baseline if baseline.refit_of else baseline.id,
            learner=trees.learner,
            n_estimators=trees.n_estimators,
            max_depth=trees.max_depth,
            learning_rate=trees.learning_rate,
            max_factor=model.curve.max_factor,
            random_state=trees.seed,
        )
        surrogate.model_ = model
        return surrogate

    def fit(self, X: Frame, y: ArrayLike | None = None, sample_weight: ArrayLike | None = None) -> Self:
        """Learn from measurements. Rows that cannot be used are named in a warning.

        Args:
            X: A table with ebullio's columns, in SI or with units in the headers or the values.
            y: The measured h in W/(m² K) or in a unit that it carries, by position. By default the table's own `htc`.
                For burnout it is the critical heat flux in W/m², or the table's `chf`.
            sample_weight: How much each row counts, by position. A row of weight zero counts as absent.

        Returns:
            The estimator itself.
        """
        baseline, fluids = self._baseline()
        settings = self._settings(baseline)
        table = from_frame(X, ReadOptions(mode=self.mode, measured=y is None))
        names = list(X.columns) if is_data_frame(X) else [reading.header for reading in table.readings]
        named = registry.find(baseline) if isinstance(baseline, str) and baseline != AUTO else baseline
        mode = table.mode(self.mode, [named.mode] if isinstance(named, Method) else [], measured=y is None)
        if y is not None:
            table = with_measured(table, y, MODES[mode].target)
        if sample_weight is not None:
            table = with_weights(table, sample_weight)
        inherited = settings.start.fluids if settings.start else {}
        catalogue = Catalogue(self._definitions.unregistered_fluids() | inherited | fluids)
        data = learnable(measurements(table, mode, catalogue), baseline, settings.start)
        for notice in data.notices:
            warnings.warn(notice, DataWarning, stacklevel=2)
        self.model_ = fit_model(data, settings)
        if unused := data.unused_notice("the model"):
            warnings.warn(unused, DataWarning, stacklevel=2)
        self.n_features_in_ = len(names)
        if all(isinstance(name, str) for name in names):
            self.feature_names_in_ = np.array(names, dtype=object)
        elif hasattr(self, "feature_names_in_"):
            del self.feature_names_in_
        return self

    def predict(self, X: Frame) -> Array:
        """Predict for every row.

        Args:
            X: A table with ebullio's columns, in SI or with units in the headers or the values.

        Returns:
            h in W/(m² K), or for burnout W/m²; NaN, with a warning that says why, where there is none.
        """
        check_is_fitted(self)
        table, model = from_frame(X, ReadOptions(mode=self.mode)), self.model_
        registry.require_mode("this model", model.mode, table.mode(self.mode, [model.mode]))
        catalogue = Catalogue(self._definitions.unregistered_fluids() | model.fluids)
        values, notes = answered(model, blocks(table.columns, model.mode, catalogue), len(table))
        for notice in filter(None, [*table.notices, table.named_rows(notes.error_labels(), "got no answer")]):
            warnings.warn(notice, DataWarning, stacklevel=2)
        if doubts := notes.texts({*INAPPLICABLE, Flag.CHECK_THE_UNIT}):
            warnings.warn(f"{'; '.join(doubts)}. `ebullio.predict` says in which rows.", RangeWarning, stacklevel=2)
        return values

    def score(self, X: Frame, y: ArrayLike, sample_weight: ArrayLike | None = None) -> float:
        """R², with `y` converted to SI. Rows that are masked in `y`, or have weight zero, do not count.

        Args:
            X: As for `predict`.
            y: As for `fit`.
            sample_weight: As for `fit`.

        Returns:
            The coefficient of determination; 1 at best.
        """
        predicted = self.predict(X)
        measured = measured_in_si(y, MODES[self.model_.mode].target, len(predicted))
        weights = checked_weights(1.0 if sample_weight is None else sample_weight, len(predicted))
        rows = (weights > 0) & ~np.ma.getmaskarray(measured)
        return float(r2_score(np.asarray(measured)[rows], predicted[rows], sample_weight=weights[rows]))

    def save(self, folder: str | PathLike[str]) -> None:
        """Write the model as data files, which `ebullio.load_model` and `--model` open.

        Args:
            folder: A new or empty folder.
        """
        check_is_fitted(self)
        with creating_folder(Path(folder)) as draft:
            storage.save(self.model_, draft)

    def __sklearn_clone__(self) -> Self:
        twin = super().__sklearn_clone__()
        twin.start = self.start  # a clone of the parent would have forgotten what it learned
        if self._definitions:
            twin._definitions = self._definitions
        return twin

    def __getstate__(self) -> dict[str, object]:
        state = dict(super().__getstate__())
        definitions = self._definitions.repacked()
        return state | {"_definitions": definitions} if definitions else state

    def __setstate__(self, state: dict[str, object]) -> None:
        super().__setstate__(state)
        self._definitions.unpack_in_worker()

    def _baseline(self) -> tuple[Method | str | None, dict[str, CustomFluid]]:
        """With any fluids that its constants were fitted on."""
        given = getattr(self.baseline, "refit", self.baseline)
        if isinstance(given, Refit):
            return given.method, given.fluids
        if isinstance(given, str):
            return self._definitions.method(given) or given, {}
        if given is None or isinstance(given, Method):
            return given, {}
        raise InputError(
            f"baseline is a method's id, such as {getattr(given, '__name__', 'liu_winterton')!r}, or 'auto', or what "
            f"`ebullio.fit` returned; not this {type(given).__name__}"
        )

    def _settings(self, baseline: Method | str | None) -> Settings:
        if self.mode not in (None, *MODES):
            raise InputError(f"mode is one of {', '.join(MODES)}, not {self.mode!r}")
        shape = self.n_estimators, self.max_depth, self.learning_rate
        trees = TreeSettings(self.learner, *shape, seed=seed_from(self.random_state))
        return Settings(baseline, trees, real_number("max_factor", self.max_factor, 1), self._parent())

    def _parent(self) -> Model | None:
        if self.start is None:
            return None
        if not isinstance(self.start, str | PathLike):
            found = getattr(self.start, "model_", None) or getattr(self.start, "model", None)
        elif self.start in storage.SHIPPED:
            found = storage.shipped(str(self.start))
        elif (folder := Path(self.start)).is_dir():
            found = storage.load(folder, str(folder))
        else:
            raise InputError(f"start: {self.start} is no folder; open a stored model with ebullio.load_model first")
        if not isinstance(found, Model):
            raise InputError(f"start is a trained model; this {type(found or self.start).__name__} is none")
        return found
