"""Qabazard and Moshfeghian's method for pure fluids and binaries."""

from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array, Values
from ebullio.correlations.method import Cautions, Facts, Refusals, Status
from ebullio.correlations.pool.mixtures import NEEDS_COMPOSITION
from ebullio.correlations.registry import pool
from ebullio.flag_list import Flag
from ebullio.fluids.mixtures.pairs import MixtureSaturation
from ebullio.physics.states.pool import Pool


class _System(NamedTuple):
    fluid: str
    bar: tuple[float, float]
    kilowatts: tuple[float, float]
    constants: tuple[float, ...]


# fmt: off
_SYSTEMS = (
    _System("Benzene+Toluene", (0.98, 9.81), (50, 250),
            (8.8990e-13, 0.8965, 2.7404e-15, -0.4516, 0.7086, 0.0752, 2.2131e-13, 3.8033, -200, 200)),
    _System("Isopropanol+Water", (1, 1), (70, 200),
            (1.1875e-6, 2.2729, 7.2837e-13, -1.4334, 0.7900, 0.3128, 6.9673e-11, -5.2876, 132, 189.4)),
    _System("n-Propanol+Water", (1.01, 1.01), (100, 400),
            (2.9141e-10, -1.2641, -6.5222e-13, 10.1951, 0.7445, 0.6848, 2.0732e-9, -8.3025, 132, 189.4)),
    _System("Ethanol+Water", (1, 1), (200, 200),
            (6.9051e-8, 1.4151, 2.9786e-13, -1.5546, 0.8747, 0.4133, 8.7788e-11, -6.8096, 132, 189.4)),
    _System("Butanone+Toluene", (1, 10), (100, 100),
            (1.6442e-11, -1.0987, 4.0373e-12, 50, 0.3265, 0.6267, 2.6432e-14, -13.5866, -200, 200)),
    _System("R11+R113", (1.75, 1.75), (16, 86),
            (3.3328e-10, -6.2823, -2.7394e-13, 50, 0.6871, 0.9053, 2.1552e-9, -43.9571, 132, 189.4)),
    _System("Methanol+Water", (1, 1), (50, 232),
            (1.4417e-6, 5.4997, 4.4459e-14, 1.9382, 0.8048, -0.1036, 2.8013e-11, 30.0752, 132, 189.4)),
    _System("Isopropanol+Water", (0.98, 0.98), (50, 200),
            (2.9472e-9, 0.7523, 0, 0, 0.7437, 0.3606, 1.3494e-9, 5.8010, 132, 189.4)),
    _System("Acetone+Water", (1, 1), (50, 200),
            (2.1395e-7, 0.9042, 0, 0, 0.6443, 0.2020, 1.3761e-8, 6.0899, 132, 189.4)),
    _System("Acetone+n-Butanol", (0.98, 9.81), (50, 232),
            (1.6022e-9, 0.0870, 0, 0, 0.7454, 0.3568, 6.1348e-10, -1.6385, 0.0351, 129.498)),
    _System("Benzene+Toluene", (0.5, 2), (100, 100),
            (100, 12.2985, 9.4571e-14, 0.3979, 1.1295, 0.4957, 5.2411e-12, 2.4715, 132, 189.4)),
    _System("Acetone+Methanol", (1, 1), (50, 100),
            (-3.5849e-11, 50, 1.8133e-13, -1.9045, 0.7522, 0.5321, 8.5178e-11, -4.8350, 132, 189.4)),
    _System("Methanol+Benzene", (0.98, 0.98), (50, 200),
            (2.1778e-7, 2.1850, 0, 0, 0.5131, 0.2120, 1.8376e-9, 13.0415, 132, 189.4)),
)
# fmt: on
_IMPLAUSIBLE_SETS = (9, 12, 13)
_SLACK = 0.05  # the table rounds its pressures and heat fluxes


def _formula(state: Pool, *c: Values) -> Array:
    squared = state.fluid.enrichment**2
    pressure = c[0] * state.p_r ** c[1] + c[2] * state.p_r ** c[3]
    temperature = c[6] * state.t_r ** c[7] + c[8] * state.t_r ** c[9]
    return pressure * state.heat_flux ** (c[4] + c[5] * squared) / (temperature * (1 + 12 * squared))


