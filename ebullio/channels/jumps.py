"""Steps in the wall's temperature that come from the methods, and not from the flow."""

import numpy as np

from ebullio.arrays import GRAVITY, Array, Labels
from ebullio.channels.wall import Drivers, Wall
from ebullio.physics.state import Duct
from ebullio.wall.bulk import Bulk

JUMP = "the wall jumps"
_LEAST_STEP = 2.0  # K
_STEEPER = 2.0  # than the steps beside it, or it is only a steep stretch


def jump_flags(wall: Wall, heat_flux: Array, bulk: Bulk, inlet: Duct, drivers: Drivers) -> Labels:
    """The wall's flags, with one more just after each jump."""
    rises = np.diff(bulk.temperature + heat_flux / wall.htc)
    steps = np.abs(rises)
    beside = np.fmax(np.append(steps[1:], np.nan), np.insert(steps[:-1], 0, np.nan))
    evenly_heated = np.abs(np.diff(heat_flux)) <= 0.05 * heat_flux[1:]
    dry = np.logical_or.accumulate((bulk.quality >= wall.dryout_quality) | (bulk.quality >= 1))
    large = (steps > _LEAST_STEP) & (steps > _STEEPER * beside)
    texts = wall.flags.texts()
    for before in np.flatnonzero(large & evenly_heated & ~dry[1:]).tolist():
        text = f"{JUMP} by {rises[before]:+.0f} K {_cause(before, bulk, inlet, drivers)}: compare other methods"
        texts[before + 1] = f"{text}; {texts[before + 1]}".removesuffix("; ")
    return Labels.of(texts)


def _cause(before: int, bulk: Bulk, inlet: Duct, drivers: Drivers) -> str:
    if bulk.quality[before + 1] < 0:
        return f"at a switch inside {drivers.subcooled.id}"
    name = drivers.saturated.id
    if bulk.quality[before] >= 0:
        return f"at a switch inside {name}"
    cause = f"where {name} takes over from {drivers.subcooled.id}"
    froude = (inlet.mass_flux[0] / bulk.fluid.rho_l[before]) ** 2 / (GRAVITY * inlet.diameter[0])
    limit = max(getattr(drivers.saturated, "switches", {}).get("fr_lo", (0,)))
    return (
        f"{cause}, and cuts h for a horizontal flow with Fr < {limit:g}"
        if inlet.horizontal[0] and froude < limit
        else cause
    )
