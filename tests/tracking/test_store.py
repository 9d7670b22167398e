import json
import pickle
import shutil
from pathlib import Path

import mlflow
import numpy as np
import pandas as pd
import pytest
from mlflow.pyfunc import scoring_server

import ebullio
from ebullio.tracking.pyfunc import make_portable
from tests.samples import FLOW, PROPERTY_TABLE, example, options, small, without_drawing


@pytest.fixture(scope="module")
def original(tmp_path_factory, ready_made_store):
    folder = shutil.copytree(ready_made_store, tmp_path_factory.mktemp("original") / "store")
    with without_drawing():
        ebullio.train(small(), "tubes", store=folder, trees=10)
        ebullio.train(small(), "tubes", store=folder, baseline="shah_2022", learner="histogram", seed=1, trees=10)
    return folder


@pytest.fixture
def store(original):
    """A copy in the default place, which also shows that a store can be moved."""
    return shutil.copytree(original, Path("ebullio-store").resolve())


def client(folder):
    return mlflow.MlflowClient(f"sqlite:///{folder}/mlflow.db")


def test_a_run_logs_what_it_did(original):
    runs = client(original)
    run = runs.get_run(runs.get_model_version("tubes", "1").run_id)
    assert (run.info.status, run.data.params["baseline"], len(run.data.params["data_sha256"])) == (
        "FINISHED",
        "liu_winterton",
        64,
    )
    assert (run.data.tags["simulated"], run.data.tags["version.mlflow"]) == ("true", mlflow.__version__)
    assert run.data.metrics.keys() >= {
        "rows.model.mae",
        "curves.baseline.mae",
        "rigs.control.mae",
        "correlation.chen.mae",
    }
    assert run.data.metrics["sweep_check.falls"] == 0
    assert "plots/parity.png" in [item.path for item in runs.list_artifacts(run.info.run_id, "plots")]
    assert not [path for path in original.rglob("*") if path.suffix in (".pkl", ".pickle")]


def test_plain_mlflow_loads_the_model_and_it_takes_a_raw_table(original, monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"sqlite:///{original}/mlflow.db")
    raw = pd.DataFrame([{"Fluid": "EtOH", "Tsat (°C)": 60, "G": 200, "q [kW/m2]": 50, "x": 0.3, "D [mm]": 5}])
    found = mlflow.pyfunc.load_model("models:/tubes/1").predict(raw)
    assert found.htc_predicted[0] == ebullio.load_model("models:/tubes/1").predict(raw)[0]
    assert found.htc_low[0] < found.htc_predicted[0]


def logged_model(store):
    return store / "artifacts" / client(store).get_model_version("tubes", "1").run_id / "artifacts" / "model"


def test_a_served_reply_is_valid_json_when_a_row_is_refused(original):
    model = mlflow.pyfunc.load_model(logged_model(original))
    rows = [FLOW | {"note": "a"}, FLOW | {"quality": 7.0, "note": None}]
    reply = scoring_server.invocations(json.dumps({"dataframe_records": rows}), "application/json", model, None)
    sound, refused = json.loads(reply.response, parse_constant=pytest.fail)["predictions"]
    assert sound["htc_predicted"] > 0
    assert refused["htc_predicted"] is None
    assert "quality" in refused["error"]
    in_python = pickle.loads(pickle.dumps(model.predict(pd.DataFrame(rows))))
    assert np.isnan(in_python.htc_predicted[1])


def test_a_model_logged_on_windows_loads_elsewhere(store):
    folder = logged_model(store)
    logged = mlflow.models.Model.load(folder)
    flavor = logged.flavors["python_function"]
    assert flavor["model_code_path"] == "boiling_model.py"
    flavor["model_code_path"] = r"C:\Users\A B\Temp\boiling_model.py"
    flavor["artifacts"]["stored"]["path"] = r"artifacts\stored"
    logged.save(folder / "MLmodel")
    make_portable(folder)
    assert mlflow.pyfunc.load_model(folder).predict(pd.DataFrame([FLOW])).htc_predicted[0] > 0


def test_an_export_fills_an_empty_folder_without_replacing_it(store, cli):
    folder = Path("my models")
    folder.mkdir()
    identity = folder.stat().st_ino
    assert cli("models export tubes 'my models'").code == 0
    assert folder.stat().st_ino == identity
    assert not list(folder.glob(".*"))
    assert ebullio.load_model("my models", store="localhost:5000").baseline == "shah_2022"


