"""Rules for the properties of a binary mixture. Fractions are those of the first component."""

import numpy as np

from ebullio.arrays import Array, Values


def mean(fraction: Values, first: Values, second: Values) -> Array:
    return np.asarray(fraction * first + (1 - fraction) * second)


def reweighted(fraction: Array, first: Values, second: Values) -> Array:
    """A fraction on another basis: mole to mass with the molar masses, volume to mass with the densities."""
    return fraction * first / mean(fraction, first, second)


def filippov(mass_fraction: Array, k_1: Array, k_2: Array) -> Array:
    return mean(mass_fraction, k_1, k_2) - 0.72 * mass_fraction * (1 - mass_fraction) * np.abs(k_2 - k_1)


def log_viscosity(mole_fraction: Array, mu_1: Array, mu_2: Array) -> Array:
    return np.exp(mean(mole_fraction, np.log(mu_1), np.log(mu_2)))


def macleod_sugden(parachors: tuple[Array, Array], c_l: Array, c_v: Array, x: Array, y: Array) -> Array:
    """Surface tension, from the molar densities c_l and c_v of the two phases."""
    return (c_l * mean(x, *parachors) - c_v * mean(y, *parachors)) ** 4
