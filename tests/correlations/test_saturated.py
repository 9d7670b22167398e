import ht
import numpy as np
import pytest

import ebullio
from ebullio.correlations.saturated.aglar import regime
from tests import worked
from tests.samples import FLOW, without
from tests.worked import answer, flow, htc, printed, state

CHECK_VALUES = {
    "gungor_winterton_1986": (9895.6, 19490, 1339.4, 50446, 4467.5),
    "gungor_winterton_1987": (8204.7, 11708, 1194.4, 52547, 2831.9),
    "liu_winterton": (13125, 14197, 810.17, 47733, 2545.3),
    "elfaham": (12813, 18453, 790.81, 39855, 2234.9),
    "kandlikar_1990": (9110.4, 9785, 1455, 44478, 2372.2),
    "kandlikar_balasubramanian": (7559.3, 3048.7, 1042, 40818, 2106.8),
    "shah_1982": (9679.6, 11033, 1299.7, 48404, 2661),
    "shah_2017": (9679.6, 11033, 1299.7, 48404, 4386.6),
    "shah_2022": (10755, 11704, 1286.3, 47783, 4198.5),
    "lazarek_black": (2164.9, 6304.9, 1431.9, 72906, 2141.1),
    "kew_cornwell": (2278.2, 6509.3, 1581.1, 74013, 2253.2),
    "tran_1997": (1205.1, 7425.7, 735.13, 24935, 7351.3),
    "tran_1996": (1357.9, 2339.7, 3216.6, 3934.9, 1612.1),
    "sun_mishima": (1943.4, 4465.3, 2019.3, 87193, 2982.7),
    "li_wu": (6253.5, 10861, 6752.5, 30349, 7445.5),
    "chaddock_brunemann": (5101, 7820.2, 948.07, 47307, 2178.2),
    "lavin_young": (2666.9, 4219.6, 1207.3, 21235, 1180.8),
    "pujol_stenning": (6542.7, 5328.6, 794.99, 46647, 1871.6),
    "oh_son": (8042, 5139, 983.13, 32761, 1580.8),
    "wojtan_nucleate": (4034.8, 10214, 1593.7, 40007, 1593.7),
    "hu": (10124, 21007, 2705.6, 49826, 4438.2),
    "owhaib": (158.24, 877.81, 282.71, 4984.3, 3280.6),
    "kim_mudawar": (4158.6, 4924.2, 1351.4, 27814, 2834.1),
    "bertsch": (5252.5, 11192, 1934, 46965, 2694.8),
    "steiner_taborek": (9574.1, None, 3531.1, 54067, None),
    "aglar": (12319, 10108, 1282.3, 47883, 1021.2),
}


@pytest.mark.parametrize("method", CHECK_VALUES)
def test_check_values(method):
    for letter, expected in zip("ABCDE", CHECK_VALUES[method], strict=True):
        found = answer(method, flow(letter))
        assert found.value[0] == printed(expected) if expected else "turbulent" in found.notes.reason(0)


@pytest.mark.parametrize(
    ("exponent", "values"), [(0, (7828.5, 12429, 2035.1, 48347, 2093)), (-1, (11285, 12589, 2462.7, 73063, 2109.4))]
)
def test_mikielewicz_with_and_without_confinement(exponent, values):
    assert [htc("mikielewicz", flow(letter, confinement_exponent=exponent)) for letter in "ABCDE"] == printed(values)


@pytest.mark.parametrize(
    ("flux", "x", "expected"), [(200, 0, 292.50), (200, 1, 39.24), (700, 0, 2557.6), (700, 1, 7023.5)]
)
def test_mikielewicz_limits(flux, x, expected):
    assert htc("mikielewicz", flow("B", mass_flux=flux, quality=x, heat_flux=1e5)) == printed(expected)


def test_chen_at_a_given_superheat():
    assert htc("chen", flow("A", heat_flux=None, superheat=10)) == printed(9864.2)


def test_steiner_taborek_below_the_onset_of_boiling():
    assert htc("steiner_taborek", flow("A", heat_flux=2e4)) == printed(9188.9)


def test_kim_mudawar_gives_its_dryout_quality():
    found = [answer("kim_mudawar", flow(letter)).extras["kim_mudawar_dryout"][0] for letter in "ABCDE"]
    assert found == printed([0.53599, 0.3977, 0.82696, 0.8323, 0.74107])


def test_aglar_number_and_orientation():
    numbers = [answer("aglar", flow(letter)).extras["aglar_number"][0] for letter in "ABCDE"]
    assert numbers == printed([1.0754, 0.40318, 0.84595, 0.6601, 0.22385])
    level = answer("aglar", flow("D", orientation="horizontal"))
    assert (level.value[0], level.extras["aglar_number"][0]) == printed((50976, 0.70934))


