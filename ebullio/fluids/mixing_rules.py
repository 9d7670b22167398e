"""Mixing rules: the properties of a blend or a pair from those of its components.

CoolProp's own viscosity and conductivity of mixtures fail or are far off, and it has no surface tension for them, so
these rules stand in. `backends/blend_transport.py` applies them to blends and to the pairs that CoolProp has fitted,
and `mixtures/pairs.py` to the other pairs.

A single `fraction` is that of the first of two components. `PerComponent` has an entry for each of any number.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import TypeAlias

import numpy as np

from ebullio.arrays import Array, Values

PerComponent: TypeAlias = Sequence[Values] | Array


def mean(fraction: Values, first: Values, second: Values) -> Array:
    """Return the mean of two components' values, weighted by their fractions."""
    return np.asarray(fraction * first + (1 - fraction) * second)


def reweighted(fraction: Array, first: Values, second: Values) -> Array:
    """Return a fraction on another basis: mole to mass with the molar masses, volume to mass with the densities."""
    return fraction * first / mean(fraction, first, second)


def liquid_viscosity(mole_fractions: PerComponent, viscosities: PerComponent) -> Array:
    """Return the liquid's viscosity by the logarithmic rule, ln μ = Σ x_i ln μ_i."""
    return np.exp(_weighted(mole_fractions, [np.log(mu) for mu in viscosities]))


def liquid_conductivity(mass_fractions: PerComponent, conductivities: PerComponent) -> Array:
    """Return the liquid's conductivity by Filippov's rule, k = Σ w_i k_i − 0.72 Σ_{i<j} w_i w_j |k_i − k_j|."""
    w, k = mass_fractions, conductivities
    return _weighted(w, k) - sum(0.72 * w[i] * w[j] * np.abs(k[i] - k[j]) for i, j in combinations(range(len(w)), 2))


def vapour_transport(mole_fractions: Array, molar_masses: Array, values: Array) -> Array:
    """Return the vapour's viscosity or conductivity: the mean with Herning and Zipperer's weights, y_i √M_i."""
    weights = mole_fractions * np.sqrt(molar_masses)
    return _weighted(weights / weights.sum(axis=0), values)


def linear_surface_tension(mole_fractions: PerComponent, surface_tensions: PerComponent) -> Array:
    """Return σ = Σ x_i σ_i, which suits components as alike as refrigerants are."""
    return _weighted(mole_fractions, surface_tensions)


def macleod_sugden(parachors: tuple[Array, Array], c_l: Array, c_v: Array, x: Array, y: Array) -> Array:
    """Return a pair's surface tension, from its phases' molar densities c_l, c_v and mole fractions x, y."""
    return (c_l * mean(x, *parachors) - c_v * mean(y, *parachors)) ** 4


def _weighted(weights: PerComponent, values: PerComponent) -> Array:
    return np.asarray(sum(weight * value for weight, value in zip(weights, values, strict=True)))
