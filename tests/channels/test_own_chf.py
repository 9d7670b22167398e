"""A channel or a table with the user's own estimate of burnout."""

import numpy as np
import pandas as pd
import pytest

import ebullio
from ebullio.channels import solver
from tests.samples import options

pytestmark = pytest.mark.filterwarnings("ignore::ebullio.EbullioWarning")
TUBE = {"fluid": "water", "pressure": 7e6, "mass_flux": 2000, "diameter": 0.01, "orientation": "V"}
HEATED = TUBE | {"t_inlet": 523.15, "length": 2.0, "pressure_drop": False, "steps": 50}
RANGES = {"pressure": (6e6, 8e6), "mass_flux": (1500, 2500), "heat_flux": (1e5, 3e6), "quality": (0.05, 0.5)}


@pytest.mark.parametrize("method", ["bowring", "katto_ohno"])
def test_the_ratio_is_that_of_the_method_for_the_whole_tube(method):
    critical = ebullio.chf(method, **TUBE, t_inlet=523.15, heated_length=2.0)
    found = ebullio.channel(**HEATED, heat_flux=1e6, chf=method).summary
    assert found["critical_power_ratio"] == pytest.approx(critical / 1e6, rel=1e-3)
    assert found["burnout_basis"] == found["methods"]["chf"] == method
    for share, burns_out in ((0.98, False), (1.02, True)):
        found = ebullio.channel(**HEATED, heat_flux=share * critical, chf=method).summary
        assert ("past_burnout" in found["flag_codes"]) == burns_out


def test_under_a_temperature_the_wall_dries_where_the_method_says():
    source = HEATED | {"t_source": 900.0, "outer_htc": 5000, "length": 4.0}
    found = ebullio.channel(**source, chf="bowring")
    wet = found.table[found.table.position < found.summary["dryout"]]
    critical = ebullio.chf("bowring", **TUBE, t_inlet=523.15, heated_length=found.summary["dryout"])
    assert wet.heat_flux.iloc[-1] == pytest.approx(critical, rel=0.05)


def test_a_formula_that_fails_near_a_two_phase_inlet_invents_no_burnout():
    tube = {"fluid": "R134a", "t_sat": 280, "mass_flux": 300, "diameter": 0.008}
    critical = ebullio.chf("katto_ohno", **tube, inlet_quality=0.2, heated_length=1.0)
    found = ebullio.channel(**tube, quality=0.2, heat_flux=2e4, length=1.0, chf="katto_ohno").summary
    assert found["critical_power_ratio"] == pytest.approx(critical / 2e4, rel=0.03)


def test_where_the_method_has_no_answer_the_usual_estimate_is_used():
    found = ebullio.channel(**HEATED | {"length": 4.5}, heat_flux=1.6e6, chf="w3").summary
    assert {"past_burnout", "own_chf_incomplete"} <= set(found["flag_codes"])


def test_a_mixture_that_evaporates_fully_is_rated():
    tube = {"fluid": "ethanol+water", "mole_fraction": 0.3, "pressure": 1e5, "t_inlet": 345, "mass_flux": 50}
    found = ebullio.channel(**tube, diameter=0.01, length=2, t_wall=380, chf="shah_1987", steps=40).summary
    assert (found["reached"], found["stopped"]) == (2, "")
    assert found["t_outlet"] < 380


@pytest.fixture(scope="module")
def local_model():
    """Trained on simulated burnouts at half of Bowring's values, which give only the local quality."""
    rows = pd.DataFrame(TUBE | {"outlet_quality": np.linspace(0.0, 0.6, 25)})
    return ebullio.Surrogate(n_estimators=10).fit(rows.assign(chf=ebullio.predict(rows, "bowring").chf_predicted / 2))


def test_a_model_of_the_local_quality_is_joined_with_the_heat_balance(local_model):
    ratio = ebullio.channel(**HEATED, heat_flux=5e5, chf=local_model).summary["critical_power_ratio"]
    outlet = ebullio.channel(**HEATED, heat_flux=0.999 * ratio * 5e5, chf=local_model).summary["last_quality"]
    critical = ebullio.predict(TUBE | {"outlet_quality": outlet}, model=local_model).chf_predicted[0]
    assert ratio * 5e5 == pytest.approx(critical, rel=0.01)


def test_a_table_burns_out_at_the_models_critical_heat_flux(local_model):
    table = ebullio.tabulate(**TUBE | RANGES, chf=local_model, size=20_000)
    state = {"pressure": 7e6, "mass_flux": 2000, "quality": 0.3}
    critical = ebullio.predict(TUBE | {"outlet_quality": 0.3}, model=local_model).chf_predicted[0]
    assert table.critical_heat_flux(**state) == pytest.approx(critical, rel=0.03)
    assert table.htc(**state, heat_flux=0.6 * critical) > 5 * table.htc(**state, heat_flux=1.5 * critical)


def test_what_cannot_serve_is_refused():
    with pytest.raises(ebullio.InputError, match="chf takes a method or a model of burnout, and chen gives h"):
        ebullio.channel(**HEATED, heat_flux=1e6, chf="chen")
    with pytest.raises(ebullio.InputError, match="chf has no answer"):
        ebullio.tabulate(**TUBE | RANGES, chf="katto_ohno")


def test_the_command_takes_a_method_and_a_limit(cli):
    typed = options(TUBE | {"t_inlet": 523.15, "length": 2, "heat_flux": 1e6})
    printed = cli(f"channel {typed} --chf bowring --max-wall-temperature '280 degC'").out
    assert "chf: bowring" in printed
    assert "the wall is hotter than is allowed" in printed


def test_a_failure_of_the_solver_has_its_own_exception(monkeypatch):
    monkeypatch.setattr(solver, "_MOST_PASSES", 1)
    with pytest.raises(ebullio.SolverError, match="the solver has failed"):
        ebullio.channel(**HEATED | {"pressure_drop": True}, heat_flux=1e6)
    assert issubclass(ebullio.SolverError, ebullio.InputError)
