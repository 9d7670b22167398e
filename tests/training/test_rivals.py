import shutil

import mlflow
import numpy as np
import pytest
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.compose import make_column_transformer
from sklearn.dummy import DummyRegressor
from sklearn.ensemble import RandomForestRegressor
from sklearn.linear_model import LinearRegression, LogisticRegression, Ridge
from sklearn.neighbors import KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

import ebullio
from ebullio.data.measurements import measurements
from ebullio.evaluation.rivals import named_rivals, rival_predictions
from ebullio.features.selection import FeatureSelection
from ebullio.reporting import training_text
from ebullio.tables.reading import from_frame
from tests.samples import small, without_drawing

EXACT = "power law <b>"


@pytest.fixture(scope="module")
def trained(tmp_path_factory, ready_made_store):
    """On h = 1e6·Bo^0.7 exactly, which the second rival can represent."""
    store = shutil.copytree(ready_made_store, tmp_path_factory.mktemp("rivals") / "store")
    table = small().assign(htc=1e6 * ebullio.build_features(small()).bo ** 0.7)
    logarithm = make_column_transformer((FunctionTransformer(lambda x: np.log(x)), ["bo"]))
    rivals = {"mean": DummyRegressor(), EXACT: make_pipeline(logarithm, LinearRegression())}
    with without_drawing():
        return ebullio.train(table, "tubes", trees=3, rivals=rivals, store=store), rivals, store


@pytest.mark.parametrize("split", ["random_rows", "unseen_curves", "unseen_rigs"])
def test_a_rival_is_fitted_to_the_logarithm_on_the_models_folds(trained, split):
    found = trained[0].held_out
    folds = found[f"{split}_fold"]
    geometric_means = [np.exp(np.log(found.htc[folds != fold]).mean()) for fold in folds]
    np.testing.assert_allclose(found[f"{split}_mean"], geometric_means)
    np.testing.assert_allclose(found[f"{split}_{EXACT}"], found.htc)


def test_its_scores_reach_the_record_the_texts_and_mlflow(trained, cli):
    result, _, store = trained
    about = result.as_json()
    assert about["validation"]["curves"][EXACT]["mae"] == pytest.approx(0, abs=1e-6)
    assert about["rivals"]["mean"] == "DummyRegressor()"
    verdict = training_text.training_verdict(about)[0]
    assert f"rival {EXACT} (0.0 %)" in verdict.partition("does not beat")[2]
    assert "rival power law &lt;b&gt;" in result.report.html()
    assert cli(f"models show tubes --store {store}").out.count("rival mean ") >= 3
    logged = mlflow.MlflowClient(f"sqlite:///{store}/mlflow.db").get_run(about["run_id"]).data
    assert logged.metrics["rigs.power_law_b.mae"] == pytest.approx(0, abs=1e-6)
    assert logged.params["rival_mean"] == "DummyRegressor()"


def test_the_columns_of_the_three_splits_have_distinct_headings(trained):
    headers = training_text.splits(trained[0].as_json()).headers
    assert len(set(headers)) == len(headers)


def test_the_users_estimators_are_neither_fitted_nor_stored(trained):
    _, rivals, store = trained
    assert not hasattr(rivals["mean"], "constant_")
    assert not [path for path in store.rglob("*") if path.suffix in (".pkl", ".pickle", ".joblib")]


def test_rivals_without_names_are_named_after_their_class():
    pipeline = make_pipeline(StandardScaler(), Ridge())
    assert list(named_rivals([Ridge(), pipeline, DummyRegressor()])) == ["Ridge", "Ridge_2", "DummyRegressor"]
    assert list(named_rivals(pipeline)) == ["Ridge"]
    assert list(named_rivals(RandomForestRegressor())) == ["RandomForestRegressor"]


class Answering(RegressorMixin, BaseEstimator):
    def __init__(self, answer=None):
        self.answer = answer

    def fit(self, X, y):
        return self

    def predict(self, X):
        return self.answer(X)


def predictions(table, estimator):
    return rival_predictions(
        measurements(from_frame(table)), named_rivals({"own": estimator}), FeatureSelection("saturated"), seed=0
    )["rows"]["own"]


def test_a_rival_gets_named_finite_groups_and_no_constant_one():
    table = small().reset_index(drop=True)
    table.loc[0, "quality"] = 0.0
    frames = []
    predictions(table, Answering(lambda X: frames.append(X) or np.zeros(len(X))))
    assert {"bo", "xtt", "re_lo"} <= set(frames[0].columns)
    assert "glide" not in frames[0].columns
    assert max(frame.xtt.max() for frame in frames) == ebullio.build_features(table[1:]).xtt.max()


def test_a_wild_prediction_still_counts_and_a_random_rival_repeats():
    assert np.isfinite(predictions(small(), Answering(lambda X: np.full(len(X), 1e4)))).all()
    forest = RandomForestRegressor(n_estimators=2)
    np.testing.assert_array_equal(predictions(small(), forest), predictions(small(), forest))


@pytest.mark.parametrize(
    ("rivals", "cause"),
    [
        (Ridge, r"give an instance, as in Ridge\(\)"),
        ("ridge", "must be a scikit-learn regressor"),
        ([StandardScaler()], "must be a scikit-learn regressor"),
        (make_pipeline(StandardScaler(), LogisticRegression()), "predicts classes"),
        ({"Model": Ridge()}, "cannot name a rival"),
        ({"residual": Ridge()}, "cannot name a rival"),
        ({1: Ridge()}, "a rival's name is one line"),
        (KNeighborsRegressor(n_neighbors=40), "failed in a fold of unseen rigs with 36 training rows"),
        (Answering(lambda X: np.full(len(X), np.nan)), "it predicted NaN"),
        (Answering(lambda X: np.zeros(1)), "it returned 1 values"),
    ],
)
def test_a_bad_rival_is_refused_before_the_model_is_trained(rivals, cause, empty_store):
    with pytest.raises(ebullio.InputError, match=cause):
        ebullio.train(small(), "tubes", rivals=rivals, progress=lambda *_: pytest.fail("training began"))
