"""Answers that a formula gives, and that the physics does not bear out."""

from pathlib import Path

import ht
import numpy as np
import pandas as pd
import pytest

import ebullio
from tests.samples import POOL

LAMINAR = {"fluid": "water", "pressure": 101325, "t_bulk": 303, "mass_flux": 115, "diameter": 0.01, "heat_flux": 9e4}
GENTLE = {"fluid": "water", "pressure": 101325, "t_bulk": 300, "mass_flux": 50, "heat_flux": 500}


def test_a_wet_wall_far_hotter_than_a_pools_no_longer_applies():
    found = ebullio.methods(**LAMINAR)
    assert found.why_not["kandlikar_subcooled"].startswith("implausible wall")
    assert found.applies["liu_winterton_subcooled"]


def test_a_dry_wall_may_be_that_hot():
    point = {"fluid": "R134a", "pressure": 4e5, "mass_flux": 300, "heat_flux": 3e4, "diameter": 0.01, "quality": 0.99}
    found = ebullio.predict(point, "wojtan").iloc[0]
    assert found.wall_superheat_predicted > 30
    assert "implausible" not in found["flags"]


def test_a_pool_that_natural_convection_would_cool_is_flagged():
    found = ebullio.predict({"fluid": "water", "pressure": 101325, "wall_superheat": [1, 10]})
    assert ["natural convection" in text for text in found["flags"]] == [True, False]


@pytest.mark.parametrize("given", [{"t_bulk": 333.15}, {"subcooling": 40}])
def test_a_subcooled_pool_says_that_its_subcooling_is_ignored(given):
    found = ebullio.predict(POOL | {"fluid": "water"} | given).iloc[0]
    assert "subcooling is ignored" in found["flags"]
    assert found.htc_predicted == pytest.approx(ebullio.htc("cooper", **POOL | {"fluid": "water"}), rel=1e-14)


def test_void_cannot_begin_in_a_frozen_liquid():
    point = {"fluid": "water", "pressure": 101325, "subcooling": 20, "mass_flux": 150, "heat_flux": 590e3}
    found = ebullio.predict(point | {"diameter": 0.0127, "osv_criterion": ["engelberg_forster_greif", "saha_zuber"]})
    assert ["impossible subcooling" in text for text in found["flags"]] == [True, False]


@pytest.mark.parametrize(
    ("criterion", "mae"), {"saha_zuber": 19, "ahmad": 33, "unal_1975": 48, "bowring_osv": 98}.items()
)
def test_the_criteria_of_void_against_measurements(measured, criterion, mae):
    rows = pd.read_csv(measured / "void_onset.csv")
    found = ebullio.predict(rows.assign(osv_criterion=criterion))
    assert 100 * (found.osv_subcooling / rows.subcooling - 1).abs().mean() == pytest.approx(mae, abs=0.5)


def nusselt(hydraulic, **shape):
    return ebullio.htc("kandlikar_subcooled", **GENTLE, **shape) * hydraulic / 0.6094


@pytest.mark.parametrize(
    ("shape", "diameter", "expected"),
    [
        ({"diameter": 0.002}, 0.002, 4.36),
        ({"width": 0.002, "height": 0.002}, 0.002, ht.Nu_laminar_rectangular_Shan_London(1)),
        ({"width": 0.001, "height": 0.003}, 0.0015, ht.Nu_laminar_rectangular_Shan_London(1 / 3)),
        # Shah and London (1978)
        ({"width": 0.001, "height": 0.005, "heated_wall": "three_sides"}, 1 / 600, 6.072),
        ({"annulus_inner": 0.004, "annulus_outer": 0.01, "heated_wall": "inner"}, 0.006, 6.583),
        ({"annulus_inner": 0.004, "annulus_outer": 0.01, "heated_wall": "outer"}, 0.006, 4.979),
    ],
)
def test_a_laminar_liquid_has_the_nusselt_number_of_its_shape(shape, diameter, expected):
    assert nusselt(diameter, **shape) == pytest.approx(expected, rel=0.015)


def test_the_thermal_entry_of_a_round_tube():
    peclet = 50 * 0.002 * 4181 / 0.6094
    # Shah and London's local values at z/(D Pe) of 0.001 and 0.01
    found = [nusselt(0.002, diameter=0.002, heated_length=share * peclet * 0.002) for share in (1e-3, 1e-2)]
    assert found == pytest.approx([12.54, 6.148], rel=0.04)


WIDE_TUBE = {"fluid": "R245fa", "pressure": 1293300, "mass_flux": 188, "heat_flux": 29e3, "diameter": 0.021}


@pytest.mark.parametrize("method", ["liu_winterton", "consensus"])
def test_a_stratified_flow_is_flagged_as_partly_dry(method):
    with pytest.warns(ebullio.RangeWarning, match="partly dry wall"):
        ebullio.htc(method, **WIDE_TUBE, quality=0.513, orientation="H")
    others = WIDE_TUBE | {"quality": 0.513, "orientation": ["V", "H"], "mass_flux": [188, 800]}
    assert not ebullio.predict(others, method)["flags"].str.contains("partly dry").any()


def test_that_flag_follows_the_flow_pattern():
    flux, quality = np.meshgrid(np.geomspace(20, 600, 40), np.linspace(0.01, 0.7, 40))
    found = ebullio.predict(WIDE_TUBE | {"mass_flux": flux.ravel(), "quality": quality.ravel(), "heat_flux": 5e3})
    flagged = found["flags"].str.contains("partly dry wall")
    assert 0.2 < flagged.mean() < 0.9
    assert list(flagged) == list(found.flow_pattern.str.contains("stratified"))


@pytest.mark.parametrize(
    ("method", "conditions"),
    [
        ("liu_winterton", {"quality": 0.1, "mass_flux": 200, "diameter": 0.01}),
        ("liu_winterton_subcooled", {"subcooling": 10, "mass_flux": 200, "diameter": 0.01}),
        ("cooper", {}),
    ],
)
def test_a_liquid_metal_is_outside_every_methods_range(method, conditions):
    Path("potassium.csv").write_text(
        "fluid,T,p [kPa],rho_l,rho_v,h_fg [kJ/kg],mu_l [mPa s],mu_v,k_l,k_v,cp_l,cp_v,sigma [mN/m],p_crit [MPa],"
        "t_crit,molar_mass\n"
        "potassium,1000,75,670,0.37,1950,0.135,1.6e-5,32,0.018,785,1150,68,16,2223,39.1\n"
        "potassium,1100,187,646,0.86,1880,0.120,1.7e-5,29,0.020,810,1180,61,16,2223,39.1\n"
    )
    ebullio.load_properties("potassium.csv")
    with pytest.warns(ebullio.RangeWarning, match="outside range: Prandtl number"):
        ebullio.htc(method, fluid="potassium", pressure=1.2e5, heat_flux=2e5, **conditions)
