"""Tables of burnout, and tables of other modes that have some of its columns."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ebullio
from ebullio.tables.reading import ReadOptions, from_frame, read, read_chunks
from tests.samples import FLOW, POINTS, POOL, options

TUBE = {"fluid": "water", "D [mm]": 8, "G": 2000, "p [MPa]": 7, "L [m]": 1, "x_in": -0.1, "CHF [kW/m2]": 2900}
NRC = (
    "Number,Reference ID,Tube Diameter,Heated Length,Pressure,Mass Flux,Outlet Quality,Inlet Subcooling,"
    "Inlet Temperature,CHF,CHF Result\n-,-,m,m,kPa,kg/m^2/s,-,kJ/kg,C,kW/m^2,kW/m^2\n"
    "1,3,0.008,1,7000,2000,0.35,200,246,2900\n2,3,0.008,2,7000,2000,0.46,200,246,1800\n"
)


def saved(*rows):
    pd.DataFrame(list(rows)).to_csv("t.csv", index=False)
    return Path("t.csv")


def tube(old, new, value):
    return {name: cell for name, cell in TUBE.items() if name != old} | {new: value}


@pytest.mark.parametrize(
    ("old", "header", "value", "name", "si"),
    [
        ("CHF [kW/m2]", "CHF", 2.9e6, "chf", 2.9e6),
        ("CHF [kW/m2]", "q_CHF (W/cm²)", 290, "chf", 2.9e6),
        ("CHF [kW/m2]", "critical heat flux [MW/m2]", 2.9, "chf", 2.9e6),
        ("CHF [kW/m2]", "CHF [Btu/hr-ft2]", 1e6, "chf", 3.15459e6),
        ("x_in", "x_out", 0.3, "outlet_quality", 0.3),
        ("x_in", "x_e,out [%]", 30, "outlet_quality", 0.3),
        ("x_in", "Δh_in [kJ/kg]", 200, "inlet_subcooling_enthalpy", 2e5),
        ("x_in", "Δh_in", 2e5, "inlet_subcooling_enthalpy", 2e5),
        ("x_in", "inlet subcooling [BTU/lb]", 100, "inlet_subcooling_enthalpy", 232600),
        ("x_in", "inlet subcooling [K]", 40, "inlet_subcooling", 40),
        ("x_in", "inlet subcooling [°F]", 72, "inlet_subcooling", 40),
        ("x_in", "Tin [°C]", 246, "t_inlet", 519.15),
        ("x_in", "Tin", 519, "t_inlet", 519),
        ("L [m]", "L [mm]", 900, "heated_length", 0.9),
        ("L [m]", "L", 0.9, "heated_length", 0.9),
        ("p [MPa]", "p_out [bar]", 70, "pressure", 7e6),
        ("p [MPa]", "outlet pressure (psia)", 1000, "pressure", 6.894757e6),
        ("D [mm]", "Dh_in", 0.5, "diameter", 0.0127),
    ],
)
def test_the_usual_headers_are_read(old, header, value, name, si):
    table = read(saved(tube(old, header, value)))
    assert (table.mode(), table.columns[name][0]) == ("burnout", pytest.approx(si, rel=1e-5))


def test_names_that_only_burnout_has_take_their_units_from_the_row_below():
    Path("t.csv").write_text("fluid,D,G,p_out,x,critical heat flux\n,mm,kg/m2s,bar,-,MW/m2\nwater,8,2000,70,0.3,2.9")
    table = read(Path("t.csv"))
    assert (table.mode(), table.columns["pressure"][0], table.columns["chf"][0]) == ("burnout", 7e6, 2.9e6)
    Path("t.csv").write_text("D,G,p_out [bar],CHF\nmm,kg/m2s,-,MW/m2\n8,2000,70,2.9")
    assert read(Path("t.csv")).columns["pressure"][0] == 7e6


@pytest.mark.parametrize(
    ("old", "header", "value", "advice"),
    [
        ("CHF [kW/m2]", "CHF", 2900, "CHF [kW/m2]"),
        ("CHF [kW/m2]", "CHF", 35000, "CHF [kW/m2]"),
        ("CHF [kW/m2]", "critical heat flux", 2.9, "critical heat flux [MW/m2]"),
        ("x_in", "inlet_subcooling_enthalpy", 200, "[kJ/kg]"),
        ("x_in", "Δh_in", -150, "Δh_in [kJ/kg]"),
        ("x_in", "inlet subcooling", 450, "[kJ/kg]"),
        ("x_in", "x_in", -12, "x_in [%]"),
        ("x_in", "Tin", 246, "Tin [degC]"),
        ("L [m]", "L", 900, "L [mm]"),
    ],
)
def test_a_bare_header_over_another_unit_is_refused(cli, old, header, value, advice):
    assert cli(f"data check {saved(tube(old, header, value))}").refuses("t.csv", advice)


def test_a_refrigerant_may_burn_out_far_below_water():
    row = tube("CHF [kW/m2]", "CHF", 35000) | {"fluid": "R134a", "p [MPa]": 1}
    assert read(saved(row)).columns["chf"][0] == 35000


def test_a_bare_option_in_another_unit_is_refused(cli):
    point = "--fluid water --pressure 7e6 --mass-flux 2000 --diameter 0.008 --heated-length 1"
    assert cli(f"predict {point} --inlet-subcooling-enthalpy 200").refuses("200 kJ/kg")


def test_a_bare_inlet_subcooling_is_said_to_be_in_kelvin():
    assert "in K, not as an enthalpy" in read(saved(tube("x_in", "Inlet subcooling", 40))).notices[0]


def test_a_prediction_needs_neither_the_measurement_nor_the_outlet_beside_an_inlet():
    table = read(
        saved(TUBE | {"x_out": 0.3}, TUBE | {"CHF [kW/m2]": "none seen", "x_out": "lost"}, TUBE | {"x_in": "cold"})
    )
    assert list(table.unreadable.map(bool)) == [False, False, True]
    assert "1 cell of chf left empty, first at 3" in table.notices[0]


def test_series_of_chf_side_by_side_become_curves():
    Path("t.csv").write_text("x,CHF (G=1000) [MW/m2],CHF (G=2000) [MW/m2]\n0.1,4.9,4.0\n0.2,4.2,3.1")
    columns = read(Path("t.csv")).columns
    assert (list(columns["mass_flux"]), columns["chf"][3]) == ([1000, 1000, 2000, 2000], 3.1e6)


@pytest.mark.parametrize("mode", POINTS)
@pytest.mark.parametrize(
    "extra",
    [
        {"inlet subcooling": "high"},
        {"inlet subcooling [a.u.]": 3},
        {"x_in": 12},
        {"CHF": 1200},
        {"chf": "not reached"},
        {"x_out": 0.5, "exit quality": 0.6},
        {"CHF (Zuber)": 1.1e6, "CHF (Lienhard)": 1.2e6},
        {"outlet pressure [bar]": 0.9, "critical heat flux [kW/m2]": 900},
    ],
    ids=str,
)
def test_another_mode_keeps_its_answers_and_these_columns(cli, mode, extra):
    plain = cli(f"predict {saved(POINTS[mode])} --json").json
    found = cli(f"predict {saved(POINTS[mode] | extra)} --json").json
    assert (found["mode"], found["predictions"]) == (mode, [plain["predictions"][0] | extra])


def test_a_stated_mode_settles_what_the_columns_leave_open(cli):
    flow = {name: value for name, value in FLOW.items() if name != "quality"}
    assert cli(f"predict {saved(flow | {'x_in': 'low'})} --mode pool --json").json["unanswered"] == 0
    found = cli(f"data check {saved(FLOW | {'critical heat flux [kW/m2]': 400})} --mode burnout --json").json
    assert found["ranges"]["chf"] == [4e5, 4e5]


def test_a_mode_stated_in_python_settles_it_too():
    row = FLOW | {"critical heat flux [kW/m2]": 400, "heated_length": 1.0, "inlet_quality": -0.1}
    for table in (saved(row), [row]):
        assert list(ebullio.predict(table, mode="burnout").chf) == [4e5]
        assert list(ebullio.benchmark(table, "katto_ohno", mode="burnout").data.measured) == [4e5]


def test_measurements_of_htc_without_a_quality_are_not_taken_for_burnout(cli):
    row = {name: value for name, value in FLOW.items() if name != "quality"} | {"htc": 9000, "x_out": 0.4}
    assert cli(f"predict {saved(row)}").refuses("quality is missing")


def test_a_column_that_the_mode_does_not_use_spoils_no_row():
    path = saved(FLOW | {"x_in": 0.1}, FLOW | {"x_in": "lost"})
    _, later = read_chunks(path, ReadOptions(), 1)
    assert not later.unreadable.map(bool).any()
    assert "1 cell of inlet_quality left empty" in later.notices[0]

    masked = from_frame(FLOW | {"x_in": np.ma.array([0.1, 0.2], mask=[False, True])})
    assert not masked.unreadable.map(bool).any()

    path.write_text("fluid,pressure,heat_flux,CHF\nwater,1e5,1e5\nwater,1e5,2e5,reached\n")
    assert not read(path).unreadable.map(bool).any()


def test_the_name_of_a_sheet_sets_no_inlet_for_another_mode():
    pd.DataFrame([FLOW]).to_excel("t.xlsx", sheet_name="x_in=10", index=False)
    assert "inlet_quality" not in read(Path("t.xlsx")).known


def test_a_prediction_read_again_keeps_its_critical_heat_flux(cli):
    assert cli(f"predict {options(POOL)} -o out.csv").code == 0
    found = cli("predict out.csv --json").json
    assert found["mode"] == "pool"
    assert found["predictions"][0]["input_critical_heat_flux"] == pytest.approx(
        pd.read_csv("out.csv").critical_heat_flux[0]
    )


def test_the_nrc_layout_means_water_and_no_other_does(cli):
    Path("t.csv").write_text(NRC)
    with pytest.warns(ebullio.DataWarning, match="fluid is taken as Water"):
        row = ebullio.read_table("t.csv").iloc[1]
    assert (row.fluid, row.orientation, row.pressure, row.inlet_subcooling_enthalpy) == ("Water", "vertical", 7e6, 2e5)
    assert read(Path("t.csv"), ReadOptions(constants={"fluid": "D2O"})).columns["fluid"].names == ("D2O",)
    Path("t.csv").write_text(NRC.replace("Number", "Run"))
    assert cli("predict t.csv").refuses("missing for burnout: fluid")


@pytest.mark.parametrize("how", [{}, {"skiprows": [1]}, {"header": [0, 1]}], ids=str)
def test_the_nrc_layout_is_read_from_pandas_too(how):
    Path("t.csv").write_text(NRC)
    with warnings.catch_warnings(action="ignore"):
        expected = ebullio.predict("t.csv", "bowring").chf_predicted
        found = ebullio.predict(pd.read_csv("t.csv", **how), "bowring")
    assert list(found.chf_predicted[-2:]) == pytest.approx(list(expected))
    assert list(found.t_inlet[-2:]) == pytest.approx([519.15, 519.15])
    assert list(found.error[:-2]) == ([] if how else ["the row holds the units"])


def test_the_nrc_file_is_read_unedited(measured):
    with pytest.warns(ebullio.DataWarning):
        found = ebullio.predict(measured / "original" / "chf_public.csv", "bowring")
    assert (len(found), "unreadable" in found) == (24_579, False)
    assert 100 * (found.chf_predicted / found.chf - 1).abs().mean() == pytest.approx(9.6, abs=0.1)


def test_a_flow_that_cannot_be_read_is_not_said_to_be_missing(cli):
    assert cli(f"predict {saved(TUBE | {'G': '2,000'})}").refuses("column 'G'", "--decimal")


LOGGED = tube("x_in", "T_in [degC]", 245) | {"power [kW]": 72.9, "x": 0.35}


@pytest.mark.parametrize("header", ["CHF [kW/m2]", "critical heat flux [kW/m2]"])
def test_measurements_of_chf_and_no_htc_are_of_burnout(cli, header):
    row = {header if name == "CHF [kW/m2]" else name: value for name, value in LOGGED.items()}
    for table in (saved(row), [row]):
        data = ebullio.benchmark(table).data
        assert (data.mode, list(data.measured), data.posed_from) == ("burnout", [2.9e6], "inlet_quality")
    assert cli("data check t.csv --json").json["mode"] == "burnout"
    assert cli("benchmark t.csv").code == 0


def test_a_prediction_of_h_beside_chf_says_how_to_ask_for_burnout(cli):
    assert "choose --mode burnout" in cli(f"predict {saved(LOGGED)}").err
    assert cli("benchmark t.csv --method chen").refuses("htc is missing", "--mode burnout")


def test_a_heat_flux_mapped_to_chf_means_burnout(cli):
    path = saved({"HeatFlux [kW/m2]" if name == "CHF [kW/m2]" else name: value for name, value in LOGGED.items()})
    assert cli(f"benchmark {path}").refuses("htc is missing", "--column chf=")
    assert cli(f"predict {path} --column chf=HeatFlux --json").json["mode"] == "burnout"


@pytest.mark.parametrize("command", ["benchmark", "benchmark --mode burnout", "explain", "data check"])
@pytest.mark.parametrize(
    "measured",
    [{"CHF [kW/m2]": 1050}, {"critical heat flux": 1e6, "q": 1e6}, {"chf": 1e6, "D [mm]": 1}],
    ids=str,
)
def test_a_pools_critical_heat_flux_is_named_as_the_cause(cli, command, measured):
    path = saved({"fluid": "water", "P [kPa]": 101.3} | measured)
    outcome = cli(f"{command} {path}")
    if command == "data check" and "q" in measured:  # it can be predicted
        assert outcome.code == 0
    else:
        assert outcome.refuses("a pool's cannot be benchmarked")
