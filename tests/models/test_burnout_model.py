import numpy as np
import pandas as pd
import pytest

import ebullio
from ebullio.models.storage import files as storage
from tests.samples import TUBE, example, without

pytestmark = pytest.mark.filterwarnings("ignore::ebullio.EbullioWarning")
LOCAL = without(TUBE, "heated_length", "inlet_subcooling_enthalpy") | {"outlet_quality": 0.3}


def test_the_outlet_quality_never_reaches_a_model_beside_the_inlet(surrogates):
    table, quick = example("burnout"), {"n_estimators": 40, "learning_rate": 0.2}
    latent = ebullio.saturation("water", pressure=table.pressure).h_fg
    gain = 4 * table.heated_length / table.diameter * table.chf / table.mass_flux
    telling = table.assign(outlet_quality=(gain - table.inlet_subcooling_enthalpy) / latent)
    expected = surrogates("burnout").predict(table)
    model = ebullio.Surrogate(**quick).fit(telling)
    for rows in (telling, telling.assign(outlet_quality=0.9, chf=1.0)):
        assert list(model.predict(rows)) == list(expected)
        assert ebullio.build_features(rows).equals(ebullio.build_features(table))


def test_a_model_from_local_qualities_answers_only_so():
    table = example("burnout")
    local = table.drop(columns=["inlet_subcooling_enthalpy"]).assign(outlet_quality=np.linspace(0, 0.4, len(table)))
    found = ebullio.predict(pd.DataFrame([TUBE, LOCAL]), model=ebullio.Surrogate(n_estimators=5).fit(local))
    assert "trained from the local quality" in found.error[0]
    assert found.chf_predicted[1] > 0


def test_a_baseline_with_no_local_form_survives_saving():
    ebullio.Surrogate("katto_ohno", n_estimators=5).fit(example("burnout")).save("tubes")
    found = ebullio.predict(pd.DataFrame([TUBE, LOCAL]), model="tubes")
    assert list(found.chf_baseline) == pytest.approx([1.8189e6, ebullio.chf("consensus_burnout", **LOCAL)], rel=3e-4)


def test_the_shipped_model_is_small_and_holds_no_section(cli):
    assert sum(path.stat().st_size for path in storage.SHIPPED["builtin_chf"].iterdir()) < 3e6
    about = cli("models show builtin_chf --json").json
    assert (about["rows"], about["rigs"], about["sweep_check"]["passed"]) == (24442, 60, True)
    assert "no licensing calculation" in about["card"]
    assert not storage.shipped("builtin_chf").curve.domain.sections


def test_each_form_has_its_own_interval_which_holds_the_look_up_tables_value():
    other = {"fluid": "R134a", "pressure": 1e6, "mass_flux": 1000, "diameter": 0.004, "heated_length": 0.5}
    rows = [TUBE, LOCAL, other | {"inlet_subcooling_enthalpy": 2e4}, TUBE | {"orientation": "H"}]
    found = ebullio.predict(pd.DataFrame(rows), model="builtin_chf")
    tabled = [1.9108e6, 2.2951e6, 2.0556e5, 1.9108e6]
    assert ((found.chf_low < tabled) & (found.chf_high > tabled)).all()
    assert list(found.interval_basis) == ["new rig", "new rig", "not calibrated", "not calibrated"]
    width = found.chf_high / found.chf_predicted
    assert width[0] < 1.2 < width[1:].min()


def test_the_commands_take_burnout_like_any_other_mode(cli, empty_store):
    example("burnout").query("rig < 'simulated_3' and curve < 'c4'").to_csv("tubes.csv", index=False)
    assert "RMSPE" in cli("benchmark tubes.csv --report ranking.html").out
    assert cli("fit tubes.csv --method bowring --name refit --json").json["constants"]["c_a"]["published"] == 2.317
    assert cli("explain tubes.csv --method bowring --json").json["mode"] == "burnout"
    trained = cli("train tubes.csv --name tubes --trees 10 --json").json
    assert trained["sweep_check"]["passed"]
    assert trained["validation_given"]["outlet_quality"]["rigs"]["model"]["n"] == trained["rows"]
    assert cli("predict tubes.csv --model tubes --json").json["predictions"][0]["chf_low"] > 0


def test_a_laboratorys_own_tube_is_learned_and_explained():
    random, size = np.random.default_rng(0), 60
    table = pd.DataFrame(TUBE | {"pressure": random.choice([4e6, 7e6, 10e6], size), "rig": "simulated loop"})
    table = table.assign(
        mass_flux=random.uniform(900, 3300, size), inlet_subcooling_enthalpy=random.uniform(5e4, 4e5, size)
    )
    truth = 0.9 * (table.mass_flux / 2000) ** 0.2 * ebullio.predict(table).chf_predicted
    table["chf"] = truth * random.normal(1, 0.01, size)
    model = ebullio.Surrogate(n_estimators=40).fit(table)
    why = ebullio.explain(table, model=model)
    assert model.model_.about["local"]
    assert np.abs(why.predicted / truth - 1).mean() < 0.02
    np.testing.assert_allclose(why.predicted, model.predict(table), rtol=1e-5)


def test_a_large_study_has_no_more_say_in_the_interval_than_a_small_one():
    from ebullio.models.fitting.calibration import new_widths

    studies = np.repeat(np.arange(40), [1000] * 20 + [5] * 20)
    errors = np.where(studies < 20, 0.01, 0.1)  # 99.5 % of the rows have the small error, but only half the studies
    assert new_widths(errors, np.zeros(len(errors), dtype=bool), studies)[0] == 0.1


def test_the_shipped_interval_holds_for_nine_tenths_of_a_new_study():
    about = storage.shipped("builtin_chf").about
    for scores in (about["validation"], about["validation_given"]["outlet_quality"]):
        unseen = scores["rigs"]["model"]
        assert unseen["coverage_by_rig"] == pytest.approx(
            np.mean([own["coverage"] for own in unseen["by_rig"].values()])
        )
        assert 88 <= unseen["coverage_by_rig"] <= 95
