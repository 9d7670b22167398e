from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

import ebullio
from tests.samples import options, without

TUBE = {
    "fluid": "ethanol",
    "pressure": 2e5,
    "mass_flux": 300,
    "heat_flux": 8e4,
    "diameter": 0.006,
    "length": 2.0,
    "t_inlet": 300,
}
FAST = TUBE | {"mass_flux": 750, "length": 4.0}  # it enters below the onset of boiling
EVAPORATOR = without(TUBE, "t_inlet") | {
    "fluid": "R134a",
    "pressure": 4e5,
    "heat_flux": 3e4,
    "diameter": 0.01,
    "length": 3.6,
    "quality": 0.2,
}


@pytest.mark.parametrize(
    ("fluid", "pressure", "t_inlet", "length"),
    [("Ethanol", 2e5, 300, 2), ("Water", 155e5, 565, 2.5), ("CO2", 60e5, 265, 0.55)],
)
def test_the_energy_balance_against_a_hand_calculation(fluid, pressure, t_inlet, length):
    found = ebullio.channel(
        **TUBE | {"fluid": fluid, "pressure": pressure, "t_inlet": t_inlet, "length": length}, pressure_drop=False
    )
    liquid, vapour = (PropsSI("H", "P", pressure, "Q", quality, fluid) for quality in (0, 1))
    inlet, per_metre = PropsSI("H", "P", pressure, "T", t_inlet, fluid), 4 * 8e4 / (300 * 0.006)
    table = found.table
    assert found.summary["saturation"] == pytest.approx((liquid - inlet) / per_metre, rel=5e-3)
    np.testing.assert_allclose(
        table.quality, (inlet + per_metre * table.position - liquid) / (vapour - liquid), atol=3e-3
    )
    assert table.t_bulk[0] == pytest.approx(t_inlet)
    assert table.t_bulk[40] == pytest.approx(
        PropsSI("T", "P", pressure, "H", inlet + per_metre * table.position[40], fluid), abs=0.2
    )
    np.testing.assert_allclose(table.t_wall, table.t_bulk + 8e4 / table.htc)


def test_the_onsets_come_in_order_and_each_stretch_has_its_method():
    found = ebullio.channel(**FAST, method=["shah_2022", "gungor_winterton_subcooled"])
    summary, table = found.summary, found.table
    assert 0 < summary["onset_of_boiling"] < summary["onset_of_significant_void"] < summary["saturation"]
    assert list(dict.fromkeys(table.regime))[:3] == ["single phase", "partial boiling", "fully developed"]
    last = without(FAST, "length", "t_inlet") | table.iloc[-1][["pressure", "quality"]].to_dict()
    assert table.htc.iloc[-1] == pytest.approx(ebullio.htc("shah_2022", **last))
    assert summary["hottest_wall"] == table.t_wall.max()
    assert summary["mean_htc"] == pytest.approx(table.htc.mean(), rel=0.01)


def test_it_converges_as_the_step_shrinks():
    keys = ("pressure_drop", "mean_htc", "onset_of_boiling", "last_quality")
    coarse, fine, finest = (
        np.array([ebullio.channel(**FAST, steps=n).summary[key] for key in keys]) for n in (20, 200, 2000)
    )
    assert (np.abs(fine / finest - 1) < 2e-3).all()
    assert np.abs(fine / finest - 1).sum() < 0.2 * np.abs(coarse / finest - 1).sum()


@pytest.mark.parametrize(
    ("shape", "diameter", "f_re"),
    [({"diameter": 1e-3}, 1e-3, 64), ({"width": 0.01, "height": 5e-4}, 1e-3 / 1.05, 89.9)],
)
@pytest.mark.parametrize("orientation", ["horizontal", "vertical"])
def test_laminar_pressure_drop_against_a_hand_calculation(shape, diameter, f_re, orientation):
    found = ebullio.channel(
        fluid="water",
        pressure=2e5,
        t_inlet=300,
        mass_flux=500,
        heat_flux=400,
        length=0.5,
        orientation=orientation,
        **shape,
    )
    friction = f_re * 8.51e-4 * 500 * 0.5 / (2 * 996.5 * diameter**2)
    assert found.summary["pressure_drop"] == pytest.approx(
        friction + (orientation == "vertical") * 996.5 * 9.81 * 0.5, rel=0.01
    )


