"""The model's view of burnout. It sees every fluid as similar water, so what it learns carries to other fluids."""

import numpy as np

from ebullio.arrays import Array
from ebullio.correlations.burnout.consensus import CONSENSUS, bowring_bo
from ebullio.correlations.burnout.water import bowring_line
from ebullio.correlations.method import Method
from ebullio.features.recipe import DUCT_AXES, Axis, Coordinate, Feature, Prior, Recipe
from ebullio.physics.states.tube import Burnout


def _expected_quality(tube: Burnout) -> Array:
    """At the outlet, by Bowring. The measured one would give the answer away."""
    return tube.start_quality + 4 * tube.length_ratio * bowring_bo(tube.water)


def _level(method: Method, tube: Burnout, own: Array | None) -> Array:
    """The baseline as it is. If it can rise with length or quality, so can the model, and training warns of that."""
    return method.solve(tube) if own is None else own


RECIPE = Recipe[Burnout](
    features={
        "density_ratio": Feature("density ratio", lambda tube: tube.density_ratio),
        "mass_flux": Feature("mass flux", lambda tube: tube.water_mass_flux),
        "diameter": Feature("diameter", lambda tube: tube.diameter),
        "we": Feature("Weber number", lambda tube: tube.we),
        "length_ratio": Feature("heated length L/D", lambda tube: tube.length_ratio, falling=True),
        "start_quality": Feature("inlet or given quality", lambda tube: tube.start_quality, falling=True),
        "expected_quality": Feature("expected outlet quality", _expected_quality, falling=True),
        "shah_y": Feature("Shah's Y", lambda tube: tube.water.shah_y),
        "bowring_quality": Feature("Bowring's last quality", lambda t: bowring_line(t.water)[0], aid=True),
        "bowring_length": Feature("Bowring's length", lambda tube: bowring_line(tube.water)[1], aid=True),
    },
    consensus=CONSENSUS,
    coordinates={
        "diameter": Coordinate(lambda tube: np.log(tube.diameter), 0.15, 2.5),
        "heated_fraction": Coordinate(lambda tube: tube.heated_fraction + np.zeros(tube.size), 0.2, 2.5),
        "density_ratio": Coordinate(lambda tube: np.log(tube.density_ratio), 2.5, 3.0),
        "mass_flux": Coordinate(lambda tube: np.log(tube.water_mass_flux), 1.6, 2.3),
        # These are only watched. A weight that faded along them could make the answer rise with length.
        "length_ratio": Coordinate(lambda tube: np.log1p(tube.length_ratio), np.inf),
        "start_quality": Coordinate(lambda tube: tube.start_quality, np.inf),
        "geometry": Coordinate(lambda tube: (~tube.is_round).astype(float), np.inf),
        "horizontal": Coordinate(lambda tube: tube.horizontal.astype(float), np.inf),
    },
    axes={
        **DUCT_AXES,
        "mass_flux": Axis(lambda tube: np.log(tube.water_mass_flux)),
        "density_ratio": Axis(lambda tube: np.log(tube.density_ratio)),
    },
    properties=frozenset(("rho_l", "rho_v", "h_fg", "sigma")),
    familiar=("density_ratio", "mass_flux", "diameter", "length_ratio", "start_quality", "expected_quality"),
    # The heat balance limits the error, and the rows of a curve share little noise.
    prior=Prior(rig=0.12, surface=0.05, conditions=0.08, setting=0.02, slope=0.5, bend=0.4, curve=0.03),
    level=_level,
    by_similarity=True,
)
