"""Dangers on ordinary and on dangerous equipment. The cases are model-labelled from practice, and were not measured."""

import io

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

import ebullio
from tests.samples import PROPERTY_TABLE

pytestmark = pytest.mark.filterwarnings("ignore::ebullio.EbullioWarning")
DANGERS = set(ebullio.flags().query("level == 'danger'").index)


def tube(fluid, celsius, mass_flux, heat_flux, quality, millimetres, orientation="H"):
    flow = {"mass_flux": mass_flux, "quality": quality, "diameter": millimetres / 1000, "orientation": orientation}
    return {"fluid": fluid, "t_sat": 273.15 + celsius, "heat_flux": heat_flux} | flow


def channel(fluid, **conditions):
    return {"fluid": fluid, "steps": 40, **conditions}


def codes(case):
    if "steps" in case:
        return set(ebullio.channel(**case).summary["flag_codes"])
    return set(ebullio.predict(case).flag_codes[0].split("; "))


COIL = {"t_sat": 278.15, "quality": 0.2, "mass_flux": 250, "diameter": 0.007, "orientation": "H"}
PLATE = {"base_thickness": 0.0015, "wall_conductivity": 390, "length": 0.04, "height": 0.002, "orientation": "H"}
PLATE |= {"t_sat": 313.15, "subcooling": 3, "channels": 80, "width": 0.25e-3, "fin_thickness": 0.25e-3}
REBOILER = {"outlet_pressure": 1.1e5, "liquid_head": 3, "inlet_loss": 6, "diameter": 0.0212, "length": 3}
REBOILER |= {"orientation": "V", "outer_htc": 5000}
BOILER = {"pressure": 40e5, "mass_flux": 250, "quality": 0, "length": 10, "diameter": 0.02, "orientation": "V"}
SAFE = {
    "room air conditioner": tube("R32", 8, 250, 12e3, 0.7, 4.6),
    "household fridge": tube("R600a", -25, 25, 1.2e3, 0.6, 6),
    "overfed ammonia coil": tube("ammonia", -30, 30, 4e3, 0.25, 15),
    "riser of a drum boiler": tube("water", 311, 1000, 250e3, 0.15, 50, "V"),
    "cold room": tube("R404A", -30, 120, 3e3, 0.9, 12),
    "direct-expansion chiller": tube("R134a", 3, 280, 12e3, 0.9, 8.9),
    "heat pump water heater": tube("CO2", 5, 400, 9e3, 0.85, 5),
    "battery cooler": tube("R1234yf", 10, 200, 6e3, 0.8, 1.5),
    "ice rink": tube("ammonia", -12, 20, 1.5e3, 0.3, 25),
    "evaporator of an organic Rankine cycle": tube("R245fa", 90, 300, 12e3, 0.85, 12),
    "heat recovery boiler": tube("water", 180, 500, 40e3, 0.12, 38, "V"),
    "kettle reboiler": {"fluid": "ethanol", "pressure": 101325, "heat_flux": 60e3},
    "kitchen kettle": {"fluid": "water", "pressure": 101325, "heat_flux": 300e3},
    "engine jacket": {"fluid": "water", "pressure": 2e5, "subcooling": 25, "mass_flux": 1500, "heat_flux": 6e5}
    | {"diameter": 0.01},
    "water-heated evaporator": channel("R410A", **COIL, outlet_superheat=5, t_source=290.0, outer_htc=3000),
    "evaporator under a heat flux": channel("R410A", **COIL, outlet_superheat=5, heat_flux=8e3),
    "evaporator that stops at dryout": channel("R410A", **COIL, length=9.0, heat_flux=8e3),
    "steam-heated reboiler": channel("ethanol", **REBOILER, t_source=373.15),
    "lightly loaded cold plate": channel("R1233zd(E)", **PLATE, mass_flow=0.012, power=300),
}
DANGEROUS = {
    "pool at 97 % of its limit": {"fluid": "water", "pressure": 101325, "heat_flux": 1.07e6},
    "stratified boiler tube": tube("water", 250, 150, 200e3, 0.15, 50),
    "immersion-cooled chip": {"fluid": "Novec649", "pressure": 101325, "heat_flux": 125e3},
    "heater in liquid nitrogen": {"fluid": "nitrogen", "pressure": 101325, "heat_flux": 200e3},
    "overloaded kettle reboiler": {"fluid": "pentane", "pressure": 101325, "heat_flux": 220e3},
    "receiver of a solar trough at a low flow": tube("water", 275, 60, 60e3, 0.4, 55),
    "once-through boiler": tube("water", 330, 1200, 600e3, 0.7, 20, "V"),
    "electrically heated test tube": tube("R134a", 20, 300, 60e3, 0.9, 3),
    "target of an accelerator": {"fluid": "water", "pressure": 3e5, "subcooling": 20, "mass_flux": 1000}
    | {"heat_flux": 8e6, "diameter": 0.006},
    "starved cold plate": channel("R1233zd(E)", **PLATE, mass_flow=0.007, power=1000),
    "reboiler that runs dry": channel("ethanol", **REBOILER, t_source=423.15),
    "fired tube that runs dry": channel("water", **BOILER, t_source=1473.15, outer_htc=300),
    "electric vaporiser": channel("ethanol", **BOILER | {"pressure": 2e5, "length": 8}, heat_flux=150e3),
    "ethanol in engine exhaust": channel("ethanol", **BOILER | {"pressure": 20e5}, t_source=850.0, outer_htc=400),
    "wall far above the Leidenfrost point": channel("water", **BOILER | {"pressure": 7e5, "length": 1}, t_wall=740.0),
}


