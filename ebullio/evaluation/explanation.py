"""Where a correlation misses, by how much, and which features account for it.

SHAP values of the logarithm of a correction are factors on the baseline. They come from a trained model, or from small
trees that are fitted to the correlation's errors on the table at hand.
"""

from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ebullio.arrays import Array, Column, Mask
from ebullio.correlations import registry
from ebullio.correlations.method import Method
from ebullio.data.measurements import Measurements
from ebullio.errors import InputError
from ebullio.evaluation.attribution import model_factors
from ebullio.evaluation.benchmark import Overlap, overlap
from ebullio.evaluation.findings import Finding, find
from ebullio.evaluation.regimes import regime_rows
from ebullio.features.builders import as_matrix
from ebullio.features.selection import EXPECTED, FeatureSelection
from ebullio.models.model import Model
from ebullio.models.parts.curve import RESIDUAL
from ebullio.models.parts.trees import TreeSettings, contributions, fit_trees
from ebullio.notes import Notes

if TYPE_CHECKING:
    from shap import Explanation as ShapValues
    from xgboost import Booster

_DIAGNOSTIC = TreeSettings(n_estimators=200, max_depth=4, learning_rate=0.1, min_leaf=4)
_FEWEST_ROWS = 10
_OTHER_FACTORS = {
    "shared": "the shared correction",
    "level": "the level of the rig",
    EXPECTED: "expected superheat",
}


@dataclass
class Explanation:
    """For every row, baseline × all factors = prediction."""

    data: Measurements
    subject: str  # the correlation
    model: str  # empty where the factors come from trees fitted to this table's errors
    measured: bool  # whether the correlation is held against measurements, or against the model
    baseline: Array
    factors: dict[str, Array]
    features: dict[str, Array]
    regimes: dict[str, dict[str, Array]]
    findings: list[Finding]
    finding_rows: list[Mask]  # those that meet each finding's rule
    simulated: bool
    predictions: dict[str, Array]  # of every method
    trees: "Booster"  # fitted to the correlation's errors on this table
    selection: FeatureSelection
    seen: Overlap | None = None  # by the model, in its training
    form: str = ""  # of the model

    @cached_property
    def shap(self) -> "ShapValues":
        """The factors as natural logarithms, for shap's own plots. A row's base value is that of its `level`."""
        from shap import Explanation as ShapValues

        return ShapValues(
            values=np.log([self.factors[name] for name in self.features]).T,
            base_values=np.log(self.factors["level"]),
            data=np.column_stack(list(self.features.values())),
            feature_names=list(self.features),
        )

    @property
    def predicted(self) -> Array:
        """Each row's baseline times all its factors."""
        return self.baseline * np.prod(list(self.factors.values()), axis=0)

    @property
    def words(self) -> dict[str, str]:
        """Each factor's name in words."""
        words = _OTHER_FACTORS | {name: feature.words for name, feature in self.selection.available.items()}
        if self.form == RESIDUAL:
            return words | {"level": "a factor common to all rows"}
        return words if self.model else words | {"level": "an error common to all rows"}

    @property
    def question(self) -> str:
        """The question that the ranking of the factors answers."""
        if not self.model:
            return (
                f"With which features do the errors of {self.subject} on these rows vary, between rigs and within them?"
            )
        asked = (
            f"With which features does the correction of the model {self.model} to {self.subject} vary on these rows"
        )
        return f"{asked}?" if self.form == RESIDUAL else f"{asked}, once each known rig's level is set apart?"

    @property
    def importance(self) -> dict[str, float]:
        """The typical size of each factor, in percent, largest first."""
        sizes = {name: float(100 * np.expm1(np.abs(np.log(values)).mean())) for name, values in self.factors.items()}
        return dict(sorted(sizes.items(), key=lambda item: -item[1]))

    def mean_factors(self, rows: Array) -> dict[str, float]:
        """The geometric mean of each factor over these rows, the most important first."""
        return {name: float(np.exp(np.log(self.factors[name][rows]).mean())) for name in self.importance}

    def columns(self) -> dict[str, Column]:
        """The table that `explain -o` writes: the inputs, the baseline, each factor and the prediction."""
        target = self.data.target
        columns: dict[str, Column] = {"line": self.data.places.lines, **self.data.inputs}
        if self.measured:
            columns[target.name] = self.data.measured
        columns[target.column("baseline")] = self.baseline
        columns |= {f"factor_{name}": values for name, values in self.factors.items()}
        return columns | {target.column("predicted"): self.predicted}

    def row_factors(self, index: int) -> dict[str, float]:
        """One row's factors, the furthest from 1 first."""
        order = sorted(self.factors, key=lambda name: -abs(np.log(self.factors[name][index])))
        return {name: float(self.factors[name][index]) for name in order}

    def row(self, index: int) -> dict[str, object]:
        """One row's way from the baseline to its prediction, for JSON."""
        target = self.data.target
        return {
            "where": self.data.places.where(index),
            target.column("baseline"): float(self.baseline[index]),
            "factors": self.row_factors(index),
            target.column("predicted"): float(self.predicted[index]),
            target.name: float(self.data.measured[index]) if self.measured else None,
        }

    def as_json(self) -> dict[str, object]:
        """The result as `explain --json` prints it."""
        regimes = {
            division: {name: {"rows": len(rows), "factors": self.mean_factors(rows)} for name, rows in parts.items()}
            for division, parts in self.regimes.items()
        }
        return {
            **self.data.facts(),
            "simulated": self.simulated,
            "method": self.subject,
            "model": self.model or None,
            "against": "measurements" if self.measured else "model",
            "findings": [asdict(finding) for finding in self.findings],
            "importance": self.importance,
            "importance_answers": self.question,
            "regimes": regimes,
        }


