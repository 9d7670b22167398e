import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import ebullio
from ebullio.data.measurements import measurements
from ebullio.evaluation.comparison import Comparison
from ebullio.evaluation.paired import pairing_record
from ebullio.models.storage import files as storage
from ebullio.reporting import comparison_text
from ebullio.tables.feature_columns import with_feature_columns
from ebullio.tables.reading import from_frame
from tests.samples import example, small


def record(table, column, **more):
    """The record of a model whose errors in every split are those in a column of the table."""
    data = measurements(from_frame(table.drop(columns=["first", "second"])))
    errors = table[column].to_numpy()[data.places.lines]
    pairing = pairing_record(data, dict.fromkeys(("curves", "rigs"), errors))
    return {**data.facts(), "data_sha256": data.digest, "pairing": pairing, **more}


def with_errors(table, gain):
    random = np.random.default_rng(0)
    curves = table.groupby(["rig", "curve"]).ngroup().to_numpy()
    first = random.uniform(20, 30, len(table))
    return table.assign(first=first, second=-(first - gain + random.normal(0, 2, curves.max() + 1)[curves]))


def compared(table, other=None):
    return Comparison(("a", "b"), record(table, "first"), record(table if other is None else other, "second"))


@pytest.mark.parametrize("gain", [0, 5])
@pytest.mark.parametrize(("split", "keys"), [("curves", ["rig", "curve"]), ("rigs", ["rig"])])
def test_equal_groups_give_the_paired_t_test_in_any_order_of_the_rows(split, keys, gain):
    table = with_errors(example(), gain)
    result = compared(table, table.sample(frac=1, random_state=1))
    means = table.assign(second=table.second.abs()).groupby(keys)[["first", "second"]].mean()
    test = stats.ttest_rel(means["second"], means["first"])
    found = result.differences[split]
    assert result.same_data
    assert (found["across"], found["groups"]) == (split, len(means))
    assert found["difference"] / found["standard_error"] == pytest.approx(test.statistic, rel=1e-3)
    assert found["clear"] == (test.pvalue < 0.05) == (gain > 0)
    sentence = "b is clearly better" if gain else "the difference is not clear"
    assert f"On unseen {split}, {sentence}" in " ".join(comparison_text.verdict(result))


def test_unequal_curves_count_by_their_rows():
    table = small().query("rig == 'simulated_1'").groupby("curve").head(3).iloc[2:6]  # curves of one and three rows
    found = compared(table.assign(first=10.0, second=[18.0, 10.0, 10.0, 10.0])).differences
    # The mean is 8/4. The curves' sums about it are ±6, so the error is √(2·72)/4.
    assert (found["curves"]["difference"], found["curves"]["standard_error"]) == (2, pytest.approx(3))
    assert (found["rigs"]["standard_error"], found["rigs"]["clear"]) == (None, False)


def test_a_curve_that_one_model_did_not_answer_is_left_out():
    table = small().assign(first=10.0, second=[np.nan] + [12.0] * 71)
    found = compared(table).differences["curves"]
    assert (found["groups"], found["rows"], found["difference"]) == (5, 60, pytest.approx(2))


def test_many_curves_keep_the_record_small_and_the_standard_error_right():
    table = with_errors(example().assign(curve=[f"c{row}" for row in range(600)]), 0)
    result = compared(table, table[::-1])
    found = result.differences["curves"]
    assert len(json.dumps(result.first["pairing"])) < 4000
    assert (found["across"], found["groups"]) == ("groups of curves", 200)
    assert found["standard_error"] == pytest.approx(2 / np.sqrt(600), rel=0.15)


def test_other_rows_are_not_paired():
    table = with_errors(small(), 0)
    result = compared(table, table.assign(htc=table.htc * 1.001))
    assert not result.same_data
    assert not any(result.differences.values())


def test_older_records_are_paired_by_rig(cli):
    older = storage.load(storage.SHIPPED["builtin"])
    older.about.pop("pairing", None)
    storage.save(older, first := Path("first"))
    by_rig = older.about["validation"]["rigs"]["model"]["by_rig"]
    for scores in by_rig.values():
        scores["mae"] += 1
    storage.save(older, second := Path("second"))
    found = cli(f"models compare {first} {second} --json").json["paired"]["rigs"]
    assert (found["across"], found["groups"], found["difference"]) == ("rigs", len(by_rig), pytest.approx(1))
    printed = cli("models compare first second").out
    assert "No errors by curve were stored with first and second, so the errors are paired by rig" in printed


def test_settings_are_taken_from_the_record():
    first = {"baseline": "chen", "trees": {"seed": 0, "max_depth": 6}, "max_factor": 20.0}
    second = first | {"trees": {"seed": 1, "max_depth": 6}, "drop_features": ["bo"], "extra_features": []}
    second["parent"] = {"name": "tubes", "version": 2}
    assert Comparison(("a", "b"), first, second).differing_settings == {
        "seed": [0, 1],
        "drop_features": [None, ["bo"]],
        "parent": [None, "tubes/2"],
    }


def test_the_command_compares_stored_exported_and_fitted_results(cli, empty_store, undrawn):
    first = ebullio.train(small(), "tubes", trees=2).held_out
    second = ebullio.train(small()[::-1], "tubes", trees=3, baseline="chen").held_out
    refit = ebullio.fit(small(), "liu_winterton", constants=["c_e"], name="refit").as_json()
    assert cli("models export tubes/2 exported").code == 0
    errors = [100 * (found.unseen_curves / found.htc - 1).abs().mean() for found in (first, second)]

    found = cli("models compare tubes/1 exported --json").json
    assert found["same_data"]
    assert found["differing_settings"] == {
        "baseline": ["liu_winterton", "chen"],
        "starts_from": ["consensus", "chen"],
        "n_estimators": [2, 3],
    }
    assert found["paired"]["curves"]["difference"] == pytest.approx(errors[1] - errors[0], abs=1e-3)
    found = cli("models compare tubes/1 refit --json").json["paired"]
    assert found["rows"] is None
    assert found["curves"]["difference"] == pytest.approx(
        refit["errors"]["curves"]["after"]["mae"] - errors[0], abs=1e-3
    )
    printed = cli("models compare tubes/1 tubes/1").out
    assert "Their recorded settings are the same" in printed
    assert "On unseen curves, their errors are the same" in printed


def test_a_model_with_a_feature_column_pairs_by_curve_with_one_without():
    table = from_frame(small().assign(porosity=0.4))
    errors = {"curves": np.ones(len(table))}
    without, with_feature = (
        pairing_record(measurements(with_feature_columns(table, names)), errors) for names in ([], ["porosity"])
    )
    assert without == with_feature
