"""States built on printed properties, for check values that were worked out independently of this code."""

import numpy as np
import pytest

from ebullio.arrays import Labels
from ebullio.conditions.modes import MODES
from ebullio.correlations.registry import METHODS
from ebullio.fluids.saturation import GivenSaturation
from ebullio.notes import Notes

# fmt: off
_NAMES = ("t_sat", "pressure", "p_crit", "t_crit", "molar_mass", "rho_l", "rho_v", "mu_l", "mu_v",
          "k_l", "k_v", "cp_l", "cp_v", "h_fg", "sigma", "dp_dt")
_FLUIDS = {
    "ethanol": ("Ethanol", "alcohol", 351.57, 101325, 6.268e6, 514.71, 46.07, 736.4, 1.65, 4.402e-4, 1.04e-5,
                0.1543, 0.0207, 2931, 1719, 849600, 0.01669, 4711),
    "R134a": ("R134a", "halocarbon", 283.15, 414600, 4.059e6, 374.21, 102.03, 1261, 20.23, 2.349e-4, 1.11e-5,
              0.08762, 0.0124, 1370, 945.5, 190740, 0.01004, 15700),
    "water 10 bar": ("Water", "water", 453.03, 1e6, 22.064e6, 647.1, 18.015, 887.1, 5.145, 1.505e-4, 1.498e-5,
                     0.6713, 0.03481, 4405, 2711, 2014600, 0.04207, 25000),
    "water": ("Water", "water", 373.12, 101325, 22.064e6, 647.1, 18.015, 958.4, 0.5977, 2.817e-4, 1.223e-5,
              0.6772, 0.02457, 4216, 2080, 2256500, 0.05893, 4193),
}
# fmt: on
_BULK = {"rho_l": 971.8, "mu_l": 3.542e-4, "k_l": 0.667, "cp_l": 4197}
FLOWS = {
    "A": ("ethanol", 300, 0.006, 0.3, 5e4, "vertical", 1),
    "B": ("ethanol", 200, 0.0023, 0.2, 2e5, "horizontal", 1),
    "C": ("R134a", 60, 0.01, 0.5, 1e4, "horizontal", 1.63),
    "D": ("water 10 bar", 1000, 0.01, 0.1, 5e5, "vertical", 1),
    "E": ("R134a", 100, 0.001, 0.3, 1e4, "vertical", 1),
}


def printed(value):
    return pytest.approx(value, rel=1e-4)


def properties(fluid):
    return dict(zip(_NAMES, _FLUIDS[fluid][2:], strict=True))


def state(mode, fluid, heat_flux=None, superheat=None, **conditions):
    if isinstance(fluid, str):
        fluid = GivenSaturation(*_FLUIDS[fluid][:2], properties(fluid) | {"bulk": _BULK})
    columns = {n: Labels.constant(v, 1) if isinstance(v, str) else np.array([float(v)]) for n, v in conditions.items()}
    drivers = {
        n: None if v is None else np.array([float(v)]) for n, v in (("heat_flux", heat_flux), ("superheat", superheat))
    }
    return MODES[mode].state(fluid, columns, Notes(1)).at(**drivers)


def flow(letter, **changes):
    fluid, *values = FLOWS[letter]
    names = ("mass_flux", "diameter", "quality", "heat_flux", "orientation", "fluid_factor")
    return state("saturated", fluid, **dict(zip(names, values, strict=True)) | {"heated_length": 0.5} | changes)


def subcooled(**changes):
    driver = {} if "superheat" in changes else {"heat_flux": 3e5}
    return state("subcooled", "water", **{"mass_flux": 500, "diameter": 0.01, "subcooling": 20} | driver | changes)


def answer(method, at):
    return METHODS[method].answer(at, Notes(1))


def htc(method, at):
    return answer(method, at).value[0]
