import numpy as np
import pandas as pd
import pytest

import ebullio
from ebullio.conditions import blocks, modes
from tests.samples import FLOW, POOL, SUBCOOLED, without

OPEN = without(FLOW, "diameter")


@pytest.mark.parametrize(("point", "mode"), [(FLOW, "saturated"), (SUBCOOLED, "subcooled"), (POOL, "pool")])
def test_the_mode_follows_from_the_columns(point, mode):
    assert modes.detect_mode(point) == mode


def test_a_mass_flux_without_a_state_is_not_taken_for_a_pool():
    with pytest.raises(ebullio.InputError, match="quality is missing"):
        ebullio.predict(without(FLOW, "quality"))


@pytest.mark.parametrize(("wall", "fraction"), [("all", 1), ("bottom", 1 / 6), ("three sides", 5 / 6)])
def test_a_rectangle_gives_its_hydraulic_diameter_and_heated_share(wall, fraction):
    shaped = ebullio.htc("kim_mudawar", **OPEN, width=0.001, height=0.002, heated_wall=wall)
    assert shaped == pytest.approx(ebullio.htc("kim_mudawar", **OPEN, diameter=0.004 / 3, heated_fraction=fraction))


@pytest.mark.parametrize(
    ("geometry", "cause"),
    [
        ({"width": 0.01}, "go together"),
        ({"annulus_inner": 0.02, "annulus_outer": 0.01}, "must be smaller"),
        ({"width": 0.01, "height": 0.01, "diameter": 0.005}, "the dimensions give 0.01 m"),
        ({"diameter": 0.01, "heated_wall": "inner"}, "does not fit this shape"),
    ],
)
def test_an_impossible_geometry_names_its_cause(geometry, cause):
    with pytest.raises(ebullio.InputError, match=cause):
        ebullio.htc("liu_winterton", **OPEN, **geometry)


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("quality", 1.2),
        ("quality", -3),
        ("heat_flux", -1),
        ("heat_flux", 0),
        ("mass_flux", np.inf),
        ("diameter", 0),
        ("pressure", np.nan),
        ("pressure", 1e9),
        ("fluid", "unobtainium"),
        ("fluid", ""),
        ("orientation", "diagonal"),
    ],
)
def test_one_bad_row_never_sinks_the_others(column, value):
    good = FLOW | {"orientation": "horizontal"}
    found = ebullio.predict(pd.DataFrame([good, good | {column: value}, good]))
    assert list(found.htc_predicted.isna()) == [False, True, False]
    assert column in found.error[1]
    assert found.htc_predicted[0] == ebullio.htc("liu_winterton", **good)


def test_rows_of_many_fluids_and_both_drivers_keep_their_order(monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_SIZE", 3)
    drivers = [{"heat_flux": 2e4 + 1e3 * n} if n % 3 else {"wall_superheat": 3.0 + n} for n in range(20)]
    rows = [
        without(FLOW, "heat_flux") | {"fluid": ("water", "ethanol")[n % 2]} | driver for n, driver in enumerate(drivers)
    ]
    expected = [ebullio.htc("liu_winterton", **row) for row in rows]
    assert list(ebullio.predict(pd.DataFrame(rows)).htc_predicted) == pytest.approx(expected)


def test_with_both_drivers_the_heat_flux_drives():
    assert ebullio.htc("liu_winterton", **FLOW, wall_superheat=30) == ebullio.htc("liu_winterton", **FLOW)
