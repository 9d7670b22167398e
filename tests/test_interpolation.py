"""Each way to interpolate, against SciPy or a line worked out by hand."""

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from ebullio import interpolation

ODD = np.array([-np.inf, -1.5, 0.0, 0.25, 3.0, 3.5, 4.0, 9.0, np.inf, np.nan])


def test_a_position_is_held_within_its_nodes():
    cells, alongs = [0, 0, 0, 0, 3, 3, 3, 3, 3, 3], [0, 0, 0, 0.25, 0, 0.5, 1, 1, 1, np.nan]
    np.testing.assert_array_equal(interpolation.cell_at(ODD, 5), (cells, alongs))
    np.testing.assert_array_equal(
        np.transpose([interpolation.cell_at(position, 5) for position in ODD]), (cells, alongs)
    )


def test_a_curve_gives_a_point_what_it_gives_an_array():
    curve, expected = interpolation.Curve(np.array([1.0, 5, 2, 4, 8])), [1, 1, 1, 2, 4, 6, 8, 8, 8, np.nan]
    np.testing.assert_array_equal(curve.at(*interpolation.cell_at(ODD, 5)), expected)
    np.testing.assert_array_equal([curve.at(*interpolation.cell_at(position, 5)) for position in ODD], expected)


def test_a_surface_runs_on_beyond_even_nodes_as_scipys_does():
    random = np.random.default_rng(0)
    axes, tables = (np.linspace(2, 5, 7), interpolation.crowded_at_ends(9)), random.random((3, 7, 9))
    points = random.uniform(1, 6, 50), random.random(50)
    places = interpolation.locate_even(axes[0], points[0]), interpolation.locate_crowded(points[1], 9)
    expected = [RegularGridInterpolator(axes, table, bounds_error=False, fill_value=None)(points) for table in tables]
    np.testing.assert_allclose(interpolation.bilinear(tables, *places), expected, atol=1e-12)


def test_gaps_are_bridged():
    assert interpolation.bridged(np.array([np.nan, 1, np.nan, 4, np.nan])).tolist() == [1, 1, 2.5, 4, 4]
