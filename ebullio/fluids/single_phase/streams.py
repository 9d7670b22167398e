"""A fluid that flows at one pressure without boiling, as on the other side of a heat exchanger."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array
from ebullio.errors import InputError
from ebullio.fluids.cache import Entry, cached
from ebullio.fluids.catalogue import library_fluid
from ebullio.fluids.families import WATER
from ebullio.fluids.mixing_rules import reweighted
from ebullio.fluids.mixtures.coolants import RICHEST_FITTED, Coolant
from ebullio.fluids.names import THERMO_FLUIDS, is_one_substance, library_name, name_key

_SOLUTIONS = {
    **dict.fromkeys(("meg", "eg", "ethyleneglycol", "monoethyleneglycol"), "MEG"),
    **dict.fromkeys(("mpg", "pg", "propyleneglycol", "monopropyleneglycol"), "MPG"),
}
_DENSITIES = {"MEG": 1113.4, "MPG": 1036.1, "water": 998.2}  # kg/m3 at 20 °C
_SHARE = re.compile(r"(\d+(?:[.,]\d+)?|\.\d+)\s*(?:(?:vol|wt|mass)[\s.-]*)?%|\[\s*(\d*\.?\d+)\s*\]")
_BY_VOLUME = re.compile(r"(?<![a-z])(?:vol|volume|v/v)(?![a-z])")
_FILLER = re.compile(r"(?<![a-z])(?:incomp|water|aqueous|in|by|mass|weight|wt|w/w|vol|volume|v/v)(?![a-z])")
_HOW = "name the glycol and its share, as in MEG-30% or MPG-30% (by mass), or ethylene glycol 30% vol"


class Limits(NamedTuple):
    """The range of a phase in K. The words, such as "would boil", say what happens to the fluid beyond each end."""

    coldest: float
    hottest: float
    words_for_cold: str
    words_for_hot: str


@dataclass(frozen=True, eq=False)
class StreamFluid:
    """Enthalpy is in J/kg from an arbitrary zero. Between a liquid and its vapour it rises by the latent heat."""

    name: str
    temperatures: Array
    enthalpies: Array
    capacities: Array
    phases: tuple[Limits, ...]  # the coldest first

    def enthalpy(self, temperature: Array) -> Array:
        return _along(temperature, self.temperatures, self.enthalpies, self.capacities)

    def temperature(self, enthalpy: Array) -> Array:
        return _along(enthalpy, self.enthalpies, self.temperatures, 1 / self.capacities)

    def cp(self, temperature: Array) -> Array:
        return np.interp(temperature, self.temperatures, self.capacities)

    def limits(self, near: float) -> Limits:
        """Of the phase that the fluid has at this temperature, or else of the nearest."""
        return min(self.phases, key=lambda phase: max(phase.coldest - near, near - phase.hottest))

    def in_phase(self, near: float) -> "StreamFluid":
        """That phase alone, running straight on where the fluid would boil or condense."""
        phase = self.limits(near)
        rows = (self.temperatures >= phase.coldest) & (self.temperatures <= phase.hottest)
        return StreamFluid(self.name, self.temperatures[rows], self.enthalpies[rows], self.capacities[rows], (phase,))


@lru_cache(maxsize=64)
def stream_fluid(name: str, pressure: float) -> StreamFluid:
    """One of CoolProp's fluids, or water with a glycol, at an absolute pressure in Pa."""
    if not 0 < pressure < np.inf:
        raise InputError(f"the pressure of {name.strip()} must be above zero and finite, not {pressure:g} Pa")
    solution = _glycol_solution(name)
    known = f"{solution[0]}-{100 * solution[1]:.6g}%" if solution else _substance(name)

    def build() -> Entry[dict[str, list[tuple[float, float, str, str]]]]:
        from ebullio.fluids.backends import streams

        if solution:
            phases = streams.solution(*solution, pressure, _bubble_point(*solution, pressure))
        else:
            phases = streams.substance(known, pressure)
        ends = [(float(phase.nodes[0, 0]), float(phase.nodes[-1, 0]), phase.below, phase.above) for phase in phases]
        return {"phases": ends}, {"nodes": np.concatenate([phase.nodes for phase in phases])}

    facts, arrays = cached(f"stream+{known}+{float(pressure)!r}", build)
    temperatures, enthalpies, capacities = arrays["nodes"].T.copy()
    return StreamFluid(known, temperatures, enthalpies, capacities, tuple(Limits(*ends) for ends in facts["phases"]))


def _along(values: Array, nodes: Array, results: Array, slopes: Array) -> Array:
    below, above = np.minimum(values - nodes[0], 0.0), np.maximum(values - nodes[-1], 0.0)
    return np.interp(values, nodes, results) + slopes[0] * below + slopes[-1] * above


def _glycol_solution(name: str) -> tuple[str, float] | None:
    """CoolProp's name of the solution and its mass fraction; None for a name that is no glycol's."""
    text = name.casefold()
    key = name_key(_FILLER.sub(" ", _SHARE.sub(" ", text)))
    if key.rstrip("0123456789") not in _SOLUTIONS and "glycol" not in key and key not in ("brine", "antifreeze"):
        return None
    shares = _SHARE.findall(text)
    if key not in _SOLUTIONS or len(shares) != 1:
        raise InputError(f"{name.strip()!r} does not say which water–glycol mixture it is: {_HOW}")
    [(percent, fraction)], solution = shares, _SOLUTIONS[key]
    share = float(percent.replace(",", ".")) / 100 if percent else float(fraction)
    if _BY_VOLUME.search(text) and share <= 1:
        share = float(reweighted(np.array(share), _DENSITIES[solution], _DENSITIES["water"]))
    if share > RICHEST_FITTED:
        raise InputError(f"{name.strip()} has {100 * share:.3g} % of glycol by mass, but its properties end at 60 %")
    return solution, share


def _bubble_point(glycol: str, share: float, pressure: float) -> float:
    """That of the same liquid as a boiling mixture; infinite if the pressure is too high for it to boil."""
    coolant = Coolant(library_fluid(WATER), library_fluid(glycol))
    x, equilibrium = reweighted(np.array([1 - share]), *coolant.molar_masses[::-1]), coolant.equilibrium
    if pressure < 2 * equilibrium.bubble_pressure(x, np.array([equilibrium.t_min]))[0]:
        raise InputError(f"water with glycol boils away at {pressure:.6g} Pa. Check the unit of its pressure.")
    return float(np.nan_to_num(equilibrium.bubble_temperature(x, np.array([pressure]))[0], nan=np.inf))


def _substance(name: str) -> str:
    known = library_name(name)
    if known in THERMO_FLUIDS or not is_one_substance(known):
        raise InputError(
            f"{known} cannot be a single-phase stream: take water, air, another of CoolProp's pure fluids, "
            "or a water–glycol mixture such as MEG-30%"
        )
    return known
