"""What MLflow's pages show of a run."""

import json
import time
from pathlib import Path

import mlflow
import pytest

import ebullio
from ebullio.tracking.pages import runs_page
from tests.samples import small


@pytest.fixture
def client(empty_store):
    return mlflow.MlflowClient(f"sqlite:///{empty_store}/mlflow.db")


def test_a_training_has_its_version_times_data_and_headline(client, undrawn):
    small().to_csv("lab_[1].csv", index=False)
    steps = []
    before = time.time()
    result = ebullio.train("lab_[1].csv", "tubes", trees=2, tune=1, progress=lambda *_: steps.append(time.time()))
    about = result.as_json()
    run = client.get_run(about["run_id"])
    [trial] = client.search_runs([run.info.experiment_id], f"tags.mlflow.parentRunId = '{about['run_id']}'")
    assert (run.info.run_name, trial.info.run_name) == ("tubes/1", "tubes/1 trial 0")
    assert before - 0.001 <= run.info.start_time / 1000 < steps[0] < steps[-1] < run.info.end_time / 1000
    assert run.info.start_time < trial.info.start_time < trial.info.end_time <= 1000 * steps[-1]

    [dataset] = (found.dataset for found in run.inputs.dataset_inputs)
    assert (dataset.name, json.loads(dataset.profile)["num_rows"]) == ("lab_[1].csv", 72)
    assert about["data_sha256"].startswith(dataset.digest)
    assert mlflow.data.get_source(dataset).uri == str(Path("lab_[1].csv").absolute())

    headline = sorted(run.data.metrics)[:9]
    assert [key for key in sorted(run.data.metrics) if key.startswith("accuracy/")] == headline
    errors = 100 * (result.held_out.unseen_rigs / result.held_out.htc - 1).abs()
    by_rig = errors.groupby(result.held_out.rig).mean().mean()
    assert run.data.metrics["accuracy/rigs_mae"] == pytest.approx(by_rig, abs=0.006)
    description = run.data.tags["mlflow.note.content"]
    assert description.startswith(r"A model trained on lab\_\[1\].csv")
    assert "SIMULATED" in description
    assert f"expect {by_rig:.1f} % error" in description
    released = {"learner", "n_estimators", "seed", "tuning_trials", "max_factor", "baseline", "data_sha256"}
    assert run.data.params.keys() >= released


def test_fits_of_a_frame_are_told_apart_and_have_a_page(client):
    assert runs_page(client) == ""
    fits = [ebullio.fit(small(), "liu_winterton", name="own", constants=["c_e"]).as_json() for _ in range(2)]
    runs = [client.get_run(fit["run_id"]) for fit in fits]
    assert [run.info.run_name for run in runs] == ["own/1", "own/2"]
    [dataset] = (found.dataset for found in runs[0].inputs.dataset_inputs)
    assert (dataset.name, mlflow.data.get_source(dataset).to_dict()) == ("the table", {"tags": {}})
    metrics = runs[0].data.metrics
    assert metrics["accuracy/curves_mae"] == pytest.approx(metrics["curves.after.mae"], abs=0.006)
    assert runs[0].data.tags["mlflow.note.content"].startswith(r"Constants of liu\_winterton fitted on the table")
    assert runs_page(client).startswith(f"/#/experiments/{runs[0].info.experiment_id}/runs?")
