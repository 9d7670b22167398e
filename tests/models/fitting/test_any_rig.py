"""What a model learns for rigs that it has never seen. All data here is simulated."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import ebullio
from tests.samples import FLOW, example, many_rigs, without

STRANGERS = many_rigs(15, seed=1)


@cache
def fitted(rigs, law=True):
    return ebullio.Surrogate(n_estimators=200, learning_rate=0.1).fit(many_rigs(rigs, law=law))


def error(predicted, table=STRANGERS):
    return 100 * np.abs(predicted / table.htc - 1).mean()


def test_many_rigs_teach_a_law_that_reaches_new_ones():
    found = ebullio.predict(STRANGERS, model=fitted(40))
    assert error(ebullio.predict(STRANGERS, "consensus").htc_predicted) > 15
    assert error(found.htc_predicted) < 11
    assert set(found.interval_basis) == {"new rig"}
    assert STRANGERS.htc.between(found.htc_low, found.htc_high).mean() > 0.8
    part = fitted(40).model_.about["parts"]["general_trees"]
    assert part["weight"] > 0.9
    assert part["gain"] > 3 * part["standard_error"]


def test_few_rigs_give_the_consensus_on_a_new_one():
    assert fitted(4).predict(STRANGERS) == pytest.approx(ebullio.predict(STRANGERS, "consensus").htc_predicted)


def test_scatter_alone_gives_the_general_trees_no_weight():
    parts = fitted(20, law=False).model_.about["parts"]
    assert [name for name in ("blend", "baseline", "general_trees") if parts[name]["kept"]] == []


def test_the_weight_of_the_general_trees_rises_gradually_with_the_rigs():
    weights = [fitted(count).model_.about["parts"]["general_trees"]["weight"] for count in (9, 12, 40)]
    assert weights[0] < 0.05
    assert 0.1 < weights[1] < 0.5 < weights[2]


@pytest.mark.parametrize("baseline", ["liu_winterton", "kandlikar_1990"])
def test_a_named_baseline_is_what_the_model_starts_from(baseline):
    model = ebullio.Surrogate(baseline, n_estimators=5).fit(many_rigs(4))
    far_away = STRANGERS.assign(fluid="water", t_sat=400.0)
    for rows in (STRANGERS, far_away):
        assert model.predict(rows) == pytest.approx(ebullio.predict(rows, baseline).htc_predicted)
    assert "falls back toward the baseline" in ebullio.predict(far_away, model=model)["flags"][0]


@pytest.mark.parametrize("changes", [{"fluid": "nitrogen"}, {"mass_flux": 9000}])
def test_beyond_the_data_it_gives_the_consensus(changes):
    point = FLOW | {"fluid": "R134a", "pressure": 5e5} | changes
    assert fitted(40).predict(point)[0] == pytest.approx(ebullio.htc("consensus", **point))


def test_with_general_trees_the_superheat_still_never_falls():
    fluxes = np.geomspace(100, 3e7, 300)
    rows = pd.concat([STRANGERS.iloc[::37], many_rigs(40).iloc[::150]])
    swept = rows.loc[rows.index.unique()].reset_index(drop=True)
    swept = swept.loc[swept.index.repeat(len(fluxes))].assign(heat_flux=np.tile(fluxes, len(swept)))
    superheats = (swept.heat_flux / fitted(40).predict(swept)).to_numpy().reshape(-1, len(fluxes))
    assert np.diff(np.log(superheats)).min() > -1e-9


def test_the_interval_holds_as_well_for_a_given_superheat():
    by_flux = ebullio.predict(STRANGERS, model=fitted(40))
    rows = STRANGERS.drop(columns="heat_flux").assign(wall_superheat=STRANGERS.heat_flux / STRANGERS.htc)
    by_superheat = ebullio.predict(rows, model=fitted(40))
    covered = [STRANGERS.htc.between(found.htc_low, found.htc_high).mean() for found in (by_flux, by_superheat)]
    assert covered[1] == pytest.approx(covered[0], abs=0.03)
    assert (by_superheat.htc_high / by_superheat.htc_low).median() > 1.3 * (by_flux.htc_high / by_flux.htc_low).median()


@pytest.mark.parametrize("learner", ["xgboost", "histogram"])
def test_the_heavier_of_two_sets_of_rows_pulls_the_fit(learner):
    table = example().query("rig == 'simulated_1'")
    both, high = pd.concat([table, table.assign(htc=1.5 * table.htc)]), np.repeat([False, True], len(table))

    def level(weights):
        model = ebullio.Surrogate(n_estimators=30, learner=learner).fit(both, sample_weight=weights)
        return np.median(model.predict(table) / table.htc)

    assert (level(np.where(high, 1, 20)), level(np.where(high, 20, 1))) == pytest.approx((1, 1.5), rel=0.05)
    assert level(np.full(len(both), 7.0)) == pytest.approx(level(None))


def test_rigs_that_share_a_tube_keep_their_own_levels():
    table = example().query("rig == 'simulated_1'")
    model = ebullio.Surrogate(n_estimators=30).fit(pd.concat([table, table.assign(rig="twin", htc=1.4 * table.htc)]))
    assert np.median(model.predict(table.assign(rig="twin")) / model.predict(table)) == pytest.approx(1.4, rel=0.03)
    assert ebullio.predict(without(table.iloc[0].to_dict(), "rig"), model=model).interval_basis[0] == "new rig"
