"""Features of the user's own, and dropped ones. All data here is simulated."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import cross_val_score

import ebullio
from ebullio.features.own import DECLARED
from tests.samples import FLOW, options, small

POOL = {"fluid": "water", "pressure": 1e5, "heat_flux": 1e5}
QUICK = {"n_estimators": 40, "learning_rate": 0.3}
PLUGIN = """
import ebullio

@ebullio.feature
def wicking(state, porosity):
    return porosity * state.capillary_length
"""


def surfaces(name="porosity", values=(0.2, 0.3, 0.5, 0.6), scale=1.0):
    """Four surfaces at three pressures, on which h is Cooper's times 1 + 2 porosity."""
    levels = [values, (1e5, 2e5, 4e5), np.geomspace(3e4, 4e5, 8)]
    table = pd.MultiIndex.from_product(levels, names=[name, "pressure", "heat_flux"]).to_frame(index=False)
    table = table.assign(fluid="water", study="simulated")
    return table.assign(htc=ebullio.predict(table, "cooper").htc_predicted * (1 + 2 * table[name] / scale))


def fitted(table, features=("porosity",), **settings):
    return ebullio.Surrogate(extra_features=features, **QUICK | settings).fit(table)


@pytest.mark.parametrize("form", ["full", "residual"])
def test_a_column_is_learned_explained_and_stored(form):
    table = surfaces()
    fitted(table, form=form, n_estimators=100).save("model")
    assert ebullio.predict(table, model="model").htc_predicted.to_numpy() == pytest.approx(table.htc, rel=0.04)
    why = ebullio.explain(table, "model")
    assert next(name for name in why.importance if name != "level") == "porosity"
    assert "porosity" in why.columns()


def test_the_full_form_interpolates_in_a_feature_from_a_few_curves():
    model = fitted(surfaces().query("pressure == 1e5"))
    assert ebullio.htc(model, **POOL, porosity=0.4) == pytest.approx(1.8 * ebullio.htc("cooper", **POOL), rel=0.05)
    assert model.model_.about["curves"] == 4


def test_a_column_that_ebullio_knows_can_be_a_feature():
    table = surfaces("contact_angle", (20.0, 30.0, 50.0, 60.0), scale=100)
    model = fitted(table, ["contact_angle"])
    assert model.predict(table) == pytest.approx(table.htc, rel=0.04)
    with pytest.raises(ebullio.InputError, match="contact_angle is missing.*--contact-angle"):
        ebullio.predict(POOL, model=model)


def test_a_unit_in_the_header_is_converted_and_the_column_is_not_called_unread(recwarn):
    table = surfaces("pore diameter [um]", (20.0, 30.0, 50.0, 60.0), scale=100)
    recwarn.clear()
    model = fitted(table, ["pore diameter [um]"])
    found = ebullio.predict(POOL | {"Pore diameter [mm]": 0.03}, model=model)
    assert found.htc_predicted[0] == pytest.approx(1.6 * ebullio.htc("cooper", **POOL), rel=0.04)
    assert found.htc_predicted[0] == pytest.approx(
        ebullio.predict(POOL | {"pore diameter": 30e-6}, model=model).htc_predicted[0]
    )
    assert [name for name in found if "diameter" in name] == ["Pore diameter [mm]"]
    assert not [warning for warning in recwarn if "diameter" in str(warning.message)]


def test_a_missing_feature_is_an_error_and_one_beyond_the_data_a_flag():
    model = fitted(surfaces())
    for call in (
        model.predict,
        lambda point: ebullio.predict(point, model=model),
        lambda point: ebullio.htc(model, **point),
    ):
        with pytest.raises(ebullio.InputError, match="feature porosity is missing"):
            call(POOL)
    for driver in ({}, {"heat_flux": None, "wall_superheat": 5.0}):
        found = ebullio.predict(
            pd.DataFrame([POOL | driver] * 4).assign(porosity=[0.3, None, "high", 0.9]), model=model
        )
        assert list(found.htc_predicted.notna()) == [True, False, False, True]
        assert "feature porosity is missing" in found.error[1]
        assert "column 'porosity'" in found.error[2]
        assert ["extrapolated: porosity" in text for text in found["flags"]] == [False, False, False, True]


@pytest.mark.parametrize("form", ["full", "residual"])
def test_a_function_of_the_heat_flux_keeps_the_superheat_from_falling(form):
    @ebullio.feature
    def falling(state):
        return state.zuber_chf / state.heat_flux

    table = pd.concat([surfaces().assign(htc=lambda rows: rows.htc * np.where(rows.heat_flux > 1e5, 1.8, 1))] * 2)
    model = fitted(table, [falling, "porosity"], form=form, drop_features=["heat_flux", "chf_share"])
    fluxes = np.geomspace(1e3, 1e6, 300)
    assert np.diff(fluxes / model.predict(POOL | {"porosity": 0.3, "heat_flux": fluxes})).min() >= 0
    assert model.model_.curve.features.own[0].slope == -1


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"extra_features": ["porosty"]}, "porosty is missing.*Did you mean porosity"),
        ({"extra_features": ["wall_superheat"]}, "cannot be a feature: it is the measurement"),
        ({"extra_features": ["fluid"]}, "it holds text"),
        ({"extra_features": ["note"]}, "row 0: the column 'note' cannot be a feature"),
        ({"extra_features": ["p_r"]}, "name of a built-in feature"),
        ({"extra_features": [lambda state: 1]}, "function that has a name"),
        ({"extra_features": ["wavy"]}, "both rises and falls along heat_flux"),
        ({"extra_features": ["broken"]}, "the feature broken failed: AttributeError"),
        ({"drop_features": ["rough"]}, "Did you mean roughness"),
    ],
)
def test_what_cannot_be_a_feature_is_refused(settings, cause):
    @ebullio.feature()
    def wavy(state):
        return np.sin(np.log(state.heat_flux))

    @ebullio.feature
    def broken(state):
        return state.quality

    with pytest.raises(ebullio.InputError, match=cause):
        ebullio.Surrogate(n_estimators=2, **settings).fit(surfaces().assign(note="clean"))


