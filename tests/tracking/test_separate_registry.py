"""MLFLOW_REGISTRY_URI, beside a store that is or is not named."""

import shutil
import warnings
from pathlib import Path

import mlflow
import pandas as pd
import pytest

import ebullio
from ebullio.errors import StorageWarning
from ebullio.tracking.location import Location
from tests.samples import FLOW, options, small


def fit(name, **where):
    return ebullio.fit(small(), "liu_winterton", name=name, constants=["c_e"], **where)


def registered_in(uri):
    return [model.name for model in mlflow.MlflowClient(uri, uri).search_registered_models()]


@pytest.fixture(scope="module")
def original(tmp_path_factory, ready_made_store):
    folder = shutil.copytree(ready_made_store, tmp_path_factory.mktemp("original") / "store")
    fit("earlier", store=folder)
    return folder


@pytest.fixture
def uris(original, tmp_path, monkeypatch):
    """Both databases are in one folder, and so share a lock."""
    shutil.copytree(original, "runs")
    store, registry = (f"sqlite:///{tmp_path}/runs/{name}.db" for name in ("mlflow", "registry"))
    monkeypatch.setenv("MLFLOW_TRACKING_URI", store)
    monkeypatch.setenv("MLFLOW_REGISTRY_URI", registry)
    return store, registry


def test_models_are_registered_and_found_where_mlflow_looks(uris, cli, monkeypatch):
    assert cli("models list --json").json == {"models": []}
    fit("tubes")
    assert [registered_in(uri) for uri in uris] == [["earlier"], ["tubes"]]
    assert cli("models promote tubes/1 champion").code == 0
    assert [model["name"] for model in cli("models list --json").json["models"]] == ["tubes"]
    expected = mlflow.pyfunc.load_model("models:/tubes@champion").predict(pd.DataFrame([FLOW])).htc_predicted[0]
    assert ebullio.htc("tubes", **FLOW) == pytest.approx(expected)
    assert cli("models show absent").refuses("registry.db (MLFLOW_REGISTRY_URI)")

    monkeypatch.delenv("MLFLOW_TRACKING_URI")
    assert ebullio.htc("tubes@champion", **FLOW) == pytest.approx(expected)
    assert not Path("ebullio-store").exists()


def test_a_model_in_the_store_s_own_registry_still_opens(uris, cli):
    found = cli(f"predict {options(FLOW)} --method earlier")
    assert found.code == 0
    assert found.err.count("earlier is not in the registry") == 1
    assert not Path("runs/registry.db").exists()


def test_a_store_that_is_named_keeps_its_own_registry_and_says_so(uris):
    with pytest.warns(StorageWarning, match="MLFLOW_REGISTRY_URI is not used"):
        fit("tubes", store="runs")
    assert registered_in(uris[0]) == ["earlier", "tubes"]
    assert not Path("runs/registry.db").exists()


def test_the_store_under_another_spelling_is_no_separate_registry(monkeypatch):
    monkeypatch.setenv("MLFLOW_REGISTRY_URI", "sqlite:///ebullio-store/mlflow.db")
    with warnings.catch_warnings(action="error"):
        assert Location.of(None) == Location.of("ebullio-store")


def test_a_bad_address_is_refused_by_the_variable_s_name(cli, monkeypatch):
    monkeypatch.setenv("MLFLOW_REGISTRY_URI", "localhost:5000")
    assert cli("models list").refuses("MLFLOW_REGISTRY_URI", "has no scheme")
