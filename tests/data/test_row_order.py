import numpy as np
import pytest

from ebullio.arrays import Labels
from ebullio.data.measurements import measurements
from ebullio.tables.reading import from_frame
from tests.samples import MODES, example


def test_names_are_sorted_with_their_digits_as_numbers():
    texts = ["c10", "c2", "", "b", "c02", "c2", "10", "9"]
    found = Labels.of(texts).in_order()
    assert found.names == ("", "9", "10", "b", "c02", "c2", "c10")
    assert list(found.texts()) == texts


def test_a_name_that_occurs_twice_gets_one_code():
    found = Labels(("b", "a", "b"), np.arange(3)).in_order()
    assert (found.names, list(found.codes)) == (("a", "b"), [1, 0, 1])


@pytest.mark.parametrize("dropped", [[], ["rig", "curve"]])
@pytest.mark.parametrize("mode", [*MODES, "burnout"])
def test_the_fixed_order_gives_the_same_rows_for_any_order_of_the_table(mode, dropped):
    table = example(mode).drop(columns=dropped)
    first, second = (measurements(from_frame(rows)) for rows in (table, table.sample(frac=1, random_state=1)))
    first, second = first.take(first.fixed_order), second.take(second.fixed_order)
    assert first.rigs.names == second.rigs.names
    np.testing.assert_array_equal(first.rigs.codes, second.rigs.codes)
    np.testing.assert_array_equal(first.curves, second.curves)
    np.testing.assert_array_equal(first.measured, second.measured)
    for name, values in first.columns.items():
        other = second.columns[name]
        np.testing.assert_array_equal(getattr(values, "codes", values), getattr(other, "codes", other))


def test_the_measurement_decides_the_order_only_between_rows_with_equal_inputs():
    table = {"curve": ["c10", "c2", "c2", "c2"], "heat_flux": [1e4, 3e4, 2e4, 2e4], "htc": [900, 1000, 1200, 1100]}
    data = measurements(from_frame(table | {"fluid": ["water"] * 4, "pressure": [1e5] * 4}))
    assert list(data.fixed_order) == [3, 2, 1, 0]
