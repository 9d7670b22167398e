"""A training run: score the way of training, train on everything, check the physics, and register."""

import io
import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from ebullio.correlations import registry
from ebullio.data.measurements import Measurements
from ebullio.evaluation.benchmark import Benchmark, run_benchmark
from ebullio.evaluation.comparison import settings_of
from ebullio.evaluation.held_out import held_out_columns
from ebullio.evaluation.metrics import mae, percent_errors
from ebullio.evaluation.overview import overview
from ebullio.evaluation.paired import pairing_record
from ebullio.evaluation.rivals import Regressor, description, rival_predictions
from ebullio.evaluation.validation import Progress, Trainer, Validation, validate
from ebullio.models.fitting.procedure import Settings, fit_model
from ebullio.models.fitting.sweep_check import sweep_check
from ebullio.models.model import Model
from ebullio.models.record import About, Scores, SplitScores
from ebullio.reporting.page import Picture, Report, training_report
from ebullio.reporting.run_text import training_description
from ebullio.tables.formats.writing import write_csv
from ebullio.tables.table import to_frame
from ebullio.tracking.datasets import DataSet
from ebullio.tracking.location import Location
from ebullio.tracking.runs import Registered, Run
from ebullio.training.recording import record, with_registration
from ebullio.training.tuning import tune

if TYPE_CHECKING:
    import pandas as pd

_LOGGED = (
    *("n", "mae", "bias", "within_30", "within_50", "mae_by_rig"),
    *("rmspe", "ratio_mean", "ratio_std", "coverage", "coverage_by_rig"),
)


@dataclass
class Training:
    """A trained model with the evidence for it. It serves wherever a model does."""

    name: str
    model: Model
    validation: Validation
    benchmark: Benchmark
    trials: list[Run]
    registered: Registered | None = None

    @cached_property
    def report(self) -> Report:
        """The run's HTML report, made when it is first needed."""
        why = overview(self.validation.data, self.model)
        return training_report(self.name, self.model.about, self.validation, self.benchmark, why)

    @cached_property
    def held_out(self) -> "pd.DataFrame":
        """Every row that was used, with what was predicted for it in each split while it was held out."""
        return to_frame(held_out_columns(self.validation))

    def as_json(self) -> About:
        """The record as `train --json` prints it."""
        return with_registration(self.model.about, self.name, self.registered)

    def register(self, location: Location, started: float | None = None) -> None:
        """Log the scores, figures and report, and store the model as the next version of its name.

        `started` is when the work began, as `time.time` gives it.
        """
        about = self.model.about
        splits = {split: found for split, found in about["validation"].items() if found}
        dataset = DataSet.of(self.validation.data)
        run = Run(
            _parameters(about),
            self._metrics(splits),
            self._files(),
            self.trials,
            headline=_headline(splits),
            description=training_description(about, dataset.name),
            dataset=dataset,
            started=started,
        )
        listed = {
            f"mae_{split}": mae(found["model"], by_rig=split == "rigs")
            for split, found in splits.items()
            if split != "rows"
        }
        self.registered = record(location, self.name, self.model, run, listed)

    def _metrics(self, splits: dict[str, SplitScores]) -> dict[str, object]:
        about = self.model.about
        metrics: dict[str, object] = {
            split: {name: _logged(scores) for name, scores in found.items()} for split, found in splits.items()
        }
        metrics |= {"correlation": {name: _logged(scores) for name, scores in self.benchmark.methods.items()}}
        for given, found in about["validation_given"].items():
            metrics[f"given_{given}"] = {split: _logged(own["model"]) for split, own in found.items() if own}
        return metrics | {"sweep_check": about["sweep_check"], "parts": about["parts"]}

    def _files(self) -> dict[str, bytes]:
        held_out = io.BytesIO()
        write_csv(held_out, [held_out_columns(self.validation)])
        files = {f"plots/{part.name}.png": part.png for part in self.report.parts if isinstance(part, Picture)}
        return files | {
            "report.html": self.report.html().encode(),
            "results.json": json.dumps(self.model.about, indent=1).encode(),
            "held_out.csv": held_out.getvalue(),
        }


def run_training(
    data: Measurements,
    name: str,
    settings: Settings,
    trials: int = 0,
    progress: Progress = lambda *_: None,
    rivals: Mapping[str, Regressor] | None = None,
) -> Training:
    """A model trained on all the data, with the cross-validated scores of that way of training.

    Tuning, like every other choice, is done again inside each fold, and the scores change nothing in the model.
    """

    def trainer(known_rigs: bool) -> Trainer:
        # A burnout model for the local quality knows no rig, so it is scored only on held-out rigs.
        other_givens = not known_rigs or data.rig_count == 1
        return lambda part: fit_model(
            part, replace(tune(part, settings, trials)[0], known_rigs=known_rigs, other_givens=other_givens)
        )

    # The rivals go first, so that one that fails does so before the long work.
    by_rivals = rival_predictions(data, rivals or {}, settings.features(data.mode), settings.trees.seed)
    benchmark = run_benchmark(data, registry.comparable(data.mode, data.has_blends))
    validation = validate(data, trainer(settings.known_rigs), settings, progress, trainer(False))
    validation.rivals = by_rivals
    scores = validation.scores(benchmark)
    tuned, runs = tune(data, settings, trials)
    model = fit_model(data, tuned)
    check = sweep_check(model, data.in_fixed_order(), settings.trees.seed)
    model.id = name
    model.about |= {"data_sha256": data.digest, "tuning_trials": trials, "validation": scores}
    model.about["validation_given"] = {given: found.scores(None) for given, found in validation.otherwise.items()}
    model.about["sweep_check"] = check.record()
    errors = {split: percent_errors(validation.unseen(split).model, data.measured) for split in validation.held_out}
    model.about["pairing"] = pairing_record(data, errors)
    if rivals:
        model.about["rivals"] = {name: description(estimator) for name, estimator in rivals.items()}
    progress(1, 1)
    return Training(name, model, validation, benchmark, runs)


def _parameters(about: About) -> dict[str, object]:
    parameters = settings_of(about) | {key: about.get(key) for key in ("shared_weight", "local")}
    if parent := about.get("parent"):
        parameters["parent_run_id"] = parent["run_id"]
    return parameters | {f"rival_{name}": text for name, text in about.get("rivals", {}).items()}


def _headline(splits: dict[str, SplitScores]) -> dict[str, float]:
    """The figures of the verdict. For unseen rigs they are means over rigs."""
    headline = {}
    for split, found in splits.items():
        by_rig = split == "rigs"
        headline[f"{split}_mae"] = mae(found["model"], by_rig)
        if split != "rows":
            headline[f"{split}_mae_baseline"] = mae(found["baseline"], by_rig)
            headline[f"{split}_mae_residual"] = mae(found["residual"], by_rig)
            headline[f"{split}_coverage"] = found["model"]["coverage_by_rig" if by_rig else "coverage"]
    return headline


def _logged(scores: Scores) -> dict[str, object]:
    return {key: scores.get(key) for key in _LOGGED if key in scores}
