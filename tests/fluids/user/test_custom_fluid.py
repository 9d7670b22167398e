from pathlib import Path

import pytest

import ebullio
from ebullio.fluids import catalogue
from tests.samples import FLOW, POOL, PROPERTY_TABLE, example, options


@pytest.fixture
def table():
    Path("fc72.csv").write_text(PROPERTY_TABLE)
    return "fc72.csv"


def test_given_rows_come_back_and_nothing_is_assumed_beyond_them(table):
    assert ebullio.load_properties(table) == ["FC-72"]
    found = ebullio.saturation("fc72", pressure=101e3)
    assert (found.t_sat, found.mu_l, found.h_fg, found.sigma) == pytest.approx((329.15, 4.3e-4, 85e3, 8.3e-3), rel=1e-5)
    with pytest.raises(ebullio.InputError, match="above the property range"):
        ebullio.saturation("FC-72", pressure=5e5)


def test_one_row_of_a_data_sheet_serves_its_own_pressure():
    Path("HFE-7100.csv").write_text(
        "t_sat,pressure,rho_l,rho_v,h_fg,p_crit,t_crit,molar_mass\n334,101325,1420,9.6,112000,2.23e6,468,0.25\n"
    )
    ebullio.load_properties("HFE-7100.csv")
    p_r = 101325 / 2.23e6
    expected = 55 * p_r**0.12 * 1.34259**-0.55 * 250**-0.5 * 1e5**0.67
    assert ebullio.htc("cooper", **POOL | {"fluid": "HFE-7100"}) == pytest.approx(expected, rel=1e-4)
    with pytest.raises(ebullio.InputError, match=r"\(cp_l\) of HFE-7100 is missing"):
        ebullio.htc("rohsenow", **POOL | {"fluid": "HFE-7100"})


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [("h_fg [kJ/kg]", "h_fg", "h_fg = 92"), ("p [kPa]", "p [Pa]", "gas law"), ("rho_v,", "other,", "lacks rho_v")],
)
def test_a_wrong_table_is_refused(old, new, cause):
    Path("wrong.csv").write_text(PROPERTY_TABLE.replace(old, new))
    with pytest.raises(ebullio.InputError, match=cause):
        ebullio.load_properties("wrong.csv")


@pytest.mark.parametrize("command", ["predict", "methods", "fluids", "channel --length 0.1"])
def test_it_works_in_the_commands(cli, table, command):
    point = {"fluid": "FC-72"} if command == "fluids" else FLOW | {"fluid": "FC-72", "heat_flux": 1e4}
    assert cli(f"{command} {options(point)} --properties {table} --json").json


def test_it_travels_with_a_model(table):
    ebullio.load_properties(table)
    rows = example().assign(fluid="FC-72", t_sat=lambda t: t.t_sat - 8)
    fitted = ebullio.Surrogate(n_estimators=10).fit(rows)
    expected = fitted.predict(rows)
    fitted.save("model")
    catalogue._registered.clear()
    assert list(ebullio.load_model("model").predict(rows)) == list(expected)
