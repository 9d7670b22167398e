"""A model from before a correction warns of it, and only if it is touched."""

import pickle
import warnings
from pathlib import Path

import pandas as pd
import pytest

import ebullio
from ebullio.errors import StorageWarning
from ebullio.models.storage import files as storage
from tests.samples import FLOW, PROPERTY_TABLE

SAVED = Path(__file__).parent / "saved"
PAIR = {"fluid": "R32+R1234yf", "mass_fraction": 0.215, "t_sat": 280.0}


def storage_warnings(action):
    with warnings.catch_warnings(record=True, action="always") as caught:
        action()
    return [str(warning.message) for warning in caught if warning.category is StorageWarning]


def stored_as_trained_on(fluid, version="0.1.0", kind="format_2/saturated"):
    stored = storage.load(SAVED / kind)
    stored.about["fluids"], stored.about["libraries"] = [fluid], {"ebullio": version}
    storage.save(stored, Path("model"))
    return Path("model")


@pytest.mark.parametrize("kind", ["format_1/saturated", "format_2/subcooled", "format_2/constants"])
@pytest.mark.parametrize(
    ("fluid", "corrected"),
    [
        ("Water+EthyleneGlycol", ["liquid properties"]),
        ("Water+PropyleneGlycol", ["liquid properties", "phase equilibrium"]),
        ("R32+R1234yf", ["dryout"]),
        ("Ethanol+Water", []),
        ("PropyleneGlycol", []),
        ("R407C", []),
    ],
)
def test_loading_names_each_correction_to_the_training_fluids(kind, fluid, corrected):
    folder = stored_as_trained_on(fluid, kind=kind)
    said = storage_warnings(lambda: storage.load(folder))
    assert len(said) == len(corrected)
    assert all(words in message and fluid in message for words, message in zip(corrected, said, strict=True))


@pytest.mark.parametrize("version", [ebullio.__version__, "0.10.0"])
def test_a_model_made_since_does_not_warn(version):
    folder = stored_as_trained_on("Water+PropyleneGlycol", version)
    assert not storage_warnings(lambda: ebullio.predict(FLOW | PAIR, model=folder))


@pytest.mark.parametrize("saved", sorted(SAVED.glob("*/*/")), ids=lambda path: f"{path.parent.name}-{path.name}")
def test_a_model_that_is_not_touched_does_not_warn(saved):
    rows = pd.read_csv(saved / "predictions.csv").filter(regex="^(?!htc_|chf_)")
    assert not [said for said in storage_warnings(lambda: ebullio.predict(rows, model=saved)) if "corrected" in said]


def test_an_old_model_warns_when_it_is_asked_about_a_corrected_fluid():
    old = pickle.loads(pickle.dumps(ebullio.load_model(SAVED / "format_1" / "saturated")))
    assert "dryout" in storage_warnings(lambda: old.predict(FLOW | PAIR))[0]
    assert not storage_warnings(lambda: ebullio.predict(FLOW | PAIR, model="builtin"))


def test_a_table_that_is_known_by_its_family_is_a_correction():
    Path("own.csv").write_text(PROPERTY_TABLE)
    pd.read_csv("own.csv").assign(fluid="mine", family="ammonia").to_csv("own.csv", index=False)
    ebullio.load_properties("own.csv")
    folder = stored_as_trained_on("mine")
    assert "property table" in storage_warnings(lambda: storage.load(folder))[0]
