"""Headers and tables that could be taken for something else."""

import warnings
from pathlib import Path

import pytest
from CoolProp.CoolProp import PropsSI

import ebullio
from ebullio.tables.columns.headers import HeaderReader
from ebullio.tables.columns.quantities import COLUMNS
from tests.samples import FLOW, POOL, options, without

SURFACE = "fluid,q [W/cm2],Ts [°C],dT [K]\nwater,10,109.5,9.5\nwater,30,114,14\nwater,60,119,19"


def saved(content):
    Path("t.csv").write_text(content)
    return "t.csv"


@pytest.mark.parametrize(
    ("header", "quantity", "scale"),
    [
        ("G in kg/(m²s)", "mass_flux", 1),
        ("G / kg/(m2 s)", "mass_flux", 1),
        ("G/(kg/m2s)", "mass_flux", 1),
        ("Mass flux G in kg/(m2 s)", "mass_flux", 1),
        ("alpha in kW/(m²K)", "htc", 1e3),
        ("h / W/(m2 K)", "htc", 1),
        ("Heat flux/(kW/m2)", "heat_flux", 1e3),
        ("Q [K W/M2]", "heat_flux", 1e3),
        ("Q [kW]", "power", 1e3),
        ("P in W", "power", 1),
        ("P [kPa]", "pressure", 1e3),
        ("Q [m3/h]", "volume_flow", 1 / 3600),
        ("flow rate [L/min]", "volume_flow", 1e-3 / 60),
        ("Flow (gpm)", "volume_flow", 6.30902e-5),
        ("flow_rate_ml_min", "volume_flow", 1e-6 / 60),
        ("flow rate [g/s]", "mass_flow", 1e-3),
        ("ṁ [kg/h]", "mass_flow", 1 / 3600),
        ("mass flow [t/h]", "mass_flow", 1 / 3.6),
        ("u [m/s]", "velocity", 1),
        ("L [mm]", "heated_length", 1e-3),
        ("U [V]", "", 1),
        ("L", "", 1),
    ],
)
def test_a_header_is_read_by_its_unit(header, quantity, scale):
    reading = HeaderReader(COLUMNS).read(header)
    assert (reading.quantity, reading.problem, reading.convert.scale) == (quantity, "", pytest.approx(scale))


def test_a_flow_in_litres_is_no_pool():
    found = ebullio.predict(
        saved("fluid,p [bar],flow rate [L/min],D [mm],q [kW/m2],T_liquid [degC]\nwater,1.5,1.5,6,200,60")
    )
    assert (found.mass_flux[0], found.htc_predicted[0]) == pytest.approx((869, 6713), rel=1e-3)
    assert found.region[0] == "single phase"


@pytest.mark.parametrize("header", ["D [mm]", "flow rate", "Re", "Volumenstrom", "pump [l/h]", "Geschw. [m/s]", "流量"])
def test_a_pool_is_not_inferred_while_something_suggests_a_flow(cli, header):
    saved(f"fluid,p [bar],q [kW/m2],{header}\nwater,1,100,6")
    assert cli("predict t.csv").refuses("suggests a flow", "--mode pool")
    assert cli("predict t.csv --mode pool").code == cli("predict t.csv --method cooper").code == 0


def test_a_pool_names_the_columns_that_it_did_not_understand():
    with pytest.warns(ebullio.DataWarning, match="read as pool boiling.*'heat flow', 'tilt'"):
        ebullio.predict(POOL | {"heat flow": 3, "tilt": 30})


@pytest.mark.parametrize(
    ("call", "unused"),
    [
        (lambda: ebullio.htc("mostinski", **POOL, roughness=1e-6), "mostinski: roughness"),
        (lambda: ebullio.htc("cooper", **FLOW), "cooper: mass_flux, quality, diameter"),
        (lambda: ebullio.predict(FLOW | {"t_wall": 360, "channels": 3}), "liu_winterton: t_wall, channels"),
        (lambda: ebullio.benchmark(FLOW | {"htc": 1e4, "slip_ratio": 2}, "chen"), "slip_ratio"),
        (lambda: ebullio.channel(**FLOW, length=0.1, contact_angle=40), "the channel: contact_angle"),
    ],
)
def test_an_input_that_was_not_used_is_mentioned(call, unused):
    with pytest.warns(ebullio.DataWarning) as caught:
        call()
    assert any("not used by" in str(warning.message) and unused in str(warning.message) for warning in caught)


