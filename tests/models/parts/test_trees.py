import numpy as np
import pytest
import shap
from sklearn.ensemble import HistGradientBoostingRegressor

from ebullio.models.folds import group_folds
from ebullio.models.parts.trees import LEARNERS, TreeSettings, contributions, converted, fit_trees

FEATURES = np.random.default_rng(0).uniform(0, 1, (400, 3)).astype(np.float32)
TARGET = np.sin(6 * FEATURES[:, 0]) + FEATURES[:, 1] * FEATURES[:, 2]


def test_scikit_learns_trees_predict_the_same_once_converted():
    learner = HistGradientBoostingRegressor(max_iter=30).fit(FEATURES, TARGET)
    np.testing.assert_allclose(converted(learner, 0.4).inplace_predict(FEATURES), learner.predict(FEATURES), atol=1e-5)


@pytest.mark.parametrize("learner", LEARNERS)
@pytest.mark.parametrize("squared_error", [False, True])
def test_trees_fit_keep_their_constraint_and_give_shap_values(learner, squared_error):
    settings = TreeSettings(learner, n_estimators=60, learning_rate=0.2, squared_error=squared_error)
    free, held = (fit_trees(FEATURES, TARGET, [rising, False, False], settings) for rising in (False, True))
    assert np.abs(free.inplace_predict(FEATURES) - TARGET).mean() < 0.05
    line = np.column_stack([np.linspace(0, 1, 100), np.full((100, 2), 0.5)])
    assert np.diff(held.inplace_predict(line)).min() >= 0 > np.diff(free.inplace_predict(line)).min()
    np.testing.assert_allclose(
        contributions(free, FEATURES)[:, :-1], shap.TreeExplainer(free).shap_values(FEATURES), atol=1e-5
    )


def test_folds_hold_out_every_group_once_and_whole():
    groups = np.random.default_rng(0).integers(0, 23, 200)
    folds = list(group_folds(groups, 5, seed=0, within=groups % 2))
    assert sorted(np.concatenate([test for _, test in folds])) == list(range(200))
    assert not any(set(groups[train]) & set(groups[test]) for train, test in folds)
