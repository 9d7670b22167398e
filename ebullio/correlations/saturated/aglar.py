"""Ağlar's method for water, with its number A and the regime table built on it."""

import numpy as np

from ebullio.arrays import Array, Labels, Values
from ebullio.correlations.constants import per_orientation
from ebullio.correlations.method import Method, Status
from ebullio.correlations.registry import METHODS, saturated
from ebullio.flag_list import Flag
from ebullio.physics.state import Outputs
from ebullio.physics.states.flow import Flow

_REGIMES = ("undetermined", "slug", "annular-mist", "annular", "transition")
_ANY = None
# The spans of A, of quality and of slip ratio. The paper leaves gaps between them.
_VERTICAL = (
    ("slug", (0.39, 0.439), _ANY, _ANY),
    ("slug", (0.44, 0.5), _ANY, (6.0, 6.25)),
    ("annular-mist", (0.44, 0.5), _ANY, (5.35, 6.0)),
    ("slug", (0.501, 0.549), (0.004, 0.13), _ANY),
    ("annular-mist", (0.501, 0.549), (0.135, 0.62), _ANY),
    ("slug", (0.55, 0.6), (0.0036, 0.125), _ANY),
    ("annular-mist", (0.55, 0.6), (0.129, 0.64), _ANY),
    ("slug", (0.6, 0.7), (0.0016, 0.055), _ANY),
    ("slug", (0.6, 0.7), (0.056, 0.092), (5.35, 6.15)),
    ("annular-mist", (0.6, 0.7), (0.056, 0.092), (1.202, 5.27)),
    ("annular-mist", (0.6, 0.7), (0.096, 0.66), _ANY),
    ("slug", (0.701, 0.799), (0.003, 0.025), _ANY),
    ("annular-mist", (0.701, 0.799), (0.026, 0.435), _ANY),
    ("slug", (0.8, 0.99), (0.001, 0.04), _ANY),
    ("annular-mist", (0.8, 0.99), (0.044, 0.59), _ANY),
    ("annular-mist", (1.0, 2.07), _ANY, _ANY),
)
# The spans of A, of Co and of slip ratio.
_HORIZONTAL = (
    ("annular", (0.0, 1.0), (0.037, 0.6), _ANY),
    ("slug", (0.0, 1.0), (0.96, np.inf), _ANY),
    ("slug", (0.0, 1.0), (0.6, 0.96), (2.68, 3.11)),
    ("transition", (0.0, 1.0), (0.6, 0.96), (3.12, 3.86)),
    ("annular", (0.0, 1.0), (0.6, 0.96), (3.87, 5.34)),
)


def _friction(reynolds: Array) -> Array:
    return np.where(reynolds <= 3000, 16 / reynolds, 0.0014 + 0.125 * reynolds**-0.32)


def _factors(flow: Flow, c1: Values, c2: Values, m: Values, n: Values, z: Values, **_: Values) -> tuple[Array, Array]:
    """The enhancement F and the number A."""
    boiling = flow.depleted(c1 * flow.bo**m * flow.h_l_heated) / flow.h_l_heated
    enhancement = 1 + boiling + c2 * flow.vapour_ratio**n * flow.density_ratio**z
    reynolds = flow.re_l / flow.heated_fraction
    capacity = 1 + flow.fluid.cp_v / flow.fluid.cp_l * flow.vapour_ratio
    return enhancement, _friction(reynolds * enhancement**1.25) / _friction(reynolds) * capacity


def regime(flow: Flow, number: Array) -> Labels:
    """Each row's regime, from the first line of Ağlar's table that fits it. `number` is his A."""
    slip = flow.option("slip_ratio")
    conditions, codes = [], []
    for table, rows, second in (
        (_VERTICAL, ~flow.horizontal, flow.quality),
        (_HORIZONTAL, flow.horizontal, flow.co),
    ):
        for name, *spans in table:
            inside = rows
            for value, span in zip((number, second, slip), spans, strict=True):
                inside = inside if span is _ANY else inside & (value >= span[0]) & (value <= span[1])
            conditions.append(inside)
            codes.append(_REGIMES.index(name))
    return Labels(_REGIMES, np.select(conditions, codes))


def _turbulence_begins(flow: Flow) -> list[Array]:
    """The heat flux at which the two-phase Reynolds number reaches 3000, where the friction factor jumps."""
    c = METHODS["aglar"].arguments(flow)
    convective = 1 + c["c2"] * flow.vapour_ratio ** c["n"] * flow.density_ratio ** c["z"]
    boiling = (3000 * flow.heated_fraction / flow.re_l) ** 0.8 - convective
    return [(boiling / c["c1"]) ** (1 / c["m"]) * flow.evaporation_flux]


def _extras(flow: Flow, method: Method) -> Outputs:
    _, number = _factors(flow, **method.arguments(flow))
    return {"aglar_number": number, "aglar_regime": regime(flow, number)}


@saturated(
    source="Ağlar (2018)",
    status=Status.RECONSTRUCTED,
    valid={
        "t_sat": (361.75, 638.05),
        "heat_flux": (4.7e3, 2616e3),
        "quality": (0, 0.781),
        "diameter": (2.95e-3, 32e-3),
        "mass_flux": (59.3, 8197),
        "pr_l": (0.84, 3.6),
    },
    fluids=("Water",),
    warns={Flag.OUTSIDE_RANGE.about("re_l (from 3000, or A can fall below 0.39)"): lambda flow: flow.re_l <= 3000},
    jumps=_turbulence_begins,
    extras=_extras,
)
def aglar(
    flow: Flow,
    *,
    c1: Values = per_orientation(horizontal=532.3, vertical=3650),
    c2: Values = per_orientation(horizontal=0.30, vertical=0.31),
    m: Values = per_orientation(horizontal=0.64, vertical=0.83),
    n: Values = per_orientation(horizontal=0.88, vertical=0.80),
    z: Values = per_orientation(horizontal=0.63, vertical=0.68),
    p: Values = per_orientation(horizontal=1.06, vertical=1.01),
    s: Values = per_orientation(horizontal=0.11, vertical=0.82),
) -> Array:
    """Saturated water, with one set of constants for each orientation. It takes the heated diameter.

        h = h_l F^p A^s;  F = 1 + C1 Bo^m + C2 (x/(1−x))^n (ρ_l/ρ_v)^z
        A = [f(Re_l F^1.25)/f(Re_l)] [1 + (cp_v/cp_l) x/(1−x)]
        f = 16/Re up to 3000, else 0.0014 + 0.125 Re^−0.32

    The paper prints 0.014 and does not define the two-phase Reynolds number; this reading reproduces its
    range of A. Its regime table, which the author calls tentative, needs `slip_ratio` in places.
    """
    enhancement, number = _factors(flow, c1, c2, m, n, z)
    return flow.h_l_heated * enhancement**p * number**s