def test_one_that_was_used_is_not():
    with warnings.catch_warnings():
        warnings.simplefilter("error", ebullio.DataWarning)
        assert ebullio.htc("cooper", **POOL, roughness=1e-6) > ebullio.htc("cooper", **POOL)


@pytest.mark.parametrize(("name", "header", "value"), [("heat_flux", "Q", 1500), ("mass_flux", "m_dot", 0.01)])
def test_a_bare_symbol_that_may_be_a_total_needs_its_unit(name, header, value):
    point = without(FLOW, name) | {header: value}
    for table in (point, saved(f"{','.join(point)}\n{','.join(map(str, point.values()))}")):
        with pytest.raises(ebullio.InputError, match="Write the unit"):
            ebullio.predict(table)


def test_ts_is_the_surface_where_the_table_shows_it(cli):
    assert cli(f"predict {saved(SURFACE)}").refuses("looks like the surface's", "--pressure")
    run = cli('predict t.csv --pressure "1 atm" --json')
    assert [row["htc_predicted"] for row in run.json["predictions"]] == pytest.approx([9531, 19898, 31658], rel=1e-3)
    assert "read as t_wall" in run.err
    assert cli('predict t.csv --column t_sat="Ts [°C]"').code == 0


def test_ts_taken_for_saturation_is_said():
    with pytest.warns(ebullio.DataWarning, match="'Ts' is read as t_sat"):
        assert ebullio.predict({"fluid": "water", "Ts": 373.15, "heat_flux": 1e5}).t_fluid[0] == pytest.approx(373.15)


def test_a_faulty_column_that_is_not_needed_only_passes_through():
    found = ebullio.predict(FLOW | {"power [dBm]": 3, "Tw": 360, "T_wall": 361, "mass_flow [lb]": 3})
    assert found.htc_predicted[0] == ebullio.htc("liu_winterton", **FLOW)
    assert found["power [dBm]"][0] == 3


def test_rows_below_zero_quality_are_subcooled(cli):
    point = without(FLOW, "quality") | {"fluid": "water", "pressure": 7e6, "heat_flux": 5e5, "orientation": "upward"}
    found = ebullio.predict(point | {"x_e": [-0.1, 0.1]})
    liquid, vapour = (PropsSI("H", "P", 7e6, "Q", quality, "Water") for quality in (0, 1))
    t_bulk = PropsSI("T", "P", 7e6, "H", liquid - 0.1 * (vapour - liquid), "Water")
    assert found.t_fluid[0] == pytest.approx(t_bulk, abs=0.05)
    expected = (
        ebullio.htc("liu_winterton_subcooled", **point, t_bulk=t_bulk),
        ebullio.htc("liu_winterton", **point, quality=0.1),
    )
    assert list(found.htc_predicted) == pytest.approx(expected, rel=2e-3)
    assert ["answered as subcooled" in text for text in found["flags"]] == [True, False]
    chosen = ebullio.predict(point | {"x_e": [-0.1, 0.1]}, ["chen", "chen_subcooled"])
    assert chosen.htc_predicted[0] == ebullio.htc("chen_subcooled", **point, quality=-0.1)
    assert cli(f"predict {options(point, quality=-0.1)} --json").json["mode"] == "subcooled"


def test_only_a_pressure_is_refused_as_gauge():
    reader = HeaderReader(COLUMNS)
    pressure, instrument = reader.read("p bar gauge"), reader.read("heat flux gauge")
    assert (pressure.quantity, pressure.doubt) == ("pressure", False)
    assert "gauge pressure" in pressure.problem
    assert (instrument.quantity, instrument.problem) == ("", "")
