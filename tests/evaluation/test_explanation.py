import html
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ebullio
from tests.samples import MODES, example, many_rigs


@pytest.mark.parametrize("mode", MODES)
def test_baseline_times_factors_is_exactly_the_prediction(surrogates, mode):
    table = example(mode).drop(columns="htc")
    table.loc[::3, "heat_flux"] *= 6
    table.loc[::7, "rig"] = "simulated_elsewhere"
    found = pd.DataFrame(
        {
            name: values
            for name, values in ebullio.explain(table, surrogates(mode)).columns().items()
            if name.startswith(("factor_", "htc_"))
        }
    )
    product = found.htc_baseline * found.filter(like="factor_").prod(axis=1)
    np.testing.assert_allclose(product, surrogates(mode).predict(table), rtol=1e-12)
    assert (found.factor_shared == 1).all()
    assert (found.factor_level[::7] == 1).all()


def planted(where):
    """Data that Shah's method fits, except that it is twice too high in some rows."""
    table = example()
    found = ebullio.predict(table, "shah_2022")
    return table.assign(htc=found.htc_predicted / np.where(where(found), 2, 1))


def test_a_planted_miss_is_found_sized_and_traced():
    table = planted(lambda found: found.dryout == "past dryout")
    first = ebullio.explain(table, method="shah_2022").findings[0]
    assert (first.regime, first.ratio, first.one_rig, first.drivers[0]) == (
        "past dryout",
        pytest.approx(2),
        False,
        "dryout_distance",
    )
    assert first.text.startswith(f"past dryout ({first.rows} rows, 5 rigs): it is too high by a factor 2.00")
    assert first.rule == [{"feature": "dryout", "low": None, "high": None, "equals": "past dryout"}]
    assert first.share == pytest.approx(100)


def scattered(seed, size=0.15):
    """Liu–Winterton, with scatter in each row and each curve."""
    table, random = many_rigs(12, seed), np.random.default_rng(seed)
    groups = ebullio.build_features(table)
    noise = random.normal(0, size, len(table)) + random.normal(0, size / 2, 72)[table.curve]
    return table.assign(htc=groups.htc_baseline * np.exp(noise)), groups


@pytest.mark.parametrize("seed", range(4))
def test_pure_scatter_gives_no_finding(seed):
    assert ebullio.explain(scattered(seed)[0]).findings == []


@pytest.mark.parametrize("seed", range(3))
def test_a_planted_corner_comes_back_first_with_its_factor_and_extent(seed):
    table, groups = scattered(seed, 0.1)
    corner = (groups.bo > groups.bo.median()) & (groups.p_r > groups.p_r.median())
    first = ebullio.explain(table.assign(htc=table.htc / np.where(corner, 1.8, 1))).findings[0]
    inside = np.ones(len(table), dtype=bool)
    for bound in first.rule:
        inside &= groups[bound["feature"]].between(bound["low"] or -np.inf, bound["high"] or np.inf, "left")
    assert inside.sum() == first.rows
    assert (inside & corner).sum() > 0.75 * (inside | corner).sum()
    assert first.ratio == pytest.approx(1.8, rel=0.1)


def test_the_method_behind_a_regime_is_named_as_best_there():
    table, groups = scattered(0, 0.02)
    other = ebullio.predict(table, "lavin_young").htc_predicted
    first = ebullio.explain(table.assign(htc=table.htc.where(groups.quality > 0.3, other))).findings[0]
    assert (first.best_method, first.best_mae) == ("lavin_young", pytest.approx(0, abs=3))


def test_a_miss_that_begins_at_the_correlations_own_switch_says_so():
    table = example().assign(fluid="R134a", t_sat=300.0, mass_flux=lambda rows: rows.mass_flux / 2, orientation="H")
    unstratified = ebullio.predict(table.assign(orientation="V")).htc_predicted
    first = ebullio.explain(table.assign(htc=unstratified)).findings[0]
    assert first.switches == {"fr": 0.05}
    assert "Its own formula switches at Froude number = 0.05" in first.text


