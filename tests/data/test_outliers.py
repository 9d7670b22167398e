import numpy as np
import pandas as pd
import pytest

from ebullio.data.measurements import measurements
from ebullio.tables.reading import from_frame, read
from tests.samples import MODES, example

TUBE = {"fluid": "R134a", "t_sat": 283.15, "diameter": 0.008, "mass_flux": 300.0, "heat_flux": 2e4, "orientation": "H"}


def of(table):
    return measurements(from_frame(table))


def pool(heat_flux, factors):
    """Water at one atmosphere, with h = 4 q^0.67 times these factors."""
    heat_flux = np.array(heat_flux, dtype=float)
    htc = 4 * heat_flux**0.67 * factors
    return pd.DataFrame({"fluid": "water", "pressure": 101325.0, "heat_flux": heat_flux, "htc": htc})


@pytest.mark.parametrize("factor", [10, 0.1])
@pytest.mark.parametrize("mode", [*MODES, "burnout"])
def test_typos_get_no_trust_and_all_other_rows_keep_theirs(mode, factor):
    table = example(mode)
    assert (of(table).trust == 1).all()
    rows = [0, 13, 29, 41, 42]  # a first row, a second, one within, and two side by side
    table.loc[rows, table.columns[-1]] *= factor
    data = of(table)
    assert list(data.trust) == [0 if row in rows else 1 for row in range(len(table))]
    assert "5 rows of 600 suspicious" in data.notices[-1]


@pytest.mark.parametrize("factor", [10, 0.1])
@pytest.mark.parametrize(("size", "row"), [(2, 0), (2, 1), (3, 0), (3, 1), (3, 2)])
def test_a_typo_is_found_in_a_tiny_table(size, row, factor):
    is_typo = np.arange(size) == row
    assert list(of(pool([2e4, 1e5, 4e5][:size], np.where(is_typo, factor, 1))).trust) == list(1 - is_typo)


def test_trust_falls_continuously_between_factors_of_three_and_five():
    fluxes = [1e5, 1.01e5, 1.02e5]
    trust = [of(pool(fluxes, [1, factor, 1])).trust[1] for factor in (2.9, 15**0.5, 5.1)]
    assert trust == [1, pytest.approx(0.5, abs=0.01), 0]


def test_a_row_alone_on_its_curve_is_compared_with_its_rig():
    table = example().assign(curve=range(600))
    table.loc[100, "htc"] *= 10
    assert list(np.flatnonzero(of(table).trust < 1)) == [100]


@pytest.mark.parametrize(
    "htc",
    [
        [4000, 4200, 4500, 4800, 5000, 5100, 450],
        [4000, 4200, 4500, 4800, 5000, 500, 450],
        [4000, 4200, 4500, 4800, 600, 500, 450],
    ],
)
def test_dryout_is_no_typo(htc):
    data = of(pd.DataFrame(TUBE | {"quality": [0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.97], "htc": htc}))
    assert (data.trust == 1).all()


def test_the_one_wet_row_before_dryout_is_no_typo():
    assert (of(pd.DataFrame(TUBE | {"quality": [0.7, 0.9, 0.95], "htc": [5000, 500, 450]})).trust == 1).all()


def test_a_fall_at_the_end_of_a_curve_that_is_far_from_dryout_is_a_typo():
    data = of(pd.DataFrame(TUBE | {"quality": [0.1, 0.2, 0.3, 0.4], "htc": [3800, 4000, 4200, 440]}))
    assert list(data.trust) == [1, 1, 1, 0]


def test_an_enhanced_surface_and_a_branch_of_film_boiling_are_no_typos():
    fluxes = np.geomspace(2e4, 8e5, 12)
    assert (of(pool(fluxes, 12)).trust == 1).all()
    assert (of(pool(fluxes, np.where(np.isin(np.arange(12), [1, 3, 5, 7]), 0.03, 1))).trust == 1).all()


def test_trust_depends_neither_on_the_order_nor_on_rows_that_were_left_out():
    table = pool(np.geomspace(2e4, 8e5, 7), [1, 1, 1, 4, 1, 1, 1])
    data = of(table)
    assert 0 < data.trust[3] < 1
    order = np.array([3, 6, 0, 5, 1, 4, 2])
    assert list(of(table.iloc[order]).trust) == pytest.approx(list(data.trust[order]))
    assert list(data.take(np.array([3])).trust) == [1]


def test_the_check_does_not_count_as_a_use_of_a_column():
    data = of(pool([2e4, 1e5, 4e5], 1).assign(roughness=1e-6, emissivity=0.5))
    assert "emissivity" in data.unused_notice("it")
    assert not any("roughness" in block.state.used for block in data.blocks)


def test_data_check_and_benchmark_name_the_same_line(cli):
    pool([2e4, 5e4, 1e5, 2e5, 4e5], [1, 1, 20, 1, 1]).to_csv("runs.csv", index=False)
    [row] = cli("data check runs.csv --json").json["suspicious"]
    warning = cli("benchmark runs.csv").err
    assert row["line"] == 4
    assert "runs.csv, line 4: htc is over 8 times" in warning
    assert "htc is about 20 times above" in warning
    assert "little or no weight" in warning
    for text in (row["cause"], warning):
        assert "htc is over 8 times above or below the usual correlation" in text


def test_data_check_finds_a_typo_where_the_correlation_is_off(cli):
    pool([2e4, 5e4, 1e5, 2e5, 4e5], [3, 3, 0.3, 3, 3]).to_csv("runs.csv", index=False)
    [row] = cli("data check runs.csv --json").json["suspicious"]
    assert row["line"] == 4
    assert row["cause"] == "htc is about 10 times below what the neighbouring rows suggest"


@pytest.mark.parametrize("name", ["flow", "subcooled", "chf", "post_dryout"])
def test_the_public_measurements_keep_full_trust(measured, name):
    assert (measurements(read(measured / f"{name}.csv")).trust == 1).all()
