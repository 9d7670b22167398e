"""Passing from one value to another without a step, and bridging the steps that a method has of its own.

A correlation that changes its formula at, say, a Froude number of 0.05 makes a step there which no flow makes. Within
a band around such a switch, h is interpolated between the method's values at the band's two edges. Outside the band it
is the published value.
"""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from ebullio.arrays import Array, Mask
from ebullio.interpolation import geometric
from ebullio.physics.states.flow import Flow

Switches = Mapping[str, tuple[float, ...]]  # for an attribute of the state, the values at which a formula changes

# A band reaches from the switch by these factors. The step at the Froude limit can be fourfold, and a given wall
# temperature cubes it, so its band is wide. It lies mostly below, where the published values are the least sound.
BANDS = {"fr_lo": (1 / 4, 2.0), "re_lo": (1 / 1.3, 1.3), "diameter": (1 / 1.3, 1.3), "co": (1 / 1.1, 1.1)}
_BO_BAND = 1 / 1.3, 1.3
_WORDS = {"fr_lo": "Fr", "re_lo": "Re", "diameter": "diameter", "co": "Co", "bo": "Bo"}


class Bridged:
    """A saturated method's h at some rows, as a function of heat flux, with its switches bridged."""

    def __init__(self, formula: Callable[[Flow], Array], switches: Switches, flow: Flow) -> None:
        self._formula, self._flow, self._bo = formula, flow, switches.get("bo", ())
        self._sides: tuple[Bridged, Bridged, Array] | None = None
        self._inside: dict[str, Mask] = {}
        for name in (name for name in BANDS if name in switches):
            low, high, share, inside = _band(getattr(flow, name), switches[name], BANDS[name])
            inside &= flow.horizontal if name == "fr_lo" else True
            if inside.any():
                others = {other: values for other, values in switches.items() if other != name}
                below, above = (
                    Bridged(formula, others, _moved(flow, name, np.where(inside, ratio, 1.0))) for ratio in (low, high)
                )
                self._sides, self._inside = (below, above, share), below._inside | {name: inside}
                break

    def htc(self, heat_flux: Array) -> Array:
        if self._sides:
            below, above, share = self._sides
            return geometric(below.htc(heat_flux), above.htc(heat_flux), share)
        if self._bo:
            low, high, share, inside = _band(heat_flux / self._flow.evaporation_flux, self._bo, _BO_BAND)
            if inside.any():
                return geometric(self._as_printed(low * heat_flux), self._as_printed(high * heat_flux), share)
        return self._as_printed(heat_flux)

    def bridges(self, heat_flux: Array) -> Iterator[tuple[str, Mask]]:
        """The symbol of each switch, and the rows that lie in its band."""
        inside = self._inside | {"bo": _band(heat_flux / self._flow.evaporation_flux, self._bo, _BO_BAND)[3]}
        return ((_WORDS[name], rows) for name, rows in inside.items())

    def _as_printed(self, heat_flux: Array) -> Array:
        return self._formula(self._flow.at(heat_flux=heat_flux))


def _band(values: Array, switches: tuple[float, ...], reach: tuple[float, float]) -> tuple[Array, Array, Array, Mask]:
    """Each row's two edges as factors on its value, how far it is from the lower, and whether it is in a band."""
    bands: list[list[float]] = []
    for switch in sorted(switches):
        if bands and reach[0] * switch < bands[-1][1]:
            bands[-1][1] = reach[1] * switch
        else:
            bands.append([reach[0] * switch, reach[1] * switch])
    low, high = np.ones((2, len(values)))
    for start, end in bands:
        rows = (values > start) & (values < end)
        low, high = np.where(rows, start / values, low), np.where(rows, end / values, high)
    inside = high > low
    return low, high, np.where(inside, -np.log(low) / np.log(high / low), 0.0), inside


def _moved(flow: Flow, name: str, ratio: Array) -> Flow:
    """The same rows with one group changed by a ratio, through the input that sets it."""
    twin = flow.as_kind(type(flow))
    if name == "co":
        vapour_ratio = flow.vapour_ratio * ratio**-1.25
        twin.quality = np.where(ratio == 1, flow.quality, vapour_ratio / (1 + vapour_ratio))
    elif name == "diameter":
        twin.diameter = flow.diameter * ratio
    else:
        twin.mass_flux = flow.mass_flux * (np.sqrt(ratio) if name == "fr_lo" else ratio)
    return twin
