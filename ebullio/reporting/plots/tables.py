"""An exported table against its source, along each of its arguments."""

import numpy as np
from matplotlib.figure import Figure

from ebullio.export.source import Source
from ebullio.export.spline import ARGUMENTS, argument, coordinate
from ebullio.export.table import WallTable
from ebullio.reporting.plots.canvas import COLOURS, legend_below, logarithmic, panels, plain, shown

_POINTS = 300
_PLACES = (0.2, 0.5, 0.8)  # in the other arguments' ranges


@np.errstate(all="ignore")
def against_source(table: WallTable, source: Source) -> Figure:
    """h along each argument, with the others low, middling and high."""
    ranges = table.record["ranges"]
    figure, axes = panels(len(ranges), across=2, size=(4.2, 3.3), simulated=table.record["simulated"])

    def at(name: str, shares: np.ndarray) -> np.ndarray:
        if name not in ranges:
            return np.ones(_POINTS)
        low, high = coordinate(name, np.array(ranges[name]))
        return np.clip(argument(name, low + shares * (high - low)), ranges[name][0], ranges[name][1])

    for axis, along in zip(axes, ranges, strict=True):
        units = shown(along)
        for colour, share in zip(COLOURS, _PLACES, strict=False):
            points = [
                at(name, np.linspace(0, 1, _POINTS) if name == along else np.full(_POINTS, share)) for name in ARGUMENTS
            ]
            x = units.scale * points[ARGUMENTS.index(along)]
            label = "source at " + ", ".join(_in_words(name, at(name, np.array([share]))[0]) for name in ranges)
            axis.plot(x, source.htc(*points[:3])(points[3]) / 1e3, color=colour, linewidth=4, alpha=0.4, label=label)
            axis.plot(
                x, table.htc(*points) / 1e3, color="black", linewidth=0.9, label="table" if share == _PLACES[-1] else ""
            )
        axis.set(xlabel=units.label, ylabel="h, kW/(m² K)")
        logarithmic(axis, "y" if along == "quality" else "xy")
    axes[0].set_title(f"{plain(table.record['fluid'])}, by {plain(table.record['sources'][0]['name'])}", loc="left")
    legend_below(figure, axes[0], 1)
    return figure


def _in_words(name: str, value: float) -> str:
    units = shown(name)
    return f"{units.words} {float(f'{units.scale * value:.3g}'):g} {units.unit}".strip()
