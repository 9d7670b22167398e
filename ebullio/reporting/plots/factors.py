"""SHAP factors: overall, against their features, by regime, and for one row."""

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from ebullio.evaluation.explanation import Explanation
from ebullio.reporting.plots.canvas import COLOURS, logarithmic, panels, plain

_MOST_POINTS = 3000


def _leading(result: Explanation, count: int) -> list[str]:
    return [name for name, size in result.importance.items() if size][:count] or ["level"]


def summary(result: Explanation) -> Figure:
    """A strip of dots for each leading factor, with a dot for each row, coloured by the feature's value."""
    names, shown = _leading(result, 10), slice(None, None, len(result.data) // _MOST_POINTS + 1)
    figure, [axis] = panels(1, size=(8.5, 0.8 + 0.38 * len(names)), simulated=result.simulated)
    for place, name in enumerate(names):
        factors = result.factors[name][shown]
        height = place + np.random.default_rng(0).uniform(-0.3, 0.3, len(factors))
        if name not in result.features:
            axis.scatter(factors, height, s=6, color="#888888", linewidths=0, alpha=0.6)
            continue
        ranks = np.unique(result.features[name][shown], return_inverse=True)[1]
        dots = axis.scatter(
            factors, height, s=6, c=ranks / max(ranks.max(), 1), cmap="viridis", vmin=0, vmax=1, linewidths=0
        )
    if result.features.keys() & names:
        figure.colorbar(dots, ticks=[0, 1], label="value of the feature", aspect=40).ax.set_yticklabels(["low", "high"])
    axis.axvline(1, color="black", linewidth=0.8)
    axis.set_yticks(range(len(names)), [result.words[name] for name in names])
    axis.set_xlabel(f"factor on {plain(result.subject)}")
    axis.invert_yaxis()
    logarithmic(axis, "x")
    return figure


def dependence(result: Explanation) -> Figure:
    """Each leading factor against its own feature, coloured by rig."""
    names = [name for name in result.importance if name in result.features][:6]
    figure, axes = panels(len(names), simulated=result.simulated)
    shown = slice(None, None, len(result.data) // _MOST_POINTS + 1)
    colours = np.array(COLOURS)[result.data.rigs.codes[shown] % len(COLOURS)]
    for axis, name in zip(axes, names, strict=True):
        values = result.features[name][shown]
        finite = np.abs(values) < 1e20
        axis.scatter(
            values[finite], result.factors[name][shown][finite], s=8, c=colours[finite], alpha=0.6, linewidths=0
        )
        axis.axhline(1, color="black", linewidth=0.8)
        axis.set(xlabel=result.words[name], ylabel="factor")
        if name != "quality" and finite.any() and 0 < 30 * values.min() < values[finite].max():
            logarithmic(axis, "x")
    return figure


def by_regime(result: Explanation) -> Figure:
    """A coloured table of the leading factors' means in each regime."""
    names = _leading(result, 7)
    parts = {name: rows for parts in result.regimes.values() if len(parts) > 1 for name, rows in parts.items()}
    parts = parts or {"all rows": np.arange(len(result.data))}
    means = [result.mean_factors(rows) for rows in parts.values()]
    cells = np.array([[*(found[name] for name in names), np.prod(list(found.values()))] for found in means])
    figure, [axis] = panels(1, size=(9.5, 1.5 + 0.26 * len(parts)), simulated=result.simulated)
    axis.imshow(cells, cmap="RdBu_r", norm=LogNorm(1 / 2.5, 2.5), aspect="auto")
    for (row, column), value in np.ndenumerate(cells):
        axis.text(
            column,
            row,
            f"{value:.2f}",
            ha="center",
            va="center",
            fontsize=8,
            color="white" if abs(np.log(value)) > 0.6 else "black",
            in_layout=False,  # it lies inside the axes, and measuring each number is slow
        )
    axis.set_xticks(
        range(len(names) + 1), [*(result.words[name] for name in names), "all together"], rotation=25, ha="right"
    )
    axis.set_yticks(range(len(parts)), [f"{plain(name)} ({len(rows):,})" for name, rows in parts.items()])
    axis.grid(False)
    return figure


def waterfall(result: Explanation, index: int) -> Figure:
    """Bars that lead from one row's baseline, factor by factor, to its prediction."""
    steps = {result.words[name]: value for name, value in list(result.row_factors(index).items())[:8]}
    steps["all others"] = result.predicted[index] / result.baseline[index] / np.prod(list(steps.values()))
    levels = result.baseline[index] / 1e3 * np.cumprod([1.0, *steps.values()])
    figure, [axis] = panels(1, size=(8, 4), simulated=result.simulated)
    colours = [COLOURS[1] if value > 1 else COLOURS[0] for value in steps.values()]
    axis.barh(
        [f"{name}  ×{value:.3f}" for name, value in steps.items()], np.diff(levels), left=levels[:-1], color=colours
    )
    axis.axvline(levels[0], color="#555555", linestyle=":", label=plain(result.subject))
    axis.axvline(levels[-1], color="black", label="prediction")
    if result.measured:
        axis.axvline(result.data.measured[index] / 1e3, color=COLOURS[2], linestyle="--", label="measured")
    axis.use_sticky_edges = False
    axis.autoscale()
    axis.invert_yaxis()
    axis.set(xlabel=result.data.target.axis)
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure
