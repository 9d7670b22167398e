"""Temperatures, h and quality along a heated channel."""

import numpy as np
from matplotlib.figure import Figure

from ebullio.channels.result import Channel
from ebullio.conditions.targets import HTC
from ebullio.flag_list import Flag
from ebullio.reporting.plots.canvas import CELSIUS, COLOURS, legend_below, panels

_ONSETS = {
    "onset_of_boiling": "onset of boiling",
    "onset_of_significant_void": "significant void",
    "saturation": "saturation",
    "dryout": "dryout",
}


def channel(result: Channel) -> Figure:
    """Three panels over the position, with the onsets marked and any stretch that was not computed shaded."""
    simulated = any(raised.flag is Flag.SIMULATED for raised in result.flags)
    figure, (warmth, coefficient, quality) = panels(3, across=1, size=(8, 2.3), simulated=simulated)
    found = {name: values for name, values in result.columns.items() if isinstance(values, np.ndarray)}
    position = found["position"]
    for colour, (name, label) in zip(
        (COLOURS[1], COLOURS[0], COLOURS[7]),
        {"t_wall": "wall", "t_bulk": "bulk", "t_sat": "saturation"}.items(),
        strict=True,
    ):
        warmth.plot(
            position, found[name] - CELSIUS, color=colour, linestyle="--" if name == "t_sat" else "-", label=label
        )
    for colour, name, label in ((COLOURS[4], "t_source", "source"), (COLOURS[6], "t_base", "under the base")):
        if name in found:
            warmth.plot(position, found[name] - CELSIUS, color=colour, label=label)
    if "t_wall_low" in found:
        sides = found["t_wall_low"] - CELSIUS, found["t_wall_high"] - CELSIUS
        warmth.fill_between(position, *sides, color=COLOURS[1], alpha=0.15, linewidth=0, label="90 % interval")
    coefficient.plot(position, found["htc"] / 1e3, color=COLOURS[2])
    quality.plot(position, found["quality"], color=COLOURS[3])
    marks: dict[float, list[str]] = {}
    for name, where in result.onsets.items():
        if where:
            marks.setdefault(next((at for at in marks if abs(at - where) < 0.025 * result.length), where), []).append(
                _ONSETS[name]
            )
    for axis, label in ((warmth, "temperature, °C"), (coefficient, HTC.axis), (quality, "equilibrium quality")):
        axis.set(ylabel=label, xlim=(0, result.length))
        for where in filter(None, result.onsets.values()):
            axis.axvline(where, color="#444444", linestyle=":", linewidth=1)
        if result.stopped:
            axis.axvspan(position[-1], result.length, color="#eeeeee", label="not computed")
    for where, names in marks.items():
        quality.text(
            where,
            0.97,
            "\n".join(names),
            transform=quality.get_xaxis_transform(),
            rotation=90,
            ha="right",
            va="top",
            fontsize=8,
        )
    coefficient.set_ylim(0, None)
    quality.set_xlabel("position, m")
    legend_below(figure, warmth, 5)
    return figure
