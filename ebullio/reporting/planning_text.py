"""A plan of measurements in words: its runs with their settings, the interval that each leaves, and their flags."""

import numpy as np

from ebullio.arrays import Column, Labels
from ebullio.conditions.modes import MODES
from ebullio.conditions.targets import CHF
from ebullio.errors import counted
from ebullio.flag_list import gravest_first
from ebullio.prediction.planning import Plan, Run
from ebullio.reporting.flag_text import flag_lines
from ebullio.reporting.text_table import Listing, number
from ebullio.tables.columns.quantities import si_unit

_NO_SETTINGS = ("study", "sample_weight", "unreadable", "htc", "chf")
_LEAST_GAIN = 0.01


def heading(plan: Plan) -> str:
    """What was planned, and from how many candidates."""
    return (
        f"{MODES[plan.mode].words}, by {plan.by}: {len(plan.runs)} of {counted(plan.candidates, 'candidate run')} "
        f"on {counted(plan.sections, 'test section')}"
    )


def listing(plan: Plan) -> Listing:
    """The runs in order. A setting that is the same in all of them stands beneath the table."""
    settings = [{name: _in_words(values) for name, values in _settings(run).items()} for run in plan.runs]
    varied = [name for name in settings[0] if any(own[name] != settings[0][name] for own in settings)]
    rows = [["none", *[""] * len(varied), "", f"{100 * plan.width_before:.0f}", ""]]
    for place, (run, own) in enumerate(zip(plan.runs, settings, strict=True), 1):
        danger = "DANGER" if run.is_dangerous else ""
        rows.append([str(place), *map(own.__getitem__, varied), str(len(run.rows)), f"{100 * run.width:.0f}", danger])
    common = ", ".join(
        f"{name} {words} {si_unit(name)}".strip() for name, words in settings[0].items() if name not in varied
    )
    basis = "the prior alone"
    if plan.learned_sections:
        others = ", and on the prior for the others" if plan.learned_sections < plan.sections else ""
        basis = f"the model's measurements of {counted(plan.learned_sections, 'test section')}{others}"
    note = (
        f"The width is that of the 90 % interval above the prediction, as a mean over all candidates.\n"
        f"It rests on {basis}. Scatter leaves {100 * plan.width_floor:.0f} % after any number of runs."
    )
    headers = ("run", *(f"{name}\n{si_unit(name)}".strip() for name in varied), "points", "width after\n%", "")
    return Listing("Runs, in order", headers, rows, f"In every run: {common}.\n{note}" if common else note)


def cautions(plan: Plan) -> list[str]:
    """A line for each flag, with the runs that carry it."""
    lines = flag_lines(plan.flagged_runs())
    if MODES[plan.mode].target is CHF:
        lines.insert(0, "Every point of these runs takes the wall to burnout: the rig must cut its power in time.")
    if plan.width_before - plan.runs[-1].width < _LEAST_GAIN:
        lines.insert(
            0, "These runs gain under one point of width: the model has little more to learn at such settings."
        )
    if plan.are_measured:
        lines.insert(0, "The candidates are this file's own runs, which are measured. For new settings, give sweeps.")
    return lines


def summary(plan: Plan) -> dict[str, object]:
    """The plan as plain values for JSON. A setting that varies within a run is its least and its greatest value."""
    runs = [
        {
            "run": place,
            "settings": {name: _extent(values) for name, values in _settings(run).items()},
            "points": len(run.rows),
            "expected_interval": run.width,
            "flags": [raised.text for raised in gravest_first(run.flags)],
            "flag_codes": [raised.flag.code for raised in gravest_first(run.flags)],
        }
        for place, run in enumerate(plan.runs, 1)
    ]
    counts = {"candidates": plan.candidates, "sections": plan.sections, "learned_sections": plan.learned_sections}
    widths = {"width_before": plan.width_before, "width_floor": plan.width_floor}
    return {"mode": plan.mode, "method": plan.by, **counts, **widths, "runs": runs, "dangers": plan.dangers()}


def _settings(run: Run) -> dict[str, Column]:
    return {name: values for name, values in run.settings.items() if name not in _NO_SETTINGS}


def _extent(values: Column) -> str | float | list[float]:
    if isinstance(values, Labels):
        return ", ".join(dict.fromkeys(values.texts()))
    low, high = float(np.fmin.reduce(values)), float(np.fmax.reduce(values))
    return [low, high] if low < high else low


def _in_words(values: Column) -> str:
    extent = _extent(values)
    return " to ".join(dict.fromkeys(map(number, extent))) if isinstance(extent, list) else number(extent)
