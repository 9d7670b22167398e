import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import ebullio
from ebullio.api.properties import saturate
from ebullio.fluids.library import stream_fluid

COOLED = {"pressure": 2e5, "mass_flux": 1000, "diameter": 0.01, "heat_flux": 6e5, "orientation": "H"}


def liquid(fluid, share, temperatures):
    size = len(temperatures)
    columns = {"pressure": np.full(size, 2e5), "mass_fraction": np.full(size, share)}
    return saturate(fluid, columns, (size,))[0].liquid_at(np.array(temperatures))


def test_half_by_volume_is_0_527_by_mass():
    point = COOLED | {"fluid": "ethylene glycol+water", "t_bulk": 363.15}
    by_mass = ebullio.predict(point | {"mass_fraction": 0.527}).htc_predicted[0]
    assert ebullio.predict(point | {"volume_fraction": 0.5}).htc_predicted[0] == pytest.approx(by_mass, rel=1e-3)


@pytest.mark.parametrize("celsius", [-10, 0, 20, 60])
def test_convection_is_dittus_and_boelter_s_on_the_fitted_properties(celsius):
    t_bulk, flow = celsius + 273.15, {"mass_flux": 6000, "diameter": 0.02, "heat_flux": 5e4}
    row = ebullio.predict(COOLED | flow | {"fluid": "MPG+water", "mass_fraction": 0.5, "t_bulk": t_bulk}).iloc[0]
    mu, k, cp = (PropsSI(name, "T", t_bulk, "P", 2e5, "INCOMP::MPG-50%") for name in "VLC")
    assert row.htc_predicted == pytest.approx(0.023 * (120 / mu) ** 0.8 * (mu * cp / k) ** 0.4 * k / 0.02, rel=1e-3)
    assert "mu_l" not in row["flags"]


@pytest.mark.parametrize("glycol", ["MEG", "MPG"])
@pytest.mark.parametrize("share", [0.004, 0.1, 0.255, 0.415, 0.527, 0.6])
def test_the_liquid_is_the_fitted_one_from_its_freezing_point_to_100_celsius(glycol, share):
    solution = f"INCOMP::{glycol}[{share}]"
    freezing = PropsSI("T_freeze", solution)
    temperatures = np.linspace(freezing + 0.05, 373.15, 200)
    found = liquid(f"{glycol}+water", share, temperatures)
    expected = PropsSI(["D", "C", "L", "V"], "T", temperatures, "P", 2e5, solution).T
    np.testing.assert_allclose([found.rho_l, found.cp_l, found.k_l, found.mu_l], expected, rtol=3e-3)
    point = COOLED | {"fluid": f"water+{glycol}", "mass_fraction": 1 - share}
    rows = ebullio.predict(point | {"t_bulk": [f"{freezing + 0.1} K", f"{freezing - 0.1} K"]})
    assert rows.htc_predicted[0] > 0
    assert "freez" in rows.error[1]


def logarithms(found):
    return np.log([found.rho_l, found.cp_l, found.k_l, found.mu_l])


@pytest.mark.parametrize("glycol", ["MEG", "MPG"])
@pytest.mark.parametrize("share", [0.05, 0.3, 0.6, 0.8, 0.97])
def test_properties_have_no_step_or_corner_in_temperature(glycol, share):
    slopes = np.diff(logarithms(liquid(f"{glycol}+water", share, np.arange(330, 520, 0.5))))
    assert (slopes[[0, 3]] < 0).all()
    assert np.abs(np.diff(slopes)).max() < 2e-4


@pytest.mark.parametrize("glycol", ["MEG", "MPG"])
@pytest.mark.parametrize("temperature", [280.0, 330.0, 373.15, 430.0])
def test_properties_run_smoothly_from_water_to_the_pure_glycol(glycol, temperature):
    found = logarithms(liquid(f"{glycol}+water", np.linspace(0, 1, 101), np.full(101, temperature)))
    water, pure = (logarithms(ebullio.saturation(name, t_sat=temperature)) for name in ("water", glycol))
    np.testing.assert_allclose(found[:, 0], water, atol=0.05)
    np.testing.assert_allclose(found[:, -1], pure, atol=1e-3)
    assert (np.diff(found[3]) > 0).all()
    assert (np.diff(found[1:3, 10:]) < 0).all()
    assert np.abs(np.diff(found, 2)).max() < 3e-3


def test_only_a_liquid_that_gets_hotter_than_the_fits_is_flagged():
    point = COOLED | {"fluid": "MPG+water", "mass_fraction": 0.5, "t_bulk": 330, "pressure": [0.5e5, 2e5]}
    assert list(ebullio.predict(point)["flags"].str.contains("above 100 °C")) == [False, True]


def test_a_concentrate_freezes_as_glycol_does_and_is_flagged():
    point = COOLED | {"fluid": "MEG+water", "mass_fraction": 0.9}  # it freezes near −30 °C
    rows = ebullio.predict(point | {"t_bulk": ["-25 degC", "-35 degC"]})
    assert "beyond 60 % of glycol" in rows["flags"][0]
    assert "freez" in rows.error[1]


def test_a_channel_takes_a_coolant_below_zero():
    inlet = COOLED | {"fluid": "MEG+water", "mass_fraction": 0.5, "length": 0.4}
    profile = ebullio.channel(**inlet, t_inlet="-25 degC").table
    first, last = profile.t_bulk.iloc[[0, -1]]
    capacity = PropsSI("C", "T", (first + last) / 2, "P", 2e5, "INCOMP::MEG[0.5]")
    assert first == pytest.approx(248.15)
    assert capacity * (last - first) == pytest.approx(4 * 6e5 * 0.4 / (1000 * 0.01), rel=2e-3)
    with pytest.raises(ebullio.InputError, match="freez"):
        ebullio.channel(**inlet, t_inlet="-40 degC")


@pytest.mark.parametrize(("glycol", "molar_mass"), [("MEG", 62.07), ("MPG", 76.09)])
def test_a_glycol_raises_the_boiling_point_nearly_as_raoult_s_law_says(glycol, molar_mass):
    shares = np.arange(0.02, 0.61, 0.02)
    water = 1 / (1 + shares / (1 - shares) * 18.015 / molar_mass)
    ideal = PropsSI("T", "P", 101325 / water, "Q", 0, "Water")
    found = ebullio.bubble_point(f"{glycol}+water", pressure=101325, mass_fraction=shares)
    share_of_ideal = (found.temperature - 373.124) / (ideal - 373.124)
    assert share_of_ideal.min() > 0.75
    assert share_of_ideal.max() < 1.05


def test_half_propylene_glycol_is_still_subcooled_at_103_celsius():
    point = COOLED | {"fluid": "propylene glycol+water", "volume_fraction": 0.5, "pressure": "1 atm"}
    assert ebullio.predict(point | {"t_bulk": "103 degC"}).htc_predicted[0] > 0


@pytest.mark.parametrize("glycol", ["MEG", "MPG"])
@pytest.mark.parametrize(("percent", "pressure"), [(10, 0.1e5), (50, 0.7e5), (55, 0.4e5)])
def test_a_stream_boils_where_the_mixture_does(glycol, percent, pressure):
    mixture = ebullio.bubble_point(f"{glycol}+water", pressure=pressure, volume_fraction=percent / 100)
    stream = stream_fluid(f"{glycol} {percent}% vol", pressure)
    assert stream.limits(300).hottest == pytest.approx(mixture.temperature, abs=0.01)
