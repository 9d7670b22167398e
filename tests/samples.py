"""Inputs that many tests share."""

import sys
from unittest import mock

import numpy as np
import pandas as pd

import ebullio
from ebullio.data.simulated import simulated
from ebullio.tables.table import to_frame

COMMAND = [sys.executable, "-m", "ebullio"]
MODES = ("saturated", "subcooled", "pool")
FLOW = {
    "fluid": "ethanol",
    "pressure": 101325.0,
    "mass_flux": 300.0,
    "heat_flux": 5e4,
    "quality": 0.3,
    "diameter": 0.006,
}
SUBCOOLED = {
    "fluid": "water",
    "pressure": 101325.0,
    "mass_flux": 500.0,
    "heat_flux": 3e5,
    "subcooling": 20.0,
    "diameter": 0.01,
}
POOL = {"fluid": "ethanol", "pressure": 101325.0, "heat_flux": 1e5}
TUBE = {
    "fluid": "water",
    "pressure": 7e6,
    "mass_flux": 2000.0,
    "diameter": 0.01,
    "heated_length": 2.0,
    "inlet_subcooling_enthalpy": 2e5,
}
POINTS = dict(zip(MODES, (FLOW, SUBCOOLED, POOL), strict=True))

# Rounded figures of the kind that a data sheet gives for a perfluorocarbon.
PROPERTY_TABLE = """\
fluid,T [degC],p [kPa],rho_l,rho_v,mu_l [mPa s],mu_v [uPa s],k_l,k_v,cp_l,cp_v,h_fg [kJ/kg],sigma [mN/m],p_crit [MPa],t_crit,molar_mass
FC-72,30,37,1665,5.1,0.60,11.0,0.056,0.011,1060,840,92,10.5,1.83,449,338
FC-72,56,101,1594,13.3,0.43,12.0,0.054,0.013,1101,890,85,8.3,1.83,449,338
FC-72,80,213,1520,27.0,0.33,12.9,0.051,0.015,1138,930,78,6.2,1.83,449,338
"""  # noqa: E501


def example(mode="saturated"):
    return to_frame(simulated(mode).data)


def small(mode="saturated"):
    """Two rigs of three curves: the least that exercises every split."""
    table = example(mode)
    return table[table.rig.isin(["simulated_1", "simulated_2"]) & table.curve.isin(["c1", "c2", "c3"])]


def many_rigs(count, seed=0, law=True):
    """Simulated rigs of 6 curves, with 5 % scatter in each rig's level and in each row.

    With `law` they obey Liu–Winterton times one smooth function; without, the consensus.
    """
    random, size = np.random.default_rng(seed), count * 60
    rig, curve = np.arange(size) // 60, np.arange(size) // 10

    def drawn(low, high, groups):
        return np.exp(random.uniform(np.log(low), np.log(high), groups[-1] + 1))[groups]

    table = pd.DataFrame(
        {
            "rig": [f"simulated_{seed}_{number}" for number in rig],
            "curve": curve,
            "fluid": random.choice(["R134a", "R245fa", "R32"], count)[rig],
            "orientation": "vertical",
            "diameter": drawn(0.002, 0.012, rig),
            "t_sat": drawn(280, 325, curve),
            "mass_flux": drawn(100, 700, curve),
            "heat_flux": drawn(5e3, 6e4, curve),
            "quality": random.uniform(0.05, 0.7, size),
        }
    )
    groups = ebullio.build_features(table)
    shape = 0.25 * np.tanh(np.log(groups.bo / 3e-4)) - 0.5 * (groups.quality - 0.35) + 0.15 * np.log(groups.p_r / 0.15)
    truth = groups.htc_baseline * np.exp(shape) if law else ebullio.predict(table, "consensus").htc_predicted
    return table.assign(htc=truth * np.exp(random.normal(0, 0.05, count)[rig] + random.normal(0, 0.05, size)))


def without_drawing():
    """For tests that look at no picture. Each figure is still made, but drawing them is half of a small training."""
    return mock.patch("ebullio.reporting.plots.canvas.rendered", lambda figure: b"")


def options(point, **changes):
    return " ".join(
        f'--{name.replace("_", "-")} "{value}"' for name, value in (point | changes).items() if value is not None
    )


def without(point, *names):
    return {name: value for name, value in point.items() if name not in names}
