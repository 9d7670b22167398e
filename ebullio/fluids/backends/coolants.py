"""The liquid of water and a glycol: CoolProp's fits to measurements, continued to the pure glycol and beyond 100 °C.

Tables hold logarithms, by property, temperature and the glycol's mass fraction.
"""

import warnings

import numpy as np
from CoolProp import CoolProp
from scipy.interpolate import make_interp_spline

from ebullio.arrays import Array
from ebullio.fluids.backends import thermo
from ebullio.fluids.table import PropertyTable

_GETTERS = {"rho_l": "rhomass", "cp_l": "cpmass", "k_l": "conductivity", "mu_l": "viscosity"}
_ANY_PRESSURE = 1e6  # the fits do not depend on it
_STEP = 0.5  # K
# A polynomial's slope at its edge is its least certain part, so it is followed only about this far.
_SLOPE_FADES_IN_KELVIN, _SLOPE_FADES_IN_FRACTION = 10.0, 0.1


def liquid_table(
    water: PropertyTable, glycol: PropertyTable, solution: str, fractions: Array, richest: float, hottest: float
) -> dict[str, Array]:
    """Return each property at even `temperatures` and the glycol's mass `fractions`, and the `freezing` points.

    `solution` is CoolProp's name of the brine. Its fits are taken up to the fraction `richest` and the temperature
    `hottest`, and continued from there towards the pure liquids.
    """
    state = CoolProp.AbstractState("INCOMP", solution)
    ice = np.array([_ice_point(state, fraction) for fraction in np.minimum(fractions, richest)])
    cool = np.arange(hottest, ice.min() - _STEP, -_STEP)[::-1]
    hot = np.arange(hottest + _STEP, water.t_max, _STEP)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # thermo leaves its data files open
        cool_glycol = _down_to_supercooled(glycol, cool)
        crystals = thermo.crystallisation_point(glycol.constants.cas, fractions)

    is_fitted = fractions < richest + 1e-9
    fitted = np.stack([_isopleth(state, min(share, richest), cool) for share in fractions[is_fitted]], axis=-1)
    table = np.concatenate([fitted, _richer(fitted, cool_glycol, fractions)], axis=2)
    joined = np.concatenate([cool[-2:], hot])
    mean = (1 - fractions) * _saturated(water, joined)[..., None] + fractions * _saturated(glycol, joined)[..., None]
    table = np.concatenate([table, _hotter(table, mean, hot - hottest)], axis=1)
    return dict(zip(_GETTERS, table, strict=True)) | {
        "temperatures": np.concatenate([cool, hot]),
        "freezing": np.maximum(ice, crystals),
    }


def _richer(fitted: Array, glycol: Array, fractions: Array) -> Array:
    """From the richest fit, at its slope, into a straight line to the pure glycol."""
    count = fitted.shape[-1]
    beyond, step = fractions[count:] - fractions[count - 1], fractions[1] - fractions[0]
    edge = fitted[..., -1:]
    chord = (glycol[..., None] - edge) / beyond[-1]
    slope = (edge - fitted[..., -2:-1]) / step
    bend = _fading(beyond, _SLOPE_FADES_IN_FRACTION) * (1 - beyond / beyond[-1])
    return edge + chord * beyond + (slope - chord) * bend


def _hotter(table: Array, mean: Array, beyond: Array) -> Array:
    """From the hottest fit, at its slope, into the course of the components' mean, which begins two rows earlier."""
    before, edge = np.split(table[:, -2:] - mean[:, :2], 2, axis=1)
    return mean[:, 2:] + edge + (edge - before) / _STEP * _fading(beyond, _SLOPE_FADES_IN_KELVIN)[:, None]


def _fading(distance: Array, reach: float) -> Array:
    """The distance itself at first, and never more than the reach."""
    return -reach * np.expm1(-distance / reach)


def _saturated(fluid: PropertyTable, temperatures: Array) -> Array:
    return np.log(fluid.at_temperature(temperatures, *_GETTERS))


def _down_to_supercooled(fluid: PropertyTable, temperatures: Array) -> Array:
    """Below its table, the liquid follows the course that thermo gives."""
    coldest = fluid.t_min + _STEP
    liquid = thermo.liquid(fluid.constants.cas, np.minimum(temperatures, coldest))
    course = np.log([liquid[name] / liquid[name][-1] for name in _GETTERS])
    return _saturated(fluid, np.maximum(temperatures, coldest)) + course


def _ice_point(state: CoolProp.AbstractState, fraction: float) -> float:
    state.set_mass_fractions([fraction])
    return state.keyed_output(CoolProp.iT_freeze)


def _isopleth(state: CoolProp.AbstractState, fraction: float, temperatures: Array) -> Array:
    """Continued in a straight line under the ice, where a cell of the table may have a corner."""
    liquid = temperatures[temperatures > _ice_point(state, fraction)]
    rows = []
    for temperature in liquid:
        state.update(CoolProp.PT_INPUTS, _ANY_PRESSURE, temperature)
        rows.append([getattr(state, getter)() for getter in _GETTERS.values()])
    return make_interp_spline(liquid, np.log(rows), k=1)(temperatures).T
