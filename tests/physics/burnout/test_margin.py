import numpy as np
import pandas as pd
import pytest

import ebullio
from tests.samples import FLOW, SUBCOOLED

pytestmark = pytest.mark.filterwarnings("ignore::ebullio.EbullioWarning")
STEAM = {"fluid": "water", "pressure": 7e6, "mass_flux": 2000, "diameter": 0.01, "orientation": "V", "quality": 0.3}


def test_measured_burnouts_are_flagged_and_a_third_of_their_heat_flux_is_not(measured):
    table = pd.read_csv(measured / "chf.csv")
    rows = table[["fluid", "orientation", "diameter", "pressure", "mass_flux"]].assign(quality=table.outlet_quality)
    at, third = (ebullio.predict(rows.assign(heat_flux=table.chf / share))["flags"] for share in (1, 3))
    assert at.str.contains("near burnout|past burnout").mean() >= 0.9
    assert third.str.contains("near burnout|past burnout").mean() <= 0.1


def test_the_estimate_is_near_the_look_up_tables_and_the_flags_follow_it():
    found = ebullio.predict(STEAM | {"heat_flux": [5e5, 2e6, 3.5e6]})
    assert list(found.critical_heat_flux) == pytest.approx([2.2951e6] * 3, rel=0.1)
    assert list(found.chf_margin) == pytest.approx(found.critical_heat_flux / found.heat_flux)
    assert list(found["flags"].str.extract("(near|past) burnout")[0].fillna("")) == ["", "near", "past"]


@pytest.mark.parametrize("method", ["liu_winterton", "consensus"])
def test_the_columns_and_flags_never_contradict_each_other(method):
    random, size = np.random.default_rng(0), 4000

    def between(low, high):
        return np.exp(random.uniform(np.log(low), np.log(high), size))

    rows = {"fluid": random.choice(["water", "R134a", "ethanol"], size), "orientation": random.choice(["H", "V"], size)}
    rows |= {"pressure": between(1e5, 3e6), "mass_flux": between(30, 5000), "diameter": between(5e-4, 0.03)}
    found = ebullio.predict(rows | {"heat_flux": between(3e3, 1e7), "quality": random.uniform(0, 1, size)}, method)
    past = found.wall_state == "dry"
    near = ~past & (found.heat_flux >= found.critical_heat_flux_low)
    hot = found.dry_wall_temperature > found.t_fluid + 50
    assert 0.2 < past.mean() < 0.8
    assert 0.02 < (past & ~hot).mean() < (past & hot).mean()
    for same in (found.dryout == "past dryout", found.chf_margin <= 1, found.quality >= found.dryout_quality):
        assert list(same) == list(past)
    assert list(found.wall_state == "near its limit") == list(near)
    assert list(found.flag_codes.str.contains("past_burnout")) == list(past & hot)
    assert list(found.flag_codes.str.contains("near_burnout")) == list(near & hot)
    assert list(found.flag_codes.str.contains("near_dryout")) == list(near & ~hot)


@pytest.mark.parametrize(
    ("changes", "basis"),
    [
        ({}, "water in vertical tubes"),
        ({"orientation": "H"}, "wider interval"),
        ({"fluid": "R134a", "pressure": 5e5, "mass_flux": 300, "quality": 0.8, "diameter": 0.001}, "Kim and Mudawar"),
        ({"fluid": "R134a", "pressure": 5e5, "mass_flux": 300, "quality": 0.8, "orientation": "H"}, "Wojtan"),
    ],
)
def test_each_estimate_says_what_it_rests_on(changes, basis):
    assert basis in ebullio.predict(STEAM | {"heat_flux": 1e4} | changes).chf_basis[0]


def test_a_slow_flow_near_saturation_is_trusted_no_further_than_a_pool():
    found = ebullio.predict(FLOW | {"fluid": "water", "mass_flux": 50, "quality": 0.0, "heat_flux": 1.2e6})
    assert "burnout" in found["flags"][0]  # Zuber: 1.1 MW/m²
    assert found.critical_heat_flux[0] < 2.5e6


def test_subcooling_raises_the_margin():
    found = ebullio.predict(SUBCOOLED | {"subcooling": [5, 60], "mass_flux": 3000, "heat_flux": 3e7})
    assert found.critical_heat_flux[0] < found.critical_heat_flux[1]
    assert found["flags"].str.contains("past burnout").all()


def test_the_consensus_knows_that_waters_wall_dries_at_once():
    wet, dry = ebullio.htc("consensus", **STEAM | {"quality": [0.1, 0.55], "heat_flux": 1.5e6})
    assert dry == pytest.approx(ebullio.htc("dougall_rohsenow", **STEAM | {"quality": 0.55, "heat_flux": 1.5e6}))
    assert wet > 5 * dry


def test_one_row_near_burnout_among_many_is_warned_of():
    heat_flux = np.full(40_000, 3e5)
    heat_flux[-1] = 2e6
    with pytest.warns(ebullio.RangeWarning, match="near burnout"):
        ebullio.htc("liu_winterton", **STEAM, heat_flux=heat_flux)


def test_a_fast_flow_beyond_the_measured_qualities_gets_no_all_clear(measured):
    cells = pd.read_csv(measured / "lut2006.csv").query("1500 < mass_flux <= 6000 and 0.6 < quality < 1")
    rows = cells.query("5e6 <= pressure <= 20e6").rename(columns={"critical_heat_flux": "heat_flux"})
    found = ebullio.predict(rows.assign(fluid="water", diameter=0.008, orientation="V"))
    assert (found.wall_state != "wet").mean() > 0.9
    local = {name: STEAM[name] for name in ("fluid", "pressure", "diameter")} | {"mass_flux": 5000}
    assert "far too high" in ebullio.predict(local | {"outlet_quality": 0.8}, model="builtin_chf")["flags"][0]


