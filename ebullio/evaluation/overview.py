"""The explanations for the report of a training run, made on samples of the rows because SHAP values are slow."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array
from ebullio.data.measurements import Measurements
from ebullio.evaluation.attribution import model_factors
from ebullio.evaluation.explanation import Explanation, explain_method, explain_model
from ebullio.evaluation.regimes import regime_rows
from ebullio.models.model import Model

_MOST_SEARCHED = 2000  # rows in which the baseline's misses are sought
_MOST_DRAWN = 500  # rows whose factors are drawn; with fewer, `model_factors` would add rows of its own


class Overview(NamedTuple):
    """Where a model's baseline misses, and the model's factors on that baseline."""

    misses: Explanation
    factors: Explanation


def overview(data: Measurements, model: Model) -> Overview:
    """Both explanations, for the rows that the model was trained on."""
    searched = data.take(data.fixed_order[:: len(data) // _MOST_SEARCHED + 1])
    searched = searched.without(searched.answered_by(model)[1], "have no prediction to explain")
    if len(searched) <= _MOST_DRAWN:
        whole = explain_model(searched, model, measured=True)
        return Overview(whole, whole)
    misses = explain_method(searched, model.curve.baseline, True, model.curve.features)
    # A fixed step could meet the same point of every curve.
    rows = np.sort(np.random.default_rng(0).choice(len(misses.data), _MOST_DRAWN, replace=False))
    return Overview(misses, _factors_of_rows(misses, model, rows))


def _factors_of_rows(misses: Explanation, model: Model, rows: Array) -> Explanation:
    """The model's factors on some of the rows, with no findings."""
    drawn = misses.data.take(rows)
    return replace(
        misses,
        data=drawn,
        model=model.id,
        form=model.curve.form,
        baseline=misses.baseline[rows],
        factors=model_factors(drawn, model),
        features={name: values[rows] for name, values in misses.features.items()},
        regimes=regime_rows(drawn),
        findings=[],
        finding_rows=[],
        simulated=misses.simulated or model.about["simulated"],
        predictions={name: values[rows] for name, values in misses.predictions.items()},
    )
