"""The consensus of saturated flow boiling: a mean of general methods for the wet wall, and how that wall dries."""

import numpy as np

from ebullio.arrays import Array
from ebullio.correlations.consensus import Consensus
from ebullio.correlations.method import Status
from ebullio.correlations.registry import METHODS, saturated
from ebullio.correlations.saturated.dry_wall import dry_htc
from ebullio.correlations.saturated.pattern_models import wojtan_wet
from ebullio.flag_list import Flag
from ebullio.physics.states.flow import Flow

_TYPICAL_BO = 5e-4
_LATEST_DRYOUT = 0.95
_ABRUPT = 0.03  # in quality


def _gungor_winterton_linear(flow: Flow) -> Array:
    """The 1986 method with Bo^1.16 made linear about a typical Bo, or its superheat could fall as q rises."""
    boiling = flow.depleted(24000 * _TYPICAL_BO**0.16 * flow.bo * flow.h_l)
    enhancement = 1 + boiling / flow.h_l + 1.37 * flow.inverse_xtt**0.86
    suppression = 1 / (1 + 1.15e-6 * enhancement**2 * flow.re_l**1.17)
    e2, s2 = flow.stratification
    return e2 * enhancement * flow.h_l + s2 * suppression * flow.depleted(flow.h_cooper)


def _dry_share(flow: Flow) -> Array:
    """Dry patches appear at the published dryout quality, spread slowly at first, and cover the wall at x = 1.

    Where it burns out as water does, it is dry almost at once.
    """
    onset = np.minimum(flow.dryout_quality, _LATEST_DRYOUT)
    gradual = np.maximum((flow.quality - onset) / (1 - onset), 0.0) ** 2
    return np.clip((flow.quality - flow.burnout_quality) / _ABRUPT, gradual, 1.0)


_GENERAL = ("liu_winterton", "gungor_winterton_1987", "kandlikar_1990", "shah_2022", "kim_mudawar")

CONSENSUS = Consensus[Flow](
    members={
        **{name: METHODS[name].formula for name in _GENERAL},
        "gungor_winterton_1986_linear": _gungor_winterton_linear,
        "wojtan_wet": wojtan_wet,
    },
    dry_share=_dry_share,
    dry_value=lambda flow: dry_htc(flow),
)


@saturated(
    source="ebullio, from seven general methods",
    status=Status.COMBINED,
    valid={"diameter": (0.38e-3, 41e-3), "mass_flux": (12.4, 8179), "p_r": (0.0023, 0.895)},
    ranges_recalled=True,
    warns={Flag.DRYING_WALL: lambda flow: flow.is_dry},
    rising=True,
    covers_dryout=True,
    switches={"fr_lo": (0.04, 0.05)},
    extras=CONSENSUS.spread,
)
def consensus(flow: Flow) -> Array:
    """The equal geometric mean of seven general methods, which gives way to a dry wall past dryout.

        h = h_wet + s (h_dry − h_wet);  s = [(x − x_di)/(1 − x_di)]² beyond the dryout quality x_di, else 0
        h_dry = 0.023 [Re_vo (x + (1−x) ρ_v/ρ_l)]^0.8 Pr_v^0.4 k_v/D, by Dougall and Rohsenow

    Where water's critical heat flux sets x_di, s reaches 1 within 0.03 of it.
    The members are `liu_winterton`, `gungor_winterton_1987`, `kandlikar_1990`, `shah_2022`, `kim_mudawar`,
    `gungor_winterton_1986` with its Bo^1.16 made linear, and `wojtan` with its wall kept wet. `consensus_low` and
    `consensus_high` are the least and the greatest of them. They are no interval: measurements often lie outside.
    """
    return CONSENSUS.value(flow)
