import numpy as np
import pandas as pd
import pytest

import ebullio
from ebullio.fluids import mixing_rules
from tests.samples import POOL
from tests.worked import printed

PAIRS = [
    "benzene+toluene",
    "isopropanol+water",
    "n-propanol+water",
    "ethanol+water",
    "butanone+toluene",
    "R11+R113",
    "methanol+water",
    "acetone+water",
    "acetone+n-butanol",
    "acetone+methanol",
    "methanol+benzene",
    "ethanol+benzene",
    "ethanol+acetone",
    "n-butanol+ethanol",
]


@pytest.mark.parametrize("pair", PAIRS)
def test_every_pair_boils_at_every_composition_in_either_order(pair):
    x, (first, second) = np.linspace(0, 1, 21), pair.split("+")
    there = ebullio.bubble_point(pair, pressure=101325, mole_fraction=x)
    back = ebullio.bubble_point(f"{second}+{first}", pressure=101325, mole_fraction=1 - x)
    np.testing.assert_allclose(
        (back.temperature, 1 - back.vapour_fraction), (there.temperature, there.vapour_fraction), atol=1e-7
    )
    pure = [ebullio.saturation(name, pressure=101325).t_sat for name in (second, first)]
    assert there.temperature[[0, -1]] == pytest.approx(pure, abs=1e-4)
    assert there.glide[[0, -1]] == pytest.approx([0, 0], abs=1e-4)
    assert (ebullio.htc("thome_shakir", **POOL | {"fluid": pair}, mole_fraction=x) > 0).all()


def test_bubble_and_dew_points_agree_with_thermos_own_flash():
    from thermo import ChemicalConstantsPackage, FlashVL, GibbsExcessLiquid, IdealGas, unifac

    constants, known = ChemicalConstantsPackage.from_IDs(["ethanol", "water"])
    model = unifac.UNIFAC.from_subgroups(
        350, [0.5, 0.5], constants.UNIFAC_Dortmund_groups, unifac.DOUFSG, unifac.DOUFIP2016, version=1
    )
    liquid = GibbsExcessLiquid(
        known.VaporPressures, known.VolumeLiquids, HeatCapacityGases=known.HeatCapacityGases, GibbsExcessModel=model
    )
    flasher = FlashVL(constants, known, liquid=liquid, gas=IdealGas(HeatCapacityGases=known.HeatCapacityGases))
    bubble, dew = (flasher.flash(P=2e5, VF=fraction, zs=[0.3, 0.7]) for fraction in (0, 1))
    found = ebullio.bubble_point("ethanol+water", pressure=2e5, mole_fraction=0.3)
    assert (found.temperature, found.dew_temperature) == pytest.approx((bubble.T, dew.T), abs=0.02)
    assert found.vapour_fraction == pytest.approx(bubble.gas.zs[0], abs=5e-4)


def test_measured_bubble_points(measured):
    for (first, second, _), rows in pd.read_csv(measured / "vle.csv").groupby(["component_1", "component_2", "source"]):
        found = ebullio.bubble_point(f"{first}+{second}", pressure=rows.pressure, mole_fraction=rows.x1)
        assert np.abs(found.temperature - rows.t_bubble).mean() <= 1.5
        assert np.abs(found.vapour_fraction - rows.y1).mean() <= 0.025


def test_ethanol_and_water(cli):
    found = ebullio.saturation("ethanol+water", pressure=101325, mole_fraction=0.3)
    assert found.t_sat == pytest.approx(354.8, abs=0.1)
    assert 0.15 < found.k_l < 0.68
    assert 0.016 < found.sigma < 0.063
    nrtl = ebullio.bubble_point("ethanol+water", pressure=101325, mole_fraction=0.3, activity_model="nrtl")
    assert (nrtl.activity_model, nrtl.temperature) == ("nrtl", pytest.approx(354.8, abs=0.5))
    azeotrope = cli("fluids ethanol+water --json").json["diagram"]["azeotrope"]
    assert (azeotrope["x"], azeotrope["temperature"]) == (pytest.approx(0.894, abs=0.01), pytest.approx(351.3, abs=0.2))
    assert ebullio.saturation("ethanol+water", t_sat=found.t_sat, mole_fraction=0.3).pressure == pytest.approx(101325)


def test_the_three_bases_of_composition():
    def moles(**basis):
        return ebullio.bubble_point("water+ethanol", pressure=1e5, **basis).liquid_fraction

    assert moles(mass_fraction=0.5) == printed((1 / 18.015) / (1 / 18.015 + 1 / 46.068))
    assert moles(volume_fraction=0.5) == pytest.approx((998.2 / 18.015) / (998.2 / 18.015 + 789.3 / 46.068), rel=3e-4)


@pytest.mark.parametrize(
    ("fluid", "given", "cause"),
    [
        ("ethanol+water", {}, "needs its composition"),
        ("ethanol+water", {"mole_fraction": 0.2, "mass_fraction": 0.4}, "given twice"),
        ("ethanol+water", {"mole_fraction": 1.5}, "between 0 and 1"),
        ("n-butanol+water", {"mole_fraction": 0.2}, "two liquid phases"),
        ("benzene+water", {"mole_fraction": 0.5}, "two liquid phases"),
        ("water+H2O", {"mole_fraction": 0.5}, "twice"),
        ("R11+R113", {"mole_fraction": 0.5, "activity_model": "nrtl"}, "no NRTL parameters"),
    ],
)
def test_what_cannot_be_computed_is_refused(fluid, given, cause):
    with pytest.raises(ebullio.InputError, match=cause):
        ebullio.bubble_point(fluid, pressure=1e5, **given)


def test_an_ideal_pair_and_rough_properties_say_so():
    assert (
        "treated as an ideal mixture" in ebullio.predict(POOL | {"fluid": "R11+R113", "mole_fraction": 0.5})["flags"][0]
    )
    flags = ebullio.predict(POOL | {"fluid": "ethanol+water", "mole_fraction": 0.1}, "rohsenow")["flags"][0]
    assert all(words in flags for words in ("viscosity peak", "sigma is too high", "not checked against boiling"))


def test_mixing_rules():
    assert [
        mixing_rules.liquid_conductivity((0.4, 0.6), (0.16, 0.64)),
        mixing_rules.liquid_conductivity((0.6, 0.4), (0.64, 0.16)),
    ] == printed([0.36506] * 2)
    assert mixing_rules.liquid_viscosity((0.2, 0.8), (7e-4, 5.5e-4)) == printed(5.7718e-4)
    assert mixing_rules.macleod_sugden((2.25368e-5, 9.26707e-6), 43000, 34, 0.1, 0.44) == printed(0.042871)
