"""The figure of a plan: how the interval is expected to narrow with each run, so that one sees when to stop."""

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ebullio.conditions.modes import MODES
from ebullio.prediction.planning import Plan
from ebullio.reporting.plots.canvas import COLOURS, legend_below, panels


def widths(plan: Plan) -> Figure:
    """The expected width against the number of runs, with the dangerous runs marked."""
    figure, [axis] = panels(1, size=(6.0, 3.4), simulated=plan.simulated)
    percent = [100 * width for width in (plan.width_before, *(run.width for run in plan.runs))]
    axis.plot(percent, "o-", color=COLOURS[0], markersize=5, label="expected")
    axis.axhline(100 * plan.width_floor, color=COLOURS[7], linestyle="--", label="scatter of measurements")
    if dangerous := [place for place, run in enumerate(plan.runs, 1) if run.is_dangerous]:
        heights = [percent[place] for place in dangerous]
        axis.plot(dangerous, heights, "^", color=COLOURS[1], markersize=9, label="danger: see the run's flags")
    axis.xaxis.set_major_locator(MaxNLocator(integer=True))
    axis.set(xlabel="runs made", ylabel=f"90 % interval above {MODES[plan.mode].target.symbol}, mean in %")
    axis.set_ylim(bottom=0)
    legend_below(figure, axis)
    return figure
