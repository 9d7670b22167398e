"""Exports and data sheets. The exports are written here, in each program's layout, from CoolProp's figures."""

import pickle
from pathlib import Path

import ht
import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

import ebullio
from ebullio.errors import DataWarning
from ebullio.fluids.catalogue import DEFAULT_CATALOGUE, register
from ebullio.fluids.user.custom_fluid import CustomFluid
from tests.samples import PROPERTY_TABLE

KEYS = {"rho": "D", "mu": "V", "k": "L", "cp": "C"}
TEMPERATURES = (300, 320, 340)
SHEET = """\
fluid,T,p,rho_l,rho_v,h_fg,mu_l,k_l,cp_l,sigma,mu_v,k_v,cp_v,p_crit,t_crit,molar_mass
mine,320,3.1225e5,1276.8,17.325,1.7798e5,0.00030196,0.081081,1373.9,0.010869,1.1191e-5,0.014564,977.14,3.651e6,427.01,134.05
"""
BOOK = """\
fluid,T [degC],p [kPa],rho_l,rho_v,h_fg [kJ/kg],mu_l,cp_l,k_l,sigma,p_crit [MPa],t_crit,molar_mass
water,100,101.33,957.9,0.5956,2257,279e-6,4217,0.6685,0.0589,22.064,647.1,18.015
"""


def prop(key, quality, temperature=320, fluid="R245fa"):
    return PropsSI(key, "T", temperature, "Q", quality, fluid)


def columns(*specification, fluid="R245fa"):
    """From (header rows, CoolProp's key, quality, SI per unit)."""
    return [
        [*header, *(f"{prop(key, quality, t, fluid) / scale:.6g}" for t in TEMPERATURES)]
        for header, key, quality, scale in specification
    ]


def both(name, unit, key, scale):
    return [((phase, name, unit), key, quality, scale) for quality, phase in enumerate(("Liquid", "Vapor"))]


def refprop(molar=False):
    mass = (
        both("Density", "(kg/m³)", "D", 1) + both("Enthalpy", "(kJ/kg)", "H", 1e3) + both("Cp", "(kJ/kg-K)", "C", 1e3)
    )
    moles = both("Density", "(mol/dm³)", "Dmolar", 1e3) + both("Enthalpy", "(J/mol)", "Hmolar", 1)
    return columns(
        (("", "Temperature", "(K)"), "T", 0, 1),
        (("", "Pressure", "(MPa)"), "P", 0, 1e6),
        *(moles + both("Cp", "(J/mol-K)", "Cpmolar", 1) if molar else mass),
        *both("Therm. Cond.", "(mW/m-K)", "L", 1e-3),
        *both("Viscosity", "(µPa-s)", "V", 1e-6),
        *both("Prandtl", "", "Prandtl", 1),
        (("", "Surf. Tension", "(mN/m)"), "I", 0, 1e-3),
    )


def webbook(density, enthalpy, capacity, viscosity, tension):
    found = [(("Temperature (K)",), "T", 0, 1), (("Pressure (psia)",), "P", 0, 6894.757)]
    for quality, phase in enumerate("lv"):
        named = {"Density": density, "Enthalpy": enthalpy, "Cp": capacity, "Viscosity": viscosity}
        named |= {"Therm. Cond.": ("W/m*K", "L", 1), "Sound Spd.": ("m/s", "A", 1)}
        named |= {"Surf. Tension": tension} if phase == "l" else {}
        found += [((f"{name} ({phase}, {unit})",), key, quality, scale) for name, (unit, key, scale) in named.items()]
    return columns(*found)


BY_MASS = (("kg/m3", "D", 1), ("kJ/kg", "H", 1e3), ("J/g*K", "C", 1e3), ("uPa*s", "V", 1e-6), ("N/m", "I", 1))
BY_MOLE = (("mol/l", "Dmolar", 1e3), ("kJ/mol", "Hmolar", 1e3), ("J/mol*K", "Cpmolar", 1), ("cP", "V", 1e-3))
IMPERIAL = (("lbm/ft3", "D", 16.01846), ("Btu/lb-mole", "Hmolar", 2.326), ("Btu/lbm*R", "C", 4186.8))


def write(name, table, separator="\t", encoding="utf-8", title=""):
    Path(name).write_text(title + "".join(separator.join(row) + "\n" for row in zip(*table, strict=True)), encoding)
    return name


def one_row(table):
    return [[" ".join(column[:3]).strip(), *column[3:]] for column in table]


def aligned(table, pad):
    return [[pad(cell, max(13, *map(len, column))) for cell in column] for column in table]


def workbook(name, table):
    rows = [[*column[:3], *map(float, column[3:])] for column in table]
    pd.DataFrame(rows).T.to_excel(name, header=False, index=False)
    return name