@pytest.mark.parametrize("names", [("冷媒甲", "冷媒乙"), ("x" * 90 + "1", "x" * 90 + "2")])
def test_each_fluid_gets_a_parameter_of_its_own(names, empty_store):
    tables = []
    for name in names:
        Path("own.csv").write_text(PROPERTY_TABLE.replace("FC-72", name), encoding="utf-8")
        ebullio.load_properties("own.csv")
        tables.append(example("pool").head(30).drop(columns="mole_fraction").assign(fluid=name, pressure=1e5))
    tables[1]["htc"] *= 2
    found = ebullio.fit(pd.concat(tables), "rohsenow").as_json()
    logged = client(empty_store).get_run(found["run_id"]).data.params
    assert sorted(float(value) for key, value in logged.items() if key.startswith("c_sf")) == sorted(
        found["constants"][f"c_sf[{name}]"]["fitted"] for name in names
    )


def test_every_form_of_reference(store, cli):
    assert cli("models promote tubes/1 champion").code == cli("models export tubes@champion exported").code == 0
    references = ("tubes", "tubes/2", "tubes/1", "tubes@champion", "models:/tubes@champion", "exported")
    assert [ebullio.load_model(text).baseline for text in references] == ["shah_2022"] * 2 + ["liu_winterton"] * 4
    assert cli("models promote tubes champion --json").json["version"] == 2
    assert [(entry["version"], entry["aliases"]) for entry in cli("models list --json").json["models"]] == [
        (1, []),
        (2, ["champion"]),
    ]


def test_list_show_and_compare(store, cli):
    assert all("SIMULATED" in cli(f"models {command}").out for command in ("list", "show tubes"))
    assert cli("models show tubes/1 --json").json["validation"].keys() == {"rows", "curves", "rigs"}
    assert "come from the same data" in cli("models compare tubes/1 tubes/2").out
    assert "do not compare" in cli("models compare tubes builtin").out


def test_tuning_is_logged_as_nested_runs_and_a_moved_store_keeps_its_own_files(store, cli, undrawn):
    small().query("rig == 'simulated_1'").to_csv("runs.csv", index=False)
    found = cli("train runs.csv --name tubes --trees 10 --tune 2 --json").json
    assert (found["name"], found["version"], found["rows"]) == ("tubes", 3, 36)
    runs = client(store)
    children = runs.search_runs(
        [runs.get_run(found["run_id"]).info.experiment_id], f"tags.mlflow.parentRunId = '{found['run_id']}'"
    )
    assert [set(child.data.metrics) for child in children] == [{"inner_curves_mae"}] * 2
    assert (store / "artifacts" / found["run_id"]).is_dir()


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("models show tubs", "Did you mean tubes"),
        ("models show tubes/9", "It has tubes/1, tubes/2"),
        ("models show tubes@champion", "no model 'tubes@champion'"),
        ("models show \"x' OR name LIKE '%\"", "there is no model"),
        ("models promote tubes latest", "reserves"),
        ("models promote tubes 'a b'", "cannot be an alias"),
        ("models export tubes ebullio-store", "already exists"),
        (f"predict {options(FLOW)} --method tubes", "give it with --model"),
    ],
)
def test_a_wrong_reference_names_its_cause(store, cli, command, cause):
    assert cli(command).refuses(cause)


@pytest.mark.parametrize("name", ["../outside", "/tmp/x", "a'--", "a@b", "..", "builtin"])
def test_a_name_cannot_reach_outside_the_store_or_into_a_query(cli, name):
    small().to_csv("runs.csv", index=False)
    assert cli(f'train runs.csv --name "{name}"').refuses("name")
    assert [path.name for path in Path().iterdir()] == ["runs.csv"]


def test_looking_into_a_mistyped_store_creates_nothing(cli):
    assert cli("models show tubes --store sqlite:///typo.db").refuses("no store")
    assert cli("models list --store typo").refuses("no store")
    assert not list(Path().iterdir())


def test_a_damaged_or_newer_store_gives_a_clear_message(store, cli):
    (store / "ebullio.json").write_text(json.dumps({"format_version": 2}))
    assert cli("models list").refuses("newer format")
    (store / "mlflow.db").write_text("junk" * 100)
    assert cli("models list").refuses("damaged")
