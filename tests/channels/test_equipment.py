"""Boundary conditions, streams, friction and void, as real equipment has them."""

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from fluids import two_phase
from fluids.two_phase_voidage import Steiner

import ebullio

GRAVITY = 9.80665
RISER = {"fluid": "water", "diameter": 0.025, "length": 3.0, "orientation": "V", "heat_flux": 5e4}
LOOP = RISER | {"outlet_pressure": 1e5, "liquid_head": 2.0, "inlet_loss": 5.0}
EVAPORATOR = {"fluid": "R134a", "quality": 0.2, "mass_flux": 300, "diameter": 0.008, "orientation": "H"}
SINK = {"fluid": "water", "outlet_pressure": 1.13e5, "t_inlet": 333.15, "mass_flux": 368, "channels": 21}
SINK |= {"width": 0.215e-3, "height": 0.821e-3, "length": 0.0448, "power": 971, "orientation": "H", "steps": 50}
BOILER = {"fluid": "R245fa", "pressure": 12e5, "t_inlet": 303.15, "mass_flow": 0.02, "diameter": 0.01}
BOILER |= {"secondary_t_inlet": 423.15, "secondary_mass_flow": 0.15, "outer_htc": 1200, "outlet_quality": 0.6}


def saturated(fluid, pressure, *names):
    return [PropsSI(name, "P", pressure, "Q", quality, fluid) for name, quality in names]


@pytest.mark.parametrize(
    "heating", [{"heat_flux": 1e4, "length": 5}, {"t_source": 295, "outer_htc": 4000, "outlet_superheat": 3}]
)
def test_the_outlets_pressure_gives_back_the_inlets(heating):
    forward = ebullio.channel(**EVAPORATOR, **heating, pressure=4e5)
    back = ebullio.channel(**EVAPORATOR, **heating, outlet_pressure=forward.table.pressure.iloc[-1]).summary
    assert back["inlet_pressure"] == pytest.approx(4e5, abs=20)
    assert back["length"] == pytest.approx(forward.length, rel=1e-3)


def test_an_inlet_may_be_warmer_than_the_outlet_boils():
    tube = {"fluid": "water", "t_inlet": 380, "mass_flux": 500, "diameter": 0.005, "heat_flux": 1e5, "length": 2}
    assert ebullio.channel(**tube, outlet_pressure="1 bar").table.pressure.iloc[-1] == pytest.approx(1e5, abs=50)


@pytest.mark.parametrize("heating", [{}, {"heat_flux": None, "t_source": 400, "outer_htc": 6000}])
def test_a_thermosiphons_head_pays_for_every_loss(heating):
    found = ebullio.channel(**LOOP | heating)
    summary, (density, liquid, vapour) = found.summary, saturated("Water", 1e5, ("D", 0), ("H", 0), ("H", 1))
    flux = summary["mass_flow"] / (np.pi * 0.025**2 / 4)
    assert summary["pressure_drop"] + 5 * flux**2 / (2 * density) == pytest.approx(density * GRAVITY * 2, rel=1e-3)
    evaporated = summary["duty"] / (vapour - liquid)
    assert summary["circulation_ratio"] == pytest.approx(summary["mass_flow"] / evaporated - 1, rel=0.01)
    assert 0 < summary["saturation"] < 1.5
    # It is stable: a little more flow would need more than the head.
    faster = ebullio.channel(
        **RISER | heating, outlet_pressure=1e5, t_inlet=found.table.t_bulk[0], mass_flux=1.05 * flux
    )
    assert faster.summary["pressure_drop"] + 5 * (1.05 * flux) ** 2 / (2 * density) > density * GRAVITY * 2


def test_the_flow_rises_smoothly_with_the_head():
    flows = [
        ebullio.channel(**LOOP | {"liquid_head": head}, steps=50).summary["mass_flow"]
        for head in 2 * 1.01 ** np.arange(6)
    ]
    assert 0 < np.diff(np.log(flows)).min() <= np.diff(np.log(flows)).max() < 0.03


def test_kerns_butane_reboiler_circulates_in_the_order_of_his_four_to_one():
    tubes = {"fluid": "n-butane", "diameter": "0.62 in", "length": "12 ft", "channels": 151, "power": 3.96e6 * 0.29307}
    found = ebullio.channel(**tubes, outlet_pressure="290 psi", liquid_head="12 ft", past_dryout="dougall_rohsenow")
    assert 2.5 < found.summary["circulation_ratio"] < 5