def with_critical_row(table):
    keys = {"Temp": "Tcrit", "Pres": "pcrit", "Dens": "rhocrit"}
    for column in table:
        scale = 6894.757 if "psia" in column[0] else 1
        key = keys.get(column[0][:4])
        column.append(f"{PropsSI(key, 'R245fa') / scale:.6g}" if key else "0.0" if "Surf" in column[0] else "undefined")
    return table


EXPORTS = {
    "one header row": lambda: write("R245fa.txt", one_row(refprop())),
    "three header rows": lambda: write("R245fa.txt", refprop(), title="1: R245fa: V/L sat. T=300 to 340 K\n\n"),
    "units below": lambda: write("R245fa.csv", [[f"{c[0]} {c[1]}", *c[2:]] for c in refprop(molar=True)], ","),
    "molar": lambda: write("R245fa.txt", refprop(molar=True), encoding="cp1252"),
    "decimal commas": lambda: write("R245fa.txt", [c[:3] + [v.replace(".", ",") for v in c[3:]] for c in refprop()]),
    "flush left": lambda: write("R245fa.txt", aligned(refprop(), str.ljust), " "),
    "flush right": lambda: write("R245fa.txt", aligned(refprop(), str.rjust), " "),
    "workbook": lambda: workbook("R245fa.xlsx", refprop()),
    "merged names": lambda: workbook(
        "R245fa.xlsx", [["" if c[0] == "Vapor" else c[1], c[0], *c[2:]] for c in refprop()]
    ),
    "webbook": lambda: write("nist_R-245fa_sat.tsv", with_critical_row(webbook(*BY_MASS))),
    "webbook, molar": lambda: write("R245fa.txt", webbook(*BY_MOLE, ("dyn/cm", "I", 1e-3))),
    "webbook, imperial": lambda: write(
        "R245fa.txt", webbook(*IMPERIAL, ("lbm/ft*s", "V", 1.488164), ("lb/in", "I", 175.1268))
    ),
}


def assert_is_r245fa(name):
    found = ebullio.saturation(name, t_sat=320)
    expected = {f"{s}_{phase}": prop(key, q) for s, key in KEYS.items() for q, phase in enumerate("lv")}
    expected |= {"h_fg": prop("H", 1) - prop("H", 0), "sigma": prop("I", 0), "pressure": prop("P", 0)}
    assert {key: getattr(found, key) for key in expected} == pytest.approx(expected, rel=2e-4)
    assert not DEFAULT_CATALOGUE.pure(name).supplement["borrowed"]
    assert ebullio.htc("cooper", fluid=name, t_sat=320, heat_flux=2e4) == pytest.approx(2598, rel=1e-3)


@pytest.mark.parametrize("export", EXPORTS)
def test_an_export_is_read_as_it_comes(export):
    with pytest.warns(DataWarning, match="read as a table of R245fa, with p_crit, t_crit, molar_mass"):
        [name] = ebullio.load_properties(EXPORTS[export]())
    assert_is_r245fa(name)
    assert_is_r245fa("HFC-245fa")


def test_the_advice_for_an_export_of_an_unknown_fluid_works():
    table = with_critical_row(webbook(*BY_MASS))
    with pytest.raises(ebullio.InputError, match=r"lacks molar_mass\..*column 'fluid'.*'molar_mass \[g/mol\]'"):
        ebullio.load_properties(write("export.txt", table))
    for column in (["molar_mass [g/mol]", "134.05", "", "", ""], ["fluid", "R245fa", "", "", ""]):
        with pytest.warns(DataWarning) as told:
            [name] = ebullio.load_properties(write("export.txt", [*table, column]))
        assert all(words in str([str(w.message) for w in told]) for words in ("line 5: at the critical", "Sound Spd."))
        assert_is_r245fa(name)


def test_a_column_is_mapped_with_its_unit():
    Path("mine.csv").write_text(SHEET.replace("h_fg", "r").replace("1.7798e5", "177.98"))
    with pytest.raises(ebullio.InputError, match=r"lacks h_fg.*'r'.*--column h_fg="):
        ebullio.load_properties("mine.csv")
    ebullio.load_properties("mine.csv", columns={"h_fg": "r [kJ/kg]"})
    assert_is_r245fa("mine")