def test_a_feature_that_the_full_form_cannot_use_gives_a_warning():
    with pytest.warns(ebullio.DataWarning, match="porosity differs only between rigs"):
        fitted(surfaces().assign(rig=lambda rows: "simulated " + rows.porosity.astype(str)))
    with pytest.warns(ebullio.DataWarning, match="porosity is the same in every row"):
        model = fitted(surfaces(values=(0.3,)))
    assert np.ptp(model.predict(POOL | {"porosity": [0.3, 5.0]})) == 0


def test_a_dropped_feature_has_no_effect_and_no_factor():
    table = surfaces("roughness", (0.2e-6, 0.3e-6, 0.5e-6, 0.6e-6), scale=1e-6)
    model = ebullio.Surrogate("mostinski", form="residual", drop_features="roughness", **QUICK).fit(table)
    assert np.ptp(model.predict(POOL | {"roughness": [0.2e-6, 0.6e-6]})) == 0
    assert "roughness" not in ebullio.explain(table, model).factors


def test_findings_use_a_feature():
    table = surfaces(values=(0.2, 0.25, 0.3, 0.35, 0.5, 0.6))
    table["htc"] = ebullio.predict(table, "cooper").htc_predicted * np.where(table.porosity > 0.4, 2, 1)
    first = ebullio.explain(table, extra_features=["porosity"]).findings[0]
    assert (first.regime, first.ratio, first.drivers[0]) == ("porosity ≥ 0.4", pytest.approx(0.5), "porosity")


def test_the_commands_take_a_column_and_a_plugins_function(cli, empty_store, undrawn):
    Path("mine.py").write_text(PLUGIN)
    surfaces().to_csv("pools.csv", index=False, sep=";", decimal=",")
    line = "train pools.csv --name m --trees 60 --plugin mine.py --extra-feature wicking --drop-feature pr -o held.csv"
    about = cli(f"{line} --json").json
    assert (about["extra_features"], about["drop_features"]) == (["wicking"], ["pr"])
    assert "porosity" in pd.read_csv("held.csv")
    point = f"predict {options(POOL)} --model m --json"
    found = cli(f"{point} --feature porosity=0.2:0.6:2").json["predictions"]
    assert found[1]["htc_predicted"] / found[0]["htc_predicted"] == pytest.approx(2.2 / 1.4, rel=0.05)
    assert cli(point).refuses("--feature porosity=VALUE")
    assert cli("benchmark pools.csv --model m --method cooper --json").json["ranking"][0] == "m"
    assert cli("plan pools.csv --model m --runs 1").code == 0
    DECLARED.clear()
    assert cli(f"{point} --feature porosity=0.2").refuses("'wicking', which is not declared", "--plugin")


def test_a_channel_and_a_table_take_the_features_value(cli):
    table = pd.concat([small().assign(porosity=0.2), small().assign(porosity=0.6, htc=1.5 * small().htc)])
    fitted(table, form="residual").save("model")
    tube = FLOW | {"length": 0.05, "steps": 4}
    low, high = (ebullio.channel(**tube, model="model", porosity=value).table.htc[0] for value in (0.2, 0.6))
    assert high / low == pytest.approx(1.5, rel=0.05)
    assert cli(f"channel {options(tube)} --model model --feature porosity=0.6 --json").json["positions"][0][
        "htc"
    ] == pytest.approx(high)
    assert cli(f"channel {options(tube)} --model model").refuses("feature porosity is missing")
    fitted(surfaces()).save("pool")
    ranges = "--fluid water --pressure 1e5:2e5 --heat-flux 5e4:2e5"
    assert cli(f"tabulate {ranges} --model pool --feature porosity=0.5 -o t --name t --json").json["conditions"] == {
        "porosity": 0.5
    }
    assert ebullio.load_table("t").htc(pressure=1e5, heat_flux=1e5) == pytest.approx(
        2 * ebullio.htc("cooper", **POOL), rel=0.04
    )


def test_an_edited_baseline_or_feature_gives_a_warning_on_loading(recwarn):
    def declare(factor, power):
        @ebullio.pool()
        def ours(state):
            return factor * state.h_cooper

        @ebullio.feature
        def size(state):
            return state.capillary_length**power

        return ours

    ebullio.Surrogate(declare(2, 1), extra_features=["size"], n_estimators=2).fit(surfaces()).save("model")
    recwarn.clear()
    ebullio.load_model("model")
    assert not recwarn
    for edit, name in (((3, 1), "the baseline ours"), ((2, 2), "the feature size")):
        declare(*edit)
        with pytest.warns(ebullio.StorageWarning, match=f"{name} gives other values"):
            ebullio.load_model("model")


def test_a_function_goes_along_to_other_processes():
    exec(PLUGIN, {})
    table = surfaces()
    model = ebullio.Surrogate(form="residual", extra_features=["wicking"], **QUICK)
    packed, fitted_and_packed = pickle.dumps(model), pickle.dumps(model.fit(table))
    DECLARED.clear()
    assert list(pickle.loads(fitted_and_packed).predict(table)) == list(model.predict(table))
    assert cross_val_score(pickle.loads(packed), table, table.htc, cv=[(table.index[::2], table.index[1::2])]) > 0.9
