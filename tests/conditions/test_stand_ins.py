"""Flow rates, powers and wall temperatures, against conversions worked by hand."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

import ebullio
from tests.samples import FLOW, POOL, SUBCOOLED, example, options, without

AREA = np.pi * 0.01**2 / 4
DENSITY = PropsSI("D", "P", 101325, "T", 353.124, "Water")
STILL = without(SUBCOOLED, "mass_flux")


@pytest.mark.parametrize(
    "given",
    [
        {"mass_flow": 500 * AREA},
        {"mass_flow": 4 * 500 * AREA, "channels": 4},
        {"volume_flow": 500 * AREA / DENSITY},
        {"velocity": 500 / DENSITY},
        {"velocity": 500 / PropsSI("D", "P", 101325, "T", 300, "Water"), "t_inlet": 300},
    ],
)
def test_a_flow_rate_becomes_the_mass_flux(given):
    assert ebullio.predict(STILL | given).mass_flux[0] == pytest.approx(500, rel=1e-4)
    expected = ebullio.htc("chen_subcooled", **SUBCOOLED)
    assert ebullio.htc("chen_subcooled", **STILL, **given) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("shape", "area", "perimeter"),
    [
        ({"diameter": 0.006}, 2.8274e-5, 0.018850),
        ({"width": 0.001, "height": 0.002, "heated_wall": "three_sides"}, 2e-6, 0.005),
        ({"annulus_inner": 0.01, "annulus_outer": 0.02, "heated_wall": "inner"}, 2.3562e-4, 0.031416),
    ],
)
def test_power_and_flow_are_shared_by_the_channels(shape, area, perimeter):
    point = without(FLOW, "diameter", "mass_flux", "heat_flux") | shape
    found = ebullio.predict(point | {"mass_flow": 0.02, "power": 600, "heated_length": 0.5, "channels": 3})
    assert (found.mass_flux[0], found.heat_flux[0]) == pytest.approx((0.02 / 3 / area, 400 / perimeter), rel=1e-4)


@pytest.mark.parametrize(("heater", "area"), [({"diameter": 0.01}, 3.1416e-3), ({"width": 0.02}, 2e-3)])
def test_a_pool_takes_the_power_of_a_rod_or_a_plate(heater, area):
    point = without(POOL, "heat_flux") | heater | {"power": 200, "heated_length": 0.1}
    assert ebullio.predict(point, mode="pool").heat_flux[0] == pytest.approx(200 / area, rel=1e-4)


def test_a_power_without_a_length_names_what_it_needs():
    with pytest.raises(ebullio.InputError, match="power needs heated_length"):
        ebullio.htc("chen", **without(FLOW, "heat_flux"), power=100)


def test_a_stand_in_that_disagrees_is_flagged_and_not_used():
    found = ebullio.predict(SUBCOOLED | {"mass_flow": [500 * AREA, 1.0]})
    assert ["mass_flow disagrees" in text for text in found["flags"]] == [False, True]
    assert found.htc_predicted[0] == found.htc_predicted[1]


def test_a_blends_wall_counts_from_its_local_temperature():
    point = FLOW | {"fluid": "R407C", "pressure": 6e5, "quality": 0.75, "diameter": 0.007, "heat_flux": 1e4}
    found = ebullio.predict(point).iloc[0]
    assert (found.t_fluid, found.t_wall_predicted) == pytest.approx((279.42, 281.70), abs=0.01)
    back = ebullio.predict(without(point, "heat_flux") | {"t_wall": found.t_wall_predicted})
    assert back.heat_flux_predicted[0] == pytest.approx(1e4)


def test_a_subcooled_fluid_is_at_its_bulk_temperature():
    found = ebullio.predict(SUBCOOLED).iloc[0]
    assert found.t_fluid == pytest.approx(353.124, abs=1e-3)
    assert found.htc_predicted * (found.t_wall_predicted - found.t_fluid) == pytest.approx(3e5)


def test_rows_may_give_a_power_or_a_wall_temperature():
    rows = [{"power": 471.24, "heated_length": 0.5}, {"t_wall": 356.57}]
    found = ebullio.predict(pd.DataFrame([without(FLOW, "heat_flux") | row for row in rows]))
    assert (found.heat_flux_predicted[0], found.wall_superheat_predicted[1]) == pytest.approx((5e4, 5), rel=1e-3)


def test_measurements_from_a_power_and_a_wall_temperature():
    table = example()
    raw = table.drop(columns=["heat_flux", "htc", "mass_flux"]).assign(
        power=table.heat_flux * np.pi * table.diameter * 2,
        heated_length=2.0,
        mass_flow=table.mass_flux * np.pi * table.diameter**2 / 4,
        t_wall=table.t_sat + table.heat_flux / table.htc,
    )
    found, expected = (ebullio.benchmark(rows, "chen") for rows in (raw, table))
    assert found.methods["chen"]["mae"] == pytest.approx(expected.methods["chen"]["mae"])
    assert found.data.columns.keys().isdisjoint(("t_wall", "wall_superheat"))


def test_a_wall_temperature_in_a_file(cli):
    Path("wall.csv").write_text("fluid,p [kPa],q [W/cm2],T_w [°C]\nwater,101.3,10,109.5\nwater,101.3,30,114")
    assert cli("benchmark wall.csv --method cooper --json").json["methods"]["cooper"]["mae"] == pytest.approx(8.1, 0.02)


def test_a_channel_takes_a_flow_and_a_power(cli):
    tube = {"fluid": "water", "pressure": 2e5, "t_inlet": 300, "diameter": 0.004, "length": 1, "channels": 2}
    found = cli(f'channel {options(tube)} --volume-flow "1.2 L/min" --power "2 kW" --json').json
    assert found["positions"][-1]["t_bulk"] == pytest.approx(300 + 2000 / (2e-5 * 996.6 * 4180), abs=0.02)
    assert cli(f"channel {options(tube)} --velocity 1 --power 100 --heat-flux 1e4").refuses("one of")