@pytest.mark.parametrize("name", ["R407C", "blend"])
def test_a_blends_export_keeps_its_glide(name):
    table = columns(
        (("", "Temperature", "(K)"), "T", 0, 1),
        (("Liquid Phase", "Pressure", "(MPa)"), "P", 0, 1e6),
        (("Vapor Phase", "Pressure", "(MPa)"), "P", 1, 1e6),
        *both("Density", "(kg/m³)", "D", 1),
        *both("Enthalpy", "(kJ/kg)", "H", 1e3),
        fluid="R407C",
    )
    constants = {"p_crit": "4.63e6", "t_crit": "359.3", "molar_mass": "86.2"}
    ebullio.load_properties(write(f"{name}.txt", table + [["", k, "", v, "", ""] for k, v in constants.items()]))
    dew = PropsSI("T", "P", prop("P", 0, 320, "R407C"), "Q", 1, "R407C")
    assert ebullio.saturation(name, t_sat=320).glide == pytest.approx(dew - 320, rel=0.1)
    assert "zeotropic" in ebullio.predict({"fluid": name, "t_sat": 320, "heat_flux": 2e4})["flags"][0]


@pytest.mark.parametrize(
    ("column", "value", "unit"),
    [
        ("k_l", 81.081, "mW/m K"),
        ("mu_l", 0.30196, "mPa s"),
        ("mu_l", 301.96, "uPa s"),
        ("k_v", 14.564, "mW/m K"),
        ("mu_v", 0.011191, "cP"),
        ("h_fg", 23858, "J/mol"),
        ("rho_l", 79.708, "lb/ft3"),
    ],
)
def test_a_wrong_unit_under_a_bare_header_is_refused_until_it_is_named(column, value, unit):
    Path("mine.csv").write_text(SHEET)
    table = pd.read_csv("mine.csv").assign(**{column: value})
    table.to_csv("mine.csv", index=False)
    with pytest.raises(ebullio.InputError, match=rf"mine.csv.*column '{column}'.*Name the unit"):
        ebullio.load_properties("mine.csv")
    table.rename(columns={column: f"{column} [{unit}]"}).to_csv("mine.csv", index=False)
    assert_is_r245fa(*ebullio.load_properties("mine.csv"))


def test_a_vapours_prandtl_number_exposes_its_conductivity():
    Path("mine.csv").write_text(SHEET.replace("0.014564", "4.5"))
    with pytest.raises(ebullio.InputError, match="'k_v'.*vapour's Prandtl number"):
        ebullio.load_properties("mine.csv")


@pytest.mark.parametrize(
    ("viscosity", "row"),
    [
        ("mu_l", "sodium,1155,101325,743,0.273,3.88e6,1.6e-4,48.7,1270,25.6e6,2504,22.99"),
        ("mu_l", "mercury,630,101325,12740,3.9,2.95e5,8.8e-4,12.2,136,172e6,1750,200.6"),
        ("mu_l [Pa s]", "oil,400,1500,850,0.18,1.2e5,0.03,0.12,2200,0.9e6,850,400"),
    ],
)
def test_metals_and_oils_are_not_refused(viscosity, row):
    Path("odd.csv").write_text(f"fluid,T,p,rho_l,rho_v,h_fg,{viscosity},k_l,cp_l,p_crit,t_crit,molar_mass\n{row}\n")
    [name] = ebullio.load_properties("odd.csv")
    _, t_sat, *_, k_l, _, _, _, _ = row.split(",")
    assert ebullio.saturation(name, t_sat=float(t_sat)).k_l == pytest.approx(float(k_l))


@pytest.mark.parametrize("propane", ["propane", "R290"])
def test_a_table_of_a_known_fluid_serves_under_every_name_and_travels(propane):
    Path("mine.csv").write_text(f"fluid,T [degC],rho_l\n{propane},20,505\n")
    assert ebullio.load_properties("mine.csv") == [propane]
    assert [ebullio.saturation(name, t_sat=293.15).rho_l for name in ("R290", "n-Propane")] == pytest.approx([505] * 2)
    fluid = DEFAULT_CATALOGUE.pure("propane")
    for twin in (pickle.loads(pickle.dumps(fluid)), CustomFluid(**fluid.definition)):
        assert (twin.name, twin.family, twin.constants.cas) == ("n-Propane", "hydrocarbon", "74-98-6")


def test_a_table_that_contradicts_its_name_inherits_nothing():
    Path("water.csv").write_text(SHEET.replace("mine", "water"))
    with pytest.warns(DataWarning, match="taken for another fluid"):
        ebullio.load_properties("water.csv")
    assert DEFAULT_CATALOGUE.pure("water").family == "other"
    Path("water.csv").write_text("T,p,rho_l\n100,101325,958\n")
    with pytest.raises(ebullio.InputError, match="Water boils at 373.1 K. Name the units"):
        ebullio.load_properties("water.csv")


EXAMPLE_10_1 = {"fluid": "water", "t_sat": 373.15, "wall_superheat": 18, "surface_factor": 0.0128}


