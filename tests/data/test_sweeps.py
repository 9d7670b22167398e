import itertools
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ebullio
from ebullio.data.measurements import measurements
from ebullio.tables.reading import from_frame, read

TUBE = {"fluid": "R134a", "pressure": 7e5, "diameter": 0.002, "orientation": "H", "htc": 6000.0}
FLUXES = np.geomspace(2e4, 1e5, 10)


def of(table):
    return measurements(from_frame(table))


def runs(starts, fluxes=FLUXES):
    """Runs at three mass fluxes from each of these starting values, with the scatter of real readings."""
    rows = [
        {"run": run, "mass_flux": mass_flux, "start": start, "heat_flux": heat_flux * (1 + 0.04 * run)}
        for run, (mass_flux, start) in enumerate(itertools.product((300, 500, 800), starts))
        for heat_flux in fluxes
    ]
    table = pd.DataFrame(rows).assign(**TUBE)
    random = np.random.default_rng(0)
    table["gain"] = table.heat_flux / table.mass_flux / 800
    for name in ("mass_flux", "pressure", "gain"):
        table[name] *= random.normal(1, 0.005, len(table))
    return table


def assert_runs_found(table):
    table = table.sample(frac=1, random_state=0)
    data = of(table.drop(columns=["run", "start", "gain"]))
    assert data.curve_count == table.run.nunique() == len(set(zip(data.curves, table.run, strict=True)))
    assert not any("one row each" in notice for notice in data.notices)


def test_data_check_finds_five_sweeps_of_the_power(cli):
    run = cli(f"data check {Path(__file__).with_name('sweeps.csv')} --json")
    assert (run.json["curves"], run.err) == (5, "")


@pytest.mark.parametrize("fluxes", [FLUXES, np.geomspace(2e4, 1e5, 100)], ids=["coarse", "fine"])
def test_the_quality_may_rise_with_the_heat_flux(fluxes):
    table = runs([0.05], fluxes)
    assert_runs_found(table.assign(quality=table.start + table.gain))


def test_the_pressure_may_rise_with_the_heat_flux():
    table = runs([0.05])
    assert_runs_found(table.assign(quality=table.gain, pressure=table.pressure + 1.2 * table.heat_flux))


@pytest.mark.parametrize("starts", [[0.3], [0.2, 0.5]])
def test_the_quality_may_be_held(starts):
    table = runs(starts, np.geomspace(2e4, 1e5, 8))
    assert_runs_found(table.assign(quality=table.start + np.random.default_rng(1).normal(0, 0.003, len(table))))


@pytest.mark.parametrize("starts", [[25], [70], [20, 35, 50]])
def test_the_subcooling_may_fall_as_the_power_rises(starts):
    table = runs(starts)
    assert_runs_found(table.assign(subcooling=table.start - 30 * table.gain))


@pytest.mark.parametrize(
    ("name", "values", "curves"),
    [("quality", [0.2, 0.6], 12), ("quality", [0.3, 0.32, 0.34], 12), ("subcooling", [5, 6, 20], 9)],
)
def test_a_full_grid_keeps_its_curves(name, values, curves):
    grid = itertools.product((300, 500, 800), (2e4, 3e4, 4e4, 6e4), values)
    assert of(pd.DataFrame(grid, columns=["mass_flux", "heat_flux", name]).assign(**TUBE)).curve_count == curves


def scattered(size):
    random = np.random.default_rng(0)
    spans = {"mass_flux": (100, 900), "heat_flux": (1e4, 1e5), "quality": (0.1, 0.7)}
    return pd.DataFrame({name: random.uniform(*span, size) for name, span in spans.items()}).assign(**TUBE)


def test_scattered_points_stay_apart_and_get_a_notice(cli):
    scattered(60).to_csv("runs.csv", index=False)
    run = cli("data check runs.csv --json")
    assert run.json["curves"] > 50
    for text in (run.err, run.json["notices"][0], measurements(read(Path("runs.csv"))).notices[-1]):
        assert all(words in text for words in ("one row each", "unseen curves", "random rows", "column `curve`"))


def test_a_tiny_table_gets_no_notice():
    assert of(scattered(10)).notices == []


def test_points_to_predict_may_give_the_superheat(cli):
    scattered(30).drop(columns=["htc", "heat_flux"]).assign(wall_superheat=5).to_csv("points.csv", index=False)
    run = cli("data check points.csv")
    assert (run.code, run.err) == (0, "")


def test_the_runs_of_a_microchannel_are_found(measured):
    ebullio.load_properties(measured / "fc77_properties.csv")
    table = pd.read_csv(measured / "microchannel.csv")
    found = of(table.drop(columns="curve")).curves
    # The runs h09 and h10 are two parts of one sweep.
    assert len(set(found)) == 23
    assert (pd.Series(found).groupby(table.curve).nunique() == 1).all()
