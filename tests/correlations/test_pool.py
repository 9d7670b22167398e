import ht
import numpy as np
import pytest

import ebullio
from ebullio.correlations.pool import mixtures
from ebullio.fluids.catalogue import DEFAULT_CATALOGUE
from ebullio.fluids.mixtures.pairs import MixtureSaturation
from tests.samples import FLOW, POOL
from tests.worked import answer, htc, printed, properties, state

CORRECTIONS = ("thome_shakir", "stephan_korner", "calus_leonidopoulos", "unal_1986", "schlunder")


@pytest.mark.parametrize(
    ("method", "ethanol", "water"),
    [
        ("cooper", 8024.7, 9530.8),
        ("mostinski", 5063.6, 9524.7),
        ("rohsenow", 968.51, 11178),
        ("stephan_abdelsalam_general", 7872.0, 8439.5),
        ("stephan_abdelsalam", 5671.8, 8862.9),
        ("gorenflo_1993", 7340.4, 7774.9),
        ("gorenflo_2010", 6881.0, 7774.9),
        ("qabazard_moshfeghian", 5295.3, 8599.4),
    ],
)
def test_check_values(method, ethanol, water):
    assert [htc(method, state("pool", fluid, 1e5)) for fluid in ("ethanol", "water")] == printed([ethanol, water])


def test_forster_zuber_at_a_given_superheat():
    assert [htc("forster_zuber", state("pool", f, superheat=10)) for f in ("ethanol", "water")] == printed(
        [3483.0, 8411.9]
    )


def test_agrees_with_ht_on_roughness_and_the_refrigerant_variant():
    p, rough = properties("R134a"), state("pool", "R134a", 3e4, roughness=2e-6)
    assert htc("cooper", rough) == pytest.approx(ht.Cooper(p["pressure"], p["p_crit"], p["molar_mass"], q=3e4, Rp=5e-6))
    assert htc("gorenflo_1993", rough) == pytest.approx(
        ht.Gorenflo(p["pressure"], p["p_crit"], q=3e4, h0=4500, Ra=2e-6)
    )
    ordered = (p[name] for name in ("rho_l", "rho_v", "mu_l", "k_l", "cp_l", "h_fg", "sigma", "t_sat"))
    assert htc("stephan_abdelsalam", rough) == pytest.approx(
        ht.Stephan_Abdelsalam(*ordered, q=3e4, correlation="refrigerant")
    )


def test_each_row_gets_its_margin_to_the_critical_heat_flux():
    assert [state("pool", f, 1e5).zuber_chf[0] for f in ("ethanol", "water")] == printed([473430, 1108500])
    found = ebullio.predict(POOL | {"heat_flux": [1e5, 6e5]})
    assert list(found.chf_margin) == pytest.approx([4.73, 0.789], rel=0.01)
    assert list(found["flags"]) == ["", "past critical heat flux"]


@pytest.fixture
def worked_mixture():
    """Ethanol–water with the figures of the worked example in place of the computed ones."""
    fluid = MixtureSaturation(
        DEFAULT_CATALOGUE.find("ethanol+water"), np.array([0.1]), np.array([101325.0]), np.array([359.6])
    )
    given = {
        "y": 0.44,
        "rho_l": 900,
        "h_fg": 2e6,
        "glide": 10.9,
        "cp_l": 4100,
        "k_l": 1.2e-7 * 900 * 4100,
        "bubble_line_slope": -30,
    }
    fluid.__dict__ |= {name: np.array([float(value)]) for name, value in given.items()}
    return fluid


@pytest.mark.parametrize(
    ("method", "expected"),
    [("thome_shakir", 7402.3), ("stephan_korner", 6070.2), ("unal_1986", 5494.6), ("schlunder", 7438.4)],
)
def test_mixture_check_values(method, expected, worked_mixture, monkeypatch):
    monkeypatch.setattr(mixtures, "ideal_htc", lambda state: np.array([8571.4]))
    assert htc(method, state("pool", worked_mixture, 1e5)) == printed(expected)


