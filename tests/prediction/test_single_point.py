"""A single point runs as scalars, and must get just what an array of one gets."""

import warnings

import numpy as np
import pytest

import ebullio
from ebullio.correlations.registry import METHODS
from ebullio.fluids.catalogue import DEFAULT_CATALOGUE
from ebullio.prediction.single_point import as_scalars, point_answer
from tests.samples import FLOW, POINTS, TUBE


def random_point(mode, random):
    """In any of the ways in which a point can be given. Some are impossible."""

    def between(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    def one_of(*choices):
        return choices[0 if random.random() < 0.5 else random.integers(len(choices))]

    point = {"fluid": str(random.choice(["water", "ethanol", "R134a"]))}
    point |= one_of({"pressure": between(0.5e5, 5e6)}, {"t_sat": between(300, 460)})
    point |= one_of({}, {"roughness": between(1e-7, 5e-6)}, {"wall_material": "stainless"}, {"emissivity": 0.3})
    if mode != "burnout":
        flux, wall = between(3e3, 3e6), {"t_wall": between(330, 500)}
        power = {"power": flux / 100, "heated_length": 0.5, "diameter": 0.008}
        point |= one_of({"heat_flux": flux}, *[{"wall_superheat": between(0.5, 300)}] * 2, wall, power)
    if mode != "pool":
        size = between(1e-3, 2e-2)
        annulus = {"annulus_inner": size, "annulus_outer": 2 * size, "heated_wall": "inner"}
        point |= one_of({"diameter": size}, {"diameter": size}, {"width": size, "height": 2 * size}, annulus)
        point |= one_of({"mass_flux": between(15, 4000)}, {"mass_flow": 300 * size**2}, {"velocity": between(0.1, 4)})
        point |= one_of({}, {"orientation": "H"}, {"orientation": "vertical"})
    if mode == "saturated":
        point["quality"] = one_of(random.uniform(), random.uniform(), 0, 1, -0.1)
    elif mode == "subcooled":
        point |= one_of({"subcooling": between(1, 60)}, {"t_bulk": between(280, 400)}, {"quality": -between(0.01, 0.3)})
        point |= one_of({}, {"osv_criterion": "ahmad"}, {"onb_criterion": "bergles_rohsenow"})
    elif mode == "burnout":
        inlet = one_of({"inlet_quality": random.uniform(-0.4, 0.1)}, {"t_inlet": between(280, 400)})
        point |= one_of(inlet | {"heated_length": between(0.1, 4)}, {"outlet_quality": random.uniform(-0.3, 0.9)})
    return point


def outcome(method, point):
    """The value and the warnings, or NaN and the error."""
    function = ebullio.chf if method.mode == "burnout" else ebullio.htc
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            value = np.asarray(function(method.id, **point)).item()
        except ebullio.InputError as error:
            return np.nan, [str(error).removeprefix("at index 0: ")]
    return value, [str(warning.message) for warning in caught]


@pytest.mark.parametrize("method", METHODS.values(), ids=lambda method: method.id)
def test_a_point_gets_the_value_flags_and_errors_of_an_array(method):
    random = np.random.default_rng(list(METHODS).index(method.id))
    for point in (random_point(method.mode, random) for _ in range(12)):
        value, said = outcome(method, point)
        listed = {name: given if isinstance(given, str) else [given] for name, given in point.items()}
        expected, expected_said = outcome(method, listed)
        assert (value, said) == (pytest.approx(expected, rel=1e-8, nan_ok=True), expected_said), point


@pytest.mark.parametrize(
    ("name", "point"),
    [("liu_winterton", FLOW), ("chen_subcooled", POINTS["subcooled"]), ("cooper", POINTS["pool"]), ("bowring", TUBE)],
)
def test_a_plain_point_needs_no_arrays(name, point):
    assert isinstance(point_answer(METHODS[name], as_scalars(point), DEFAULT_CATALOGUE).value, np.float64)


def test_a_users_own_function_is_given_arrays():
    @ebullio.saturated()
    def by_position(flow):
        return np.array([1000.0 * flow.quality[row] for row in range(len(flow.quality))])

    assert ebullio.htc("by_position", **FLOW) == 300
