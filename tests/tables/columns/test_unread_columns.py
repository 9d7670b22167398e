"""A column that looks like an input, and is not read, is named. No other is."""

import warnings

import pandas as pd
import pytest

import ebullio
from tests.samples import FLOW, POINTS, POOL, TUBE, options, small

ALL_POINTS = POINTS | {"burnout": TUBE}
INPUTS = [
    *("Eintrittsenthalpie [kJ/kg]", "heated perimeter", "FlowArea", "A_mm2", "P_in", "ToutC", "T [degC]", "D_o", "L/D"),
    *("roughnes", "orientaton", "inclination (deg)", "Tube ID [mm]", "hsub", "dp [kPa]", "oil concentration", "shape"),
]
UNRELATED = [
    *("id", "Run", "TestID", "Point No.", "comment", "Notes on pressure", "date", "time [s]", "operator", "file_name"),
    *("laboratory", "data quality", "pressure sensor", "uncertainty of q [W/m2]", "htc_calc", "Unnamed: 0"),
]


def notices(function, *arguments, **keywords):
    with warnings.catch_warnings(record=True, action="always") as caught:
        function(*arguments, **keywords)
    return " | ".join(str(warning.message) for warning in caught if warning.category is ebullio.DataWarning)


@pytest.mark.parametrize("mode", ALL_POINTS)
def test_in_every_mode(mode):
    said = notices(ebullio.predict, [ALL_POINTS[mode] | dict.fromkeys([*INPUTS, *UNRELATED], 1)], mode=mode)
    assert [header for header in INPUTS if repr(header) not in said] == []
    assert [header for header in UNRELATED if repr(header) in said] == []


@pytest.mark.parametrize("command", ["predict", "data check", "benchmark", "explain", "fit --method liu_winterton"])
def test_by_every_command(cli, command, empty_store):
    small().assign(**{"wetted perimeter [mm]": 20}).to_csv("t.csv", index=False)
    outcome = cli(f"{command} t.csv")
    assert (outcome.code, outcome.err.count("'wetted perimeter [mm]' looks like an input")) == (0, 1)


def test_in_python():
    table = small().assign(Tout=300)
    table.to_csv("t.csv")
    model = ebullio.Surrogate(n_estimators=2)
    for function in (ebullio.build_features, model.fit, model.predict):
        assert "'Tout' looks like an input" in notices(function, table)
    assert "'Tout' looks like an input" in notices(ebullio.read_table, "t.csv")


def test_an_index_too():
    assert "the index 'D' looks like" in notices(ebullio.predict, pd.DataFrame([POOL | {"D": 1e-3}]).set_index("D"))
    assert notices(ebullio.predict, pd.DataFrame([POOL | {"run": 1}]).set_index("run")) == ""


def test_a_column_of_round_tubes_is_no_surprise():
    assert "Shape" not in notices(ebullio.predict, [FLOW | {"Shape": "smooth tube"}])


@pytest.mark.parametrize(
    ("mode", "choice"),
    [
        *((mode, "--method all") for mode in ALL_POINTS),
        ("saturated", "--model builtin --method chen"),
        ("burnout", "--model builtin_chf"),
        ("subcooled", "--method kurul_podowski"),
        ("pool", "--method boiling_curve"),
    ],
)
def test_own_output_is_read_back_quietly(cli, mode, choice):
    assert cli(f"predict {options(ALL_POINTS[mode])} {choice} -o out.csv").code == 0
    for command in ("predict out.csv -o again.csv", "predict again.csv"):
        outcome = cli(command)
        assert (outcome.code, "not read" in outcome.err, "not understood" in outcome.err) == (0, False, False), outcome


def test_so_is_a_channels():
    tube = ebullio.channel(**FLOW, length=0.2, model="builtin").table
    assert "not read" not in notices(ebullio.predict, tube.assign(fluid="ethanol", mass_flux=300, diameter=0.006))
