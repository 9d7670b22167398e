"""Predictions beside measurements."""

import numpy as np
from matplotlib.figure import Figure

from ebullio.arrays import Array
from ebullio.conditions.modes import MODES
from ebullio.data.measurements import Measurements
from ebullio.evaluation.metrics import members
from ebullio.evaluation.validation import SPLITS
from ebullio.models.record import SplitScores
from ebullio.reporting.plots.canvas import COLOURS, legend_below, logarithmic, panels, plain, shown

_MOST_POINTS, _MOST_CURVES = 6000, 6
_ON_TOP = 1.0  # a title that is given no place has all ticks measured again at each drawing


def parity(data: Measurements, predictions: dict[str, Array]) -> Figure:
    """Predicted against measured on logarithmic axes, with a panel for each prediction and a colour for each rig."""
    figure, axes = panels(len(predictions), size=(3.6, 3.8), simulated=data.is_simulated)
    measured, rigs = data.measured / 1e3, members(data.rigs)
    groups = rigs if len(rigs) <= len(COLOURS) else {f"{len(rigs)} rigs": np.arange(len(data))}
    every = np.concatenate([measured, *(values / 1e3 for values in predictions.values())])
    span = np.array([np.nanmin(every) / 1.2, np.nanmax(every) * 1.2])
    for axis, (name, predicted) in zip(axes, predictions.items(), strict=True):
        axis.fill_between(span, 0.7 * span, 1.3 * span, color="#dddddd", linewidth=0, label="±30 %")
        axis.plot(span, span, color="#555555", linewidth=0.8)
        for colour, (rig, rows) in zip(COLOURS, groups.items(), strict=False):
            drawn = rows[:: len(data) // _MOST_POINTS + 1]
            axis.scatter(
                measured[drawn], predicted[drawn] / 1e3, s=9, color=colour, alpha=0.6, linewidths=0, label=plain(rig)
            )
        mae = 100 * np.nanmean(np.abs(predicted / data.measured - 1))
        axis.set(xlim=span, ylim=span, xlabel=f"measured {data.target.axis}", ylabel=f"predicted {data.target.axis}")
        lines = [*map(plain, name.split("\n")), f"MAE {mae:.1f} %, {np.isfinite(predicted).sum():,} rows"]
        axis.set_title("\n".join(lines), fontsize=10, y=_ON_TOP)
        logarithmic(axis, "xy")
    legend_below(figure, axes[0], min(len(axes), 3) + 1 if max(map(len, groups)) < 25 else min(len(axes), 2))
    return figure


def curves(data: Measurements, predictions: dict[str, Array], interval: tuple[Array, Array] | None = None) -> Figure:
    """The longest curves, taken from each rig in turn, and so not chosen for how well they fit."""
    numbers, first, sizes = np.unique(data.curves, return_index=True, return_counts=True)
    longest = np.argsort(-sizes, kind="stable")
    rigs = data.rigs.codes[first[longest]]
    turn = np.zeros(len(rigs), dtype=int)
    for rig in np.unique(rigs):
        turn[rigs == rig] = np.arange((rigs == rig).sum())
    chosen = numbers[longest[np.argsort(turn, kind="stable")[:_MOST_CURVES]]]

    mode = MODES[data.mode]
    names = (mode.varied_along_curve, *mode.fixed_along_curve)
    values = data.numbers(lambda state: {name: shown(name).scale * getattr(state, name) for name in names})
    along = values[mode.varied_along_curve]
    figure, axes = panels(len(chosen), simulated=data.is_simulated)
    for axis, curve in zip(axes, chosen, strict=True):
        rows = np.flatnonzero(data.curves == curve)
        rows = rows[np.argsort(along[rows])]
        if interval:
            axis.fill_between(
                along[rows],
                *(side[rows] / 1e3 for side in interval),
                color=COLOURS[0],
                alpha=0.15,
                lw=0,
                label="90 % interval",
            )
        for colour, (name, predicted) in zip(COLOURS, predictions.items(), strict=False):
            axis.plot(along[rows], predicted[rows] / 1e3, color=colour, linewidth=1.5, label=plain(name))
        axis.plot(
            along[rows],
            data.measured[rows] / 1e3,
            "o",
            color="black",
            markersize=3.5,
            label="simulated" if data.is_simulated else "measured",
        )
        setting = (
            f"{float(f'{values[name][rows].mean():.3g}'):g} {shown(name).unit}" for name in mode.fixed_along_curve
        )
        axis.set_title(f"{plain(data.rigs[rows[:1]].texts()[0])}\n{', '.join(setting)}", fontsize=9, y=_ON_TOP)
        axis.set(xlabel=shown(mode.varied_along_curve).label, ylabel=data.target.axis, ylim=(0, None))
    legend_below(figure, axes[0], len(axes[:3]) + 1)
    return figure


def coverage(validation: dict[str, SplitScores | None], simulated: bool) -> Figure:
    """Bars of the share of held-out rows that lie inside the 90 % interval, for each rig.

    Random rows flatter, and are shown only if no other split could be made.
    """
    made = {split: found["model"] for split, found in validation.items() if found}
    measured = {split: found for split, found in made.items() if split != "rows"} or made
    rigs = list(next(iter(measured.values()))["by_rig"])[:20]
    figure, [axis] = panels(1, size=(8, 1.2 + 0.4 * len(rigs)), simulated=simulated)
    for index, (split, found) in enumerate(measured.items()):
        shares = [found["coverage"], *(found["by_rig"][rig]["coverage"] for rig in rigs)]
        places = np.arange(len(shares)) + 0.36 * (index - (len(measured) - 1) / 2)
        label = f"{SPLITS[split]}: typically ×/÷ {found['interval_factor']:.2f}"
        axis.bar_label(
            axis.barh(places, shares, 0.34, color=COLOURS[index], label=label), fmt="%.0f", fontsize=8, padding=2
        )
    axis.axvline(90, color="black", linestyle="--", linewidth=0.8)
    axis.set_yticks(range(len(rigs) + 1), ["all rows", *map(plain, rigs)])
    axis.set(xlabel="rows inside the 90 % interval, %", xlim=(0, 105))
    axis.invert_yaxis()
    legend_below(figure, axis, 2)
    return figure