def test_calus_leonidopoulos_check_value(worked_mixture, monkeypatch):
    monkeypatch.setattr(mixtures, "ideal_htc", lambda state: np.array([8571.4]))
    worked_mixture.by_mass = lambda fraction: np.where(fraction > 0.2, 0.66, 0.22)
    assert htc("calus_leonidopoulos", state("pool", worked_mixture, 1e5, diffusivity=4e-9)) == printed(7465.0)
    assert "diffusivity" in answer("calus_leonidopoulos", state("pool", worked_mixture, 1e5)).notes.reason(0)


def test_palen_check_value(worked_mixture):
    critical = 0.1 * 6.268e6 + 0.9 * 22.064e6
    uncorrected = 0.00417 * (critical / 1000) ** 0.69 * 1e5**0.7 * 1.8 * (101325 / critical) ** 0.17
    assert htc("palen", state("pool", worked_mixture, 1e5)) == printed(0.56310 * uncorrected)


def test_qabazard_moshfeghian_for_a_mixture(worked_mixture):
    found = answer("qabazard_moshfeghian", state("pool", worked_mixture, 1e5))
    assert found.value[0] == printed(5117.0)
    assert "formula reconstructed for mixtures" in found.notes.texts()
    assert htc("qabazard_moshfeghian_system", state("pool", worked_mixture, 1e5)) == printed(4867.0)


def test_qabazard_moshfeghian_refuses_where_it_runs_wild():
    with pytest.raises(ebullio.InputError, match="p_r 0.0044 to 0.25"):
        ebullio.htc("qabazard_moshfeghian", fluid="water", pressure=1e4, heat_flux=1e5)


def test_the_ideal_coefficient_is_the_mean_of_the_components_superheats():
    pure = [ebullio.htc("mostinski", **POOL | {"fluid": name}) for name in ("ethanol", "water")]
    y = ebullio.bubble_point("ethanol+water", pressure=101325, mole_fraction=0.3).vapour_fraction
    expected = 1 / (0.3 / pure[0] + 0.7 / pure[1]) / (1 + 1.21 * (y - 0.3) * (0.88 + 0.12e-5 * 101325))
    mixed = POOL | {"fluid": "ethanol+water", "mole_fraction": 0.3}
    assert ebullio.htc("stephan_korner", **mixed, pure_method="mostinski") == pytest.approx(expected)


@pytest.mark.parametrize("method", CORRECTIONS)
def test_a_correction_lowers_h_vanishes_at_the_ends_and_ignores_the_order_of_names(method):
    x, common = np.array([0, 0.1, 0.4, 1]), {"pressure": 101325, "heat_flux": 1e5, "diffusivity": 4e-9}
    found = ebullio.htc(method, fluid="methanol+water", mole_fraction=x, **common)
    water, methanol = (ebullio.htc("cooper", fluid=name, **common) for name in ("water", "methanol"))
    assert (found[0], found[-1]) == pytest.approx((water, methanol))
    assert (found[1:3] < 0.95 / (x / methanol + (1 - x) / water)[1:3]).all()
    assert ebullio.htc(method, fluid="water+methanol", mole_fraction=1 - x, **common) == pytest.approx(found)


def test_the_default_for_a_mixture_is_cooper_with_thome_shakir():
    mixed = POOL | {"fluid": "ethanol+water", "mole_fraction": 0.2}
    assert ebullio.predict(mixed).htc_predicted[0] == ebullio.htc("thome_shakir", **mixed)
    assert "no mixture correction" in ebullio.predict(mixed, "cooper")["flags"][0]


@pytest.mark.parametrize(
    "blend", [{"fluid": "R407C", "pressure": 6e5}, {"fluid": "ethanol+water", "mole_fraction": 0.2}]
)
def test_in_flow_the_nucleate_term_is_corrected(blend):
    point = FLOW | blend
    fluid = ebullio.saturation(
        **{name: value for name, value in point.items() if name in ("fluid", "pressure", "mole_fraction")}
    )
    pool = ht.Cooper(point["pressure"], fluid.p_crit, fluid.molar_mass, q=5e4)
    rise = fluid.glide * (1 - np.exp(-5e4 / (3e-4 * fluid.rho_l * fluid.h_fg)))
    assert ebullio.htc("wojtan_nucleate", **point) == pytest.approx(0.8 * pool / (1 + pool * rise / 5e4))
    assert ebullio.htc("chen_palen", **point) < ebullio.htc("chen", **point)
