import numpy as np
import pytest

import ebullio
from ebullio.correlations.registry import METHODS
from tests.samples import FLOW, example, options

SPREAD = example().assign(
    mass_flux=lambda t: t.mass_flux * np.geomspace(0.02, 3, len(t)),
    t_sat=lambda t: t.t_sat + np.arange(len(t)) % 7 * 15,
)


def simulated_by(method, constants, table, noise=0.0):
    truth = ebullio.predict(table, METHODS[method].refitted("truth", constants)).htc_predicted
    return table.assign(htc=truth * np.exp(np.random.default_rng(0).normal(0, noise, len(table))))


@pytest.mark.parametrize(
    ("method", "constants", "table"),
    [
        ("elfaham", {"m_1": 0.9, "m_2": 1.2, "m_3": 1.6, "m_4": 0.8}, SPREAD),
        ("liu_winterton", {"c_e": 0.8, "n_e": 0.4, "c_nb": 1.3}, SPREAD),
        ("gungor_winterton_1987", {"c_bo": 2500, "n_bo": 0.8, "c_x": 1.4}, SPREAD),
        ("kandlikar_1990", {"f_fl[Ethanol]": 2.1}, SPREAD),
        (
            "aglar",
            {"c2[vertical]": 0.4, "m[vertical]": 0.8, "s[horizontal]": 0.2},
            example().assign(mass_flux=lambda t: 20 * t.mass_flux, t_sat=SPREAD.t_sat),
        ),
        ("cooper", {"c": 70, "n_q": 0.62}, example("pool").assign(fluid="water", mole_fraction=1.0)),
        ("qabazard_moshfeghian", {"c5": 0.7, "c6": 0.5}, example("pool")),
        ("gungor_winterton_subcooled", {"c_nb": 1.4}, example("subcooled")),
    ],
)
def test_known_constants_are_recovered(method, constants, table):
    found = ebullio.fit(simulated_by(method, constants, table), method, register=False).as_json()
    assert {name: found["constants"][name]["fitted"] for name in constants} == pytest.approx(constants, rel=2e-3)
    assert found["errors"]["in_sample"]["after"]["mae"] < 0.05 < found["errors"]["in_sample"]["before"]["mae"]


def test_the_standard_error_is_that_of_the_noise():
    @ebullio.saturated()
    def plain(flow, *, c=1.0):
        return c * flow.h_cooper

    found = ebullio.fit(simulated_by("plain", {"c": 2}, example(), noise=0.05), "plain", register=False).as_json()[
        "constants"
    ]["c"]
    assert found["standard_error"] == pytest.approx(2 * 0.05 / 600**0.5, rel=0.25)
    assert found["fitted"] == pytest.approx(2, abs=0.02)


def test_constants_that_the_data_cannot_determine_are_named():
    found = ebullio.fit(example().query("heat_flux / mass_flux < 800"), "elfaham", register=False).as_json()
    assert found["constants"]["m_4"] == {"published": 1.1, "fitted": 1.1, "standard_error": None, "determined": False}
    assert "cannot determine m_2, m_3, m_4" in found["warnings"][0]
    # Only the ratio of its numerator and denominator shows in h.
    assert not ebullio.fit(example("pool"), "qabazard_moshfeghian", register=False).as_json()["constants"]["c1"][
        "determined"
    ]


def test_a_fit_is_registered_and_serves_wherever_a_method_does(cli, empty_store):
    simulated_by("kandlikar_1990", {"f_fl[Ethanol]": 2.1}, example()).to_csv("runs.csv", index=False)
    run = cli("fit runs.csv --method kandlikar_1990 --name mine")
    assert all(words in run.out for words in ("f_fl[Ethanol]", "held-out curves", "--method mine/1"))
    expected = pytest.approx(ebullio.htc("kandlikar_1990", **FLOW, fluid_factor=2.1), rel=1e-4)
    assert ebullio.htc("mine", **FLOW) == expected
    assert cli(f"predict {options(FLOW)} --method mine/1 --json").json["predictions"][0]["htc_predicted"] == expected
    assert cli("benchmark runs.csv --method mine --method chen --json").json["ranking"] == ["mine", "chen"]
    assert "f_fl[Ethanol]" in cli("models show mine").out
    [listed] = cli("models list --json").json["models"]
    assert (listed["mae_curves"], listed["mae_rigs"]) == pytest.approx((0, 0), abs=0.01)
    ebullio.Surrogate(ebullio.load_model("mine").method, n_estimators=5).fit(example()).save("on_top")
    assert ebullio.predict(FLOW, model="on_top").htc_baseline[0] == expected


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--method chen", "declares no constants"),
        ("--method cooper", "is for pool boiling"),
        ("--method elfaham --constant m_9", "no constant 'm_9'"),
        ("--method elfaham --name chen", "already means"),
    ],
)
def test_what_cannot_be_fitted(cli, arguments, cause):
    example().to_csv("runs.csv", index=False)
    assert cli(f"fit runs.csv {arguments}").refuses(cause)
