"""Superheated vapour, against CoolProp itself."""

import numpy as np
import pytest
from CoolProp import CoolProp

from ebullio.fluids.catalogue import DEFAULT_CATALOGUE
from ebullio.fluids.library import library_fluid
from ebullio.fluids.saturation import GivenSaturation
from ebullio.fluids.user.custom_fluid import CustomFluid
from ebullio.notes import Notes


def coolprop(name, pressures, dews, temperatures, getters=("rhomass", "viscosity", "conductivity", "cpmass")):
    gas, rows = CoolProp.AbstractState("HEOS", name), []
    gas.specify_phase(CoolProp.iphase_gas)
    for pressure, dew, temperature in zip(pressures, dews, temperatures, strict=True):
        gas.update(CoolProp.PT_INPUTS, pressure, dew)
        saturated = gas.hmass()
        gas.update(CoolProp.PT_INPUTS, pressure, temperature)
        rows.append([*(getattr(gas, getter)() for getter in getters), gas.hmass() - saturated])
    return np.transpose(rows)


def random_states(name, hottest):
    random, fluid = np.random.default_rng(0), library_fluid(name)
    state = fluid.at_pressure(fluid.constants.p_crit * random.permutation(np.geomspace(0.08, 0.9, 60)))
    dew = state.t_sat + state.glide
    return state, dew, dew + np.exp(random.uniform(np.log(0.2), np.log(hottest - dew)))


def flags(state, temperature):
    notes = Notes(len(temperature))
    state.check_vapour(np.array(temperature, dtype=float), notes)
    return notes.flag_columns()["flags"].texts().tolist()


@pytest.mark.parametrize(("name", "hottest"), [("Water", 2000), ("R134a", 455), ("CO2", 1100), ("R407C", 500)])
def test_the_table_follows_coolprop(name, hottest):
    state, dew, temperature = random_states(name, hottest)
    expected = coolprop(name, state.pressure, dew, temperature)
    np.testing.assert_allclose(state.vapour_at(temperature), expected, rtol=1e-3)
    assert set(flags(state, temperature)) == {""}


def test_a_blend_follows_coolprop_and_flags_its_transport():
    state, dew, temperature = random_states("R454B", 420)
    expected = coolprop("R454B.mix", state.pressure, dew, temperature, ("rhomass", "cpmass", "viscosity"))
    found = state.vapour_at(temperature)
    np.testing.assert_allclose([found.rho, found.cp, found.enthalpy], expected[[0, 1, 3]], rtol=1e-3)
    np.testing.assert_allclose(found.mu, expected[2], rtol=0.05)
    assert all("viscosity or conductivity" in text for text in flags(state, temperature))


@pytest.mark.parametrize("name", ["Water", "R134a", "R454B", "R113", "Isopropanol"])
def test_it_joins_saturation_stays_smooth_and_inverts(name):
    fluid = library_fluid(name)
    state = fluid.at_pressure(np.geomspace(2e4, min(0.97 * fluid.constants.p_crit, fluid.constants.p_max), 12))
    dew = state.t_sat + state.glide
    for temperature in (dew - 30, dew + 1e-7):
        found = state.vapour_at(temperature)
        np.testing.assert_allclose(found[:4], [state.rho_v, state.mu_v, state.k_v, state.cp_v], rtol=1e-5)
        np.testing.assert_allclose(found.enthalpy, 0, atol=0.1)
    np.testing.assert_array_equal(state.vapour_temperature(np.full(12, -5.0)), dew)
    temperatures = dew + np.geomspace(1e-3, 1500, 1500)[:, None]
    found = state.vapour_at(temperatures)
    assert np.abs(np.diff(np.log(found[:4]), axis=1)).max() < 0.02
    slopes = np.diff(found.enthalpy, axis=0) / np.diff(temperatures, axis=0)
    np.testing.assert_allclose(slopes, (found.cp[1:] + found.cp[:-1]) / 2, rtol=0.02)
    np.testing.assert_allclose(state.vapour_temperature(found.enthalpy), temperatures, rtol=1e-10)


def test_only_rows_beyond_the_equation_are_flagged():
    within, beyond, absent = flags(library_fluid("R134a").at_pressure(np.full(3, 5e5)), [450, 460, np.nan])
    assert within == absent == ""
    assert "extrapolated above 455 K" in beyond


def test_a_row_without_a_pressure_has_no_vapour():
    with np.errstate(invalid="ignore"):
        state = library_fluid("Water").at_pressure(np.array([1e5, np.nan]))
    assert np.isnan(state.vapour_temperature(np.full(2, 1e5))).tolist() == [False, True]


def test_given_values_and_a_users_table_are_scaled_as_a_gas():
    known = library_fluid("R134a").at_pressure(np.array([3e5]))
    names = ("pressure", "t_sat", "rho_l", "rho_v", "mu_v", "k_v", "cp_v", "h_fg", "p_crit", "t_crit", "molar_mass")
    values = {name: np.atleast_1d(getattr(known, name)) for name in names}
    hot = known.t_sat + 50
    for state in (GivenSaturation("mine", "other", values), CustomFluid("mine", values).at_pressure(known.pressure)):
        np.testing.assert_allclose(state.vapour_at(hot), coolprop("R134a", [3e5], known.t_sat, hot), rtol=0.1)
        assert flags(state, hot)[0].startswith("estimated")


def test_a_mixtures_vapour_has_the_composition_of_the_whole_flow():
    state = DEFAULT_CATALOGUE.find("ethanol+water").at_pressure(np.array([0.1]), np.array([1e5]))
    hot = np.array([450.0])
    found, molar_mass = state.vapour_at(hot), 0.1 * 46.07 + 0.9 * 18.015
    assert found.rho == pytest.approx(1e5 * molar_mass / (8314.46 * 450), rel=0.015)
    ethanol, water = (CoolProp.PropsSI("Cpmolar", "T", 450, "P", 1e5, name) for name in ("Ethanol", "Water"))
    assert found.cp == pytest.approx(1e3 * (0.1 * ethanol + 0.9 * water) / molar_mass, rel=0.06)
    assert state.vapour_temperature(np.zeros(1)) == pytest.approx(state.t_sat + state.glide)
    assert flags(state, hot)[0].startswith("estimated")
