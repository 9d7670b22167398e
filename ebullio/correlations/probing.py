"""Finding out what a formula uses, by running it on a fluid that keeps a record."""

from collections.abc import Callable

import numpy as np

from ebullio.conditions.modes import MODES
from ebullio.fluids.saturation import GivenSaturation, Saturation
from ebullio.notes import Notes
from ebullio.physics.memo import names_in
from ebullio.physics.state import State

_PROPERTIES = {
    "pressure": 1e5,
    "p_crit": 5e6,
    "t_crit": 500.0,
    "molar_mass": 50.0,
    "t_sat": 350.0,
    "dp_dt": 4e3,
    "rho_l": 800.0,
    "rho_v": 2.0,
    "mu_l": 4e-4,
    "mu_v": 1e-5,
    "k_l": 0.2,
    "k_v": 0.02,
    "cp_l": 3e3,
    "cp_v": 2e3,
    "h_fg": 9e5,
    "sigma": 0.02,
}
_CONDITIONS = {"mass_flux": 300.0, "diameter": 0.005, "quality": 0.3, "subcooling": 10.0}
_INLET = {"inlet_quality": -0.1, "heated_length": 0.5}


def uses(function: Callable[[State], object], mode: str, fluid: Saturation) -> frozenset[str]:
    """The names of the properties and groups that a function needs for this fluid."""
    probe = GivenSaturation(fluid.identity, fluid.family, _PROPERTIES | ({"glide": 5.0} if fluid.is_blend else {}))
    conditions = _CONDITIONS | _INLET if "inlet_quality" in MODES[mode].target.givens else _CONDITIONS
    state = MODES[mode].state(probe, {name: np.array([value]) for name, value in conditions.items()}, Notes(1))
    with np.errstate(all="ignore"):
        function(state.at(heat_flux=np.array([1e5]), superheat=np.array([10.0])))
    return frozenset(probe.used | names_in(state.steady_memo))
