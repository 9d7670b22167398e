import numpy as np
import pytest
from CoolProp import CoolProp

import ebullio
from tests.samples import POOL


@pytest.mark.parametrize(
    ("pair", "pressure", "share", "glide"), [("R32+R1234yf", 9e5, 0.689, 1.49), ("propane+isobutane", 8e5, 0.5, 6.96)]
)
def test_a_fitted_pair_has_coolprops_glide(pair, pressure, share, glide):
    found = ebullio.bubble_point(pair, pressure=pressure, mass_fraction=share)
    assert (found.activity_model, found.glide) == ("coolprop", pytest.approx(glide, abs=0.01))


@pytest.mark.parametrize(
    ("pair", "x", "pressure"),
    [
        ("R32+R1234yf", 0.83, 35e5),
        ("R1234yf+R32", 0.7, 20e5),
        ("Propane+IsoButane", 0.5, 22e5),
        ("CO2+Propane", 0.9, 40e5),
        ("Methane+Ethane", 0.003, 400.0),  # the trace fills the vapour
    ],
)
def test_both_phases_are_coolprops(pair, x, pressure):
    state = CoolProp.AbstractState("HEOS", pair.replace("+", "&"))
    state.set_mole_fractions([x, 1 - x])
    state.update(CoolProp.PQ_INPUTS, pressure, 0)
    point = ebullio.bubble_point(pair, pressure=pressure, mole_fraction=x)
    assert (point.temperature, point.vapour_fraction) == pytest.approx(
        (state.T(), state.mole_fractions_vapor()[0]), abs=0.005
    )
    found = ebullio.saturation(pair, pressure=pressure, mole_fraction=x)
    liquid, vapour = state.saturated_liquid_keyed_output, state.saturated_vapor_keyed_output
    expected = liquid(CoolProp.iDmass), vapour(CoolProp.iDmass), liquid(CoolProp.iCpmass)
    assert (found.rho_l, found.rho_v, found.cp_l) == pytest.approx(expected, rel=3e-3)


def test_the_ends_of_a_pair_are_its_pure_fluids():
    ends = ebullio.saturation("R32+R1234yf", pressure=9e5, mole_fraction=np.array([1.0, 0.0]))
    for name in ("t_sat", "rho_l", "rho_v", "h_fg", "mu_l", "k_l", "sigma"):
        pure = [getattr(ebullio.saturation(fluid, pressure=9e5), name) for fluid in ("R32", "R1234yf")]
        assert getattr(ends, name) == pytest.approx(pure, rel=2e-3), name


def test_the_latent_heat_of_an_azeotrope_is_the_blends():
    pair = ebullio.saturation("R1234yf+R134a", pressure=6e5, mass_fraction=0.56)
    ends = [CoolProp.PropsSI("H", "P", 6e5, "Q", quality, "R513A.mix") for quality in (0, 1)]
    assert pair.h_fg == pytest.approx(ends[1] - ends[0], rel=3e-3)


def test_a_named_model_is_obeyed():
    found = ebullio.bubble_point("R32+R1234yf", pressure=9e5, mole_fraction=0.5, activity_model="ideal")
    pure = [CoolProp.PropsSI("P", "T", found.temperature, "Q", 0, name) for name in ("R32", "R1234yf")]
    assert np.mean(pure) == pytest.approx(9e5, rel=1e-5)
    with pytest.raises(ebullio.InputError, match="CoolProp has no usable fitted parameters"):
        ebullio.bubble_point("R11+R113", pressure=1e5, mole_fraction=0.5, activity_model="coolprop")


@pytest.mark.parametrize("pair", ["ethanol+water", "acetone+methanol", "methanol+benzene", "benzene+toluene"])
def test_pairs_that_unifac_was_checked_on_keep_it(pair):
    assert ebullio.bubble_point(pair, pressure=1e5, mole_fraction=0.5).activity_model == "unifac"


def test_a_split_that_the_fit_predicts_is_refused_with_advice_that_works():
    cold = {"t_sat": 200.0, "mole_fraction": 0.5}
    with pytest.raises(ebullio.InputError, match=r"two liquid phases.*activity_model ideal"):
        ebullio.bubble_point("R32+propane", **cold)
    assert ebullio.bubble_point("R32+propane", **cold, activity_model="ideal").pressure > 0


def test_a_mixture_in_full_width_letters_gets_the_mixtures_method():
    wide = "".join(chr(ord(letter) + 0xFEE0) for letter in "ethanol+water")
    found, plain = (ebullio.predict(POOL | {"fluid": name, "mole_fraction": 0.3}) for name in (wide, "ethanol+water"))
    assert found.htc_predicted[0] == plain.htc_predicted[0]