@pytest.mark.parametrize(
    ("number", "changes", "expected"),
    [
        (0.42, {}, "slug"),
        (0.47, {}, "undetermined"),
        (0.47, {"slip_ratio": 5.5}, "annular-mist"),
        (0.65, {"quality": 0.07, "slip_ratio": 6}, "slug"),
        (0.52, {"quality": 0.132}, "undetermined"),
        (1.5, {}, "annular-mist"),
        (0.7, {"orientation": "horizontal"}, "annular"),
        (0.7, {"orientation": "horizontal", "quality": 0.06, "slip_ratio": 3.5}, "transition"),
    ],
)
def test_aglar_regime_table(number, changes, expected):
    assert regime(flow("D", **changes), np.array([number])).texts()[0] == expected


@pytest.mark.parametrize(
    ("flux", "x", "q", "pattern", "wojtan", "kattan"),
    [
        (500, 0.5, 7500, "annular", 6236.3, 6291.8),
        (300, 0.1, 1e4, "slug", 2245.5, 2166.3),
        (100, 0.1, 1e4, "slug with stratified-wavy", 1391.7, 895.67),
        (100, 0.6, 1e4, "stratified-wavy", 1260.2, 1796.5),
        (15, 0.5, 5000, "stratified", 351.21, 432.70),
        (500, 0.72, 3e4, "dryout", 4396.2, None),
        (500, 0.85, 3e4, "mist", 521.94, None),
    ],
)
def test_flow_pattern_models(flux, x, q, pattern, wojtan, kattan):
    at = flow("C", mass_flux=flux, quality=x, heat_flux=q)
    found = answer("wojtan", at)
    assert (found.value[0], found.extras["wojtan_pattern"].texts()[0]) == (printed(wojtan), pattern)
    assert any("recalled" in flag for flag in found.notes.texts()) == (kattan is None)
    if kattan:
        assert htc("kattan_thome_favrat", at) == printed(kattan)


def test_pattern_models_give_a_reason_where_they_have_no_formula():
    assert "mist" in answer("kattan_thome_favrat", flow("C", mass_flux=1500, quality=0.8)).notes.reason(0)
    low_pressure = state("saturated", "water", 1e6, mass_flux=900, diameter=0.01, quality=0.5)
    assert "low pressure" in answer("wojtan", low_pressure).notes.reason(0)


@pytest.mark.parametrize("letter", "ABCDE")
def test_agrees_with_ht_where_the_forms_are_the_same(letter):
    fluid, flux, diameter, x, q, *_ = worked.FLOWS[letter]
    p = worked.properties(fluid)
    common = {
        "m": flux * np.pi * diameter**2 / 4,
        "D": diameter,
        "mul": p["mu_l"],
        "kl": p["k_l"],
        "Hvap": p["h_fg"],
        "q": q,
    }
    phases = {"rhol": p["rho_l"], "rhog": p["rho_v"], "sigma": p["sigma"]}
    expected = ht.Lazarek_Black(**common), ht.Sun_Mishima(**common, **phases), ht.Li_Wu(**common, **phases, x=x)
    assert [htc(method, flow(letter)) for method in ("lazarek_black", "sun_mishima", "li_wu")] == pytest.approx(
        expected
    )


def test_of_two_roots_the_lower_is_given_and_flagged():
    # Just above Bo = 1e-3 the multiplier doubles, so the same superheat was already reached below it.
    upper = answer("elfaham", flow("B", heat_flux=1.01e-3 * 200 * 849600))
    found = answer("elfaham", flow("B", heat_flux=None, superheat=upper.state.superheat[0]))
    assert found.state.bo[0] < 1e-3
    assert "several roots: the lowest is given" in found.notes.texts()


def test_a_superheat_that_the_curve_never_reaches_has_no_root():
    with pytest.raises(ebullio.InputError, match="no root"):
        ebullio.htc("gungor_winterton_1986", **without(FLOW, "heat_flux"), wall_superheat=200)


@pytest.mark.parametrize(
    ("method", "heated"), [("gungor_winterton_1987", True), ("shah_2022", True), ("liu_winterton", False)]
)
def test_each_method_takes_the_diameter_that_it_calls_for(method, heated):
    # Hydraulic diameter 10 mm; 4 area/heated perimeter = (20² − 10²)/10 = 30 mm.
    point = without(FLOW, "diameter") | {"orientation": "vertical"}
    annulus = ebullio.htc(method, **point, annulus_inner=0.01, annulus_outer=0.02, heated_wall="inner")
    assert annulus == pytest.approx(ebullio.htc(method, **point, diameter=0.03 if heated else 0.01))


def test_kandlikar_takes_the_fluid_factor_unless_the_tube_is_stainless():
    point = FLOW | {"fluid": "R134a", "pressure": 4e5}
    assert ebullio.htc("kandlikar_1990", **point) == ebullio.htc("kandlikar_1990", **point, fluid_factor=1.63)
    assert ebullio.htc("kandlikar_1990", **point, wall_material="SS316") == ebullio.htc(
        "kandlikar_1990", **point, fluid_factor=1
    )
