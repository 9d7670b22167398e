import numpy as np
import pytest

import ebullio
from ebullio.api.channel import wall_methods
from ebullio.api.choices import choices
from ebullio.channels.geometry import Passage
from ebullio.fluids.catalogue import DEFAULT_CATALOGUE
from ebullio.wall.model import Wall

TUBE = {"fluid": "R134a", "pressure": 5e5, "mass_flux": 300.0, "diameter": 0.008, "orientation": "H"}
CHOICES = [
    {},
    {"model": "builtin"},
    {"method": "consensus"},
    {"method": ["kim_mudawar", "chen_subcooled"]},
    {"method": "shah_1982"},
]


def wall_htc(tube, quality, heat_flux, method=None, model=None, **swept):
    quality, heat_flux, *values = (
        np.array(own, float) for own in np.broadcast_arrays(quality, heat_flux, *swept.values())
    )
    passage = Passage(tube | {"quality": 0.5}, DEFAULT_CATALOGUE)
    pressure = np.full(quality.size, tube["pressure"])
    with np.errstate(all="ignore"):
        bulk = passage.feed.bulk(pressure, passage.feed.enthalpy_at(pressure, quality))
        columns = passage.local_columns(bulk) | dict(zip(swept, values, strict=True))
        return Wall(wall_methods(choices(method, model, None), None)).at(bulk, columns).htc(heat_flux)


def largest_step(values):
    return np.abs(np.diff(np.log(values))).max()


@pytest.mark.parametrize("choice", CHOICES, ids=str)
@pytest.mark.parametrize("changes", [{}, {"diameter": 0.002}, {"fluid": "ammonia", "mass_flux": 50.0}], ids=str)
def test_h_has_no_step_from_liquid_to_vapour(choice, changes):
    coarse, fine = (wall_htc(TUBE | changes, np.linspace(-0.1, 1.1, n), 1.5e4, **choice) for n in (3001, 12001))
    assert (fine > 0).all()
    assert largest_step(fine) < 0.6 * largest_step(coarse)  # a step would not shrink


@pytest.mark.parametrize("choice", CHOICES, ids=str)
@pytest.mark.parametrize("quality", [-0.1, 0.3, 0.9, 1.05])
def test_nor_in_flow_or_bore(choice, quality):
    # Two small steps are not bridged: a seventh of that in Wojtan's map, and Shah's at N = 0.1 in stratified flow.
    allowed = {(1, 0.3): 0.025, (2, 0.3): 0.025, (4, 0.9): 0.04}.get((CHOICES.index(choice), quality), 0.012)
    assert largest_step(wall_htc(TUBE, quality, 1.5e4, mass_flux=np.geomspace(5, 1000, 21200), **choice)) < allowed
    assert largest_step(wall_htc(TUBE, quality, 1.5e4, diameter=np.geomspace(0.001, 0.03, 3400), **choice)) < 0.01


@pytest.mark.parametrize("mass_flux", [25.0, 300.0])
def test_away_from_a_switch_a_wet_wall_has_the_published_value(mass_flux):
    tube, quality = TUBE | {"mass_flux": mass_flux}, np.array([0.0, 0.2, 0.5])
    published = ebullio.htc("liu_winterton", **tube, quality=quality, heat_flux=1e4)
    np.testing.assert_allclose(wall_htc(tube, quality, 1e4), published, rtol=1e-6)


@pytest.mark.parametrize("choice", CHOICES[:3], ids=str)
@pytest.mark.parametrize("quality", [-0.2, -0.02, 0.05, 0.6, 0.95, 0.995])
def test_the_wall_never_cools_as_the_heat_flux_rises(choice, quality):
    heat_flux = np.geomspace(100, 2e6, 500)
    assert (np.diff(np.log(heat_flux / wall_htc(TUBE, quality, heat_flux, **choice))) > -1e-9).all()