def test_a_miss_in_all_rows_is_one_finding():
    table, _ = scattered(1, 0.1)
    [only] = ebullio.explain(table.assign(htc=1.5 * table.htc)).findings
    assert (only.regime, only.rule, only.factor) == ("over all rows", [], pytest.approx(1.5, rel=0.03))


def test_burnout_takes_the_same_path():
    table = example("burnout")
    exact = ebullio.predict(table, "bowring").chf_predicted
    first = ebullio.explain(
        table.assign(chf=exact / np.where(table.mass_flux > 2500, 1.4, 1)), method="bowring"
    ).findings[0]
    assert ([bound["feature"] for bound in first.rule], first.ratio) == (["mass_flux"], pytest.approx(1.4, rel=0.03))


def test_the_findings_on_measured_flow_boiling(measured):
    findings = ebullio.explain(measured / "flow.csv").findings
    assert (findings[0].ratio > 2, findings[0].one_rig) == (True, False)
    assert any(finding.switches == {"fr": 0.05} for finding in findings)


def test_the_values_are_those_of_shaps_own_explainer_and_its_plots_take_them():
    import matplotlib.pyplot as plt
    import shap

    why = ebullio.explain(example(), method="shah_2022")
    theirs = shap.TreeExplainer(why.trees)(why.shap.data)
    np.testing.assert_allclose(why.shap.values, theirs.values, atol=1e-6)
    np.testing.assert_allclose(why.baseline * np.exp(why.shap.values.sum(axis=1) + why.shap.base_values), why.predicted)
    plt.switch_backend("agg")
    for plot, values in (
        (shap.plots.beeswarm, why.shap),
        (shap.plots.waterfall, why.shap[0]),
        (shap.plots.scatter, why.shap[:, "bo"]),
    ):
        plot(values, show=False)
        assert plt.gcf().axes
        plt.close("all")


def test_the_move_to_the_consensus_is_put_down_to_the_group_that_causes_it():
    """Below Fr = 0.05 Liu–Winterton is cut far more than the consensus, and a single row must show that."""
    slow = {"fluid": "R134a", "t_sat": 283.15, "mass_flux": 50, "heat_flux": 1e4, "quality": 0.3, "diameter": 0.02}
    why = ebullio.explain(slow, "builtin")
    assert why.predicted[0] == pytest.approx(ebullio.predict(slow, model="builtin").htc_predicted[0])
    assert next(iter(why.row_factors(0))) == "fr"


def test_errors_that_cancel_are_still_a_finding():
    table = planted(lambda found: found.dryout == "past dryout")
    dried = table.index[ebullio.predict(table).dryout == "past dryout"]
    table.loc[dried[::2], "htc"] *= 4
    assert (
        "it errs both ways, typically by a factor 2.00" in ebullio.explain(table, method="shah_2022").findings[0].text
    )


def test_a_finding_that_rests_on_one_rig_says_so():
    findings = ebullio.explain(planted(lambda found: found.rig == "simulated_2"), method="shah_2022").findings
    assert findings
    assert all(finding.text.endswith("This rests on one rig (simulated_2).") for finding in findings)


def test_one_row(cli, surrogates):
    surrogates().save("trained")
    example().to_csv("runs.csv", index=False)
    row = cli("explain runs.csv --model trained --row 5 --plot row.svg --json").json["row"]
    assert row["where"] == "runs.csv, line 6"
    assert row["htc_baseline"] * np.prod(list(row["factors"].values())) == pytest.approx(
        surrogates().predict(example())[4]
    )
    assert cli("explain runs.csv --model trained --row 601").refuses("only 600 rows")


