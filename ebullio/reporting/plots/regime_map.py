"""A correlation's error, and the method that wins, over the two groups that matter most."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from ebullio.arrays import Array
from ebullio.evaluation.explanation import Explanation
from ebullio.evaluation.findings import Finding
from ebullio.reporting.plots.canvas import COLOURS, logarithmic, panels, plain

_MOST_POINTS, _CELLS, _FEWEST_IN_A_CELL, _MOST_METHODS = 8000, 12, 3, 6
_FEWEST_VALUES = 3


class Side(NamedTuple):
    """One axis of a map: a group's values, and the edges of the cells along it."""

    name: str
    values: Array
    edges: Array
    is_logarithmic: bool

    @property
    def cells(self) -> Array:
        """Each row's cell along this axis."""
        return np.clip(np.searchsorted(self.edges, self.values, side="right") - 1, 0, _CELLS - 1)


def sides(result: Explanation) -> list[Side]:
    """The groups of the leading rules, and then those with the largest factors. Fewer than two if no more vary."""
    ruled = [bound["feature"] for finding in result.findings for bound in finding.rule]
    names = [name for name in dict.fromkeys([*ruled, *result.importance]) if name in result.features]
    varied = [name for name in names if len(np.unique(result.features[name])) >= _FEWEST_VALUES]
    return [_side(name, result.features[name].astype(float)) for name in varied[:2]]


def _side(name: str, values: Array) -> Side:
    finite = values[np.abs(values) < 1e20]
    low, high = finite.min(), finite.max()
    if "quality" not in name and 0 < 8 * low < high:
        return Side(name, values, np.geomspace(low / 1.1, high * 1.1, _CELLS + 1), True)
    margin = 0.03 * (high - low)
    return Side(name, values, np.linspace(low - margin, high + margin, _CELLS + 1), False)


def _canvas(result: Explanation) -> tuple[Figure, Axes, Side, Side]:
    figure, [axis] = panels(1, size=(8.5, 5.2), simulated=result.simulated)
    across, up = sides(result)
    axis.set(xlabel=result.words[across.name], ylabel=result.words[up.name])
    axis.set(xlim=across.edges[[0, -1]], ylim=up.edges[[0, -1]])
    logarithmic(axis, "".join(letter for letter, side in (("x", across), ("y", up)) if side.is_logarithmic))
    return figure, axis, across, up


def errors(result: Explanation) -> Figure:
    """A map of the rows, coloured by the correlation's error, with the findings' rules outlined."""
    figure, axis, across, up = _canvas(result)
    ratios = result.baseline / result.data.measured
    reach = max(float(np.exp(np.quantile(np.abs(np.log(ratios)), 0.97))), 1.2)
    shown = np.random.default_rng(0).permutation(len(ratios))[:_MOST_POINTS]
    look = {"s": 14, "cmap": "RdBu_r", "norm": LogNorm(1 / reach, reach), "edgecolors": "#999999", "linewidths": 0.2}
    dots = axis.scatter(across.values[shown], up.values[shown], c=ratios[shown], **look)  # type: ignore[arg-type]
    ticks = [reach**power for power in (-1, -0.5, 0, 0.5, 1)]
    against = "measured" if result.measured else "model"
    bar = figure.colorbar(dots, ticks=ticks, extend="both", label=f"{plain(result.subject)} / {against}")
    bar.ax.set_yticklabels([f"{tick:.2f}" for tick in ticks])
    bar.minorticks_off()
    for rank, finding in enumerate(result.findings, 1):
        _draw_rule(axis, finding, rank, across, up)
    if axis.get_legend_handles_labels()[0]:
        figure.legend(loc="outside lower center", frameon=False, fontsize=8)
    return figure


def _draw_rule(axis: Axes, finding: Finding, rank: int, across: Side, up: Side) -> None:
    bounds = {bound["feature"]: bound for bound in finding.rule}
    if not bounds.keys() & {across.name, up.name}:
        return

    def span(side: Side) -> tuple[float, float]:
        low, high = (bounds[side.name]["low"], bounds[side.name]["high"]) if side.name in bounds else (None, None)
        return side.edges[0] if low is None else low, side.edges[-1] if high is None else high

    (left, right), (bottom, top) = span(across), span(up)
    whole = bounds.keys() <= {across.name, up.name}
    colour = (COLOURS[6], *COLOURS[2:6], COLOURS[7])[(rank - 1) % 6]
    outline = Rectangle((left, bottom), right - left, top - bottom, fill=False, edgecolor=colour, linewidth=2)
    outline.set(linestyle="-" if whole else "--", label=f"{rank}. {finding.regime}".replace("$", r"\$"), clip_on=False)
    axis.add_patch(outline)


def winners(result: Explanation) -> Figure:
    """A map of cells, each coloured by the method with the least error there."""
    figure, axis, across, up = _canvas(result)
    cells = up.cells * _CELLS + across.cells
    counts = np.bincount(cells, minlength=_CELLS**2)
    sizes = {name: np.abs(values / result.data.measured - 1) for name, values in result.predictions.items()}
    totals = np.array([np.bincount(cells, np.nan_to_num(own, nan=np.inf), _CELLS**2) for own in sizes.values()])
    filled = counts >= min(_FEWEST_IN_A_CELL, counts.max())
    # Among dozens of methods some win a cell by chance, so only those that win most rows take part.
    won = np.bincount(totals.argmin(axis=0)[filled], counts[filled], len(sizes))
    leading = [index for index in np.argsort(-won)[:_MOST_METHODS] if won[index]]
    best = np.ma.array(totals[leading].argmin(axis=0), mask=~filled).reshape(_CELLS, _CELLS)
    colours = (*COLOURS[:5], COLOURS[7])[: len(leading)]  # the second blue is too like the first
    axis.pcolormesh(
        across.edges, up.edges, best, cmap=ListedColormap(colours), vmin=-0.5, vmax=len(leading) - 0.5, alpha=0.6
    )
    middles = [
        np.sqrt(s.edges[1:] * s.edges[:-1]) if s.is_logarithmic else (s.edges[1:] + s.edges[:-1]) / 2
        for s in (across, up)
    ]
    for cell in np.flatnonzero(filled):
        mae = 100 * totals[leading, cell].min() / counts[cell]
        axis.text(middles[0][cell % _CELLS], middles[1][cell // _CELLS], f"{mae:.0f}", ha="center", va="center", size=8)
    axis.grid(False)
    names = list(sizes)
    keys = [
        Patch(color=colour, alpha=0.6, label=plain(names[index]))
        for colour, index in zip(colours, leading, strict=True)
    ]
    title = "The method with the least error in each cell; the number is its MAE in %"
    figure.legend(handles=keys, loc="outside lower center", ncols=3, frameon=False, fontsize=9, title=title)
    return figure
