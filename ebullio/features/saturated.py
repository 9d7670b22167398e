"""The model's view of saturated flow boiling."""

import numpy as np

from ebullio.correlations.saturated.consensus import CONSENSUS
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
    Recipe,
)
from ebullio.fluids.saturation import PROPERTIES
from ebullio.physics.states.flow import Flow

RECIPE = Recipe[Flow](
    features={
        "bo": Feature("boiling number Bo", lambda flow: flow.bo, rising=True),
        "nucleate_ratio": Feature(
            "nucleate over convective term", lambda flow: flow.h_cooper / flow.convective_strength, rising=True
        ),
        "dryout_distance": Feature("quality beyond dryout", lambda flow: flow.quality - flow.dryout_quality, True),
        "quality": Feature("quality", lambda flow: flow.quality),
        "xtt": Feature("Martinelli parameter Xtt", lambda flow: 1 / flow.inverse_xtt),
        "co": Feature("convection number Co", lambda flow: flow.co),
        "re_l": Feature("liquid Reynolds number", lambda flow: flow.re_l),
        "re_lo": Feature("all-liquid Reynolds number", lambda flow: flow.re_lo),
        **FLUID_FEATURES,
        "fr": Feature("Froude number", lambda flow: flow.fr_lo),
        "we": Feature("Weber number", lambda flow: flow.we_lo),
        "we_vo": Feature("vapour Weber number", lambda flow: flow.we_vo),
        "bd": Feature("Bond number", lambda flow: flow.bd),
        "horizontal": Feature("horizontal tube", lambda flow: flow.horizontal),
        **MIXTURE_FEATURES,
    },
    consensus=CONSENSUS,
    coordinates={
        **DUCT_COORDINATES,
        **FLUID_COORDINATES,
        "mass_flux": Coordinate(lambda flow: np.log(flow.mass_flux), 1.6, 2.3),
        "quality": Coordinate(lambda flow: flow.quality, 0.7),
    },
    axes={**DUCT_AXES, **FLUID_AXES, "quality": Axis(lambda flow: flow.quality, 0.7)},
    properties=frozenset(PROPERTIES),
    familiar=("bo", "quality", "p_r", "fr", "co", "re_l", "re_lo", "bd", "we", "glide"),
    unsteady=lambda flow: flow.is_dry,
)
