"""The model's view of pool boiling."""

import numpy as np

from ebullio.correlations.pool.consensus import CONSENSUS
from ebullio.features.recipe import (
    FLUID_AXES,
    FLUID_COORDINATES,
    FLUID_FEATURES,
    MIXTURE_FEATURES,
    Axis,
    Coordinate,
    Feature,
    Prior,
    Recipe,
)
from ebullio.physics.materials import wall_effusivity
from ebullio.physics.states.pool import Pool

RECIPE = Recipe[Pool](
    features={
        "chf_share": Feature("share of critical heat flux", lambda state: state.heat_flux / state.zuber_chf, True),
        "heat_flux": Feature("heat flux", lambda state: state.heat_flux, rising=True),
        **FLUID_FEATURES,
        "roughness": Feature("roughness", lambda state: state.roughness),
        "wall_material": Feature("wall effusivity", wall_effusivity),
        "molar_mass": Feature("molar mass", lambda state: state.molar_mass),
        **MIXTURE_FEATURES,
    },
    consensus=CONSENSUS,
    coordinates={
        **FLUID_COORDINATES,
        # Roughness helps less and less beyond about a micrometre.
        "roughness": Coordinate(lambda state: -np.log1p(1e-6 / state.roughness), 5.0),
    },
    axes={"roughness": Axis(lambda state: np.log(state.roughness), of_surface=True), **FLUID_AXES},
    properties=frozenset(("t_sat", "rho_l", "rho_v", "mu_l", "k_l", "cp_l", "h_fg", "sigma")),
    familiar=("heat_flux", "chf_share", "p_r", "roughness", "glide"),
    # Surfaces differ more than tubes do, in their level and in the shape of their boiling curve.
    prior=Prior(rig=0.25, surface=0.2, conditions=0.15, slope=1.3, bend=1.3, curve=0.05, row=0.04, unsteady_row=0.1),
    unsteady=lambda state: state.heat_flux < 0.02 * state.zuber_chf,  # natural convection takes a share
)
