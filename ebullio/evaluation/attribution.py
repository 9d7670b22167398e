"""A model's whole correction to its baseline, shared out among physical groups.

The local trees have SHAP values of their own. The rest, such as the move to the consensus, is no function of the groups
alone, so trees are fitted to describe it, and theirs are taken. What those leave over is spread in proportion, so that
the factors multiply to the prediction exactly.
"""

from dataclasses import replace

import numpy as np

from ebullio.arrays import Array, numbers_in, take
from ebullio.data.measurements import Measurements
from ebullio.evaluation.validation import feature_matrix
from ebullio.features.builders import RECIPES
from ebullio.models.model import Model
from ebullio.models.parts.trees import contributions

_ENOUGH_ROWS, _NEIGHBOURS = 500, 1200
_SPREADS = {"mass_flux": 0.7, "heat_flux": 0.7, "heated_length": 0.7, "pressure": 0.4, "subcooling": 0.5, "t_sat": 0.03}
_QUALITIES = ("quality", "inlet_quality", "outlet_quality")


def model_factors(data: Measurements, model: Model) -> dict[str, Array]:
    """Each row's factors on the model's baseline, by physical group.

    The model's names that are no physical group remain, with a factor of 1; only `level` stands apart.
    """
    groups = list(RECIPES[data.mode].groups)
    own, inputs, rest = _parts(data, model)
    known_inputs, known_rest = inputs, rest
    if len(data) < _ENOUGH_ROWS:
        _, more_inputs, more_rest = _parts(_neighbours(data), model)
        answered = np.isfinite(more_rest)
        known_inputs, known_rest = np.vstack([inputs, more_inputs[answered]]), np.append(rest, more_rest[answered])
    shares = _shap_of_fitted_trees(known_inputs, known_rest, inputs)
    sizes = np.abs(shares) + 1e-12
    shares += (rest - shares.sum(axis=1))[:, None] * sizes / sizes.sum(axis=1, keepdims=True)
    factors = {name: values if name == "level" else np.ones(len(data)) for name, values in own.items()}
    return factors | {name: own[name] * np.exp(values) for name, values in zip(groups, shares.T, strict=True)}


def _parts(data: Measurements, model: Model) -> tuple[dict[str, Array], Array, Array]:
    """The model's own factors, the groups, and the logarithm of the factors that belong to no group."""
    own, apart = data.numbers(model.factors), {"level", *RECIPES[data.mode].groups}
    with np.errstate(all="ignore"):
        return (
            own,
            feature_matrix(data),
            np.log([values for name, values in own.items() if name not in apart]).sum(axis=0),
        )


def _neighbours(data: Measurements) -> Measurements:
    """A few rows cannot show what a correction goes with, so the model is also asked about conditions around them."""
    random = np.random.default_rng(0)
    rows = random.integers(len(data), size=_NEIGHBOURS)
    columns = take(data.columns, rows)
    for name, spread in _SPREADS.items():
        if name in columns and not (name in ("pressure", "t_sat") and {"pressure", "t_sat"} <= columns.keys()):
            columns[name] = numbers_in(columns, name) * np.exp(random.normal(0, spread, _NEIGHBOURS))
    if "diameter" in columns and columns.keys().isdisjoint(("width", "annulus_outer")):
        # With the mass flux alone, Fr, Re and We would move as one, and could not be told apart.
        columns["diameter"] = numbers_in(columns, "diameter") * np.exp(random.normal(0, 0.7, _NEIGHBOURS))
    for name in (name for name in _QUALITIES if name in columns):
        moved = np.minimum(numbers_in(columns, name) + random.normal(0, 0.15, _NEIGHBOURS), 0.98)
        columns[name] = np.abs(moved) if name == "quality" and data.mode == "saturated" else moved
    return replace(data.take(rows), columns=columns)


def _shap_of_fitted_trees(inputs: Array, correction: Array, asked: Array) -> Array:
    import xgboost

    settings = {"max_depth": 5, "eta": 0.15, "base_score": 0.0, "min_child_weight": 0.05, "lambda": 0.1, "nthread": 1}
    booster = xgboost.train(settings, xgboost.DMatrix(inputs, correction, weight=_centring_weights(correction)), 120)
    return contributions(booster, asked)[:, :-1]


def _centring_weights(correction: Array) -> Array:
    """Weights under which the mean correction is about zero, so that SHAP counts from where the baseline is right."""
    scaled = correction / (correction.std() + 1e-9)
    tilted = np.exp(np.linspace(-2, 2, 201)[:, None] * np.clip(scaled - np.median(scaled), -2, 2))
    weights = tilted[np.argmin(np.abs(tilted @ correction / tilted.sum(axis=1)))]
    return weights / weights.mean()
