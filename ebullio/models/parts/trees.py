"""Gradient-boosted trees, and the checking of their settings.

Both learners end as an XGBoost booster, which is stored as data and gives SHAP values. Settings become plain Python
numbers, which JSON can store; a parameter grid usually holds NumPy's.
"""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import TYPE_CHECKING, cast

import numpy as np

from ebullio.arrays import Array
from ebullio.errors import InputError
from ebullio.features.builders import as_matrix
from ebullio.models.record import TreeRecord

if TYPE_CHECKING:
    from sklearn.ensemble import HistGradientBoostingRegressor
    from xgboost import Booster


def real_number(name: str, value: object, lowest: float, highest: float = math.inf) -> float:
    """The setting as a float, or an error that names it and its range."""
    number = _plain(value)
    if not lowest <= number <= highest:
        raise InputError(f"{name} is a number {_span(lowest, highest)}, not {value!r}")
    return number


def whole_number(name: str, value: object, lowest: int, highest: float = math.inf) -> int:
    """The setting as an int, or an error that names it and its range."""
    number = _plain(value)
    if not (number.is_integer() and lowest <= number <= highest):
        raise InputError(f"{name} is a whole number {_span(lowest, highest)}, not {value!r}")
    return int(value if isinstance(value, int | np.integer) else number)


def seed_from(random_state: object) -> int:
    """The seed that scikit-learn's `random_state` stands for. A generator gives a new seed at each call."""
    if isinstance(random_state, np.random.RandomState):
        return int(random_state.randint(2**31 - 1))
    if isinstance(random_state, np.random.Generator):
        return int(random_state.integers(2**31 - 1))
    return 0 if random_state is None else whole_number("random_state", random_state, 0)


def _plain(value: object) -> float:
    """The value as a float, or NaN if it is not a number."""
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value.item()
    return float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan


def _span(lowest: float, highest: float) -> str:
    return f"from {lowest:g}" if highest == math.inf else f"from {lowest:g} to {highest:.10g}"


LEARNERS = ("xgboost", "histogram")
Tree = dict[str, object]  # as in XGBoost's JSON
_NO_PARENT = 2147483647
_HIGHEST_RATE = 100.0


