"""Choosing the trees' settings with Optuna, on curves held out of the rows given."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from threading import Lock
from typing import TYPE_CHECKING

from ebullio.data.measurements import Measurements
from ebullio.models.fitting.procedure import Settings, held_out_error
from ebullio.tracking.runs import Run

if TYPE_CHECKING:
    from optuna.trial import FrozenTrial

_SEARCHED = ("n_estimators", "max_depth", "learning_rate", "min_leaf", "feature_share")
_LOGGER_IN_USE = Lock()  # folds are tuned in threads


def tune(data: Measurements, settings: Settings, trials: int) -> tuple[Settings, list[Run]]:
    """The best settings, and every trial. The first trial is the settings given."""
    if not trials or data.curve_count < 2:
        return settings, []
    import optuna

    error_with = held_out_error(data, settings)
    rounds = settings.trees.n_estimators

    def with_trees(trial: "optuna.trial.BaseTrial") -> Settings:
        return replace(settings, trees=replace(settings.trees, **trial.params))

    def error(trial: "optuna.Trial") -> float:
        trial.suggest_int("n_estimators", max(rounds // 4, 1), rounds + rounds // 2)
        trial.suggest_int("max_depth", 3, 8)
        trial.suggest_float("learning_rate", 0.02, 0.2, log=True)
        trial.suggest_int("min_leaf", 1, 30, log=True)
        trial.suggest_float("feature_share", 0.2, 1.0)
        return error_with(with_trees(trial).trees)

    with _quiet_optuna():
        study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=settings.trees.seed, n_startup_trials=6))
    study.enqueue_trial({name: asdict(settings.trees)[name] for name in _SEARCHED})
    for _ in range(trials):  # `optimize` would log each one
        trial = study.ask()
        study.tell(trial, error(trial))
    return with_trees(study.best_trial), [_as_run(trial) for trial in study.trials]


def _as_run(trial: "FrozenTrial") -> Run:
    started, ended = (
        moment.timestamp() if moment else None for moment in (trial.datetime_start, trial.datetime_complete)
    )
    return Run(trial.params, {"inner_curves_mae": trial.value}, started=started, ended=ended)


@contextmanager
def _quiet_optuna() -> Iterator[None]:
    """Optuna logs each new study. Its verbosity is the user's, and is put back."""
    logger = logging.getLogger("optuna")
    with _LOGGER_IN_USE:
        level = logger.level
        logger.setLevel(logging.WARNING)
        try:
            yield
        finally:
            logger.setLevel(level)
