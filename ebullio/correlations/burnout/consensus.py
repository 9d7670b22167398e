"""The consensus of burnout. Every member is positive, and never rises with length or quality."""

import numpy as np

from ebullio.arrays import Array, Mask
from ebullio.correlations.burnout.dimensionless import (
    KATTO_DENSE,
    ShahLocal,
    katto_terms,
    shah_entrance,
    shah_longest,
    shah_upstream,
)
from ebullio.correlations.burnout.water import FOR_WATER, Line, biasi_lines, bowring_line, cise_line
from ebullio.correlations.consensus import Consensus
from ebullio.correlations.method import Status
from ebullio.correlations.registry import burnout
from ebullio.flag_list import Flag
from ebullio.physics.memo import steady
from ebullio.physics.states.tube import Burnout

_FLOOR = 0.1  # of the liquid that is left: a line that would turn negative ends at quality 1 instead


def _on_floored(water: Burnout, line: Line) -> Array:
    last_quality, length = line
    return water.on_line(np.maximum(last_quality, _FLOOR + (1 - _FLOOR) * water.start_quality), length)


@steady
def bowring_bo(water: Burnout) -> Array:
    """The boiling number at burnout by Bowring's line, kept above zero."""
    return _on_floored(water, bowring_line(water))


@steady
def _biasi_bo(water: Burnout) -> Array:
    low, high = biasi_lines(water)
    return np.maximum(_on_floored(water, low), water.on_line(*high))


@steady
def _katto_bo(water: Burnout) -> Array:
    """With its rules of choice as minima and maxima, which they nearly are, so that it has no jump in length."""
    (b1, b2, b3, b4, b5), (k1, k2, k3) = katto_terms(water)
    dense = water.vapour_density_ratio >= KATTO_DENSE
    b = np.minimum(b1, np.where(dense, np.maximum(b4, b5), np.minimum(b2, b3)))
    k = np.maximum(k1, np.where(dense, np.minimum(k2, k3), k2))
    inlet = water.start_quality
    return b * np.where(inlet < 0, 1 - k * inlet, 1 - inlet)


@steady
def _shah_bo(water: Burnout) -> Array:
    """A tube too long for his local correlation still takes no more than the longest that is not."""
    y, z, inlet = water.shah_y, water.length_ratio, np.minimum(water.start_quality, 0.0)
    upstream = shah_upstream(y, z, inlet, np.maximum(z, 7.0))
    shorter = water.with_inlet(inlet, np.minimum(z, shah_longest(water)))
    local, entrance = ShahLocal.of(water), shah_entrance(z)
    limited = shorter.by_balance(lambda quality: entrance * local.at(quality), last_quality=3.0)
    return np.where(y > 1e6, np.minimum(upstream, limited), upstream) * (1 - np.maximum(water.start_quality, 0.0))


def _as_heat_flux(tube: Burnout, bo: Array) -> Array:
    """No tube takes more than evaporates its whole flow."""
    return tube.evaporation_flux * np.minimum(bo, tube.on_line(1.0, 0.0))


def _bowring(tube: Burnout) -> Array:
    return _as_heat_flux(tube, bowring_bo(tube.water))


def _second_member(tube: Burnout) -> Array:
    return _as_heat_flux(tube, _biasi_bo(tube.water) if tube.is_local else _katto_bo(tube.water))


def _third_member(tube: Burnout) -> Array:
    water = tube.water
    return _as_heat_flux(tube, _on_floored(water, cise_line(water)) if tube.is_local else _shah_bo(water))


def _is_past_its_members(tube: Burnout) -> Mask | bool:
    if not tube.is_local:
        return False
    return tube.start_quality > np.maximum(bowring_line(tube.water)[0], cise_line(tube.water)[0]) + _FLOOR


CONSENSUS = Consensus[Burnout](
    {"bowring": _bowring, "katto_ohno_or_biasi": _second_member, "shah_1987_or_cise4": _third_member}
)


@burnout(
    FOR_WATER,
    source="ebullio, from three general methods",
    status=Status.COMBINED,
    valid={"water_pressure": (1e5, 20e6), "water_mass_flux": (8, 8000), "diameter": (0.002, 0.0375)},
    warns={
        **FOR_WATER["warns"],
        Flag.OUTSIDE_RANGE.about("so fast a flow is dry before this quality, and the answer can be far too high"): (
            _is_past_its_members
        ),
    },
    rising=True,
    extras=CONSENSUS.spread,
)
def consensus_burnout(tube: Burnout) -> Array:
    """The equal geometric mean of `bowring`, `katto_ohno` and `shah_1987`.

    From a local quality, which the last two cannot do without an inlet, it is that of `bowring`, `biasi` and `cise4`.
    Each is kept positive, below what would evaporate the whole flow, and free of jumps in length and subcooling.
    `consensus_low` and `consensus_high` are the least and the greatest of them, and are no interval.
    """
    return CONSENSUS.value(tube)
