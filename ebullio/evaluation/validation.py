"""Scoring a way of training on rows that it has not seen: random rows, unseen curves and unseen rigs."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from joblib import Parallel, delayed
from threadpoolctl import ThreadpoolController

from ebullio.arrays import Array, Rows, numbers_in
from ebullio.conditions.blocks import gather
from ebullio.correlations import registry
from ebullio.correlations.method import Status
from ebullio.data.measurements import Measurements
from ebullio.evaluation.benchmark import Benchmark
from ebullio.evaluation.metrics import mae, members, percent_errors, scores, scores_by
from ebullio.features.builders import RECIPES, as_matrix
from ebullio.features.selection import FeatureSelection
from ebullio.models.fitting.procedure import FEWEST_FIT_ROWS, Settings, uncalibrated_residual
from ebullio.models.folds import MOST_RIG_FOLDS, group_folds, group_means
from ebullio.models.model import Model
from ebullio.models.parts.curve import RESIDUAL
from ebullio.models.parts.trees import TreeSettings, fit_trees
from ebullio.models.record import SplitScores
from ebullio.physics.state import Outputs, State

SPLITS = {"rows": "random rows", "curves": "unseen curves", "rigs": "unseen rigs"}
# A fold's outputs under these keys are scored beside the model.
BESIDE = ("start", "residual", "control")
OWN_PREDICTORS = ("model", "baseline", "default_method", "consensus", "best_correlation", *BESIDE)
_FOLDS = 5
Trainer = Callable[[Measurements], Model]
Progress = Callable[[int, int], None]


class HeldOut(NamedTuple):
    """Each row's predictions by a model that never saw it."""

    model: Array
    baseline: Array
    low: Array
    high: Array
    control: Array


@dataclass
class Validation:
    """Cross-validated predictions for every row, under each split."""

    data: Measurements
    held_out: dict[str, Outputs]  # for each split that could be made, each row's predictions
    otherwise: dict[str, "Validation"] = field(default_factory=dict)  # from each of the target's other givens
    rivals: dict[str, dict[str, Array]] = field(default_factory=dict)  # for each split, by the user's names

    def unseen(self, split: str) -> HeldOut:
        """One split's predictions; NaN for a row whose fold could not be trained."""
        target = self.data.target
        names = (target.name, *map(target.column, ("baseline", "low", "high")), "control")
        absent = np.full(len(self.data), np.nan)
        return HeldOut(*(numbers_in(self.held_out[split], name, absent) for name in names))

    def beside(self, split: str) -> dict[str, Array]:
        """One split's predictions by all else that was trained on its folds, the user's rivals last."""
        found = self.held_out[split]
        return {name: numbers_in(found, name) for name in BESIDE if name in found} | self.rivals.get(split, {})

    def scores(self, benchmark: Benchmark | None) -> dict[str, SplitScores | None]:
        """Each split's scores of the model and its baseline, and with a benchmark of their rivals; None if not made."""
        return {split: self._scores(split, benchmark) if split in self.held_out else None for split in SPLITS}

    def _scores(self, split: str, benchmark: Benchmark | None) -> SplitScores:
        data, found = self.data, self.unseen(split)
        rigs, by_rig = data.rigs.codes, members(data.rigs)
        answered = np.isfinite(found.model)
        columns = {"model": found.model, "baseline": found.baseline}
        if benchmark:
            correlations = (name for name in benchmark.ranking if benchmark.methods[name]["status"] != Status.COMBINED)
            best = min(correlations, key=lambda name: mae(benchmark.ranked(name), by_rig=split == "rigs"))
            columns |= {"best_correlation": benchmark.predicted[best]}
            columns |= {"consensus": data.values(RECIPES[data.mode].consensus.value)}
            default = registry.default(data.mode, data.has_blends).id
            columns |= {"default_method": benchmark.predicted[default]}
        columns |= self.beside(split)
        result: SplitScores = {}
        for name, predicted in columns.items():
            errors = np.where(answered, percent_errors(predicted, data.measured), np.nan)
            result[name] = scores(errors, rigs) | {"by_rig": scores_by(errors, rigs, by_rig)}
        covered = (data.measured >= found.low) & (data.measured <= found.high)
        result["model"]["coverage"] = float(100 * covered[answered].mean())
        result["model"]["coverage_by_rig"] = float(100 * group_means(covered[answered], rigs[answered]).mean())
        result["model"]["interval_factor"] = float(np.median((found.model / found.low)[answered]))
        for rig, rows in by_rig.items():
            result["model"]["by_rig"][rig]["coverage"] = float(100 * covered[rows].mean())
        if benchmark:
            result["best_correlation"]["method"] = best
            result["default_method"]["method"] = default
        return result