def test_several_flows_that_balance_are_a_danger():
    cold = {"diameter": 0.008, "length": 2, "orientation": "H", "t_inlet": 293, "heat_flux": 1.2e5, "liquid_head": 1}
    assert "several_flows" in ebullio.channel(**LOOP | cold | {"inlet_loss": 0}).summary["flag_codes"]
    assert "several_flows" not in ebullio.channel(**LOOP).summary["flag_codes"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"liquid_head": 0.1}, "too low to circulate"),
        ({"mass_flow": 0.1}, "flow is found: leave mass_flow out"),
        ({"pressure": 1.2e5}, "one end only"),
        ({"outlet_pressure": None, "pressure": 1e5}, "needs outlet_pressure"),
        ({"outlet_pressure": 1.5}, "Name the unit"),
        ({"quality": 0.1}, "fed with liquid"),
        ({"inlet_loss": -1}, "inlet_loss"),
        ({"pressure_drop": False}, "pressure_drop"),
        ({"friction": "fridel"}, "Did you mean friedel"),
    ],
)
def test_what_cannot_circulate_is_refused_with_its_cause(change, cause):
    with pytest.raises(ebullio.InputError, match=cause):
        ebullio.channel(**LOOP | change)


def test_a_restrictor_steadies_parallel_channels():
    bare, restricted = (ebullio.channel(**SINK, inlet_loss=loss).summary for loss in (0, 400))
    assert "unstable_flow" in bare["flag_codes"]
    assert bare["critical_power_ratio_low"] <= 1 < restricted["critical_power_ratio_low"]
    assert "unstable_flow" not in restricted["flag_codes"]
    assert restricted["inlet_pressure_loss"] == pytest.approx(400 * 368**2 / (2 * 983.2), rel=1e-3)


@pytest.mark.parametrize(
    ("name", "coolprops", "entering"),
    [
        ("Therminol 66", "T66", 423.15),
        ("INCOMP::DowQ", "DowQ", 423.15),
        ("CaCl2 brine 20 %", "MCA-20%", 310),
        ("INCOMP::AEG-30%", "AEG-30%", 310),
        ("sea water", "MITSW[0.035]", 310),
    ],
)
def test_oils_and_brines_give_up_coolprops_enthalpy(name, coolprops, entering):
    cool = {} if entering > 400 else {"pressure": 1e5, "t_inlet": 280, "outlet_quality": 0.3}
    found = ebullio.channel(**BOILER | cool | {"secondary_t_inlet": entering}, secondary_fluid=name).summary
    ends = PropsSI("H", "T", [entering, found["secondary_t_outlet"]], "P", 101325, f"INCOMP::{coolprops}")
    assert found["duty"] == pytest.approx(0.15 * (ends[0] - ends[1]), rel=1e-3)


def test_a_plain_heat_capacity_serves_as_a_stream():
    found = ebullio.channel(**BOILER, secondary_heat_capacity="2 kJ/(kg K)").summary
    assert found["duty"] == pytest.approx(0.15 * 2000 * (423.15 - found["secondary_t_outlet"]))


@pytest.mark.parametrize(
    ("stream", "cause"),
    [
        ({"secondary_fluid": "steam", "secondary_pressure": 1e6}, "for steam, give t_source"),
        ({"secondary_fluid": "olive oil"}, "second stream cannot be 'olive oil'.*Therminol 66"),
        ({"secondary_fluid": "MCA"}, "needs its concentration"),
        ({"secondary_fluid": "NaCl 50%"}, "reach from 0 to 23"),
        ({"secondary_heat_capacity": 2}, "Name the unit"),
    ],
)
def test_a_stream_that_is_not_known_is_refused(stream, cause):
    with pytest.raises(ebullio.InputError, match=cause):
        ebullio.channel(**BOILER, **stream)


@pytest.mark.parametrize(
    ("stream", "freezes"), [("water", True), ("sea water", True), ("MEG-30%", False), ("air", False)]
)
def test_a_wall_below_the_streams_freezing_point_is_flagged(stream, freezes):
    water = {"secondary_t_inlet": 280.15, "secondary_mass_flow": 0.15, "outer_htc": 3000, "outlet_quality": 0.5}
    found = ebullio.channel(**EVAPORATOR, t_sat=263.15, **water, secondary_fluid=stream)
    assert ("stream_freezes_on_wall" in found.summary["flag_codes"]) == freezes


