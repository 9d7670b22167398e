"""A scalar gets from each operation what NumPy gives for an array."""

import itertools

import numpy as np
import pytest

from ebullio import rowwise
from ebullio.arrays import first_that_holds

ODD = np.array([-np.inf, -1.5, 0.0, 0.25, 3.0, 3.5, 4.0, 9.0, np.inf, np.nan])


@pytest.mark.parametrize(("ours", "numpys"), [(rowwise.lesser, np.minimum), (rowwise.greater, np.maximum)])
def test_extremes_carry_nan_as_numpys_do(ours, numpys):
    for first, second in itertools.product(ODD, ODD.tolist()):
        found = ours(first, second)
        np.testing.assert_equal(found, numpys(first, second))
        assert isinstance(found, np.float64)


def test_the_first_case_that_holds_gives_the_code():
    masks = np.random.default_rng(0).random((4, 200)) < 0.3
    codes = [9, 0, 4, 2]
    np.testing.assert_array_equal(first_that_holds(list(zip(masks, codes, strict=True)), 7), np.select(masks, codes, 7))
