"""What a sweep or an optimiser needs of the solver. Expected values are CoolProp's, a peer's, or a neighbour's."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from fluids import one_phase_dP

import ebullio
from benchmarks.ordinary_jobs import SWEPT, ordinary_job, solved
from ebullio.channels import solver
from tests.samples import options

EVAPORATOR = {
    "fluid": "R410A",
    "t_sat": 278.15,
    "quality": 0.2,
    "mass_flux": 250,
    "diameter": 0.008,
    "orientation": "H",
}
EVAPORATOR |= {"t_source": 293.15, "outer_htc": 3000}
PLATE = {"fluid": "R1233zd(E)", "t_sat": 318.15, "mass_flow": 0.012, "channels": 40, "length": 0.04, "power": 700}
PLATE |= {"width": 5e-4, "height": 2e-3, "fin_thickness": 5e-4, "base_thickness": 2e-3, "wall_conductivity": 390}


@pytest.mark.parametrize("seed", range(20))
def test_an_ordinary_job_is_solved_and_rated_back_and_moves_little(seed):
    job, name = ordinary_job(seed) | {"steps": 60}, SWEPT[seed % len(SWEPT)]
    sized = solved(job)
    rated, moved = solved(job, length=sized["length"]), solved(job, **{name: 1.01 * job[name]})
    assert sized["stopped"] == rated["stopped"] == moved["stopped"] == ""
    assert rated["duty"] == pytest.approx(sized["duty"], rel=2e-3)
    assert moved["length"] == pytest.approx(sized["length"], rel=0.06)
    table = sized["table"]
    heat = np.trapezoid(table.heat_flux, table.position) * np.pi * job["diameter"]
    assert heat == pytest.approx(sized["duty"], rel=5e-3)


@pytest.mark.parametrize("end", [{"outlet_quality": 1}, {"outlet_superheat": 0.1}, {"outlet_superheat": 5}])
@pytest.mark.parametrize("mass_flux", [260, 280, 310])
def test_a_flow_that_loses_a_hundredth_of_its_pressure_does_not_choke(end, mass_flux):
    found = ebullio.channel(**EVAPORATOR | {"mass_flux": mass_flux}, **end)
    inlet, outlet = found.table.pressure.iloc[[0, -1]]
    dew = PropsSI("T", "P", outlet, "Q", 1, "R410A") + max(end.get("outlet_superheat", 0), 1e-3)
    gain = PropsSI("H", "P", outlet, "T", dew, "R410A") - PropsSI("H", "P", inlet, "Q", 0.2, "R410A")
    assert found.stopped == ""
    assert found.duty == pytest.approx(mass_flux * np.pi / 4 * 0.008**2 * gain, rel=1e-3)


def test_choking_is_claimed_where_the_pressure_collapses():
    tube = {"fluid": "ethanol", "pressure": 2e5, "t_inlet": 350, "mass_flux": 300, "diameter": 0.006, "t_wall": 383.15}
    found = ebullio.channel(**tube, length=3, steps=60)
    assert "chokes" in found.stopped
    assert found.summary["pressure_drop"] > 1e5
    assert found.summary["critical_power_ratio"] is None


def test_a_solver_that_fails_says_so(monkeypatch):
    monkeypatch.setattr(solver, "_MOST_PASSES", 1)
    with pytest.raises(ebullio.InputError, match="solver has failed") as error:
        ebullio.channel(**EVAPORATOR, outlet_superheat=5)
    assert "chok" not in str(error.value)


def test_the_length_makes_no_step_at_a_bore_of_six_and_a_half_millimetres():
    narrow, wide = (
        ebullio.channel(**EVAPORATOR | {"diameter": bore}, outlet_superheat=5).length for bore in (0.00649, 0.00651)
    )
    assert wide / narrow == pytest.approx(1.003, abs=0.002)


@pytest.mark.parametrize(
    ("fluid", "bore", "length", "flow", "water", "pressure", "quality", "outer", "achp"),
    [
        ("R410A", 0.006, 4, 0.0085, 0.2, 873131, 0.2, 8739, 1608),
        ("R410A", 0.008, 4, 0.0126, 0.2, 873131, 0.2, 7080, 2346),
        ("R290", 0.0278, 50, 0.04, 0.38, 678486, 0.1929, 2904, 7391),
    ],
)
def test_a_coaxial_evaporator_gives_the_duty_of_achp(fluid, bore, length, flow, water, pressure, quality, outer, achp):
    stream = {"secondary_fluid": "water", "secondary_t_inlet": 290.52, "secondary_pressure": 3e5, "outer_htc": outer}
    tube = {"fluid": fluid, "diameter": bore, "length": length, "pressure": pressure, "quality": quality}
    found = ebullio.channel(**tube, **stream, mass_flow=flow, secondary_mass_flow=water, orientation="H")
    assert found.duty == pytest.approx(achp, rel=0.03)  # the last lies in the band of the Froude limit


def test_the_froude_limit_is_bridged_and_a_method_far_from_the_others_is_named():
    tube = {"fluid": "R245fa", "pressure": 1293300, "quality": 0.1, "diameter": 0.021, "t_wall": 382.15}
    slow, faster, slowest = (ebullio.channel(**tube, outlet_quality=0.7, mass_flux=g).summary for g in (110, 111, 50))
    assert faster["length"] == pytest.approx(slow["length"], rel=0.06)
    assert "switch_bridged" in slow["flag_codes"]
    assert "compare --method consensus" in slowest["flags"][slowest["flag_codes"].index("far_from_consensus")]


def test_an_evaporators_dryout_is_a_note_and_a_heaters_a_danger():
    levels = ebullio.flags().level
    driven = ebullio.channel(**EVAPORATOR, outlet_superheat=5).summary["flag_codes"]
    heated = ebullio.channel(**EVAPORATOR | {"t_source": None, "outer_htc": None}, heat_flux=2e4, outlet_quality=1)
    assert "ordinary_dryout" in driven
    assert "danger" not in set(levels[driven])
    assert levels[heated.summary["flag_codes"][0]] == "danger"


def test_a_wall_too_cool_for_film_boiling_is_held_at_the_critical_heat_flux():
    found = ebullio.channel(
        fluid="propane", t_sat=287.5, quality=0.03, mass_flux=170, diameter=0.012, t_wall=303.2, outlet_quality=0.5
    )
    assert "held_at_critical_flux" in found.summary["flag_codes"]
    assert (
        found.table.heat_flux.max()
        < 1.5 * ebullio.predict({"fluid": "propane", "t_sat": 287.5, "heat_flux": 1e5}).critical_heat_flux[0]
    )
    assert found.length < 1


def test_a_sliver_of_cold_liquid_does_not_set_a_plates_hottest_point():
    none, little = (ebullio.channel(**PLATE, subcooling=s, method="kim_mudawar").summary for s in (0, 0.1))
    assert little["hottest_base"] == pytest.approx(none["hottest_base"], abs=0.1)
    assert little["duty"] == pytest.approx(700)


def test_a_plate_spreads_a_step_of_heat_as_a_fin_does():
    ebullio.saturated(id="constant")(lambda flow: 4000 + 0 * flow.heat_flux)
    step = {"position": [0, 0.05, 0.05, 0.1], "heat_flux": [1e5, 1e5, 2e5, 2e5]}
    plate = PLATE | {"power": None, "length": 0.1, "mass_flow": 0.03, "quality": 0, "steps": 400}
    table = ebullio.channel(**plate, heat_flux=step, method="constant", pressure_drop=False).table
    reach = 2e-3 * np.sqrt(2 * 4000 / (390 * 5e-4))
    cooling = 4000 * (5e-4 + 4e-3 * np.tanh(reach) / reach)  # W/(m K) of one channel
    decay, rise = np.sqrt(cooling / (390 * (2e-3 * 1e-3 + 5e-4 * 2e-3))), 1e5 * 1e-3 / cooling
    offset = table.position - 0.05
    expected = 1.5 * rise + np.sign(offset) * rise / 2 * (
        1 - np.cosh(decay * (0.05 - offset.abs())) / np.cosh(decay * 0.05)
    )
    np.testing.assert_allclose(table.t_wall - table.t_bulk, expected, rtol=2e-3)


def test_a_laminar_liquid_has_at_least_the_coefficient_of_its_shape():
    plate = {"width": 2e-4, "height": 2e-3, "fin_thickness": 2e-4, "base_thickness": 1.5e-3, "wall_conductivity": 390}
    found = ebullio.channel(
        **plate, fluid="water", pressure=2e5, t_inlet=305.15, volume_flow=2.5e-5, channels=100, length=0.03, power=1000
    )
    assert found.table.htc.min() > 11_500  # Nu = 6.79, by Shah and London
    assert found.summary["hottest_base"] == pytest.approx(327, abs=1.5)


def test_a_stopped_channel_claims_nothing_of_what_it_did_not_reach(cli):
    sink = {"fluid": "water", "pressure": 1.35e5, "t_inlet": 303.15, "mass_flux": 368, "channels": 21, "power": 5000}
    sink |= {"width": 2.15e-4, "height": 8.21e-4, "length": 0.0448, "orientation": "H", "method": "kim_mudawar"}
    assert ebullio.channel(**sink).summary["critical_power_ratio"] is None
    assert "not reached" not in cli(f"channel {options(sink)}").out


def test_a_channel_that_stops_at_a_pinch_has_lost_pressure_and_has_no_length():
    stream = {"secondary_fluid": "water", "secondary_t_inlet": 393.15, "secondary_pressure": 5e5, "outer_htc": 5000}
    tube = {"fluid": "R245fa", "pressure": 12e5, "t_inlet": 303.15, "mass_flow": 0.02, "diameter": 0.01}
    found = ebullio.channel(**tube, **stream, secondary_mass_flow=0.02, outlet_superheat=5).summary
    liquid = (PropsSI(name, "P", 12e5, "T", 320, "R245fa") for name in "DV")
    assert "pinch" in found["stopped"]
    assert found["pressure_drop"] == pytest.approx(one_phase_dP(0.02, *liquid, 0.01, L=found["reached"]), rel=0.1)
    assert found["length"] is found["secondary_t_outlet"] is None


def test_an_early_dryout_says_how_far_the_published_estimates_differ():
    tube = {"fluid": "R1234ze(E)", "pressure": 2739500, "mass_flux": 500, "heat_flux": 3e4, "diameter": 0.00207}
    assert "dryout_estimates_differ" in ebullio.channel(**tube, quality=0.0, length=0.6).summary["flag_codes"]
    with pytest.raises(ebullio.InputError, match=r"a quality of 0\.07 by Kim and Mudawar, and 0\.\d+ by Wojtan"):
        ebullio.channel(**tube, quality=0.35, length=0.35)
    assert "dryout_disputed" in ebullio.predict(tube | {"quality": 0.4}).flag_codes[0]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"t_source": 1e6}, "t_source 1e\\+06 K is not plausible"),
        ({"channels": 2.5}, "channels 2.5 is impossible: it must be a whole number"),
        ({"steps": 6000}, "5,000"),
    ],
)
def test_what_is_absurd_is_refused_at_once(changes, cause):
    with pytest.raises(ebullio.InputError, match=cause):
        ebullio.channel(**EVAPORATOR | changes, length=1)
