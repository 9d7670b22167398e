"""Properties straight from the libraries: CoolProp first, thermo for the gaps, nothing out of bounds."""

import warnings

import numpy as np

from ebullio.arrays import Array
from ebullio.fluids.saturation import PROPERTIES
from ebullio.fluids.table import Constants, Samples


def sample(constants: Constants, pressures: Array) -> Samples:
    """Return a pure fluid's saturation properties at these pressures, and where thermo filled a gap."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # thermo leaves its data files open
        if constants.source == "thermo":
            from ebullio.fluids.backends import thermo

            return Samples(_within_bounds(thermo.sample(constants.cas, pressures)))
        from ebullio.fluids.backends import coolprop

        return _fill_gaps(constants, _within_bounds(coolprop.sample(constants.name, pressures)))


def saturation_pressures(constants: Constants, temperatures: Array) -> Array:
    """Return the saturation pressure at each temperature, from the library that has the fluid."""
    if constants.source == "thermo":
        from ebullio.fluids.backends import thermo

        return thermo.saturation_pressures(constants.cas, temperatures)
    from ebullio.fluids.backends import coolprop

    return coolprop.saturation_pressures(constants.name, temperatures)


def _fill_gaps(constants: Constants, values: dict[str, Array]) -> Samples:
    samples = Samples(values)
    if not any(np.isnan(column).any() for column in values.values()):
        return samples
    from ebullio.fluids.backends import thermo

    for name in thermo.FILLS:
        gaps = np.isnan(values[name])
        if gaps.any():
            estimates = thermo.estimate(constants.cas, name, values["t_sat"][gaps])
            values[name][gaps] = _within_bounds({name: estimates})[name]
            samples.estimated[name] = gaps
    return samples


def _within_bounds(values: dict[str, Array]) -> dict[str, Array]:
    for name in values.keys() & PROPERTIES.keys():
        kind = PROPERTIES[name]
        values[name] = np.where((values[name] > kind.low) & (values[name] < kind.high), values[name], np.nan)
    return values
