"""A binary's bubble surface from CoolProp, for the pairs whose mixing parameters were fitted to measurements."""

import numpy as np
from CoolProp import CoolProp
from scipy.interpolate import RectBivariateSpline
from scipy.special import expit, logit

from ebullio.arrays import Array
from ebullio.fluids import mixing_rules
from ebullio.fluids.backends import blend_transport
from ebullio.fluids.backends.flash import RHO_L, TEMPERATURE, Flash, follow, stiffness
from ebullio.fluids.table import PropertyTable

_TEMPERATURES = 33
_EVERY = 5  # of the table's compositions is solved
_HIGHEST_REDUCED_TEMPERATURE = 0.995
_LEAST_SOLVED = 0.5  # of the temperatures; a model that fails at more is not trusted at the rest
_EQUILIBRIUM = ("gamma_light", "gamma_heavy", "liquid_gamma_light", "liquid_gamma_heavy")
_PROPERTIES = ("rho_l", "rho_v", "cp_l", "cp_v", "h_fg")


def is_fitted(light: PropertyTable, heavy: PropertyTable) -> bool:
    """Return whether CoolProp's parameters for the pair were fitted to measurements.

    It also lists pairs that have only a combining rule, Lorentz–Berthelot's or the linear one.
    """
    try:
        state = CoolProp.AbstractState("HEOS", f"{light.constants.name}&{heavy.constants.name}")
    except ValueError:
        return False
    beta, gamma, departure = (state.get_binary_interaction_double(0, 1, key) for key in ("betaT", "gammaT", "Fij"))
    first, second = light.constants.t_crit, heavy.constants.t_crit
    linear = (first + second) / (2 * np.sqrt(first * second))
    return bool(beta != 1 or departure != 0 or (gamma != 1 and abs(gamma - linear) > 1e-5))


def surfaces(
    light: PropertyTable, heavy: PropertyTable, rows: int, fractions: Array, logits: Array
) -> dict[str, Array]:
    """Return logarithms at `rows` even `temperatures` and some compositions of the liquid; nothing if the flash fails.

    A gamma is what Raoult's law needs to give this equilibrium, and a liquid_gamma is the liquid's own: those are
    at the mole `fractions`. Properties are at the `logits`, ln(x/(1 − x)), since a mere trace of a very volatile
    component fills the vapour.
    """
    coldest = max(light.t_min, heavy.t_min)
    hottest = _HIGHEST_REDUCED_TEMPERATURE * min(light.t_max, heavy.t_max)
    tried = hottest - (hottest - coldest) * np.linspace(1, 0, _TEMPERATURES) ** 1.5 + 1e-9
    pair = _Pair(light, heavy, logits[::_EVERY])
    isotherms = [pair.isotherm(temperature) for temperature in tried.tolist()]
    kept = _longest_run([isotherm is not None for isotherm in isotherms])
    solved = tried[kept]
    if len(solved) < _LEAST_SOLVED * _TEMPERATURES:
        return {}
    temperatures = np.linspace(solved[0], solved[-1], rows)
    coarse = np.array(isotherms[kept]).transpose(2, 0, 1)
    splines = {
        name: RectBivariateSpline(solved, pair.logits, values)
        for name, values in zip((*_EQUILIBRIUM, *_PROPERTIES), coarse, strict=True)
    }
    at_fractions = np.clip(logit(fractions), logits[0], logits[-1])
    gamma_ratio = np.exp(splines["gamma_light"](temperatures, logits) - splines["gamma_heavy"](temperatures, logits))
    return {
        "temperatures": temperatures,
        **{name: splines[name](temperatures, at_fractions) for name in _EQUILIBRIUM},
        **{name: splines[name](temperatures, logits) for name in _PROPERTIES},
        **_transport(light, heavy, temperatures, expit(logits), gamma_ratio),
    }


