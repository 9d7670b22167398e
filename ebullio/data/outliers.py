"""Finding the measurements that are far from their neighbours, as a misplaced decimal point makes them.

Each measurement is divided by the consensus of its mode, which removes most of the trend along a curve. A row is then
compared with the nearest rows of its curve, or of its rig where the curve is short. So a rig that differs from every
correlation, such as an enhanced surface, has no outliers for that reason.
"""

from dataclasses import dataclass, fields

import numpy as np

from ebullio.arrays import Array, Columns, Labels, Mask, Rows, numbers_in, ranges_by_group, rows_by_group
from ebullio.conditions.blocks import blocks, gather
from ebullio.conditions.modes import MODES
from ebullio.conditions.targets import HTC
from ebullio.correlations import registry
from ebullio.correlations.answer import answered
from ebullio.correlations.burnout.consensus import CONSENSUS as BURNOUT
from ebullio.correlations.pool.consensus import CONSENSUS as POOL
from ebullio.correlations.saturated.consensus import CONSENSUS as SATURATED
from ebullio.correlations.subcooled.consensus import CONSENSUS as SUBCOOLED
from ebullio.fluids.catalogue import Catalogue
from ebullio.physics.state import Outputs, State
from ebullio.physics.states.flow import Flow
from ebullio.physics.states.pool import Pool
from ebullio.physics.states.subcooled import Subcooled
from ebullio.physics.states.tube import Burnout

_FULL_TRUST, _NO_TRUST = 3.0, 5.0  # factors from the neighbours
_NAMED_BELOW = 0.5  # in trust
_FAR = 8.0  # times the default correlation
_FALL_AT_THE_END = 1.5  # a further factor, since h may fall steeply at the end of any curve
_DRYOUT_QUALITIES = (0.5, 0.85)  # the predicted one is kept within these, since it is often wrong
_BEFORE_BURNOUT = 0.1  # in quality
_COMPARED_QUALITIES = (0.01, 0.95)  # nearer to 0 and 1, correlations change faster than measurements do
_HELD_QUALITY = 0.1  # a curve with a smaller range of quality may sweep the heat flux
_NEAREST = 4
_SHORT_CURVE = 2  # rows
_BRANCH_JUMPS, _BRANCH_SHARE = 5, 0.35  # one outlier makes two jumps
_LOGARITHMIC = ("pressure", "mass_flux", "diameter", "heated_length")


@dataclass(frozen=True)
class Residuals:
    """Each row against the consensus. No value depends on another row, so any subset of the rows is valid."""

    value: Array  # ln(measured/consensus) for a wet wall; NaN where the consensus has no value
    below_dry_wall: Array  # ln(h_dry/measured) where the wall may be dry, and infinity elsewhere
    ln_heat_flux: Array  # zero for burnout
    quality: Array  # zero in a pool and in subcooled flow
    settings: Array  # the logarithms of the other conditions, with a line for each row

    @classmethod
    def of(cls, columns: Columns, measured: Array, mode: str, catalogue: Catalogue) -> "Residuals":
        """Compare these measurements with the consensus of their mode."""
        size = len(measured)
        quality = np.zeros(size)
        if MODES[mode].state is Flow:
            quality = numbers_in(columns, "quality")
            columns = {**columns, "quality": np.clip(quality, *_COMPARED_QUALITIES)}
        # The states are new ones, since a state records which columns were used, and the user is told of the others.
        states = ((block.rows, block.state) for block in blocks(columns, mode, catalogue) if block.state)
        with np.errstate(all="ignore"):
            found = gather(size, ((rows, _compared(state, measured[rows])) for rows, state in states))

        def column(name: str) -> Array:
            return np.nan_to_num(numbers_in(found, name, np.zeros(size)), nan=0.0, posinf=0.0, neginf=0.0)

        return cls(
            value=numbers_in(found, "value", np.full(size, np.nan)),
            below_dry_wall=numbers_in(found, "below_dry_wall", np.full(size, np.inf)),
            ln_heat_flux=column("ln_heat_flux"),
            quality=quality + column("start_quality"),
            settings=np.column_stack([column(name) for name in _LOGARITHMIC]),
        )

    def take(self, rows: Rows) -> "Residuals":
        """Some of the rows."""
        return Residuals(*(getattr(self, field.name)[rows] for field in fields(self)))

    @property
    def conditions(self) -> Array:
        """Coordinates in which near rows have like conditions. A step of 0.1 in quality counts as 30 % in a flux."""
        return np.column_stack([self.settings, self.ln_heat_flux, 3 * self.quality])