@pytest.mark.parametrize("fluid", ["water", "ethanol"])
def test_a_long_array_is_flagged_as_its_rows_are_one_by_one(fluid):
    rows = FLOW | {"fluid": fluid, "pressure": np.linspace(1e5, 5e5, 1200), "quality": np.linspace(0, 0.3, 1200)}
    counts = []
    for heat_flux in np.geomspace(1e4, 5e6, 12):
        whole = ebullio.predict(rows | {"heat_flux": heat_flux})
        some = ebullio.predict(whole[list(FLOW)].iloc[::7])
        assert list(whole["flags"].iloc[::7]) == list(some["flags"])
        assert list(whole.critical_heat_flux.iloc[::7]) == pytest.approx(list(some.critical_heat_flux), rel=1e-5)
        counts.append(whole["flags"].str.contains("burnout").sum())
    assert (counts[0], counts[-1]) == (0, 1200)


@pytest.mark.parametrize(("pressure", "subcooling"), [(1e5, 60), (5e5, 80), (3e6, 100), (7e6, 100), (15e6, 80)])
def test_more_flow_never_lowers_a_well_subcooled_limit(pressure, subcooling):
    rows = SUBCOOLED | {"pressure": pressure, "subcooling": subcooling, "diameter": 0.004, "orientation": "V"}
    found = ebullio.predict(rows | {"mass_flux": np.geomspace(10, 40_000, 400)}).critical_heat_flux
    assert (np.diff(found) >= -1e-6 * found[1:]).all()
    assert found.iloc[-1] > 2 * found[0]


def test_a_fast_subcooled_flow_is_not_taken_for_a_slow_one():
    rows = SUBCOOLED | {"pressure": 3e6, "subcooling": 100, "diameter": 0.004, "orientation": "V", "heat_flux": 12e6}
    found = ebullio.predict(rows | {"mass_flux": [12_000, 20_000]})
    assert (found.critical_heat_flux > 14.6e6).all()
    assert (found.critical_heat_flux < [25.7e6, 31.1e6]).all()  # Hall and Mudawar, whose data reach there
    assert not found["flags"].str.contains("past burnout").any()


@pytest.mark.parametrize(
    "beyond", [{"mass_flux": 12_000}, {"pressure": 5e3}, {"pressure": 21.5e6}, {"mass_flux": 20, "pressure": 16e6}]
)
@pytest.mark.parametrize("size", [1, 2000])
def test_a_row_beyond_the_measured_flows_or_pressures_says_so(beyond, size):
    rows = STEAM | {"quality": np.full(size, 0.01), "heat_flux": 1e4}
    within, found = ebullio.predict(rows), ebullio.predict(rows | beyond)
    assert "extrapolated" not in within["flags"][0]
    assert "outside their data in flow or pressure" in found.chf_basis[0]
    with pytest.warns(ebullio.RangeWarning, match="burnout is extrapolated"):
        ebullio.htc("liu_winterton", **rows | beyond)


FLUIDS = {"water": 22e6, "R134a": 4.06e6, "R12": 4.14e6, "CO2": 7.38e6, "ethanol": 6.27e6, "ammonia": 11.3e6}


def largest_step(rows, **swept):
    """The largest change of the critical heat flux between neighbours, in the logarithm."""
    found = ebullio.predict(rows | {"heat_flux": 1e4} | swept)
    return np.abs(np.diff(np.log(found.critical_heat_flux + 1e3))).max()


@pytest.mark.parametrize("fluid", FLUIDS)
@pytest.mark.parametrize(("reduced", "mass_flux"), [(0.1, 300), (0.72, 2500)])
@pytest.mark.parametrize("diameter", [0.0007, 0.0018, 0.0065, 0.019])
def test_the_critical_heat_flux_has_no_step_in_quality(fluid, reduced, mass_flux, diameter):
    pressure = max(reduced * FLUIDS[fluid], 7e5)
    rows = {"fluid": fluid, "pressure": pressure, "mass_flux": mass_flux, "diameter": diameter, "orientation": "H"}
    assert largest_step(rows, quality=np.linspace(-0.02, 0.98, 10_001)) < 0.03


@pytest.mark.parametrize("fluid", FLUIDS)
@pytest.mark.parametrize("quality", [0.1, 0.35, 0.6, 0.85])
@pytest.mark.parametrize("orientation", ["H", "V"])
def test_the_critical_heat_flux_has_no_step_in_the_bore(fluid, quality, orientation):
    rows = {"fluid": fluid, "pressure": 0.2 * FLUIDS[fluid], "mass_flux": 600, "orientation": orientation}
    assert largest_step(rows, quality=quality, diameter=np.geomspace(0.001, 0.012, 10_000)) < 0.03


def test_a_bubbly_flow_at_a_high_pressure_has_no_film_to_dry():
    """The DEBORA run of OpenFOAM's wall-boiling tutorial was steady."""
    tube = {"fluid": "R12", "t_inlet": 341.65, "mass_flux": 2000, "diameter": 0.019, "orientation": "V"}
    found = ebullio.channel(**tube, outlet_pressure=26e5, length=3.5, heat_flux=73e3, steps=40).summary
    assert (found["reached"], found["stopped"]) == (3.5, "")
    assert 1.0 < found["critical_power_ratio"] < 1.5
