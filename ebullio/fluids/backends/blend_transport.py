"""Viscosity, conductivity and surface tension of a blend or a fitted pair, from its components' values.

Each component is taken at the blend's reduced temperature, since at the blend's own a light one may be past its
critical point, where it has no liquid. The values are then combined by `fluids/mixing_rules.py`.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from ebullio.arrays import Array
from ebullio.fluids import mixing_rules
from ebullio.fluids.backends import coolprop, sampling
from ebullio.fluids.saturation import TRANSPORT
from ebullio.fluids.table import node_pressures

_EVERY = 100  # of a pure fluid's nodes
_HIGHEST_REDUCED_TEMPERATURE = 0.998


def of_liquid(components: Sequence[str], moles: Array, t_reduced: Array) -> dict[str, Array]:
    """Return the liquid's mu_l, k_l and sigma at each T/T_c. `moles` has a row of mole fractions for each component."""
    mu, k, sigma = (_pure(components, name, t_reduced) for name in ("mu_l", "k_l", "sigma"))
    masses = moles * _molar_masses(components)
    return {
        "mu_l": mixing_rules.liquid_viscosity(moles, mu),
        "k_l": mixing_rules.liquid_conductivity(masses / masses.sum(axis=0), k),
        "sigma": mixing_rules.linear_surface_tension(moles, sigma),
    }


def of_vapour(components: Sequence[str], moles: Array, t_reduced: Array) -> dict[str, Array]:
    """Return the vapour's mu_v and k_v, from the same arguments as `of_liquid`."""
    return {
        name: mixing_rules.vapour_transport(moles, _molar_masses(components), _pure(components, name, t_reduced))
        for name in ("mu_v", "k_v")
    }


def _molar_masses(components: Sequence[str]) -> Array:
    return np.array([[coolprop.constants(component).molar_mass] for component in components])


def _pure(components: Sequence[str], name: str, t_reduced: Array) -> Array:
    reduced = np.minimum(t_reduced, _HIGHEST_REDUCED_TEMPERATURE)
    curves = (_ln_curves(component).get(name) for component in components)
    return np.exp([np.full(len(reduced), np.nan) if curve is None else curve(reduced) for curve in curves])


@cache
def _ln_curves(component: str) -> dict[str, BSpline]:
    """They run straight on below the triple point: carbon dioxide stays liquid there in a blend."""
    constants = coolprop.constants(component)
    values = sampling.sample(constants, node_pressures(constants)[::_EVERY]).values
    reduced = values["t_sat"] / constants.t_crit
    known = {name: np.isfinite(values[name] + reduced) for name in TRANSPORT}
    return {
        name: make_interp_spline(reduced[rows], np.log(values[name][rows]), k=1)
        for name, rows in known.items()
        if rows.mean() > 0.5
    }