def _compared(state: State, measured: Array) -> Outputs:
    target = MODES[state.mode].target
    if state.heat_flux is None:
        state = target.solved(state, measured)
    found = {name: np.log(getattr(state, name)) for name in _LOGARITHMIC if hasattr(state, name)}
    found["value"] = np.log(measured / _wet_consensus(state))
    found["ln_heat_flux"] = target.ln_driver(state)
    if isinstance(state, Burnout):
        found["start_quality"] = state.start_quality
    elif isinstance(state, Flow):
        onset = np.fmin(np.clip(state.dryout_quality, *_DRYOUT_QUALITIES), state.burnout_quality - _BEFORE_BURNOUT)
        may_be_dry = state.quality >= onset
        found["below_dry_wall"] = np.where(may_be_dry, np.log(SATURATED.dry_value(state) / measured), np.inf)
    return {name: values + np.zeros(state.size) for name, values in found.items()}


def _wet_consensus(state: State) -> Array:
    """The wall is kept wet, since dryout that is predicted at the wrong quality would look like an outlier."""
    if isinstance(state, Burnout):
        return BURNOUT.wet(state)
    if isinstance(state, Subcooled):
        return SUBCOOLED.wet(state)
    if isinstance(state, Flow):
        return SATURATED.wet(state)
    assert isinstance(state, Pool)
    return POOL.wet(state)


def distances(residuals: Residuals, rigs: Array, curves: Array, mode: str) -> Array:
    """The logarithm of the factor by which each row lies above its neighbours; negative below them.

    It is zero for a row that lies between its neighbours, so a curve may rise or fall by any step. The result does not
    depend on the order of the rows.
    """
    found = np.zeros(len(curves))
    rows = np.flatnonzero(np.isfinite(residuals.value))
    if not len(rows):
        return found
    rows = rows[_order_along_curves(residuals.take(rows), curves[rows])]
    ordered = residuals.take(rows)
    _, first, curve, sizes = np.unique(curves[rows], return_index=True, return_inverse=True, return_counts=True)
    before = np.arange(len(rows)) - first[curve]
    after = sizes[curve] - 1 - before
    is_short = sizes[curve] <= _SHORT_CURVE

    neighbours = _neighbours_on_curve(before, after)
    distance = _beyond(ordered.value, neighbours)
    if is_short.any():
        # The other row of a pair can confirm a row, but only the rig can tell which of the two is wrong.
        on_curve = np.where(sizes[curve] == 1, np.nan, distance)
        on_rig, nearest = _distances_on_rig(ordered, rigs[rows], is_short)
        distance = np.where(is_short, _smaller(on_rig, on_curve), distance)
        neighbours[is_short] = nearest[is_short]

    if MODES[mode].target is HTC:
        distance = _allowing_for_dryout(
            distance, ordered, neighbours, is_short | (before == 0), is_short | (after == 0)
        )
    # A curve that jumps up and down many times has a second branch, such as film boiling.
    is_jump = (before > 0) & (np.abs(np.diff(ordered.value, prepend=0.0)) > np.log(_FULL_TRUST))
    jumps = np.bincount(curve, is_jump)
    has_branches = (jumps >= _BRANCH_JUMPS) & (jumps > _BRANCH_SHARE * sizes)
    found[rows] = np.where(has_branches[curve], 0.0, distance)
    return found


def _order_along_curves(residuals: Residuals, curves: Array) -> Array:
    """The rows by curve, and then by the quality or the heat flux, whichever the curve sweeps."""
    quality_range = ranges_by_group(curves, residuals.quality)
    flux_range = ranges_by_group(curves, residuals.ln_heat_flux)
    sweeps_flux = (quality_range < _HELD_QUALITY) & (flux_range > 3 * quality_range)
    along = np.where(sweeps_flux, residuals.ln_heat_flux, residuals.quality)
    ties = (values for values in residuals.conditions.T if np.ptp(values))
    return np.lexsort((residuals.value, *ties, along, curves))


def _neighbours_on_curve(before: Array, after: Array) -> Array:
    """For sorted rows, the positions of the two rows on either side; -1 where the curve ends."""
    steps = np.array([-2, -1, 1, 2])
    exists = (steps >= -before[:, None]) & (steps <= after[:, None])
    return np.where(exists, np.arange(len(before))[:, None] + steps, -1)


