"""The inlet's state as an enthalpy."""

from pathlib import Path

import pytest
from CoolProp.CoolProp import PropsSI

import ebullio
from tests.samples import PROPERTY_TABLE, options

TUBE = {"fluid": "water", "pressure": 7e6, "mass_flux": 2000.0, "diameter": 0.008, "heated_length": 1.0}


@pytest.mark.parametrize(
    ("header", "values"),
    [
        *((name, (1067.7, 967.7)) for name in ("h_in [kJ/kg]", "Inlet enthalpy [kJ/kg]", "Hin_kJkg", "i_in (kJ/kg)")),
        *((name, (1067.7e3, 967.7e3)) for name in ("inlet_enthalpy", "h_in", "enthalpy at inlet [J/kg]")),
        *((name, (200, 300)) for name in ("DHin_kJkg", "hsub_in [kJ/kg]", "dHin_sub_kJkg", "Δi_in [kJ/kg]")),
        *((name, (200, 300)) for name in ("Subcooling_inlet_kJ_kg", "inlet enthalpy subcooling [kJkg]")),
    ],
)
def test_the_inlet_is_read_however_it_is_spelt(header, values):
    Path("t.csv").write_text(
        f"fluid,D_mm,L_m,P_kPa,G_kgm2s,x_out,CHF_kWm2,{header}\n"
        f"water,8,1,7000,2000,0.283,2504,{values[0]}\nwater,8,3,7000,1500,0.575,1166,{values[1]}",
        encoding="utf-8",
    )
    # Bowring's formula, worked out apart
    assert list(ebullio.predict("t.csv", "bowring").chf_predicted) == pytest.approx([2663e3, 1215e3], rel=1e-3)
    assert ebullio.benchmark("t.csv", "bowring").data.posed_from == "inlet_quality"


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(("fluid", "pressure", "cold"), [("R134a", 1.5e6, 300.0), ("Nitrogen", 5e5, 80.0)])
def test_it_is_on_coolprops_scale(fluid, pressure, cold, exact):
    tube = TUBE | {"fluid": fluid, "pressure": pressure, "exact": exact}
    found = ebullio.chf("katto_ohno", **tube, inlet_enthalpy=PropsSI("H", "P", pressure, "T", cold, fluid))
    assert found == pytest.approx(ebullio.chf("katto_ohno", **tube, t_inlet=cold), rel=1e-3)


@pytest.mark.parametrize(("fluid", "pressure"), [("propanol", 1e5), ("ethanol+water", 1e5), ("FC-72", 1e5)])
def test_a_fluid_without_that_scale_says_so(fluid, pressure):
    Path("own.csv").write_text(PROPERTY_TABLE)
    ebullio.load_properties("own.csv")
    mixed = {"mole_fraction": 0.3} if "+" in fluid else {}
    with pytest.raises(ebullio.InputError, match="CoolProp's scale, and .* has none"):
        ebullio.chf("katto_ohno", **TUBE | {"fluid": fluid, "pressure": pressure}, **mixed, inlet_enthalpy=2e5)


@pytest.mark.parametrize("enthalpy", [1067.7, -2e5, 3e6, float("inf")])
def test_an_enthalpy_that_no_liquid_has_is_refused(enthalpy):
    with pytest.raises(ebullio.InputError, match="inlet_enthalpy .* is impossible: on CoolProp's scale"):
        ebullio.chf("bowring", **TUBE, inlet_enthalpy=enthalpy)


def test_kilojoules_with_no_unit_are_caught(cli):
    assert cli(f"predict {options(TUBE)} --inlet-enthalpy 1067.7").refuses("1067.7 kJ/kg")
    with pytest.warns(ebullio.RangeWarning, match="check the unit: inlet_enthalpy"):
        ebullio.chf("bowring", **TUBE | {"pressure": 2e5}, inlet_enthalpy=400.0)


def test_beside_a_temperature_it_is_a_check_unless_the_inlet_boils():
    wet = PropsSI("H", "P", 7e6, "Q", 0.2, "Water")
    rows = [{"t_inlet": 520.0, "inlet_enthalpy": 5e5}, {"t_inlet": 520.0}]
    rows += [{"t_inlet": 558.9, "inlet_enthalpy": wet}, {"inlet_quality": 0.2}]
    found = ebullio.predict([TUBE | row for row in rows], "bowring")
    assert list(found.chf_predicted[::2]) == pytest.approx(list(found.chf_predicted[1::2]), rel=1e-4)
    assert ["inlet_enthalpy disagrees" in flags for flags in found["flags"]] == [True, False, False, False]


def test_a_channel_takes_it():
    job = {"fluid": "water", "pressure": 7e6, "mass_flux": 1000, "diameter": 0.008, "heat_flux": 2e5, "length": 1}
    found = ebullio.channel(**job, inlet_enthalpy=PropsSI("H", "P", 7e6, "T", 520, "Water"))
    assert found.table.t_bulk[0] == pytest.approx(520, abs=0.05)
    with pytest.raises(ebullio.InputError, match="in one way, not by t_inlet and inlet_enthalpy"):
        ebullio.channel(**job, inlet_enthalpy=1e6, t_inlet=520)


def test_the_word_in_before_a_unit_means_no_inlet():
    Path("t.csv").write_text("subcooling in K,x in %,enthalpy in kJ/kg,temperature in K,G\n5,20,900,300,100")
    assert list(ebullio.read_table("t.csv")) == [
        "subcooling",
        "quality",
        "enthalpy in kJ/kg",
        "temperature in K",
        "mass_flux",
    ]
