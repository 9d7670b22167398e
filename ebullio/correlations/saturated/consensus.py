"""The consensus of saturated flow boiling: a mean of general methods for the wet wall, and how that wall dries."""

import numpy as np

from ebullio.arrays import Array, Mask
from ebullio.correlations.consensus import Consensus
from ebullio.correlations.method import Status
from ebullio.correlations.registry import METHODS, saturated
from ebullio.correlations.saturated.dry_wall import dry_htc
from ebullio.correlations.saturated.pattern_models import wojtan_wet
from ebullio.correlations.saturated.small_channels import kandlikar_balasubramanian_branches, mikielewicz_with
from ebullio.flag_list import Flag
from ebullio.physics.state import LAMINAR_BELOW
from ebullio.physics.states.flow import Flow

_TYPICAL_BO = 5e-4


def _gungor_winterton_linear(flow: Flow) -> Array:
    """The 1986 method with Bo^1.16 made linear about a typical Bo, or its superheat could fall as q rises."""
    boiling = flow.depleted(24000 * _TYPICAL_BO**0.16 * flow.bo * flow.h_l)
    enhancement = 1 + boiling / flow.h_l + 1.37 * flow.inverse_xtt**0.86
    suppression = 1 / (1 + 1.15e-6 * enhancement**2 * flow.re_l**1.17)
    e2, s2 = flow.stratification
    return e2 * enhancement * flow.h_l + s2 * suppression * flow.depleted(flow.h_cooper)


def _kandlikar_balasubramanian_smooth(flow: Flow) -> Array:
    """The method without its step at Re_lo = 100."""
    fluid_factor = METHODS["kandlikar_balasubramanian"].arguments(flow)["f_fl"]
    return np.maximum(*kandlikar_balasubramanian_branches(flow, fluid_factor))


def _uses_turbulent_formula(flow: Flow) -> Mask:
    return (flow.re_lo < LAMINAR_BELOW) & (flow.laminar_confinement < 0.5)


_GENERAL = ("liu_winterton", "gungor_winterton_1987", "kandlikar_1990", "shah_2022", "kim_mudawar")

CONSENSUS = Consensus[Flow](
    members={
        **{name: METHODS[name].formula for name in _GENERAL},
        "gungor_winterton_1986_linear": _gungor_winterton_linear,
        "wojtan_wet": wojtan_wet,
    },
    dry_share=lambda flow: flow.dry_share,
    dry_value=lambda flow: dry_htc(flow),
    # These are the methods whose stated ranges cover a laminar flow in a confined channel.
    specialists={
        "bertsch": METHODS["bertsch"].formula,
        "kandlikar_balasubramanian": _kandlikar_balasubramanian_smooth,
        "mikielewicz": lambda flow: mikielewicz_with(flow, -1.0),
        "kim_mudawar": METHODS["kim_mudawar"].formula,
    },
    specialists_weight=lambda flow: flow.laminar_confinement,
)


@saturated(
    source="ebullio, from seven general methods",
    status=Status.COMBINED,
    valid={"diameter": (0.15e-3, 41e-3), "mass_flux": (12.4, 8179), "p_r": (0.0023, 0.895)},
    ranges_recalled=True,
    warns={Flag.DRYING_WALL: lambda flow: flow.is_dry, Flag.LAMINAR_LIQUID: _uses_turbulent_formula},
    rising=True,
    covers_dryout=True,
    covers_laminar=True,
    switches={"fr_lo": (0.04, 0.05)},
    extras=CONSENSUS.spread,
)
def consensus(flow: Flow) -> Array:
    """The equal geometric mean of seven general methods, which gives way to a dry wall past dryout.

        h = h_wet + s (h_dry − h_wet);  s is the share of the wall that is dry
        h_dry = 0.023 [Re_vo (x + (1−x) ρ_v/ρ_l)]^0.8 Pr_v^0.4 k_v/D, by Dougall and Rohsenow

    [The drying curve](../background/wall.md#dryout) gives s.
    The members are `liu_winterton`, `gungor_winterton_1987`, `kandlikar_1990`, `shah_2022`, `kim_mudawar`,
    `gungor_winterton_1986` with its Bo^1.16 made linear, and `wojtan` with its wall kept wet. In a laminar flow
    through a confined channel, they are `bertsch`, `kandlikar_balasubramanian`, `mikielewicz` and `kim_mudawar`. These
    have their full weight up to Re_lo = 1,000 and a Bond number of 2, and none from Re_lo = 2,300 or Bd = 10.
    `consensus_low` and `consensus_high` are the least and the greatest member. They are not an interval: measurements
    often lie outside them.
    """
    return CONSENSUS.value(flow)