def _beyond(values: Array, neighbours: Array, rows: Rows = slice(None)) -> Array:
    """How far the values of some rows lie beyond their neighbours. Of four neighbours, one may be an outlier too."""
    around = np.sort(np.where(neighbours >= 0, values[neighbours], np.nan), axis=1)
    count = (neighbours >= 0).sum(axis=1)
    spare = (count == _NEAREST).astype(np.intp)
    lines = np.arange(len(around))
    low = around[lines, spare]
    high = around[lines, count - 1 - spare]
    return np.nan_to_num(values[rows] - np.clip(values[rows], low, high))


def _distances_on_rig(residuals: Residuals, rigs: Array, wanted: Mask) -> tuple[Array, Array]:
    """The distance of the wanted rows from the nearest rows of their rig, and the positions of those rows."""
    values = residuals.value
    conditions = residuals.conditions
    distance = np.zeros(len(rigs))
    neighbours = np.full((len(rigs), _NEAREST), -1)
    for rows in rows_by_group(rigs):
        if len(rows) < 2 or not wanted[rows].any():
            continue
        # Between two rows, the consensus decides.
        from_usual = values[rows] - (np.median(values[rows]) if len(rows) > 2 else 0.0)
        is_asked = wanted[rows] & (np.abs(from_usual) > np.log(_FULL_TRUST))
        if not is_asked.any():
            continue
        asked = rows[is_asked]
        nearest = rows[_nearest(conditions[rows], np.flatnonzero(is_asked))]
        neighbours[asked, : nearest.shape[1]] = nearest
        distance[asked] = _smaller(_beyond(values, neighbours[asked], asked), from_usual[is_asked])
    return distance, neighbours


def _nearest(points: Array, asked: Array) -> Array:
    """For each asked point, the positions of up to four other points that are nearest to it."""
    from scipy.spatial import KDTree

    count = min(_NEAREST + 1, len(points))
    found = np.asarray(KDTree(points).query(points[asked], k=count)[1])
    # Among equal points, the asked one need not come first.
    itself_last = np.argsort(found == asked[:, None], axis=1, kind="stable")
    return np.take_along_axis(found, itself_last, axis=1)[:, :-1]


def _smaller(first: Array, second: Array) -> Array:
    """The distance that is nearer to zero, or zero if the signs differ. A second distance of NaN sets no limit."""
    limit = np.where(np.isnan(second), first, second)
    return np.clip(first, np.minimum(limit, 0.0), np.maximum(limit, 0.0))


def _allowing_for_dryout(distance: Array, residuals: Residuals, neighbours: Array, first: Mask, last: Mask) -> Array:
    """The distances less what dryout explains: a last row that is dry, or a first row before neighbours that are."""
    fall = np.fmin(-distance - np.log(_FALL_AT_THE_END), residuals.below_dry_wall)
    distance = np.where(last & (distance < 0), -np.maximum(fall, 0.0), distance)
    is_dry = np.abs(residuals.below_dry_wall) < np.log(_FULL_TRUST)
    before_dry = (is_dry[neighbours] & (neighbours >= 0)).any(axis=1)
    return np.where(first & before_dry & (distance > 0), _smaller(distance, residuals.value), distance)


def trust_at(distance: Array) -> Array:
    """1 up to a factor of 3 from the neighbours, falling linearly in the logarithm to 0 at a factor of 5."""
    return np.interp(np.abs(distance), np.log([_FULL_TRUST, _NO_TRUST]), [1.0, 0.0])


def outlier_reasons(distance: Array, mode: str) -> Labels:
    """For each row of low trust, how far it lies from its neighbours, in words; empty for the other rows."""
    rows = np.flatnonzero(trust_at(distance) < _NAMED_BELOW)
    name = MODES[mode].target.name
    texts = Labels.of(
        f"{name} is about {float(f'{np.exp(abs(own)):.2g}'):,.0f} times {'above' if own > 0 else 'below'} "
        "what the neighbouring rows suggest"
        for own in distance[rows].tolist()
    )
    codes = np.zeros(len(distance), dtype=np.intp)
    codes[rows] = texts.codes + 1
    return Labels(("", *texts.names), codes)


def far_from_correlation(columns: Columns, measured: Array, mode: str, catalogue: Catalogue) -> tuple[str, Mask]:
    """The words for a measurement that is far from the default correlation, and the rows to which they apply."""
    method = registry.default(mode, blends=True)
    with np.errstate(all="ignore"):
        ratio = measured / answered(method, blocks(columns, mode, catalogue), len(measured))[0]
    words = f"{MODES[mode].target.name} is over {_FAR:g} times above or below the usual correlation"
    return words, (ratio > _FAR) | (ratio < 1 / _FAR)
