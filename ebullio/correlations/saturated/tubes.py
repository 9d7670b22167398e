"""Methods fitted to a few refrigerants in ordinary tubes, as ElFaham (2022) compares them."""

import numpy as np

from ebullio.arrays import Array, Values
from ebullio.correlations import references
from ebullio.correlations.constants import per_orientation
from ebullio.correlations.method import Status
from ebullio.correlations.registry import saturated
from ebullio.flag_list import Flag
from ebullio.fluids.families import Family
from ebullio.physics.states.flow import Flow


@saturated(
    source="Chaddock and Brunemann (1967)",
    status=Status.AS_PRINTED,
    fluids=(Family.HALOCARBON,),
    orientation="horizontal",
    rising=True,
)
def chaddock_brunemann(flow: Flow) -> Array:
    """Refrigerants in horizontal tubes.

    h = 1.91 h_l (1e4 Bo + 1.5 X_tt^−0.67)^0.6
    """
    nucleate = flow.depleted(1.91 * flow.h_l * (1e4 * flow.bo) ** 0.6)
    convective = 1.91 * flow.h_l * (1.5 * flow.inverse_xtt**0.67) ** 0.6
    return (nucleate ** (1 / 0.6) + convective ** (1 / 0.6)) ** 0.6


@saturated(
    source="Lavin and Young (1965)", status=Status.CONFIRMED, ranges_recalled=True, fluids=("R12", "R22"), rising=True
)
def lavin_young(flow: Flow, *, c: Values = per_orientation(horizontal=6.59, vertical=3.79)) -> Array:
    """Annular flow.

    h = C h_l ((1+x)/(1−x))^1.16 Bo^0.1;  C = 6.59 horizontal, 3.79 vertical
    """
    return c * flow.h_l * ((1 + flow.quality) / (1 - flow.quality)) ** 1.16 * flow.bo**0.1


@saturated(
    source="Pujol and Stenning (1968)",
    status=Status.RECALLED,
    ranges_recalled=True,
    fluids=("R113",),
    orientation="vertical",
    warns={Flag.HELD_AT_LIQUID: lambda flow: 4.0 * flow.inverse_xtt**0.37 < 1},
    rising=True,
)
def pujol_stenning(flow: Flow) -> Array:
    """Convection alone; independent of heat flux.

        h = 4.0 h_l X_tt^−0.37

    The exponent is recalled. ElFaham (2022) prints 0.87, which lies far above every general method.
    """
    return flow.h_l * np.maximum(1.0, 4.0 * flow.inverse_xtt**0.37)


@saturated(
    source="Wojtan, Ursenbacher and Thome (2005)",
    reference=references.WOJTAN_2005,
    status=Status.AS_PRINTED,
    fluids=("R22",),
    rising=True,
)
def wojtan_nucleate(flow: Flow) -> Array:
    """Only the nucleate term of `wojtan`, which is all that ElFaham (2022) lists under that name.

        h = 0.8 h_cooper

    ElFaham prints Cooper's M^−0.5 as M^−0.55.
    """
    return 0.8 * flow.depleted(flow.h_cooper)


@saturated(source="Hu et al. (2011)", status=Status.AS_PRINTED, fluids=("R410A",))
def hu(flow: Flow) -> Array:
    """Gungor and Winterton's form, fitted to R410A with oil in a 5 mm microfin tube.

    h = E h_l + S h_cooper
    E = 1 + 23969.6 Bo^1.16 + 1.294 X_tt^−0.86      S = 1/(1 + 2.03e-6 E^1.58 Re_l^1.17)
    """
    boiling = flow.depleted(23969.6 * flow.bo**1.16 * flow.h_l) / flow.h_l
    enhancement = 1 + boiling + 1.294 * flow.inverse_xtt**0.86
    suppression = 1 / (1 + 2.03e-6 * enhancement**1.58 * flow.re_l**1.17)
    return enhancement * flow.h_l + suppression * flow.depleted(flow.h_cooper)
