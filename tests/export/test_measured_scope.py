from pathlib import Path

import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

from ebullio.data.measurements import measurements
from ebullio.export.measured_scope import measured_scope
from ebullio.tables.reading import read


def scope_of(**columns):
    pd.DataFrame(columns | {"htc": 5000}).to_csv("runs.csv", index=False)
    return measured_scope(measurements(read(Path("runs.csv"))))


def test_the_tube_with_most_rows_is_taken_over_a_little_more_than_its_ranges():
    scope = scope_of(
        fluid="R134a",
        orientation="V",
        diameter=[0.004, 0.008, 0.008, 0.008],
        pressure=4e5,
        mass_flux=[900, 200, 300, 400],
        heat_flux=2e4,
        quality=[0.9, 0.005, 0.3, 0.6],
    )
    assert (scope.fixed["fluid"], scope.fixed["diameter"], scope.fixed["orientation"][0].upper()) == (
        "R134a",
        0.008,
        "V",
    )
    assert scope.ranges == {
        "pressure": (3.8e5, 4.2e5),
        "quality": (0, 0.61),
        "mass_flux": (190, 420),
        "heat_flux": (1.9e4, 2.1e4),
    }


def test_a_pool_is_taken_at_one_composition():
    scope = scope_of(fluid="ethanol+water", mole_fraction=[0.1, 0.5, 0.5], pressure=1e5, heat_flux=[1e4, 1e5, 2e5])
    assert scope[:2] == (
        {"fluid": "ethanol+water", "mole_fraction": 0.5},
        {"pressure": (9.5e4, 1.05e5), "heat_flux": (9.5e4, 2.1e5)},
    )


def test_a_subcooling_becomes_a_negative_quality():
    scope = scope_of(fluid="water", diameter=0.01, pressure=1e5, mass_flux=800, heat_flux=4e5, t_bulk=[320, 370])
    liquid, vapour = (PropsSI("H", "P", 1e5, "Q", quality, "water") for quality in (0, 1))
    coldest = (PropsSI("H", "P", 1e5, "T", 320, "water") - liquid) / (vapour - liquid)
    assert scope.ranges["quality"] == (pytest.approx(coldest - 0.01, abs=0.002), 0)
