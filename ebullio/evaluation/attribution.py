"""A model's whole correction to its baseline, divided among the physical groups.

The residual form is one set of trees, so its factors are their exact SHAP values. The full form is no function of the
groups alone. There the mean correction on each known rig is set apart as its `level`, trees are fitted to describe the
rest, and their SHAP values are taken. What those trees miss is spread in proportion, so the product is still exact.
"""

from dataclasses import replace

import numpy as np

from ebullio.arrays import Array, numbers_in, rows_by_group, take
from ebullio.data.measurements import Measurements
from ebullio.features.builders import as_matrix
from ebullio.features.selection import EXPECTED, FeatureSelection
from ebullio.models.model import Model
from ebullio.models.parts.curve import ResidualCurve
from ebullio.models.parts.trees import contributions
from ebullio.physics.state import Outputs, State
from ebullio.tables.columns.quantities import column_key

_ENOUGH_ROWS, _NEIGHBOURS = 500, 1200
_SPREADS = {"mass_flux": 0.7, "heat_flux": 0.7, "heated_length": 0.7, "pressure": 0.4, "subcooling": 0.5, "t_sat": 0.03}
_QUALITIES = ("quality", "inlet_quality", "outlet_quality")


def model_factors(data: Measurements, model: Model) -> dict[str, Array]:
    """Each row's factors on the model's baseline: one for each group, and the `level`."""
    model = model.for_rows(data.posed_as)
    features = model.curve.features
    found = _corrections(data, model)
    groups = features.groups_of(data)
    if isinstance(model.curve, ResidualCurve):
        shares = {name: data.target.sign * own for name, own in model.curve.trees.shap_values(groups).items()}
        return {name: np.exp(own) for name, own in ({"level": found["whole"] - sum(shares.values())} | shares).items()}

    inputs = known_inputs = as_matrix(groups.values(), len(data))
    if len(data) < _ENOUGH_ROWS:
        around = _neighbours(data, features)
        more = _corrections(around, model)
        answered = np.isfinite(more["whole"])
        found = {name: np.append(own, more[name][answered]) for name, own in found.items()}
        known_inputs = np.vstack([inputs, as_matrix(features.groups_of(around).values(), len(around))[answered]])
    level = _rig_levels(found)
    rest = found["whole"] - level
    values = _shap_of_fitted_trees(known_inputs, rest, inputs)
    sizes = np.abs(values) + 1e-12
    values += (rest[: len(data)] - values.sum(axis=1))[:, None] * sizes / sizes.sum(axis=1, keepdims=True)
    # The names that are no physical group are released keys, and keep a factor of 1.
    factors = {name: np.ones(len(data)) for name in ("shared", "level", EXPECTED, *features.used)}
    return factors | {"level": np.exp(level[: len(data)])} | dict(zip(groups, np.exp(values.T), strict=True))


def _corrections(data: Measurements, model: Model) -> dict[str, Array]:
    """The logarithm of the whole correction and of its local part, and each row's rig and its weight there."""

    def of_state(state: State) -> Outputs:
        state = model.as_seen(state)
        baseline = model.curve.baseline.solve(state)
        parts = model.curve.parts(state, baseline)
        return {
            "whole": data.target.ln_value(state, parts.response) - np.log(baseline),
            "local": data.target.sign * (parts.response - parts.without_local),
            "rig": parts.place.rig.number,
            "weight": parts.place.rig.weight,
        }

    return data.numbers(of_state)


def _rig_levels(found: dict[str, Array]) -> Array:
    level = np.zeros(len(found["rig"]))
    for rows in rows_by_group(found["rig"]):
        if total := found["weight"][rows].sum():
            level[rows] = found["weight"][rows] * found["local"][rows].sum() / total
    return level


def _neighbours(data: Measurements, features: FeatureSelection) -> Measurements:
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
    for own in (own for own in features.own if not own.function and own.name not in _SPREADS):
        if column_key(own.name) in columns:
            columns[column_key(own.name)] = random.uniform(*own.span, _NEIGHBOURS)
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
