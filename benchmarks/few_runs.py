"""How the error on a new rig falls with its first runs, made at random or as `ebullio.plan` orders them.

Each rig of flow.csv in turn is the only one that the model sees, and is scored on its other curves. With a file name,
as in `python benchmarks/few_runs.py docs/images/few_runs.png`, the errors are drawn too.
"""

import sys
import warnings
from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd
from common import data_file, print_table

import ebullio
from ebullio.reporting.plots import canvas

COUNTS, SEEDS = (1, 2, 3, 5), range(20)


def scores(rig: pd.DataFrame, measured: Collection[str]) -> tuple[float, float, float]:
    """MAE, and the interval's coverage and width, on the other curves, in %."""
    seen = rig.curve.isin(measured)
    others = rig[~seen]
    found = ebullio.predict(others.drop(columns="htc"), model=ebullio.Surrogate().fit(rig[seen]))
    inside = others.htc.between(found.htc_low, found.htc_high)
    width = np.expm1(np.log(found.htc_high / found.htc_low).mean() / 2)
    return 100 * (found.htc_predicted / others.htc - 1).abs().mean(), 100 * inside.mean(), 100 * width


def of_rig(rig: pd.DataFrame) -> list[list[float]]:
    """For each count of runs: MAE and coverage at random, the same as planned, its width, and the width expected."""
    runs = ebullio.plan(rig.drop(columns="htc"), runs=max(COUNTS)).groupby("run").first()
    orders = [np.random.default_rng(seed).permutation(sorted(set(rig.curve))) for seed in SEEDS]
    return [
        [
            *np.mean([scores(rig, order[:count]) for order in orders], axis=0)[:2],
            *scores(rig, runs.curve.iloc[:count]),
            100 * runs.expected_interval[count],
        ]
        for count in COUNTS
    ]


def draw(before: float, means: np.ndarray, path: Path) -> None:
    figure, [axis] = canvas.panels(1, size=(6.0, 3.2))
    for column, label, colour in ((0, "runs at random", canvas.COLOURS[7]), (2, "planned runs", canvas.COLOURS[0])):
        axis.plot([0, *COUNTS], [before, *means[:, column]], "o-", color=colour, label=label)
    axis.set(xlabel="runs measured", ylabel="MAE on the rig's other curves, %", ylim=(0, None))
    canvas.legend_below(figure, axis)
    canvas.save(figure, path)


if __name__ == "__main__":
    warnings.simplefilter("ignore", ebullio.EbullioWarning)
    table = pd.read_csv(data_file("flow.csv"))
    rigs = {str(name): rig for name, rig in table.groupby("rig") if rig.curve.nunique() > max(COUNTS)}
    before = [100 * (ebullio.predict(r, "consensus").htc_predicted / r.htc - 1).abs().mean() for r in rigs.values()]
    found = np.array([of_rig(rig) for rig in rigs.values()])
    means = found.mean(axis=0)
    print_table(
        ("runs", "at random: MAE", "covered", "planned: MAE", "covered", "width", "expected width"),
        [
            ["0, the consensus", *[f"{np.mean(before):.1f}", ""] * 2, "", ""],
            *([str(count), *(f"{value:.1f}" for value in row)] for count, row in zip(COUNTS, means, strict=True)),
        ],
    )
    print_table(
        ("MAE, at random / planned", "curves", "consensus", *(f"after {count}" for count in COUNTS)),
        (
            [name, str(rig.curve.nunique()), f"{first:.1f}", *(f"{row[0]:.1f} / {row[2]:.1f}" for row in own)]
            for (name, rig), first, own in zip(rigs.items(), before, found, strict=True)
        ),
    )
    if sys.argv[1:]:
        draw(float(np.mean(before)), means, Path(sys.argv[1]))