@dataclass(frozen=True)
class TreeSettings:
    """The learner and the shape of its trees."""

    learner: str = "xgboost"
    n_estimators: int = 400
    max_depth: int | None = 6  # None leaves it to the learner
    learning_rate: float = 0.05
    min_leaf: int = 2
    feature_share: float = 0.5
    seed: int = 0
    # Least squares on all rows, in place of a robust loss on samples of them. The robust loss stalls on large
    # residuals, and a monotonic step that the noise of a sample has caused can never be taken back.
    squared_error: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.learner, str) or self.learner not in LEARNERS:
            raise InputError(f"unknown learner {self.learner!r}: choose {' or '.join(LEARNERS)}")
        # XGBoost takes zeros, and longer seeds.
        fewest, slowest, last_seed = (0, 0.0, 2**63 - 1) if self.learner == "xgboost" else (1, 1e-12, 2**32 - 1)
        plain = {
            "learner": str(self.learner),
            "n_estimators": whole_number("n_estimators", self.n_estimators, fewest),
            "max_depth": None if self.max_depth is None else whole_number("max_depth", self.max_depth, fewest),
            "learning_rate": real_number("learning_rate", self.learning_rate, slowest, _HIGHEST_RATE),
            "seed": whole_number("the seed", self.seed, 0, last_seed),
        }
        for name, value in plain.items():
            object.__setattr__(self, name, value)

    def record(self) -> TreeRecord:
        """The settings that a user or the tuning can choose."""
        return cast(TreeRecord, {name: getattr(self, name) for name in TreeRecord.__annotations__})

    def coarser(self, factor: int) -> "TreeSettings":
        """Fewer rounds at a higher learning rate, which give nearly the same fit in less time."""
        rate = min(factor * self.learning_rate, max(self.learning_rate, 0.5))
        return replace(self, n_estimators=-(-self.n_estimators // factor), learning_rate=rate)


@dataclass(frozen=True, eq=False)
class Trees:
    """Fitted trees with the names of their inputs, and the weight at which they are added to the response."""

    booster: "Booster"
    names: Sequence[str]
    weight: float = 1.0

    @classmethod
    def fitted(
        cls,
        inputs: Mapping[str, Array],
        slopes: Mapping[str, int],
        target: Array,
        row_weights: Array,
        settings: TreeSettings,
    ) -> "Trees":
        """Trees on the inputs that `slopes` names. They never fall in one of slope 1, nor rise in one of slope −1."""
        matrix = as_matrix((inputs[name] for name in slopes), len(target))
        return cls(fit_trees(matrix, target, list(slopes.values()), settings, row_weights), list(slopes))

    def predict(self, inputs: Mapping[str, Array]) -> Array:
        """What the trees add to the response."""
        return self.weight * self.booster.inplace_predict(self._matrix(inputs)).astype(float)

    def shap_values(self, inputs: Mapping[str, Array]) -> dict[str, Array]:
        """The exact SHAP value of each input in each row."""
        values = self.weight * contributions(self.booster, self._matrix(inputs))
        return dict(zip(self.names, values.T, strict=False))  # the last column is the mean prediction

    def _matrix(self, inputs: Mapping[str, Array]) -> Array:
        return as_matrix((inputs[name] for name in self.names), len(inputs[self.names[0]]))


def fit_trees(
    features: Array, target: Array, slopes: Sequence[int], settings: TreeSettings, weights: Array | None = None
) -> "Booster":
    """A booster for a matrix of features. It never falls in a feature of slope 1, nor rises in one of slope −1."""
    grow = _histogram_trees if settings.learner == "histogram" else _xgboost_trees
    return grow(features, target, weights, list(map(int, slopes)), settings)


def _bins(target: Array) -> int:
    return 64 if len(target) < 5000 else 255


def _level(target: Array) -> float:
    return float(np.median(target))


def _xgboost_trees(
    features: Array, target: Array, weights: Array | None, signs: list[int], settings: TreeSettings
) -> "Booster":
    import xgboost

    parameters = {
        # XGBoost does not keep its monotone constraints under the absolute error itself.
        "objective": "reg:squarederror" if settings.squared_error else "reg:pseudohubererror",
        **({} if settings.squared_error else {"huber_slope": 0.1, "max_delta_step": 0.5, "subsample": 0.8}),
        "max_depth": settings.max_depth,
        "eta": settings.learning_rate,
        "min_child_weight": settings.min_leaf / 4,
        "colsample_bynode": settings.feature_share,
        "max_bin": _bins(target),
        "monotone_constraints": tuple(signs),
        "base_score": _level(target),
        "seed": settings.seed,
        "nthread": 1,  # folds run side by side, and one thread gives the same trees on every machine
    }
    matrix = xgboost.DMatrix(features, target, weight=weights, nthread=1)
    booster = xgboost.Booster(parameters, [matrix])
    for number in range(settings.n_estimators):  # on a small table, `xgboost.train` takes a fifth longer
        booster.update(matrix, number)
    return from_bytes(booster.save_raw("ubj"))  # as a stored one would be, free to use every core


def from_bytes(content: bytes | bytearray) -> "Booster":
    """The booster that these stored bytes hold."""
    import xgboost

    return xgboost.Booster(model_file=bytearray(content))


def contributions(booster: "Booster", features: Array) -> Array:
    """SHAP values of each feature, and last the mean prediction."""
    import xgboost

    return booster.predict(xgboost.DMatrix(features), pred_contribs=True).astype(float)


def _histogram_trees(
    features: Array, target: Array, weights: Array | None, signs: list[int], settings: TreeSettings
) -> "Booster":
    from sklearn.ensemble import HistGradientBoostingRegressor
    from threadpoolctl import threadpool_limits

    learner = HistGradientBoostingRegressor(
        max_iter=settings.n_estimators,
        max_depth=settings.max_depth,
        learning_rate=settings.learning_rate,
        min_samples_leaf=settings.min_leaf,
        max_features=settings.feature_share,
        l2_regularization=1.0,
        max_bins=_bins(target),
        monotonic_cst=signs,
        early_stopping=False,
        random_state=settings.seed,
    )
    with threadpool_limits(1, "openmp"):
        learner.fit(features, target, sample_weight=weights)
    return converted(learner, _level(target))


def converted(learner: "HistGradientBoostingRegressor", level: float) -> "Booster":
    """scikit-learn's trees in XGBoost's format, since its own can only be pickled."""
    stages = [stage[0].nodes.copy() for stage in learner._predictors]
    stages[0]["value"] += learner._baseline_prediction.item() - level
    return _as_booster([_tree(nodes, learner.n_features_in_) for nodes in stages], level, learner.n_features_in_)


def _as_booster(trees: list[Tree], level: float, width: int) -> "Booster":
    import xgboost

    empty = xgboost.train({"base_score": level, "nthread": 1}, xgboost.DMatrix(np.zeros((2, width)), [0, 0]), 1)
    document = json.loads(empty.save_raw("json"))
    forest = document["learner"]["gradient_booster"]["model"]
    forest["trees"] = [forest["trees"][0] | tree | {"id": index} for index, tree in enumerate(trees)]
    forest |= {"tree_info": [0] * len(trees), "iteration_indptr": list(range(len(trees) + 1))}
    forest["gbtree_model_param"]["num_trees"] = str(len(trees))
    return from_bytes(json.dumps(document).encode())


def _tree(nodes: Array, width: int) -> Tree:
    # XGBoost needs each right child straight after its left one, as in breadth-first order.
    order, parents, lefts = [0], [_NO_PARENT], []
    for position, node in enumerate(order):
        lefts.append(-1 if nodes["is_leaf"][node] else len(order))
        if not nodes["is_leaf"][node]:
            order += [int(nodes["left"][node]), int(nodes["right"][node])]
            parents += [position, position]
    nodes = nodes[order]
    # scikit-learn goes left on x ≤ t, XGBoost on x < t.
    rounded = nodes["num_threshold"].astype(np.float32)
    thresholds = np.where(rounded > nodes["num_threshold"], rounded, np.nextafter(rounded, np.float32(np.inf)))
    return {
        "left_children": lefts,
        "right_children": [left + (left > 0) for left in lefts],
        "parents": parents,
        "split_indices": nodes["feature_idx"].tolist(),
        "split_conditions": np.where(nodes["is_leaf"], nodes["value"], thresholds).tolist(),
        "split_type": [0] * len(nodes),
        "default_left": nodes["missing_go_to_left"].tolist(),
        "base_weights": nodes["value"].tolist(),
        "loss_changes": np.maximum(nodes["gain"], 0).tolist(),
        "sum_hessian": nodes["count"].astype(float).tolist(),
        "tree_param": {
            "num_deleted": "0",
            "num_feature": str(width),
            "num_nodes": str(len(nodes)),
            "size_leaf_vector": "1",
        },
    }
