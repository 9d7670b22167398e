"""Seeded, simulated data for trying ebullio out. It shows the tools at work and proves nothing about boiling."""

from collections.abc import Callable

import numpy as np

from ebullio.arrays import Array, Labels, Values, numbers_in
from ebullio.conditions.blocks import blocks, evaluate
from ebullio.conditions.modes import MODES, require_mode_name
from ebullio.correlations import registry
from ebullio.physics.burnout import dryout
from ebullio.physics.state import Outputs, State
from ebullio.physics.states.flow import Flow
from ebullio.tables.table import SIMULATED, Table, from_columns

_CURVES_PER_RIG, _POINTS_PER_CURVE = 10, 12
_RIG_BIAS, _CURVE_BIAS, _NOISE = 0.08, 0.02, 0.03
_TUBES = ((0.005, "horizontal"), (0.006, "vertical"), (0.008, "horizontal"), (0.009, "vertical"), (0.01, "horizontal"))
# Like real rigs, each covers only a part of the whole range: of t_sat in °C, of mass flux, and of heat flux in kW/m².
_RANGES = (
    ((55, 70), (170, 290), (35, 70)),
    ((70, 86), (80, 130), (10, 30)),
    ((40, 55), (60, 100), (10, 20)),
    ((75, 86), (200, 290), (60, 100)),
    ((45, 65), (110, 180), (20, 50)),
)
_WALLS = ("copper", "brass", "stainless", "nickel", "aluminium")
# The made-up truth is the geometric mean of these methods.
_TRUTH = {
    "saturated": ("liu_winterton", "gungor_winterton_1987", "kandlikar_1990"),
    "subcooled": ("gungor_winterton_subcooled", "chen_subcooled"),
    "pool": ("thome_shakir", "stephan_korner", "palen"),
    "burnout": ("bowring", "katto_ohno", "cise4"),
}
Setting = dict[str, str | Values]
Draw = Callable[[float, float], float]


def _saturated(rig: int, draw: Draw) -> Setting:
    celsius, mass_flux, kilowatts = (draw(*span) for span in _RANGES[rig])
    return {
        "fluid": "ethanol",
        "orientation": _TUBES[rig][1],
        "diameter": _TUBES[rig][0],
        "t_sat": 273.15 + round(celsius),
        "mass_flux": round(mass_flux, -1),
        "heat_flux": 1e3 * round(kilowatts),
        "quality": np.linspace(draw(0.04, 0.12), draw(0.7, 0.9), _POINTS_PER_CURVE).round(3),
    }


def _subcooled(rig: int, draw: Draw) -> Setting:
    return {
        "fluid": "water",
        "orientation": _TUBES[rig][1],
        "diameter": _TUBES[rig][0],
        "pressure": round(draw(1e5, 4e5), -4),
        "mass_flux": round(draw(600, 1500), -1),
        "subcooling": round(draw(10, 35)),
        "heat_flux": np.geomspace(150e3, draw(0.9e6, 1.4e6), _POINTS_PER_CURVE).round(-3),
    }


def _pool(rig: int, draw: Draw) -> Setting:
    return {
        "fluid": "ethanol+water",
        "mole_fraction": round(draw(0.05, 0.8), 2),
        "wall_material": _WALLS[rig],
        "roughness": round(draw(0.2e-6, 1.5e-6), 7),
        "pressure": round(draw(1e5, 3e5), -4),
        "heat_flux": np.geomspace(20e3, draw(250e3, 400e3), _POINTS_PER_CURVE).round(-2),
    }


def _burnout(rig: int, draw: Draw) -> Setting:
    return {
        "fluid": "water",
        "orientation": "vertical",
        "diameter": _TUBES[rig][0],
        "heated_length": round(draw(0.6, 3.0), 1),
        "pressure": round(draw(4e6, 12e6), -5),
        "mass_flux": round(draw(800, 3500), -2),
        "inlet_subcooling_enthalpy": np.linspace(30e3, draw(400e3, 700e3), _POINTS_PER_CURVE).round(-3),
    }


def simulated(mode: str = "saturated", seed: int = 0) -> Table:
    """A table of five made-up rigs of ten curves: a mean of correlations, with biases by rig and curve, and noise."""
    require_mode_name(mode)
    random = np.random.default_rng(seed)
    setting = {"saturated": _saturated, "subcooled": _subcooled, "pool": _pool, "burnout": _burnout}[mode]
    curves, biases = [], []
    for rig, rig_bias in enumerate(random.normal(0, _RIG_BIAS, len(_TUBES))):
        for curve in range(_CURVES_PER_RIG):
            labels: Setting = {
                "study": f"{SIMULATED} (not measured)",
                "rig": f"{SIMULATED}_{rig + 1}",
                "curve": f"c{curve + 1}",
            }
            curves.append(labels | setting(rig, lambda low, high: float(random.uniform(low, high))))
            biases.append(rig_bias + random.normal(0, _CURVE_BIAS) + random.normal(0, _NOISE, _POINTS_PER_CURVE))
    columns = {name: _spread([curve[name] for curve in curves]) for name in curves[0]}
    bias = np.concatenate(biases)
    truth = numbers_in(evaluate(blocks(columns, mode), len(bias), _truth), "truth")
    return from_columns(
        columns | {MODES[mode].target.name: (truth * np.exp(bias)).round(1)}, f"the {SIMULATED} example"
    )


def _spread(values: list[str | Values]) -> Array | Labels:
    rows = np.concatenate([np.broadcast_to(value, _POINTS_PER_CURVE) for value in values])
    return Labels.of(rows.tolist()) if isinstance(values[0], str) else rows.astype(float)


def _truth(state: State) -> Outputs:
    value = np.exp(np.mean([np.log(registry.find(name).solve(state)) for name in _TRUTH[state.mode]], axis=0))
    if isinstance(state, Flow):
        value *= 1 - 0.6 / (1 + np.exp((dryout.published_onset(state) + 0.1 - state.quality) / 0.06))
    return {"truth": value}
