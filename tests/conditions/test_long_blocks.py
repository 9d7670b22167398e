"""A long block takes short cuts, which must change no answer."""

import numpy as np
import pandas as pd
import pytest

import ebullio
from ebullio.arrays import MANY_ROWS, Labels
from ebullio.conditions.blocks import gather


@pytest.mark.parametrize("fluid", ["water", "ethanol", "R134a"])
@pytest.mark.parametrize("highest_flux", [3e4, 3e6])
@pytest.mark.parametrize("diameters", [(0.006,), (0.001, 0.008, 0.02)])
def test_a_long_table_is_answered_as_its_pieces_are(fluid, highest_flux, diameters):
    random, size = np.random.default_rng(0), 2 * MANY_ROWS
    rows = pd.DataFrame(
        {
            "fluid": fluid,
            "pressure": random.uniform(2e5, 12e5, size),
            "mass_flux": np.exp(random.uniform(np.log(20), np.log(1500), size)),
            "heat_flux": highest_flux * random.uniform(0.02, 1, size),
            "quality": random.uniform(0, 1, size),
            "diameter": random.choice(diameters, size),
        }
    )
    whole = ebullio.predict(rows, "consensus")
    pieces = pd.concat(
        ebullio.predict(rows[start : start + size // 4], "consensus") for start in range(0, size, size // 4)
    )
    pd.testing.assert_frame_equal(whole, pieces, check_dtype=False, check_categorical=False, rtol=1e-9)


@pytest.mark.parametrize("dtype", [object, "str", "string", "category"])
@pytest.mark.parametrize("odd", ["ethanol", None])
def test_one_odd_name_in_a_long_column_is_seen(dtype, odd):
    names = ["water"] * 6000
    names[1234] = odd
    found = ebullio.predict(pd.DataFrame({"fluid": pd.Series(names, dtype=dtype), "pressure": 1e5, "heat_flux": 1e5}))
    assert np.flatnonzero(found.htc_predicted != found.htc_predicted[0]).tolist() == [1234]


def test_gathering_leaves_gaps_empty_and_holds_many_names():
    texts = [f"reason {number}" for number in range(300)]
    parts = [
        (slice(0, 2), {"early": np.array([1.0, 2.0]), "text": Labels.constant("same", 2)}),
        (np.arange(3, 303), {"late": np.arange(300.0), "text": Labels.of(texts)}),
    ]
    found = gather(304, parts)
    assert list(found) == ["early", "text", "late"]
    np.testing.assert_array_equal(found["early"], [1, 2, *[np.nan] * 302])
    np.testing.assert_array_equal(found["late"], [*[np.nan] * 3, *range(300), np.nan])
    assert found["text"].texts().tolist() == ["same", "same", "", *texts, ""]


def test_a_long_block_finds_the_edge_of_stratified_flow_where_a_single_point_does():
    point = {"fluid": "R134a", "pressure": 5e5, "heat_flux": 1e4, "quality": 0.5, "diameter": 0.01}

    def is_flagged(mass_flux):
        return ebullio.predict(point | {"mass_flux": mass_flux}).flag_codes.str.contains("partly_dry_wall").to_numpy()

    slow, fast = 60.0, 600.0
    for _ in range(32):
        middle = (slow + fast) / 2
        slow, fast = (middle, fast) if is_flagged([middle])[0] else (slow, middle)
    beside = np.geomspace(1e-9, 0.5, MANY_ROWS)  # the nearest are closer than single precision can tell
    found = is_flagged(np.concatenate([slow * (1 - beside), fast * (1 + beside)]))
    assert found.tolist() == [True] * MANY_ROWS + [False] * MANY_ROWS
