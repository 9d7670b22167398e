"""The grid of critical heat fluxes that plain rows use, from a model's local form.

Where water was measured, the grid is the model. Elsewhere the model only extrapolates, and the grid is made cautious by
the constants below. They were set by judgement, and the manual's page on the wall model lists them.
"""

from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array, Labels, Mask, numbers_in
from ebullio.conditions.blocks import blocks
from ebullio.data.measurements import Measurements
from ebullio.fluids.families import WATER
from ebullio.fluids.library import library_fluid
from ebullio.fluids.saturation import Saturation
from ebullio.models.folds import equal_group_weights
from ebullio.models.model import Model
from ebullio.physics.burnout.grid import DENSITY, FLOW, QUALITY, SIZE, Grid, WaterLine
from ebullio.physics.burnout.similar_water import pressure_at_density_ratio
from ebullio.physics.state import State
from ebullio.physics.states.tube import FROM_LOCAL, Burnout

_HIGHEST_QUALITY = 0.99
_LEAST_FALL = 0.002  # from one quality to the next, so that a heat flux has one quality
_NARROWEST = 0.1  # of the interval, in the logarithm
# The model's own interval would flag too many safe rows. It is cut to the widest of these at which few enough of the
# training rows are flagged at a safe share of their critical heat flux.
_WIDEST = 1.0, 0.95, 0.9, 0.85, 0.8, 0.75, 0.7
_SAFE_SHARE, _FALSE_ALARMS = 1 / 3, 0.1
_NEAR_DENSITY, _NEAR_FLOW = 0.7, 0.5  # in the logarithms: a measurement this near speaks for a node
_NEIGHBOURS = 10  # and so many make it a measured one
_STRAYS = 0.01  # the share of them that is ignored at each end of their qualities
_POOLS = 2.0  # a slow flow is credited with this many times a pool's critical heat flux
_DECAY = 3.0, 6.0  # of the value and of its low end, for each unit of quality beyond the data
_WELL_SUBCOOLED = -0.1  # quality
_SLACK = 1.05  # a row this far past the measured flows or density ratios still counts as within them


class _Measured(NamedTuple):
    """Where each measurement lies."""

    ln_density_ratio: Array
    mass_flux: Array
    ln_flow: Array  # on the grid's axis
    quality: Array

    @classmethod
    def of(cls, local: Measurements) -> "_Measured":
        mass_flux = numbers_in(local.columns, "mass_flux")
        ln_flow = np.log(mass_flux / local.values(lambda state: _flow_scale(state.fluid)))
        ln_ratio = local.values(lambda state: state.ln_density_ratio)
        return cls(ln_ratio, mass_flux, ln_flow, numbers_in(local.columns, FROM_LOCAL))

    def near(self, density: float) -> "_Measured":
        """Those at about this place on the grid's axis, or else at the nearest pressure that was measured."""
        ratios = self.ln_density_ratio
        rows = np.abs(ratios - np.exp(density)) < _NEAR_DENSITY
        if rows.sum() < _NEIGHBOURS:
            rows = np.abs(ratios - ratios[np.argmin(np.abs(ratios - np.exp(density)))]) < _NEAR_DENSITY
        return _Measured(*(values[rows] for values in self))


def distilled(model: Model, data: Measurements) -> Grid:
    """The grid that stands for a model of burnout. `data` are the measurements that it was trained on."""
    density, flow, size, quality = np.meshgrid(*(axis.nodes for axis in (DENSITY, FLOW, SIZE, QUALITY)), indexing="ij")
    value, low, pool = _by_model(model, density, flow, size, quality)
    # Ivey and Morris for subcooling; in a boiling flow, only the liquid's share.
    pool += np.log(1 + 0.1 * np.exp(0.75 * np.exp(density)) * np.maximum(-quality, 0))
    pool += np.log(1 - np.clip(quality, 0, _HIGHEST_QUALITY))

    local = data.given(FROM_LOCAL)
    measured = _Measured.of(local)
    for widest in _WIDEST:
        grid = _cautious(value, np.maximum(low, value - widest), pool, measured)
        if _false_alarms(grid, local) <= _FALSE_ALARMS:
            break
    return grid


def _false_alarms(grid: Grid, local: Measurements) -> float:
    """The share of the rows that would be flagged at a safe heat flux, as a mean over their rigs."""

    def low_end(tube: State) -> Array:
        assert isinstance(tube, Burnout)
        critical, width = WaterLine(tube, grid).at(tube.start_quality)
        return critical * np.exp(-width)

    is_flagged = _SAFE_SHARE * local.measured >= local.values(low_end)
    return float(np.average(is_flagged, weights=equal_group_weights(local.rigs.codes)))