@pytest.mark.parametrize("table", [BOOK, BOOK.replace("k_l", "Pr").replace("0.6685", "1.76")])
def test_incroperas_pan_of_water(table):
    Path("book.csv").write_text(table)
    ebullio.load_properties("book.csv")
    assert 18 * ebullio.htc("rohsenow", **EXAMPLE_10_1) == pytest.approx(836e3, rel=3e-3)
    assert ebullio.htc("gorenflo_1993", fluid="water", t_sat=373.15, heat_flux=1e5) == pytest.approx(
        ht.Gorenflo(101330, 22.064e6, q=1e5, CASRN="7732-18-5"), rel=1e-3
    )


def test_a_definition_stored_without_a_supplement_keeps_its_own_answers():
    Path("book.csv").write_text(BOOK)
    ebullio.load_properties("book.csv")
    register(CustomFluid("water", DEFAULT_CATALOGUE.pure("water").definition["columns"], "other"))
    assert 18 * ebullio.htc("rohsenow", **EXAMPLE_10_1) == pytest.approx(836e3 / 1.76**2.1, rel=3e-3)
    assert np.isnan(ebullio.predict(EXAMPLE_10_1, "forster_zuber").htc_predicted[0])


def test_one_row_serves_a_hotter_wall_and_says_so():
    Path("book.csv").write_text(BOOK)
    ebullio.load_properties("book.csv")
    rise = prop("P", 0, 391.15, "Water") - prop("P", 0, 373.15, "Water")
    liquid = {"rhol": 957.9, "rhog": 0.5956, "mul": 279e-6, "kl": 0.6685, "Cpl": 4217, "Hvap": 2257e3, "sigma": 0.0589}
    pool = ebullio.predict(EXAMPLE_10_1, "forster_zuber")
    assert pool.htc_predicted[0] == pytest.approx(ht.Forster_Zuber(**liquid, dPsat=rise, Te=18), rel=0.01)
    assert "Clausius–Clapeyron" in pool["flags"][0]
    point = {"fluid": "water", "t_sat": 373.15, "heat_flux": 2e5, "mass_flux": 300, "diameter": 0.01, "quality": 0.05}
    flags = ebullio.predict(point, "chen")["flags"][0]
    assert "Clausius–Clapeyron" in flags
    assert "from the library: mu_v" in flags


def test_one_row_serves_a_subcooled_liquid_within_reason():
    Path("book.csv").write_text(BOOK)
    ebullio.load_properties("book.csv")
    point = {"fluid": "water", "pressure": 101330, "heat_flux": 1e4, "mass_flux": 1000, "diameter": 0.01}
    found = ebullio.predict(point | {"subcooling": [20, 80]})
    nusselt = ht.turbulent_Dittus_Boelter(1000 * 0.01 / 279e-6, 1.76)
    assert found.htc_predicted[0] == pytest.approx(nusselt * 0.6685 / 0.01, rel=1e-3)
    assert "colder than your property table" in found["flags"][0]
    assert "below the property range" in found.error[1]


def test_a_channel_warms_such_a_liquid_by_its_heat_capacity(cli):
    Path("book.csv").write_text(BOOK)
    inlet = "--fluid water --pressure 101330 --t-inlet 80degC --mass-flux 1000 --diameter 10mm --heat-flux 1e5"
    assert cli(f"channel --properties book.csv {inlet} --length 1 -o out.csv").code == 0
    found = pd.read_csv("out.csv")
    assert list(found.t_bulk.iloc[[0, -1]]) == pytest.approx([353.15, 353.15 + 4e5 / (10 * 4217)], abs=0.01)
    assert "colder than your property table" in found["flags"][0]


@pytest.mark.parametrize("method", ["rohsenow", "stephan_abdelsalam"])
def test_an_unknown_family_is_flagged_until_it_is_given(method):
    point = {"fluid": "FC-72", "pressure": 101e3, "heat_flux": 5e4}
    Path("own.csv").write_text(PROPERTY_TABLE)
    ebullio.load_properties("own.csv")
    assert "family is not known" in ebullio.predict(point, method)["flags"][0]
    pd.read_csv("own.csv").assign(family="other").to_csv("own.csv", index=False)
    ebullio.load_properties("own.csv")
    assert "family" not in ebullio.predict(point, method)["flags"][0]


def test_a_single_row_close_to_the_critical_point_serves():
    Path("CO2.csv").write_text("T [degC],p [MPa],rho_l\n30,7.2137,593.3\n")
    ebullio.load_properties("CO2.csv")
    assert ebullio.saturation("R744", pressure=7.2137e6).rho_l == pytest.approx(593.3)


def test_a_sheet_that_is_not_read_is_mentioned():
    Path("mine.csv").write_text(SHEET)
    with pd.ExcelWriter("mine.xlsx") as book:
        for name in ("first", "second"):
            pd.read_csv("mine.csv").to_excel(book, sheet_name=name, index=False)
    with pytest.warns(DataWarning, match="read the sheet 'first', not 'second'$"):
        ebullio.load_properties("mine.xlsx")