_LIMITS: Refusals[Pool] = NEEDS_COMPOSITION | {
    "this method runs wild outside p_r 0.0044 to 0.25 and above T_r 0.85": lambda state: (
        (state.p_r < 0.0044) | (state.p_r > 0.25) | (state.t_r >= 0.85)
    )
}
_NOTICES: Cautions[Pool] = {
    Flag.MIXTURE_FORMULA_RECONSTRUCTED: lambda state: isinstance(state.fluid, MixtureSaturation),
    Flag.RECONSTRUCTION_UNCERTAIN: lambda state: np.abs(state.fluid.enrichment) > 0.4,
}
_FACTS: Facts[Pool] = {"source": "Qabazard and Moshfeghian (2005)", "mixes": True}


@pool(
    _FACTS,
    status=Status.AS_PRINTED,
    valid={"pressure": (0.5e5, 10e5), "heat_flux": (16e3, 400e3)},
    warns=_NOTICES
    | {
        Flag.OUTSIDE_RANGE.about("for water it is sound only near 1 bar"): lambda s: (
            s.fluid.is_water & (s.pressure > 1.5e5)
        )
    },
    refuses=_LIMITS,
    rising=True,
)
def qabazard_moshfeghian(
    state: Pool,
    *,
    c1: float = 1.70e-9,
    c2: float = 0.038,
    c3: float = 1.20e-14,
    c4: float = -2.26,
    c5: float = 0.726,
    c6: float = 0.365,
    c7: float = 5.70e-10,
    c8: float = -2.12,
    c9: float = 132,
    c10: float = 189.4,
) -> Array:
    """Pure fluids and binaries with ten global constants; d = y − x. Reconstructed for mixtures.

        h = (C1 p_r^C2 + C3 p_r^C4) q^(C5 + C6 d²)/[(C7 T_r^C8 + C9 T_r^C10)(1 + 12 d²)]

    The text available has a further factor (1 − 4d)(1 + 5d), which is negative for the paper's own systems.
    Without it the method follows Schlünder's and Stephan and Körner's. Its unit labels are faulty: q is in W/m².
    """
    return _formula(state, c1, c2, c3, c4, c5, c6, c7, c8, c9, c10)


def _set_numbers(state: Pool) -> Array:
    """Each row's set, counted from 1; 0 where the set asked for is not this fluid's, or it has none."""
    name = state.fluid.identity
    own = [n for n, system in enumerate(_SYSTEMS, 1) if name == system.fluid or name in system.fluid.split("+")]
    asked = state.option("constant_set", own[0] if own and "+" in name else 0)
    return np.broadcast_to(np.where(np.isin(asked, own), asked, 0).astype(int), state.size)


def _outside_own_data(state: Pool) -> Array:
    spans = np.array([(*system.bar, *system.kilowatts) for system in _SYSTEMS])[_set_numbers(state) - 1].T
    values = np.array([state.pressure / 1e5, state.heat_flux / 1e3])
    return ((values < spans[::2] * (1 - _SLACK)) | (values > spans[1::2] * (1 + _SLACK))).any(axis=0)


@pool(
    _FACTS,
    status=Status.AS_PRINTED,
    warns=_NOTICES
    | {
        Flag.OUTSIDE_RANGE.about("a system's constants hold only at its own pressure and heat flux"): _outside_own_data,
        Flag.IMPLAUSIBLE_CONSTANTS: lambda state: np.isin(_set_numbers(state), _IMPLAUSIBLE_SETS),
    },
    refuses=_LIMITS | {"the paper has no such constant_set for this fluid": lambda state: _set_numbers(state) == 0},
    for_mixtures=True,
)
def qabazard_moshfeghian_system(state: Pool) -> Array:
    """`qabazard_moshfeghian` with the constants that the paper fitted to one pair, in 13 sets.

    A pair with two sets takes the first, unless `constant_set` gives its number in the paper's Table 2.
    """
    return _formula(state, *np.array([system.constants for system in _SYSTEMS])[_set_numbers(state) - 1].T)
