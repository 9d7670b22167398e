import json
import shutil
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import ebullio
from ebullio.features.builders import RECIPES
from ebullio.models.storage import files as storage
from tests.samples import FLOW, example, options

SAVED = Path(__file__).parent / "saved"
RESULTS = [f"{name}_{end}" for name in ("htc", "chf") for end in ("predicted", "low", "high")]


@pytest.fixture
def folder(surrogates):
    surrogates().save("model")
    return Path("model")


@pytest.mark.parametrize("saved", sorted(SAVED.glob("*/*/")), ids=lambda path: f"{path.parent.name}-{path.name}")
def test_what_a_release_saved_still_opens_and_predicts_the_same(saved):
    expected = pd.read_csv(saved / "predictions.csv")
    results = [name for name in RESULTS if name in expected]
    found = ebullio.predict(expected.drop(columns=results), model=saved)
    pd.testing.assert_frame_equal(found[results], expected[results], rtol=1e-4)


@pytest.mark.parametrize("saved", [SAVED / "format_2" / "pool", SAVED / "format_3" / "general_trees"], ids=str)
def test_an_older_model_is_saved_again_explained_and_built_on(saved):
    rows = pd.read_csv(saved / "predictions.csv")
    expected = rows.pop("htc_predicted")
    rows = rows.drop(columns=["htc_low", "htc_high"])
    ebullio.load_model(saved).save("again")
    assert ebullio.explain(rows, "again").predicted == pytest.approx(expected, rel=1e-4)
    ebullio.Surrogate(start=saved, n_estimators=3).fit(rows.assign(rig="mine"), 1.3 * expected).save("child")
    elsewhere = rows.assign(rig="theirs")
    assert ebullio.load_model("child").predict(elsewhere) == pytest.approx(ebullio.load_model(saved).predict(elsewhere))


def test_a_model_of_the_third_format_still_plans_from_its_measurements():
    candidates = example().query("rig == 'simulated_1'").drop(columns="htc")
    known, new = (ebullio.plan(candidates, 1, model).attrs for model in (SAVED / "format_3" / "saturated", None))
    assert known["width_before"] < 0.3 * new["width_before"]


def test_features_are_selected_by_name(folder, surrogates, monkeypatch):
    expected = surrogates().predict(example())
    recipe = RECIPES["saturated"]
    monkeypatch.setitem(RECIPES, "saturated", replace(recipe, features=dict(reversed(recipe.features.items()))))
    assert list(ebullio.load_model(folder).predict(example())) == list(expected)
    test_what_a_release_saved_still_opens_and_predicts_the_same(SAVED / "format_3" / "saturated")


def test_a_model_of_the_first_format_is_saved_again_with_its_own_rules():
    old = ebullio.load_model(SAVED / "format_1" / "saturated")
    old.save("again")
    strange = FLOW | {"fluid": "water"}
    assert ebullio.load_model("again").predict(strange)[0] == pytest.approx(ebullio.htc("liu_winterton", **strange))
    assert list(ebullio.load_model("again").predict(example())) == list(old.predict(example()))
    found = ebullio.predict(FLOW | {"heat_flux": None, "wall_superheat": 5}, model=old)
    assert "too narrow for a given superheat" in found["flags"][0]


def test_a_model_of_the_second_format_keeps_its_own_grid_of_burnout():
    fast = {"fluid": "water", "pressure": 1e6, "mass_flux": 15_000, "diameter": 0.006, "orientation": "V"}
    fast |= {"quality": [0.01, 0.05], "heat_flux": [6e6, 5e6]}
    released = [11715.318, 190257.17]  # by the release that wrote it
    old = ebullio.load_model(SAVED / "format_2" / "steam")
    old.save("again")
    for model in (old, ebullio.load_model("again")):
        assert list(model.predict(fast)) == pytest.approx(released, rel=1e-6)
    assert ebullio.load_model(SAVED / "format_3" / "steam").predict(fast)[0] > 10 * released[0]


def test_every_kind_is_kept_in_the_current_format():
    kept = {path.name for path in (SAVED / f"format_{storage.FORMAT_VERSION}").iterdir()}
    assert kept == {"saturated", "subcooled", "pool", "burnout", "steam", "constants", "general_trees"} | {
        f"{form}_with_features" for form in ("full", "residual")
    }


def test_a_model_is_only_data_files_and_comes_back_the_same(folder, surrogates):
    assert {"model.json", "trees.ubj"} <= {path.name for path in folder.iterdir()}
    assert {path.suffix for path in folder.iterdir()} == {".json", ".ubj"}
    loaded = ebullio.load_model(folder)
    assert list(loaded.predict(example())) == list(surrogates().predict(example()))
    assert loaded.get_params()["n_estimators"] == 40
    with pytest.raises(ebullio.InputError, match="already exists"):
        loaded.save(folder)


@pytest.mark.parametrize(
    ("name", "damage", "cause"),
    [
        ("model.json", lambda content: content[:200], "cut short"),
        ("model.json", lambda content: content.replace(b'"max_factor": 20.0', b'"max_factor": 2.0'), "altered"),
        (
            "model.json",
            lambda content: content.replace(b'"format_version": 4', b'"format_version": 99'),
            "newer format",
        ),
        ("model.json", lambda content: b"[]", "not ours"),
        ("trees.ubj", lambda content: content[:-50], "trees.ubj is missing, cut short or altered"),
        ("trees.ubj", lambda content: content[:900] + b"x" + content[901:], "altered"),
    ],
)
def test_a_damaged_model_gives_a_clear_message(folder, cli, name, damage, cause):
    (folder / name).write_bytes(damage((folder / name).read_bytes()))
    assert cli(f"predict {options(FLOW)} --model {folder}").refuses(cause)


def test_other_property_libraries_give_a_warning(folder):
    model = storage.load(folder)
    model.about["libraries"]["CoolProp"] = "6.4.1"
    shutil.rmtree(folder)
    storage.save(model, folder)
    with pytest.warns(ebullio.StorageWarning, match="CoolProp 6.4.1"):
        ebullio.load_model(folder)


def test_the_builtin_model_is_small_and_states_its_limits(cli):
    assert sum(path.stat().st_size for path in storage.SHIPPED["builtin"].iterdir()) < 2e6
    about = cli("models show builtin --json").json
    assert (about["rigs"], len(about["fluids"]), about["simulated"]) == (6, 4, False)
    assert all(words in about["card"] for words in ("Charnay", "No ethanol, no water"))
    domain = json.loads((storage.SHIPPED["builtin"] / "model.json").read_text())["domain"]
    assert len(domain["sections"]) == 6


def test_the_builtin_model_knows_a_rig_only_by_its_label():
    point = FLOW | {"fluid": "R245fa", "pressure": 8e5, "diameter": 0.003}
    found = ebullio.predict(pd.DataFrame([point, point | {"rig": "r245fa_3mm"}, FLOW]), model="builtin")
    assert list(found.interval_basis) == ["new rig", "known rig", "not calibrated"]
    assert found.htc_predicted[2] == pytest.approx(ebullio.htc("consensus", **FLOW))
