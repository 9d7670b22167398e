from pathlib import Path

import numpy as np
import pytest

import ebullio
from ebullio.evaluation.metrics import percent_errors, scores
from tests.samples import example

# Computed independently, with CoolProp 8.1.0: all rows pooled, and the mean over rigs.
REFERENCE = {
    "flow": {
        "liu_winterton": (46.2, 40.1),
        "gungor_winterton_1986": (32.5, 28.7),
        "gungor_winterton_1987": (28.7, 32.2),
        "kandlikar_1990": (29.5, 35.2),
        "shah_2022": (31.9, 35.1),
        "wojtan": (36.7, 36.0),
        "kim_mudawar": (55.0, 49.4),
    },
    "pool": {"mostinski": (35.6,)},
    "subcooled": {"liu_winterton_subcooled": (6.3,), "gungor_winterton_subcooled": (15.5,)},
}


@pytest.mark.parametrize("name", REFERENCE)
def test_the_reference_errors(measured, cli, name):
    found = cli(f"benchmark {measured / name}.csv --fluid-factor 1 --json").json["methods"]
    for method, expected in REFERENCE[name].items():
        assert (found[method]["mae"], found[method]["mae_by_rig"])[: len(expected)] == pytest.approx(expected, abs=0.15)


def test_scores_by_hand():
    errors = percent_errors(np.array([110, 60, 100, np.nan, 180]), np.full(5, 100.0))
    expected = {"n": 4, "mae": 32.5, "bias": 12.5, "within_30": 50, "within_50": 75, "mae_by_rig": (50 / 3 + 80) / 2}
    expected |= {"rmspe": (8100 / 4) ** 0.5, "ratio_mean": 1.125, "ratio_std": np.std([1.1, 0.6, 1.0, 1.8])}
    assert scores(errors, np.array([0, 0, 0, 1, 1])) == pytest.approx(expected)


def test_a_method_that_answers_only_the_easy_rows_is_not_ranked():
    table = example()

    @ebullio.saturated(refuses={"too hard": lambda flow: flow.quality > 0.3})
    def choosy(flow):
        return 5000

    table.loc[table.quality <= 0.3, "htc"] = 5000
    found = ebullio.benchmark(table)
    assert (found.methods["choosy"]["mae"], found.methods["choosy"]["rank"]) == (0, None)
    assert found.methods["choosy"]["n"] == (table.quality <= 0.3).sum()
    assert all(found.methods[name]["n"] == 600 for name in found.ranking)


def test_errors_are_broken_down_by_band_and_regime():
    table = example()
    found = ebullio.benchmark(table, "liu_winterton").breakdown
    assert found.keys() >= {
        "quality",
        "bo",
        "co",
        "re_l",
        "flow_pattern",
        "mechanism",
        "liquid_flow",
        "confinement",
        "dryout",
    }
    assert all(sum(part["rows"] for part in parts.values()) == 600 for parts in found.values())
    low = ebullio.predict(table).query("quality < 0.2")
    assert found["quality"]["quality below 0.2"]["methods"]["liu_winterton"]["mae"] == pytest.approx(
        100 * (low.htc_predicted / low.htc - 1).abs().mean()
    )


def test_a_plugin_and_a_model_join_the_benchmark(cli, surrogates):
    Path("mine.py").write_text(
        "import ebullio\n\n@ebullio.saturated()\ndef mine(flow):\n    return 3 * flow.h_cooper\n"
    )
    surrogates().save("trained")
    example().to_csv("runs.csv", index=False)
    found = cli("benchmark runs.csv --plugin mine.py --model trained --json --plot parity.png -o ranking.xlsx").json
    assert (found["ranking"][0], found["methods"]["mine"]["n"], found["simulated"]) == ("trained", 600, True)
    assert "no test on a new rig" in found["cautions"][0]
    assert Path("parity.png").read_bytes().startswith(b"\x89PNG")


def test_several_files_keep_their_own_rigs(cli):
    for name in "ab":
        example().drop(columns=["study", "rig", "curve"]).to_csv(f"{name}.csv", index=False)
    found = cli("benchmark a.csv b.csv --method chen --json").json
    assert (found["rows"], found["rigs"]) == (1200, 10)


def test_errors_for_a_given_superheat(cli):
    example("pool").assign(fluid="water").drop(columns="mole_fraction").to_csv("runs.csv", index=False)
    table = ebullio.predict("runs.csv", "mostinski")
    found = cli("benchmark runs.csv --method mostinski --given wall_superheat --json").json
    # With h proportional to q^0.7, an error in h comes back to the power 1/0.3.
    expected = 100 * ((table.htc_predicted / table.htc) ** (1 / 0.3) - 1).abs().mean()
    assert (found["given"], found["methods"]["mostinski"]["mae"]) == ("wall_superheat", pytest.approx(expected))
    assert cli("benchmark runs.csv --given quality").refuses("heat_flux or wall_superheat")


@pytest.mark.parametrize(("method", "is_doubted"), [("li_wu", True), ("consensus", False)])
def test_a_best_fit_outside_its_own_range_is_doubted(cli, method, is_doubted):
    example().to_csv("runs.csv", index=False)
    assert ("may be luck" in cli(f"benchmark runs.csv --method {method}").out) == is_doubted
