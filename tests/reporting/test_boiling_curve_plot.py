"""The figure of a pool's whole boiling curve."""

import pytest

from ebullio.physics.states.pool import BRANCHES
from ebullio.reporting.plots import canvas


@pytest.mark.parametrize(
    ("sweep", "branches"),
    [("--wall-superheat 1:1000:200:log", BRANCHES), ("--heat-flux 500:2e6:50:log", (*BRANCHES[:2], BRANCHES[3]))],
)
def test_it_shows_the_branches_reached_and_both_turns_on_logarithmic_axes(cli, monkeypatch, sweep, branches):
    figures = []
    monkeypatch.setattr(canvas, "save", lambda figure, path: figures.append(figure))
    assert cli(f"predict --fluid water --pressure 101325 --method boiling_curve {sweep} --plot f.png").code == 0
    [axis] = figures[0].axes
    assert (axis.get_xscale(), axis.get_yscale()) == ("log", "log")
    assert [text.split(":")[0] for text in axis.get_legend_handles_labels()[1]] == [*branches, "peak", "minimum"]


@pytest.mark.parametrize(("flow", "by_zuber"), [("", True), ("--mass-flux 500 --diameter 0.01 --subcooling 5", False)])
def test_only_the_limit_of_a_pool_is_credited_to_zuber(cli, monkeypatch, flow, by_zuber):
    figures = []
    monkeypatch.setattr(canvas, "save", lambda figure, path: figures.append(figure))
    assert cli(f"predict --fluid water --pressure 101325 {flow} --heat-flux 1e5:3e6:9 --plot f.png").code == 0
    [limit] = (text for text in figures[0].axes[0].get_legend_handles_labels()[1] if "critical" in text)
    assert ("Zuber" in limit) == by_zuber
