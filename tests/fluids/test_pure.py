import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI, get_global_param_string

import ebullio
from ebullio.fluids import catalogue, table
from ebullio.fluids.pure import PureFluid, build_table
from tests.samples import FLOW, POOL

ASKED = {
    "t_sat": ("T", 0),
    "rho_l": ("D", 0),
    "rho_v": ("D", 1),
    "mu_l": ("V", 0),
    "mu_v": ("V", 1),
    "k_l": ("L", 0),
    "k_v": ("L", 1),
    "cp_l": ("C", 0),
    "cp_v": ("C", 1),
    "sigma": ("I", 0),
}


@pytest.mark.parametrize("fluid", ["Water", "Ethanol", "R134a", "R245fa", "CarbonDioxide", "Nitrogen"])
def test_the_table_is_within_1e_5_of_coolprop(fluid):
    lowest = max(1.01 * PropsSI("ptriple", fluid), 1e4)
    pressure = np.exp(np.random.default_rng(0).uniform(np.log(lowest), np.log(0.95 * PropsSI("pcrit", fluid)), 300))
    found = ebullio.saturation(fluid, pressure=pressure)
    for name, (key, quality) in ASKED.items():
        np.testing.assert_allclose(
            getattr(found, name), PropsSI(key, "P", pressure, "Q", quality, fluid), 1e-5, err_msg=name
        )
    latent = PropsSI("H", "P", pressure, "Q", 1, fluid) - PropsSI("H", "P", pressure, "Q", 0, fluid)
    np.testing.assert_allclose(found.h_fg, latent, 1e-5)
    np.testing.assert_allclose(ebullio.saturation(fluid, t_sat=found.t_sat).pressure, pressure, 1e-9)


def test_the_exact_path_asks_coolprop():
    found = ebullio.saturation("ethanol", t_sat=350.0, exact=True)
    assert found.mu_l == pytest.approx(PropsSI("V", "T", 350, "Q", 0, "Ethanol"), rel=1e-11)


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("r134a", "R134a"),
        ("R-134a", "R134a"),
        ("EtOH", "Ethanol"),
        ("Water ", "Water"),
        ("R1233zd", "R1233zd(E)"),
        ("R1234ZE(E)", "R1234ze(E)"),
        ("R410A.mix", "R410A"),
        ("CO2", "CarbonDioxide"),
        ("IPA", "Isopropanol"),
    ],
)
def test_names_as_people_write_them(typed, name):
    assert ebullio.saturation(typed, pressure=6e5).name == name


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("ethanoll", "Did you mean Ethanol"),
        ("R1234ze", r"R1234ze\(E\) or R1234ze\(Z\)"),
        ("HFE-7100", "--properties"),
        ("FC-72", "stand-in, n-Perfluorohexane"),
        ("a+b+c", "two fluids"),
    ],
)
def test_a_name_that_cannot_be_used(typed, cause):
    with pytest.raises(ebullio.InputError, match=cause):
        ebullio.saturation(typed, pressure=1e5)


@pytest.mark.parametrize("fluid", ["R113", "R114", "acetone", "neon", "R141b", "propanol", "butanol", "butanone"])
def test_what_coolprop_lacks_comes_from_thermo_with_a_flag(fluid):
    [row] = ebullio.predict(FLOW | {"fluid": fluid}, "kim_mudawar").to_dict("records")
    assert row["htc_predicted"] > 0
    assert "estimated propert" in row["flags"]


def test_an_estimated_viscosity_is_right():
    with pytest.warns(ebullio.RangeWarning, match="estimated property: mu_l"):
        assert ebullio.saturation("R113", t_sat=320.7).mu_l == pytest.approx(5.0e-4, rel=0.05)


def test_only_a_method_that_needs_the_estimate_is_flagged():
    found = ebullio.predict(FLOW | {"fluid": "R1233zd(E)"}, ["liu_winterton", "kim_mudawar"])
    assert "estimated" not in found.flags_liu_winterton[0]
    assert "estimated property: sigma" in found.flags_kim_mudawar[0]


def test_a_zeotropic_blend_reports_its_glide():
    found = ebullio.saturation("R407C", pressure=6e5)
    assert (found.t_sat, found.t_sat + found.glide) == pytest.approx((274.85, 280.94), abs=0.02)
    assert "no mixture correction" in ebullio.predict(POOL | {"fluid": "R407C", "pressure": 6e5}, "cooper")["flags"][0]


@pytest.mark.parametrize(
    ("fluid", "state", "cause"),
    [
        ("CO2", {"pressure": 101325}, "below the triple point"),
        ("R134a", {"pressure": 5}, r"below the triple point.*\[bar\]"),
        ("water", {"pressure": 22.064e6}, "critical point"),
        ("water", {"t_sat": 60}, "Celsius"),
        ("water", {"pressure": 101325, "t_sat": 400}, "disagree"),
        ("water", {"pressure": [1e5, -1]}, "at index 1"),
        ("water", {"pressure": 1e5, "mole_fraction": 0.5}, "one fluid"),
    ],
)
def test_an_impossible_state_is_refused(fluid, state, cause):
    with pytest.raises(ebullio.InputError, match=cause):
        ebullio.saturation(fluid, **state)


def test_near_the_critical_point_there_is_a_flag_and_no_broken_property():
    found = ebullio.predict(FLOW | {"pressure": 6.268e6 * np.array([0.92, 0.99])}, "kim_mudawar")
    assert "near the critical point" in found["flags"][0]
    assert found.htc_predicted[1] > 0 or "sigma" in found.error[1]


def test_cooper_takes_the_molar_mass_in_kg_per_kmol():
    assert ebullio.htc("cooper", fluid="R134a", t_sat=283.15, heat_flux=2e4) == pytest.approx(3169.5, rel=1e-4)


def test_every_coolprop_fluid_answers_or_names_the_missing_property(monkeypatch):
    monkeypatch.setattr(table, "STEP", 0.25)  # coarse tables, or this would take minutes
    names = get_global_param_string("FluidsList").split(",")
    fluids = {name: PureFluid(build_table(name)) for name in names}
    monkeypatch.setattr(catalogue, "library_fluid", lambda name, exact: fluids[name])
    pressures = [max(0.2 * fluid.constants.p_crit, 1.1 * fluid.constants.p_min) for fluid in fluids.values()]
    found = ebullio.predict(FLOW | {"fluid": names, "pressure": pressures}, "kim_mudawar")
    assert ((found.htc_predicted > 0) | found.error.str.contains(r"\((?:mu_l|mu_v|k_l|sigma)\) of .* is missing")).all()
    assert found.htc_predicted.count() > 120
