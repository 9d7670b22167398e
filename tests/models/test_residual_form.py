"""The residual form: the baseline times trees, and nothing else. All data here is simulated."""

import json
from pathlib import Path

import numpy as np
import pytest
import shap
import xgboost

import ebullio
from tests.samples import MODES, example

TUBE = {"fluid": "ethanol", "diameter": 0.009, "orientation": "vertical"}


@pytest.mark.parametrize("mode", [*MODES, "burnout"])
def test_a_reader_can_repeat_it_with_xgboost_and_shap(surrogates, mode):
    table, model = example(mode).iloc[::7], surrogates(mode, form="residual")
    model.save("model")
    names = json.loads(Path("model/model.json").read_text())["trees"]["inputs"]
    booster = xgboost.Booster(model_file="model/trees.ubj")
    groups = ebullio.build_features(table)
    sign = 1 if mode == "burnout" else -1  # the trees predict the logarithm of the superheat
    expected = groups.filter(like="_baseline").squeeze() * np.exp(
        sign * booster.inplace_predict(groups[names].to_numpy())
    )
    for rows in (table, table.assign(rig="simulated_other")):
        assert model.predict(rows) == pytest.approx(expected, rel=1e-5)

    why = ebullio.explain(table, model)
    assert set(why.factors) == {"level", *names}
    np.testing.assert_allclose(
        why.shap.values, sign * shap.TreeExplainer(booster).shap_values(groups[names].to_numpy()), atol=1e-5
    )
    assert np.ptp(why.factors["level"]) < 1e-5
    np.testing.assert_allclose(why.predicted, expected, rtol=1e-5)


def test_without_trees_it_is_the_named_baseline_times_one_factor():
    table = example()
    predicted = ebullio.Surrogate("chen", form="residual", n_estimators=0).fit(table).predict(table)
    ratio = table.htc / ebullio.predict(table, "chen").htc_predicted
    assert (predicted * ratio / table.htc).to_numpy() == pytest.approx(np.exp(np.log(ratio).median()), rel=1e-4)


def test_its_intervals_hold_on_new_curves_and_say_what_they_rest_on():
    table = example()
    held = table.curve.isin(["c3", "c8"])
    model = ebullio.Surrogate(form="residual", n_estimators=80, learning_rate=0.2).fit(table[~held])
    found = ebullio.predict(table[held], model=model)
    assert table.htc[held].between(found.htc_low, found.htc_high).mean() > 0.8
    assert (found.interval_basis == "known rig").mean() > 0.9
    assert set(ebullio.predict(table[held].assign(rig="mine"), model=model).interval_basis) == {"new rig"}
    water = ebullio.predict(table.head(1).assign(fluid="water"), model=model).iloc[0]
    assert (water.interval_basis, "extrapolation" in water["flags"]) == ("not calibrated", True)


def test_it_serves_a_channel_and_a_table(surrogates):
    model, flow = surrogates(form="residual"), {"pressure": 1.2e5, "mass_flux": 250.0, "heat_flux": 7e4}
    tube = ebullio.channel(**TUBE, **flow, quality=0.1, outlet_quality=0.4, model=model, pressure_drop=False).table
    assert tube.htc.to_numpy() == pytest.approx(ebullio.htc(model, **TUBE, **flow, quality=tube.quality), rel=1e-6)
    ranges = {name: (0.9 * value, 1.1 * value) for name, value in flow.items()}
    table = ebullio.tabulate(**TUBE, **ranges, quality=(0.1, 0.4), model=model, size=5000)
    assert table.htc(**flow, quality=0.25) == pytest.approx(ebullio.htc(model, **TUBE, **flow, quality=0.25), rel=0.05)


@pytest.mark.parametrize("form", ["residual", "full"])
def test_in_a_channel_the_wall_dries_beyond_the_measured_qualities(form):
    wet = example().query("quality < 0.5 and diameter == 0.009")
    model = ebullio.Surrogate("liu_winterton", form=form, n_estimators=10).fit(wet)
    job = TUBE | {"pressure": 1.2e5, "mass_flux": 250, "t_wall": 365, "quality": 0.1, "outlet_quality": 0.99}
    tube = ebullio.channel(**job, model=model, pressure_drop=False, steps=40).table
    assert tube.htc[tube.quality > 0.95].max() < 0.4 * tube.htc.max()


def test_a_baseline_of_burnout_that_can_rise_with_length_is_used_with_a_warning():
    table = example("burnout").head(60)
    with pytest.warns(ebullio.DataWarning, match="katto_ohno is not guaranteed to fall"):
        model = ebullio.Surrogate("katto_ohno", form="residual", n_estimators=0).fit(table)
    assert np.ptp(model.predict(table) / ebullio.predict(table, "katto_ohno").chf_predicted) < 1e-6