def _cautious(value: Array, low: Array, pool: Array, measured: _Measured) -> Grid:
    """The grid of the model's values, made cautious where water was not measured."""
    flow = FLOW.nodes[:, None, None]
    quality = QUALITY.nodes
    lowest, highest = _measured_qualities(measured)[..., None, None]
    # Fast flows burn out before they reach a high quality, so nothing shows that the wall can stay wet there.
    value, low = (ln - rate * np.maximum(quality - highest, 0.0) for ln, rate in zip((value, low), _DECAY, strict=True))
    value = _held(value, quality < lowest, pool + np.log(_POOLS))
    low = _held(low, quality < lowest, pool)
    densities, flows = _measured_ranges(measured)
    fastest = np.log(np.append(flows[1], flows[1, -1]))[:, None, None, None]
    value = _falling_with_quality(_rising_with_flow(_falling_with_quality(value), flow + FLOW.step > fastest))
    width = np.maximum(value - low, _NARROWEST)
    return Grid(value.astype(np.float32), width.astype(np.float16), densities, flows)


def _water(density: Array) -> Saturation:
    return library_fluid(WATER).at_pressure(pressure_at_density_ratio(np.exp(np.exp(density))))


def _flow_scale(fluid: Saturation) -> Array:
    return np.sqrt(fluid.rho_l * fluid.sigma)


def _by_model(model: Model, density: Array, flow: Array, size: Array, quality: Array) -> list[Array]:
    """In the grid's terms: the model's value, the low end of its interval, and a saturated pool's value."""
    water = _water(density.ravel())
    columns = {
        "fluid": Labels.constant(WATER, density.size),
        "pressure": water.pressure,
        "mass_flux": np.exp(flow.ravel()) * _flow_scale(water),
        "diameter": np.exp(size.ravel()),
        FROM_LOCAL: np.minimum(quality.ravel(), _HIGHEST_QUALITY),
    }
    parts = list(blocks(columns, model.mode))
    found = model.predictions(parts, density.size)
    pool = np.concatenate([block.state.zuber_chf for block in parts if block.state])
    return [
        np.log(values / (water.h_fg * _flow_scale(water))).reshape(density.shape)
        for values in (numbers_in(found, "chf"), numbers_in(found, "chf_low"), pool)
    ]


def _measured_qualities(measured: _Measured) -> Array:
    """About the lowest and the highest at each pressure and flow.

    A flow faster than any measured has those of the fastest. One that is slower has inf: no quality was measured.
    """
    ends = np.full((2, DENSITY.count, FLOW.count), np.inf)
    for row, density in enumerate(DENSITY.nodes):
        own, last = measured.near(density), ends[:, row, 0]
        for column, flow in enumerate(FLOW.nodes):
            if len(near := own.quality[np.abs(own.ln_flow - flow) < _NEAR_FLOW]) >= _NEIGHBOURS:
                last = np.quantile(near, [_STRAYS, 1 - _STRAYS]) - [QUALITY.step, 0.0]
            ends[:, row, column] = last
    return ends


def _held(ln_values: Array, unmeasured: Array, ceiling: Array) -> Array:
    """Slow flows were measured only at high quality. Below it, nothing shows that they take more than a pool does."""
    measured = np.where(unmeasured, -np.inf, ln_values).max(axis=-1, keepdims=True)
    return np.where(unmeasured, np.minimum(ln_values, np.maximum(measured, ceiling)), ln_values)


def _falling_with_quality(value: Array) -> Array:
    steps = _LEAST_FALL * np.arange(QUALITY.count)
    return np.minimum.accumulate(value + steps, axis=-1) - steps


def _rising_with_flow(value: Array, from_fastest: Mask) -> Array:
    """More flow never lowers a well subcooled limit, so no flow is credited with more than a faster one.

    Nearer saturation the measured limit does fall with flow over a range. From the fastest measured flow on, nothing
    shows that, and up to saturation it is held where the model would let it fall.
    """
    unboiled = from_fastest & (QUALITY.nodes < QUALITY.step / 2)
    value = np.where(unboiled, np.maximum.accumulate(np.where(unboiled, value, -np.inf), axis=1), value)
    slowed = np.minimum.accumulate(value[:, ::-1], axis=1)[:, ::-1]
    return np.where(QUALITY.nodes < _WELL_SUBCOOLED + QUALITY.step / 2, slowed, value)


def _measured_ranges(measured: _Measured) -> tuple[Array, Array]:
    """The grid's `densities` and `flows`."""
    middles, slack = DENSITY.nodes[:-1] + DENSITY.step / 2, np.array([1 / _SLACK, _SLACK])

    def ends(values: Array) -> Array:
        return slack * [values.min(), values.max()]

    mass_fluxes = np.transpose([ends(measured.near(density).mass_flux) for density in middles])
    return ends(np.exp(measured.ln_density_ratio)), mass_fluxes / _flow_scale(_water(middles))
