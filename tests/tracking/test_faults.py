"""With real processes, and real servers on loopback."""

import json
import urllib.request
from pathlib import Path

import pytest

import ebullio
from tests.samples import COMMAND, FLOW, options, small
from tests.tracking.processes import exit_code, started
from tests.tracking.servers import free_port, serving

TRAIN = ["train", "runs.csv", "--name", "tubes", "--trees", "10", "--json"]


@pytest.fixture(autouse=True)
def _runs():
    small("subcooled").query("rig == 'simulated_1'").to_csv("runs.csv", index=False)


@pytest.mark.outside
def test_four_trainings_at_once_on_a_new_store_and_then_its_pages():
    outputs = [Path(f"{number}.json") for number in range(4)]
    processes = [started(TRAIN, output) for output in outputs]
    assert [exit_code(process) for process in processes] == [0] * 4
    assert sorted(json.loads(output.read_text())["version"] for output in outputs) == [1, 2, 3, 4]
    port = free_port()
    with serving([*COMMAND, "models", "ui", "--port", str(port)], port) as address:
        versions = json.load(urllib.request.urlopen(f"{address}/api/2.0/mlflow/model-versions/search", timeout=60))
    assert len(versions["model_versions"]) == 4


def test_a_killed_training_leaves_the_store_whole(cli, undrawn):
    def killed_at(point, *arguments):
        assert exit_code(started([*TRAIN, *arguments], "killed.json", point)) == -9

    killed_at("pathlib.Path.replace")  # while the store is being made
    assert cli(" ".join(TRAIN)).json["version"] == 1
    assert cli("models promote tubes champion").code == 0
    before = ebullio.load_model("tubes@champion").predict(small("subcooled"))
    killed_at("mlflow.MlflowClient.log_artifacts")
    killed_at("mlflow.MlflowClient.create_model_version", "--name", "other")

    assert [
        (entry["name"], entry["version"], entry["aliases"]) for entry in cli("models list --json").json["models"]
    ] == [("tubes", 1, ["champion"])]
    assert cli("models show other").refuses("no model 'other'")
    assert list(ebullio.load_model("tubes").predict(small("subcooled"))) == list(before)
    assert cli(" ".join(TRAIN)).json["version"] == 2


def test_an_unreachable_server_fails_before_any_training(cli):
    address = f"http://127.0.0.1:{free_port()}"
    run = cli(f"{' '.join(TRAIN)} --store {address}")
    assert run.refuses("cannot be reached")
    assert "training" not in run.err
    assert cli(f"predict {options(FLOW)} --model tubes --store {address}").refuses("cannot be reached")