def test_a_regime_beside_a_switch_is_not_blamed_on_it(measured):
    table = pd.read_csv(measured / "flow.csv")
    groups = ebullio.build_features(table)
    corner = (groups.bo > groups.bo.quantile(0.6)) & (groups.p_r > groups.p_r.quantile(0.6))
    scatter = np.exp(np.random.default_rng(0).normal(0, 0.2, len(table)))
    [only] = ebullio.explain(table.assign(htc=groups.htc_baseline * scatter / np.where(corner, 1.8, 1))).findings
    assert {bound["feature"] for bound in only.rule} == {"bo", "p_r"}


def two_misses():
    """Twice too high at high quality on all rigs; and a larger miss the other way, on one rig."""
    table = example()
    exact = ebullio.predict(table, "shah_2022").htc_predicted
    ratio = np.where(table.quality >= 0.6, 2.0, np.where(table.rig == "simulated_2", 1 / 3, 1.0))
    return table.assign(htc=exact / ratio)


def cells_of(page, title):
    table = re.search(f"<h2>{title}</h2>(.*?)</table>", page, re.DOTALL)[1]
    return [re.findall("<t[dh][^>]*>(.*?)</t[dh]>", row, re.DOTALL) for row in html.unescape(table).split("<tr>")[1:]]


def test_the_findings_are_a_table_with_those_of_several_rigs_first(cli, undrawn):
    table = two_misses()
    table.to_csv("runs.csv", index=False)
    run = cli("explain runs.csv --method shah_2022 --report page.html")
    _, first, second = cells_of(Path("page.html").read_text(), "Where shah_2022 misses")

    high, low = (table.quality >= 0.6).sum(), ((table.quality < 0.6) & (table.rig == "simulated_2")).sum()
    share = 100 * high * np.log(2) ** 2 / (high * np.log(2) ** 2 + low * np.log(3) ** 2)
    assert share < 50
    assert first[:5] == [
        *("1", f"quality ≥ 0.6\n({high} rows)", "too high, 2.00\n2.00 to 2.00 by rig"),
        *(f"{share:.0f} %", "5 of 5"),
    ]
    assert "\nMAE 100 → " in first[5]
    assert (second[2][:7], second[4]) == ("too low", "only one:\nsimulated_2")
    spans = cells_of(Path("page.html").read_text(), "The rows of each finding")[2][2]
    assert "diameter 0.006 m" in spans.splitlines()
    assert "It misses in 1 regime on several rigs, and in 1 regime on one rig" in run.out
    assert all(line in run.out for cell in [*first, *second] for line in cell.splitlines())


def test_a_finding_says_how_many_of_its_rows_are_in_others(cli):
    table = example()
    late, fast = table.quality >= 0.6, table.mass_flux >= 200
    exact = ebullio.predict(table, "shah_2022").htc_predicted
    table.assign(htc=exact / np.where(late, 3, 1.5)).to_csv("runs.csv", index=False)
    assert f"(600 rows; {(~late).sum()} in no other)" in cli("explain runs.csv --method shah_2022").out

    table.assign(htc=exact / np.select([late, fast], [3, 0.6], 1)).to_csv("runs.csv", index=False)
    groups = ebullio.build_features(table)
    first, second = (
        np.all([groups[b["feature"]].between(b["low"] or 0, b["high"] or np.inf, "left") for b in finding.rule], axis=0)
        for finding in ebullio.explain("runs.csv", method="shah_2022").findings[:2]
    )
    assert (first & second).any()
    assert (
        f"({second.sum()} rows; {(first & second).sum()} also in 1)" in cli("explain runs.csv --method shah_2022").out
    )


def test_a_narrow_terminal_breaks_no_name(cli, monkeypatch):
    two_misses().to_csv("runs.csv", index=False)
    findings = cli("explain runs.csv --method shah_2022 --json").json["findings"]
    monkeypatch.setattr("ebullio.cli.printing._PIPED_WIDTH", 80)
    table = cli("explain runs.csv --method shah_2022").out.partition("Where shah_2022 misses")[2]
    assert max(map(len, table.splitlines())) <= 80
    assert {"simulated_2", *(finding["best_method"] for finding in findings)} < set(table.split())