def test_the_pressure_drop_lowers_the_saturation_temperature():
    table = ebullio.channel(**TUBE).table
    assert (np.diff(table.pressure) < 0).all()
    assert table.t_bulk.iloc[-1] == pytest.approx(
        PropsSI("T", "P", table.pressure.iloc[-1], "Q", 0, "Ethanol"), abs=1e-3
    )


def test_a_profile_gives_its_heat_and_its_hot_spot(cli):
    Path("profile.csv").write_text(
        "z [mm],q [kW/m2]\n0,0\n500,0\n500,10\n1001,10\n1002,60\n1003,10\n2000,10\n2000,99\n"
    )
    found = cli(
        f"channel {options(EVAPORATOR, heat_flux=None, length=2)} --profile profile.csv --no-pressure-drop --json"
    ).json
    heat = 1.5 * 1e4 + 0.001 * 5e4
    assert found["last_quality"] == pytest.approx(0.2 + 4 * heat / (300 * 0.01 * 191.6e3), rel=1e-3)
    assert found["hottest_wall_position"] == 1.002
    assert found["positions"][0]["t_wall"] == found["positions"][0]["t_bulk"]
    assert cli(f"channel {options(EVAPORATOR, heat_flux=None)} --profile profile.csv").refuses(
        "profile runs from 0 to 2 m"
    )


def test_at_dryout_it_stops_unless_a_method_covers_it():
    with pytest.warns(ebullio.RangeWarning, match="dryout begins"):
        wet = ebullio.channel(**EVAPORATOR)
    assert wet.summary["dryout"] - 3.6 / 200 < wet.summary["reached"] <= wet.summary["dryout"]
    for covering in ({"past_dryout": "wojtan"}, {"method": "wojtan"}):
        dry = ebullio.channel(**EVAPORATOR, **covering).summary
        assert (dry["reached"], dry["stopped"]) == (3.6, "")
        assert dry["hottest_wall"] > wet.table.t_wall.max() + 20


def test_with_a_model_the_wall_has_its_interval():
    found = ebullio.channel(**EVAPORATOR | {"length": 1.0}, model="builtin")
    table = found.table
    assert (
        (table.t_bulk < table.t_wall_low) & (table.t_wall_low < table.t_wall) & (table.t_wall < table.t_wall_high)
    ).all()
    assert found.summary["hottest_wall_high"] == table.t_wall_high.max()


def test_a_mixture_keeps_its_mass_as_its_liquid_grows_poorer():
    table = ebullio.channel(
        **TUBE | {"fluid": "water+ethanol", "t_inlet": 360}, mass_fraction=0.7, pressure_drop=False
    ).table
    last = table.iloc[-1]
    local = ebullio.bubble_point("water+ethanol", pressure=2e5, mole_fraction=last.liquid_mole_fraction)
    liquid, vapour = (
        x * 18.015 / (x * 18.015 + (1 - x) * 46.068) for x in (last.liquid_mole_fraction, local.vapour_fraction)
    )
    assert (1 - last.quality) * liquid + last.quality * vapour == pytest.approx(0.7, abs=1e-4)
    assert last.t_bulk == pytest.approx(local.temperature)
    assert (np.diff(table.t_bulk) > 0).all()


@pytest.mark.parametrize(
    ("point", "cause"),
    [
        (EVAPORATOR | {"length": 6}, "evaporates fully at"),
        (TUBE | {"mass_flux": 3000, "diameter": 0.001}, "loses all its pressure"),
    ],
)
def test_an_impossible_flow_is_named_and_keeps_its_positions(cli, point, cause):
    assert cli(f"channel {options(point)} -o out.csv --plot out.png").refuses(cause, "are kept")
    kept = pd.read_csv("out.csv")
    assert 5 < len(kept) < 200
    assert kept.t_wall.notna().all()


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"t_inlet": 400}, "above saturation"),
        ({"fluid": "water", "t_inlet": "-5 degC"}, "below freezing"),
        ({"t_inlet": 30}, "30 degC"),
        ({"t_inlet": None}, "one of t_inlet"),
        ({"osv_criterion": "ahmad"}, "water only"),
        ({"length": 150}, "150 mm"),
        ({"method": "cooper"}, "for a pool"),
        ({"past_dryout": "chen"}, "does not cover dryout"),
    ],
)
def test_bad_input_names_its_cause(cli, changes, cause):
    assert cli(f"channel {options(TUBE, **changes)}").refuses(cause)