def explain_model(data: Measurements, model: Model, measured: bool) -> Explanation:
    """The model's own factors on its baseline, and the regimes in which that baseline misses."""
    data = data.without(data.answered_by(model)[1], "have no prediction to explain")
    curve = model.for_rows(data.posed_as).curve
    order = data.fixed_order
    factors = {name: own[np.argsort(order)] for name, own in model_factors(data.take(order), model).items()}
    found = _diagnosis(data, curve.baseline, measured, curve.features)
    simulated = found.simulated or model.about["simulated"]
    return replace(
        found, model=model.id, form=curve.form, factors=factors, simulated=simulated, seen=overlap(model, data)
    )


def explain_method(data: Measurements, method: Method, measured: bool, features: FeatureSelection) -> Explanation:
    """The regimes in which a correlation misses, and the factors that would correct it on these rows."""
    data = data.without(data.answered_by(method)[1], f"have no answer from {method.id}")
    notes = Notes(len(data))
    for own in features.own:
        notes.refuse(f"the feature {own.name} is missing", ~np.isfinite(data.values(own.value)))
    data = data.without(notes, "cannot be explained")
    if len(data) < _FEWEST_ROWS:
        raise InputError(f"too few rows to explain a correlation: {len(data)}, where {_FEWEST_ROWS} are needed")
    return _diagnosis(data, method, measured, features)


def _diagnosis(data: Measurements, method: Method, measured: bool, features: FeatureSelection) -> Explanation:
    """SHAP factors of small trees fitted to the method's errors. They describe this table, and predict nothing."""
    baseline = data.answered_by(method)[0]
    groups = features.groups_of(data)
    matrix = as_matrix(groups.values(), len(data))
    rivals = registry.comparable(data.mode, data.has_blends)
    predictions = {method.id: baseline} | {m.id: data.answered_by(m)[0] for m in rivals if m.id != method.id}

    # The trees and the search draw rows at random, so they get them in an order that the table's own cannot change.
    order = data.fixed_order
    booster = fit_trees(matrix[order], np.log(data.measured / baseline)[order], [0] * len(groups), _DIAGNOSTIC)
    shares = dict(zip([*groups, "level"], contributions(booster, matrix).T, strict=True))
    own_names = [own.name for own in features.own]

    def ordered(columns: dict[str, Array]) -> dict[str, Array]:
        return {name: values[order] for name, values in columns.items()}

    found = find(data.take(order), method, ordered(predictions), ordered(groups), ordered(shares), own_names)
    return Explanation(
        data=data,
        subject=method.id,
        model="",
        measured=measured,
        baseline=baseline,
        factors={name: np.exp(values) for name, values in shares.items()},
        features=dict(zip(groups, matrix.T, strict=True)),
        regimes=regime_rows(data),
        findings=[finding for finding, _ in found],
        finding_rows=[rows[np.argsort(order)] for _, rows in found],
        simulated=data.is_simulated,
        predictions=predictions,
        trees=booster,
        selection=features,
    )