def test_subcooled_nitrogen_goes_on_in_film_boiling():
    tube = {"fluid": "nitrogen", "pressure": 1e6, "t_inlet": 85, "mass_flux": 150, "diameter": 0.012}
    found = ebullio.channel(**tube, t_source=333.15, outer_htc=2000, outlet_superheat=170).summary
    gain = np.diff(PropsSI("H", "T", [85, found["t_outlet"]], "P", 1e6, "Nitrogen"))[0]
    assert found["duty"] == pytest.approx(found["mass_flow"] * gain, rel=0.01)
    assert "film_boiling_estimated" in found["flag_codes"]


@pytest.mark.parametrize("name", ["Friedel", "Kim_Mudawar", "Mishima_Hibiki"])
def test_a_named_friction_is_the_librarys(name):
    found = ebullio.channel(
        **EVAPORATOR, pressure=4e5, heat_flux=1e-3, length=0.1, friction=name.lower().replace("_", "-")
    )
    properties = saturated("R134a", 4e5, ("D", 0), ("D", 1), ("V", 0), ("V", 1), ("I", 0))
    expected = getattr(two_phase, name)(300 * np.pi * 0.008**2 / 4, 0.2, *properties, 0.008, L=0.1)
    assert found.summary["pressure_drop"] == pytest.approx(expected, rel=0.02)


def test_the_default_friction_has_no_step_in_bore():
    tube = {"fluid": "water", "pressure": 3e5, "quality": 0.1, "mass_flux": 50, "heat_flux": 1e3, "length": 0.02}
    bores = np.geomspace(0.18e-3, 3.3e-3, 40)
    drops = [ebullio.channel(**tube, diameter=bore, steps=2).summary["pressure_drop"] for bore in bores]
    assert np.abs(np.diff(np.log(drops)) / np.diff(np.log(bores))).max() < 2.5


def test_a_saturated_flows_void_and_charge_are_steiners():
    found = ebullio.channel(**EVAPORATOR, pressure=4e5, heat_flux=1e4, length=5, channels=3, pressure_drop=False)
    liquid, vapour, sigma = saturated("R134a", 4e5, ("D", 0), ("D", 1), ("I", 0))
    area, rows = np.pi * 0.008**2 / 4, found.table
    void = np.array([Steiner(x, liquid, vapour, sigma, 300 * area, 0.008) for x in rows.quality])
    np.testing.assert_allclose(rows.void_fraction, void, rtol=1e-3)
    charge = 3 * area * np.trapezoid(void * vapour + (1 - void) * liquid, rows.position)
    assert found.summary["charge"] == pytest.approx(charge, rel=2e-3)


def test_void_begins_at_its_onset_and_lightens_the_column():
    tube = {"fluid": "water", "pressure": 7e6, "t_inlet": 480, "mass_flux": 1000, "diameter": 0.012, "orientation": "V"}
    found = ebullio.channel(**tube, heat_flux=8e5, outlet_quality=-0.005)
    rows, onset = found.table, found.summary["onset_of_significant_void"]
    assert (rows.void_fraction[rows.position < 0.98 * onset] == 0).all()
    assert (np.diff(rows.void_fraction[rows.position > 1.02 * onset]) > 0).all()
    assert 0.15 < rows.void_fraction.iloc[-1] < 0.45
    assert found.summary["charge"] < np.pi * 0.006**2 * np.trapezoid(
        PropsSI("D", "T", rows.t_bulk.to_numpy(), "P", 7e6, "Water"), rows.position
    )


def test_the_measured_void_and_heat_sink(measured):
    errors = []
    for _, run in pd.read_csv(measured / "void_fraction.csv").groupby("curve"):
        job = run.iloc[0][["fluid", "orientation", "diameter", "pressure", "mass_flux", "heat_flux", "t_inlet"]]
        rows = ebullio.channel(**job, outlet_quality=run.quality.max() + 1e-3, pressure_drop=False).table
        errors += list(np.interp(run.quality, rows.quality, rows.void_fraction) - run.void_fraction)
    assert np.abs(errors).mean() <= 0.06

    rows = pd.read_csv(measured / "cold_plate.csv").rename(columns={"heated_length": "length"})
    jobs = rows.drop(columns=["study", "rig", "curve", "footprint_heat_flux", "pressure_drop"]).to_dict("records")
    drops = [ebullio.channel(**job, steps=40).summary["pressure_drop"] for job in jobs]
    assert (drops / rows.pressure_drop - 1).abs().mean() <= 0.5