def folds(data: Measurements, seed: int) -> Iterator[tuple[str, Array, Array]]:
    """Each fold's split, training rows and test rows. Folds that leave too little to train on are left out.

    The order of the table's rows changes neither the folds nor the order of the rows within them.
    """
    order = data.fixed_order
    rigs = data.rigs.codes[order]
    splits = {
        "rows": group_folds(np.arange(len(data)), _FOLDS, seed),
        "curves": group_folds(data.curves[order], _FOLDS, seed, rigs),
        "rigs": group_folds(rigs, MOST_RIG_FOLDS, seed),
    }
    for split, parts in splits.items():
        for train, test in parts:
            if len(train) >= FEWEST_FIT_ROWS:
                yield split, order[train], order[test]


def validate(
    data: Measurements, trainer: Trainer, settings: Settings, progress: Progress, for_new_rigs: Trainer | None = None
) -> Validation:
    """Each row's predictions by models that `trainer` made without it.

    `for_new_rigs` trains the folds that leave out rigs, where it can spare itself the test sections.
    """
    # With its label, a rig left out counts as unknown even if another has the same fluid and tube.
    labelled = replace(data, columns=data.columns | {"rig": data.rigs})
    libraries = _thread_pools()
    tasks = list(folds(data, settings.trees.seed))
    usual = data.posed_from
    others = data.other_givens

    def run(split: str, train: Array, test: Array) -> dict[str, Outputs]:
        with libraries.limit(limits=1, user_api="openmp"):  # this limit holds only in the thread that sets it
            return predicted(split, train, test)

    def predicted(split: str, train: Array, test: Array) -> dict[str, Outputs]:
        source = labelled if split == "rigs" else data
        seen, unseen = source.take(train), source.take(test)
        model = (for_new_rigs if split == "rigs" and for_new_rigs else trainer)(seen)
        found = {usual: predictions(model, unseen) | _beside(model, seen, unseen, settings)}
        for given in others:
            reposed = unseen.given(given)
            if reposed.posed_as != model.for_rows(reposed.posed_as).posed_as:
                continue
            baseline, _ = reposed.answered_by(model.for_rows(reposed.posed_as).curve.baseline)
            found[given] = predictions(model, reposed) | {data.target.column("baseline"): baseline}
        return found

    pieces: dict[str, dict[str, list[tuple[Rows, Outputs]]]] = {given: {} for given in (usual, *others)}
    fold_counts: Counter[str] = Counter()
    with libraries.limit(limits=1, user_api="blas"):
        results = Parallel(n_jobs=-1, prefer="threads", return_as="generator")(delayed(run)(*task) for task in tasks)
        for done, ((split, _, test), found) in enumerate(zip(tasks, results, strict=True), 1):
            fold_counts[split] += 1
            found[usual]["fold"] = np.full(len(test), fold_counts[split])
            for given, outputs in found.items():
                pieces[given].setdefault(split, []).append((test, outputs))
            progress(done, len(tasks) + 1)

    def gathered(given: str) -> dict[str, Outputs]:
        return {split: gather(len(data), parts) for split, parts in pieces[given].items()}

    return Validation(data, gathered(usual), {given: Validation(data, gathered(given)) for given in others})


def _thread_pools() -> ThreadpoolController:
    """The libraries' own threads. The folds run side by side, so further threads would only compete with them."""
    import xgboost  # noqa: F401 (the controller sees only libraries that are loaded)

    return ThreadpoolController()


def predictions(model: Model, data: Measurements) -> Outputs:
    """The model's answer, baseline and interval for each of these rows."""
    return model.predictions(data.blocks, len(data))


def _beside(model: Model, seen: Measurements, unseen: Measurements, settings: Settings) -> Outputs:
    """The predictions of the model's own start, of the residual form and of the control, for the unseen rows."""

    def start(state: State) -> Array:
        curve = model.curve
        state = model.as_seen(state)
        if settings.start:  # a child starts from its parent's answer for a new rig
            return np.exp(seen.target.ln_value(state, curve.parts(state).without_local))
        return np.exp(seen.target.ln_value(state, curve.start.view(state, curve.baseline, curve.features).start))

    residual = model if settings.form == RESIDUAL else uncalibrated_residual(seen, settings, model.curve.baseline)
    return {
        "start": unseen.values(start),
        "residual": unseen.values(lambda state: residual.values(state)[0]),
        "control": _control(seen, unseen, model.curve.features, settings.trees),
    }


def _control(seen: Measurements, unseen: Measurements, features: FeatureSelection, trees: TreeSettings) -> Array:
    """Trees like the local ones on the measurement itself, with no baseline, constraint or domain."""
    inputs, asked = (as_matrix(features.groups_of(part).values(), len(part)) for part in (seen, unseen))
    booster = fit_trees(inputs, np.log(seen.measured), [0] * inputs.shape[1], trees.coarser(2))
    return np.exp(booster.inplace_predict(asked).astype(float))