class _Pair:
    def __init__(self, light: PropertyTable, heavy: PropertyTable, logits: Array) -> None:
        self.logits = logits
        self.fluids, self.flash = (light, heavy), Flash((light.constants.name, heavy.constants.name))

    def isotherm(self, temperature: float) -> Array | None:
        """From the heavy component to the light one; None unless every composition has a sound root."""
        p_light, p_heavy = (fluid.pressure_at(np.array([temperature])) for fluid in self.fluids)
        rho_l, rho_v = self.fluids[1].at_temperature(np.array([temperature]), "rho_l", "rho_v")
        guess = np.log(np.r_[temperature, p_heavy, rho_l, rho_v, p_light / p_heavy, 1.0])
        start = self._at(self.logits[0], guess)
        states = [] if start is None else list(follow(self._at, self.logits, start))
        if len(states) < len(self.logits):
            return None
        values = np.array([self._values(*point) for point in zip(self.logits, states, strict=True)])
        values[:, :2] /= np.concatenate([p_light, p_heavy])
        values[:, 2:4] /= values[-1, 2], values[0, 3]
        return np.log(values) if (values > 0).all() else None

    def _feed(self, place: float) -> Array:
        masses = expit([place, -place]) * [fluid.constants.molar_mass for fluid in self.fluids]
        return masses / masses.sum()

    def _at(self, place: float, guess: Array) -> Array | None:
        return self.flash.solve(self._feed(place), 0.0, guess, TEMPERATURE)

    def _values(self, place: float, state: Array) -> list[float]:
        self.flash.place(self._feed(place), 0.0, state)
        liquid, vapour = self.flash.liquid, self.flash.vapour
        moles = np.array(liquid.get_mole_fractions())
        volatilities = vapour.p() * np.array(vapour.get_mole_fractions()) / moles
        fugacities = np.array([liquid.fugacity(0), liquid.fugacity(1)]) / moles
        properties = [liquid.rhomass(), vapour.rhomass(), liquid.cpmass(), vapour.cpmass()]
        return [*volatilities, *fugacities, *properties, self._latent_heat(state)]

    def _latent_heat(self, state: Array) -> float:
        """Of the first bubble: its enthalpy, less what the liquid loses with it. No reference state enters that."""
        liquid, vapour = self.flash.liquid, self.flash.vapour
        temperature, density = np.exp(state[[TEMPERATURE, RHO_L]]).tolist()
        share, enthalpy, pressure = liquid.get_mass_fractions()[0], liquid.hmass(), liquid.p()
        dh_dp = liquid.first_partial_deriv(CoolProp.iHmass, CoolProp.iDmass, CoolProp.iT) / stiffness(liquid)
        step = 1e-6 if share < 0.5 else -1e-6
        liquid.set_mass_fractions([share + step, 1 - share - step])
        liquid.update(CoolProp.DmassT_INPUTS, density, temperature)
        slope = (liquid.hmass() - enthalpy - dh_dp * (liquid.p() - pressure)) / step
        return vapour.hmass() - enthalpy - (vapour.get_mass_fractions()[0] - share) * slope


def _longest_run(sound: list[bool]) -> slice:
    edges = np.flatnonzero(np.diff([False, *sound, False])).reshape(-1, 2).tolist()
    return slice(*max(edges, key=lambda run: run[1] - run[0], default=(0, 0)))


def _transport(
    light: PropertyTable, heavy: PropertyTable, temperatures: Array, fractions: Array, gamma_ratio: Array
) -> dict[str, Array]:
    temperature, x = (values.ravel() for values in np.meshgrid(temperatures, fractions, indexing="ij"))
    p_light, p_heavy = (fluid.pressure_at(temperature) for fluid in (light, heavy))
    y = mixing_rules.reweighted(x, gamma_ratio.ravel() * p_light, p_heavy)
    values: dict[str, Array] = {}
    for rules, share in ((blend_transport.of_liquid, x), (blend_transport.of_vapour, y)):
        t_crit = mixing_rules.mean(share, light.constants.t_crit, heavy.constants.t_crit)
        values |= rules(
            (light.constants.name, heavy.constants.name), np.array([share, 1 - share]), temperature / t_crit
        )
    return {name: np.log(column).reshape(len(temperatures), -1) for name, column in values.items()}
