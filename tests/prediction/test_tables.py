import functools
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ebullio
from ebullio.tables import reading
from tests.samples import FLOW, POOL, options, without


def test_a_prediction_is_the_input_in_order_and_its_results():
    table = pd.DataFrame(FLOW | {"quality": [0.4, 0.2], "note": ["a", "b"], "flags": ["old", ""]}, index=[7, 3])
    found = ebullio.predict(table)
    assert list(found.index) == [7, 3]
    assert list(found)[:15] == [
        *FLOW,
        *(
            "note",
            "input_flags",
            "orientation",
            "htc_predicted",
            "wall_superheat_predicted",
            "heat_flux_predicted",
            "flags",
            "flag_codes",
            "error",
        ),
    ]
    np.testing.assert_allclose(found.htc_predicted * found.wall_superheat_predicted, 5e4)


def test_several_methods_give_a_column_each_and_the_spread_of_those_that_apply():
    [row] = ebullio.predict(FLOW, ["shah_2022", "owhaib", "liu_winterton"]).to_dict("records")
    assert row["htc_predicted"] == row["htc_shah_2022"]
    assert "outside range" in row["flags_owhaib"]
    assert (row["spread_methods"], row["spread_low"], row["spread_high"]) == (
        2,
        row["htc_shah_2022"],
        row["htc_liu_winterton"],
    )


def test_htc_broadcasts_and_takes_units_in_text():
    grid = ebullio.htc("liu_winterton", **FLOW | {"quality": [[0.1], [0.3]], "fluid": ["water", "ethanol", "methanol"]})
    assert grid.shape == (2, 3)
    scalar = ebullio.htc("liu_winterton", **FLOW | {"diameter": "6 mm"})
    assert (type(scalar), scalar) == (float, pytest.approx(grid[1, 1]))
    assert ebullio.htc("liu_winterton", **FLOW | {"quality": []}).shape == (0,)


@pytest.mark.parametrize(
    ("point", "cause"),
    [
        (FLOW | {"qualty": 0.2}, "Did you mean quality"),
        (without(FLOW, "diameter"), "missing for saturated flow boiling: diameter"),
        (FLOW | {"quality": [0.1, 0.2], "mass_flux": [1, 2, 3]}, "do not broadcast"),
        (FLOW | {"quality": [[0.1, 1.2]]}, "at index 0, 1: quality 1.2"),
    ],
)
def test_htc_raises_on_impossible_input(point, cause):
    with pytest.raises(ebullio.InputError, match=cause):
        ebullio.htc("liu_winterton", **point)


@pytest.mark.parametrize(
    ("changes", "flag"),
    [
        ({"diameter": 6}, "check the unit: diameter"),
        ({"heat_flux": 2e6, "quality": 0}, "past burnout"),
        (
            {
                "fluid": "water",
                "pressure": 140e5,
                "mass_flux": 2000,
                "diameter": 0.02,
                "heat_flux": 4e5,
                "quality": 0.4,
            },
            "burnout",
        ),
    ],
)
def test_a_doubtful_answer_is_flagged(changes, flag):
    assert flag in ebullio.predict(FLOW | changes)["flags"][0]


@pytest.mark.parametrize(
    ("sweep", "expected"),
    [("10:30:3 kW/m2", [1e4, 2e4, 3e4]), ("1 W/cm2:30 kW/m2:2", [1e4, 3e4]), ("1e3:1e5:3:log", [1e3, 1e4, 1e5])],
)
def test_any_input_can_be_swept(cli, sweep, expected):
    found = cli(f"predict {options(FLOW, heat_flux=sweep, quality='0.1:0.2:2')} --json").json["predictions"]
    assert [row["heat_flux"] for row in found] == pytest.approx(np.repeat(expected, 2))


def test_a_file_in_chunks_gives_what_it_gives_whole(cli, monkeypatch):
    table = pd.DataFrame(
        POOL | {"fluid": ["water"] * 6 + ["nope", "ethanol+water"], "mole_fraction": [np.nan] * 7 + [0.2]}
    )
    table.to_csv("in.csv", index=False)
    monkeypatch.setattr(reading, "read_chunks", functools.partial(reading.read_chunks, chunk_rows=3))
    run = cli("predict in.csv -o out.parquet")
    assert "1 row of 8 got no answer:\n  in.csv, line 8: unknown fluid" in run.err
    whole = ebullio.predict(table)
    np.testing.assert_allclose(
        pd.read_parquet("out.parquet")[["htc_predicted", "chf_margin"]], whole[["htc_predicted", "chf_margin"]]
    )
    assert cli("predict in.csv -o strict.csv --strict").refuses("--strict", "line 8")
    assert not Path("strict.csv").exists()
