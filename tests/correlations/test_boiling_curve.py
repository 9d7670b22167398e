"""The whole boiling curve of a pool. Saturated water at 1 atm has the properties of a steam table."""

import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import ebullio
from ebullio.correlations import registry
from ebullio.physics.states.pool import BRANCHES

WATER = {"fluid": "water", "pressure": 101325.0}
T_SAT, RHO_L, RHO_V, LATENT, SIGMA, G = 373.12, 958.4, 0.5977, 2256.5e3, 0.0589, 9.80665
CAPILLARY = np.sqrt(SIGMA / (G * (RHO_L - RHO_V)))
shapes = pytest.mark.parametrize("shape", [{}, {"diameter": 0.005}], ids=["plate", "cylinder"])


def curve(**given):
    return ebullio.predict(WATER | given, "boiling_curve")


def point(**given):
    return curve(**given).iloc[0]


def test_film_boiling_on_a_rod_matches_a_worked_problem():
    # Half an inch, at 988 °F: 25,147 Btu/(h ft²) without radiation.
    found = point(wall_superheat=776 / 1.8, diameter=0.0127, emissivity=0)
    assert found.heat_flux_predicted == pytest.approx(25147 * 3.15459, rel=0.02)
    assert point(wall_superheat=250, diameter=0.005, emissivity=0.05).heat_flux_predicted == pytest.approx(
        6e4, rel=0.03
    )


def test_film_boiling_on_a_plate_is_berensons():
    rho, mu, k, cp = (PropsSI(name, "T", T_SAT + 150, "P", 101325, "Water") for name in "DVLC")
    expected = 0.425 * (G * rho * (RHO_L - rho) * k**3 * (LATENT + 0.4 * cp * 300) / (mu * 300 * CAPILLARY)) ** 0.25
    assert point(wall_superheat=300, emissivity=0).htc_predicted == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("superheat", [300, 1000, 2000])
def test_radiation_satisfies_bromleys_implicit_equation(superheat):
    conducted, total = curve(wall_superheat=superheat, emissivity=[0, 1]).htc_predicted
    radiated = 5.670e-8 * ((T_SAT + superheat) ** 4 - T_SAT**4) / superheat
    assert total == pytest.approx(conducted * (conducted / total) ** (1 / 3) + radiated, rel=0.01)


def test_natural_convection_follows_the_shape():
    rho, mu, k, cp, beta = (
        PropsSI(name, "P", 101325, "Q", 0, "Water") for name in (*"DVLC", "isobaric_expansion_coefficient")
    )
    prandtl, grashof = mu * cp / k, G * beta * (rho / mu) ** 2
    plate, rod = curve(wall_superheat=1, diameter=[np.nan, 0.005]).htc_predicted
    assert plate == pytest.approx(ht.Nu_horizontal_plate_McAdams(prandtl, grashof) * k, rel=0.01)
    nusselt = ht.Nu_horizontal_cylinder_Churchill_Chu(prandtl, grashof * 0.005**3)
    assert rod == pytest.approx(nusselt * k / 0.005, rel=0.01)


def test_nucleate_boiling_is_coopers():
    given = {"heat_flux": [5e4, 5e5], "roughness": 1e-6}
    np.testing.assert_allclose(curve(**given).htc_predicted, ebullio.predict(WATER | given, "cooper").htc_predicted)


def test_the_peak_and_the_minimum():
    plate, wire = (point(wall_superheat=10, diameter=diameter) for diameter in (np.nan, 0.0014))
    assert plate.critical_heat_flux == pytest.approx(ht.Zuber(SIGMA, LATENT, RHO_L, RHO_V, K=0.149), rel=0.005)
    assert wire.critical_heat_flux == pytest.approx(1.258 * ht.Zuber(SIGMA, LATENT, RHO_L, RHO_V, K=0.131), rel=0.005)
    assert plate.minimum_heat_flux == pytest.approx(19.0e3, rel=0.01)


@shapes
@pytest.mark.parametrize(
    ("fluid", "pressure"), [("water", 5e3), ("water", 1e5), ("water", 1.5e7), ("R134a", 4e5), ("nitrogen", 1e5)]
)
def test_the_curve_is_continuous_and_its_outputs_agree_with_it(shape, fluid, pressure):
    found = curve(fluid=fluid, pressure=pressure, wall_superheat=np.geomspace(0.02, 1000, 1500), **shape)
    steps, region = np.diff(np.log(found.heat_flux_predicted)), found.region.to_numpy()
    assert tuple(dict.fromkeys(region)) == BRANCHES
    assert np.abs(steps).max() < 0.12
    within = region[1:] == region[:-1]
    assert ((steps < 0) == (region[1:] == "transition boiling"))[within].all()
    wet = found.region.isin(BRANCHES[:2])
    assert found.heat_flux_predicted[wet].max() == pytest.approx(found.critical_heat_flux[0], rel=0.03)
    assert (found.chf_margin >= 1).equals(wet)
    for branch in BRANCHES[2:]:
        assert (found["flags"].str.contains(f"{branch}:") == (region == branch)).all()
    assert not found["flags"].str.contains("past critical|may not boil|implausible wall").any()


@shapes
def test_a_heat_flux_says_which_branch_it_took(shape):
    peak = point(wall_superheat=10, **shape).critical_heat_flux
    found = curve(heat_flux=[500, 1e4, 1e5, peak, 1.001 * peak], **shape)
    assert list(found.region) == ["natural convection", *["nucleate boiling"] * 3, "film boiling"]
    assert list(found["flags"].str.contains("several roots")) == [False, False, True, True, False]
    assert list(found["flags"].str.contains("above the peak")) == [False, False, False, False, True]
    back = curve(wall_superheat=found.wall_superheat_predicted.to_numpy(), **shape)
    np.testing.assert_allclose(back.heat_flux_predicted, found.heat_flux, rtol=1e-6)


def test_doubtful_input_is_flagged_and_impossible_input_refused():
    assert "outside range: diameter" in point(wall_superheat=10, diameter=1e-4)["flags"]
    assert "emissivity is not given" in point(wall_superheat=300)["flags"]
    assert "emissivity" not in point(wall_superheat=10)["flags"]
    assert "no mixture correction" in point(fluid="ethanol+water", mole_fraction=0.2, wall_superheat=300)["flags"]
    assert "emissivity 1.2 is impossible" in curve(wall_superheat=300, emissivity=[1, 1.2]).error[1]


def test_it_stays_out_of_rankings_and_mixture_corrections():
    assert "boiling_curve" not in [method.id for method in registry.comparable("pool", blends=True)]
    found = ebullio.predict(WATER | {"heat_flux": 1e5, "pure_method": ["cooper", "boiling_curve"]}, "thome_shakir")
    assert list(found.error.str.contains("pure_method")) == [False, True]
