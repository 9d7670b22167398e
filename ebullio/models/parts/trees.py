"""Gradient-boosted trees, and the checking of their settings.

Both learners end as an XGBoost booster, which is stored as data and gives SHAP values. Settings become plain Python
numbers, which JSON can store; a parameter grid usually holds NumPy's.
"""

import json
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from numbers import Real
from typing import TYPE_CHECKING, cast

import numpy as np

from ebullio.arrays import Array
from ebullio.errors import InputError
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
    """A seed for scikit-learn's `random_state`. A generator is drawn from, and so moves on."""
    if isinstance(random_state, np.random.RandomState):
        return int(random_state.randint(2**31 - 1))
    if isinstance(random_state, np.random.Generator):
        return int(random_state.integers(2**31 - 1))
    return 0 if random_state is None else whole_number("random_state", random_state, 0)


def _plain(value: object) -> float:
    """NaN for what is no number."""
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
        return cast(TreeRecord, asdict(self))


def fit_trees(
    features: Array,
    target: Array,
    rising: Sequence[int],
    settings: TreeSettings,
    apart: Sequence[int] = (),
    weights: Array | None = None,
) -> "Booster":
    """Trees that never fall in a feature marked 1 as `rising`, and never rise in one marked −1.

    With features `apart`, the result is the mean of free trees and of trees that never mix those with the rest.
    """
    grow = _histogram_trees if settings.learner == "histogram" else _xgboost_trees
    signs, everything = list(map(int, rising)), list(range(features.shape[1]))
    free = grow(features, target, weights, signs, [everything], settings)
    if not apart:
        return free
    groups = [list(apart), [index for index in everything if index not in apart]]
    forests = [_trees_of(booster) for booster in (free, grow(features, target, weights, signs, groups, settings))]
    return _as_booster([_halved(tree) for forest in forests for tree in forest], _level(target), len(everything))


def _bins(target: Array) -> int:
    return 128 if len(target) < 5000 else 255


def _level(target: Array) -> float:
    return float(np.median(target))


def _xgboost_trees(
    features: Array,
    target: Array,
    weights: Array | None,
    signs: list[int],
    groups: list[list[int]],
    settings: TreeSettings,
) -> "Booster":
    import xgboost

    parameters = {
        # Like the absolute error that models are judged by, but XGBoost keeps its constraints under this one.
        "objective": "reg:pseudohubererror",
        "huber_slope": 0.1,
        "max_delta_step": 0.5,
        "max_depth": settings.max_depth,
        "eta": settings.learning_rate,
        "min_child_weight": settings.min_leaf / 4,
        "colsample_bynode": settings.feature_share,
        "subsample": 0.8,
        "max_bin": _bins(target),
        "monotone_constraints": tuple(signs),
        "base_score": _level(target),
        "seed": settings.seed,
        "nthread": 1,  # folds run side by side, and one thread gives the same trees on every machine
    } | ({"interaction_constraints": str(groups)} if len(groups) > 1 else {})
    booster = xgboost.train(
        parameters, xgboost.DMatrix(features, target, weight=weights, nthread=1), settings.n_estimators
    )
    return from_bytes(booster.save_raw("ubj"))  # as a stored one would be, free to use every core


def _trees_of(booster: "Booster") -> list[Tree]:
    return json.loads(booster.save_raw("json"))["learner"]["gradient_booster"]["model"]["trees"]


def from_bytes(content: bytes | bytearray) -> "Booster":
    """The booster that these stored bytes hold."""
    import xgboost

    return xgboost.Booster(model_file=bytearray(content))


def contributions(booster: "Booster", features: Array) -> Array:
    """SHAP values of each feature, and last the mean prediction."""
    import xgboost

    return booster.predict(xgboost.DMatrix(features), pred_contribs=True).astype(float)


def _histogram_trees(
    features: Array,
    target: Array,
    weights: Array | None,
    signs: list[int],
    groups: list[list[int]],
    settings: TreeSettings,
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
        interaction_cst=groups if len(groups) > 1 else None,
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


def _halved(tree: Tree) -> Tree:
    leaves = np.array(tree["left_children"]) < 0  # a leaf keeps its value where a branch keeps its threshold
    return tree | {"split_conditions": (np.where(leaves, 0.5, 1.0) * np.array(tree["split_conditions"])).tolist()}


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
