"""The model's view of subcooled flow boiling."""

import numpy as np

from ebullio.correlations.subcooled.consensus import CONSENSUS
from ebullio.features.recipe import (
    DUCT_AXES,
    DUCT_COORDINATES,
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
from ebullio.physics.states.subcooled import Subcooled

RECIPE = Recipe[Subcooled](
    features={
        "bo": Feature("boiling number Bo", lambda flow: flow.bo, rising=True),
        "onset_ratio": Feature("heat flux over the onset's", lambda f: f.heat_flux / f.boiling_onset.heat_flux, True),
        "jakob": Feature("subcooling number", lambda flow: flow.bulk.cp_l * flow.subcooling / flow.fluid.h_fg),
        "re": Feature("Reynolds number", lambda flow: flow.re),
        **FLUID_FEATURES,
        "bd": Feature("Bond number", lambda flow: (flow.diameter / flow.capillary_length) ** 2),
        "horizontal": Feature("horizontal tube", lambda flow: flow.horizontal),
        **MIXTURE_FEATURES,
    },
    consensus=CONSENSUS,
    coordinates={
        **DUCT_COORDINATES,
        **FLUID_COORDINATES,
        "mass_flux": Coordinate(lambda flow: np.log(flow.mass_flux), 1.6, 2.3),
        "subcooling": Coordinate(lambda flow: np.log(flow.subcooling + 5), 1.6),
    },
    axes={**DUCT_AXES, **FLUID_AXES, "subcooling": Axis(lambda flow: np.log(flow.subcooling + 5))},
    # Single-phase convection carries much of the heat, and is well known.
    prior=Prior(rig=0.1, surface=0.08, conditions=0.15, slope=1.5, bend=1.0, curve=0.05),
    familiar=("bo", "jakob", "re", "p_r", "glide"),
    properties=frozenset(("t_sat", "rho_l", "rho_v", "mu_l", "k_l", "cp_l", "h_fg", "sigma")),
)
