import numpy as np
import pytest

from ebullio.arrays import Labels
from ebullio.conditions.blocks import blocks
from ebullio.physics.burnout import dryout


@pytest.fixture
def flow():
    numbers = {"pressure": 5e5, "mass_flux": 300.0, "heat_flux": 2e4, "quality": 0.3}
    columns = {name: np.full(2, value) for name, value in numbers.items()}
    [block] = blocks(
        columns | {"diameter": np.array([0.002, 0.012]), "fluid": Labels.constant("R134a", 2)}, "saturated"
    )
    return block.state


def test_a_product_of_powers_follows_the_heat_flux(flow):
    for heat_flux in (np.array([1e4, 2e4]), np.array([5e4, 9e4])):
        found = flow.at(heat_flux=heat_flux).powers(heat_flux=0.7, diameter=-0.2)
        np.testing.assert_allclose(found, heat_flux**0.7 * np.array([0.002, 0.012]) ** -0.2, rtol=1e-13)


def test_both_dryout_correlations_give_back_their_heat_flux(flow):
    assert dryout.by_wojtan(flow).tolist() == [False, True]
    flow.quality = dryout.film_onset(flow)
    np.testing.assert_allclose(dryout.film_heat_flux(flow), 2e4, rtol=1e-9)