@pytest.mark.parametrize("name", SAFE)
def test_ordinary_equipment_has_no_danger(name):
    assert not codes(SAFE[name]) & DANGERS


@pytest.mark.parametrize("name", DANGEROUS)
def test_dangerous_equipment_has_a_danger(name):
    assert codes(DANGEROUS[name]) & DANGERS


def test_the_dry_wall_has_dougall_and_rohsenows_temperature():
    rho_l = PropsSI("D", "T", 281.15, "Q", 0, "R32")
    rho_v, mu, k, prandtl = (PropsSI(name, "T", 281.15, "Q", 1, "R32") for name in ("D", "V", "L", "Prandtl"))
    htc = 0.023 * (250 * 0.0046 / mu * (0.7 + 0.3 * rho_v / rho_l)) ** 0.8 * prandtl**0.4 * k / 0.0046
    found = ebullio.predict(SAFE["room air conditioner"])
    assert found.dry_wall_temperature[0] - 281.15 == pytest.approx(12e3 / htc, rel=0.01)


@pytest.mark.parametrize(
    ("name", "limit", "is_dangerous"),
    [
        ("room air conditioner", 290, True),
        ("kitchen kettle", 380, True),
        ("water-heated evaporator", 283, True),
        ("water-heated evaporator", 291, False),
        ("evaporator that stops at dryout", 288, True),
        ("electrically heated test tube", 500, False),
        ("stratified boiler tube", 1500, False),
        ("fired tube that runs dry", 1400, False),
        ("reboiler that runs dry", 1000, True),
    ],
)
def test_the_users_limit_decides(name, limit, is_dangerous):
    case = (SAFE | DANGEROUS)[name] | {"max_wall_temperature": limit}
    assert bool(codes(case) & DANGERS) == is_dangerous


def test_a_limit_in_celsius_is_pointed_out():
    assert "check_the_unit" in codes(SAFE["room air conditioner"] | {"max_wall_temperature": 85})


def test_a_source_limits_the_dry_wall():
    table = ebullio.channel(**SAFE["water-heated evaporator"]).table
    assert ((table.t_wall <= table.dry_wall_temperature) & (table.dry_wall_temperature < 290)).all()
    assert list(dict.fromkeys(table.wall_state)) == ["wet", "near its limit", "dry"]


@pytest.mark.parametrize("method", ["cooper", "boiling_curve"])
def test_a_pool_is_warned_of_before_its_limit(method):
    pool = {"fluid": "water", "pressure": 101325}
    limit = ebullio.predict(pool | {"heat_flux": 1e5}, method).iloc[0]
    assert limit.critical_heat_flux_low < limit.critical_heat_flux < limit.critical_heat_flux_high
    found = ebullio.predict(pool | {"heat_flux": limit.critical_heat_flux * np.array([0.69, 0.71, 1.05])}, method)
    assert list(found.wall_state) == ["wet", "near its limit", "dry"]
    assert list(found.flag_codes.str.contains("near_burnout")) == [False, True, False]


def test_subcooling_raises_a_pools_limit_as_ivey_and_morris_found():
    found = ebullio.predict({"fluid": "water", "pressure": 101325, "heat_flux": 1.2e6, "subcooling": [0, 20]})
    gain = 1 + 0.1 * (958.4 / 0.598) ** 0.75 * 4216 * 20 / 2257e3
    assert found.critical_heat_flux[1] / found.critical_heat_flux[0] == pytest.approx(gain, rel=0.005)
    assert list(found.wall_state) == ["dry", "wet"]


def test_a_channel_that_stops_at_burnout_says_so_and_has_no_hottest_temperature():
    found = ebullio.channel(**DANGEROUS["starved cold plate"], method="kim_mudawar").summary
    assert found["flag_codes"][0] == "past_burnout"
    assert found["hottest_wall"] is found["hottest_base"] is found["thermal_resistance"] is None
    assert "past_dryout" in codes(SAFE["evaporator that stops at dryout"])


def test_a_wall_that_is_too_hot_to_be_wetted_is_dry_from_the_inlet():
    table = ebullio.channel(**DANGEROUS["wall far above the Leidenfrost point"] | {"quality": 0.1}).table
    assert table.regime[0] == "dry wall"
    assert table.htc[0] == pytest.approx(table.htc[1], rel=0.05)


def test_a_channel_that_stops_has_the_danger_of_one_that_goes_on():
    tube = {"fluid": "R134a", "t_sat": 280, "mass_flux": 300, "diameter": 0.008, "quality": 0.2, "steps": 40}
    tube |= {"heat_flux": 2e4, "length": 4.48}
    assert ebullio.channel(**tube, method="consensus").summary["hottest_wall"] > 280 + 50
    assert "past_burnout" in codes(tube)


def test_the_danger_of_a_pool_does_not_end_beyond_the_peak():
    pool = {"fluid": "water", "pressure": 1e5, "wall_superheat": np.geomspace(23, 900, 60)}
    assert all(DANGERS & set(own.split("; ")) for own in ebullio.predict(pool, "boiling_curve").flag_codes)


def test_a_wall_that_could_not_be_checked_is_not_called_wet():
    pd.read_csv(io.StringIO(PROPERTY_TABLE)).filter(regex="^(?!sigma)").to_csv("fc72.csv", index=False)
    ebullio.load_properties("fc72.csv")
    tube = {"fluid": "FC-72", "pressure": 101e3, "quality": 0.1, "mass_flux": 300, "diameter": 0.008}
    found = ebullio.channel(**tube, length=0.3, heat_flux=2e4, pressure_drop=False, steps=20)
    assert "burnout_not_checked" in found.summary["flag_codes"]
    assert set(found.table.wall_state) == {""}
