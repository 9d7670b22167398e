"""How the error on a new rig falls with its first runs, for flow boiling, pools and burnout.

Each rig in turn is the only one that the model sees, and is scored on its other runs. The control is the simplest thing
that could do the job: the starting correlation times one fitted factor. With a file name, as in
`python benchmarks/few_runs.py docs/images/few_runs.png`, the errors for flow boiling are drawn too.
"""

import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from common import data_file, print_table

import ebullio
from ebullio.data.measurements import measurements
from ebullio.models.fitting.procedure import Settings, fit_model
from ebullio.models.folds import group_folds
from ebullio.reporting.plots import canvas
from ebullio.tables.reading import from_frame

COUNTS, SEEDS = (1, 2, 3, 5), range(20)
BURNOUT_COUNTS, BURNOUT_SEEDS = (3, 6, 12, 40), range(3)
MOST_SCORED = 300  # rows of one study of burnout


def scores(seen: pd.DataFrame, others: pd.DataFrame, parent: ebullio.Surrogate | None = None) -> list[float]:
    """On the other rows, in %: the MAE of the model, of the control and of their start; the coverage and the width."""
    name = "chf" if "chf" in seen else "htc"
    found = ebullio.predict(others, model=ebullio.Surrogate(start=parent).fit(seen))
    start = others.start if parent is None else parent.predict(others)
    factor = np.exp(np.log(seen[name] / (seen.start if parent is None else parent.predict(seen))).mean())
    errors = [np.mean(np.abs(own / others[name] - 1)) for own in (found[f"{name}_predicted"], factor * start, start)]
    low, high = found[f"{name}_low"], found[f"{name}_high"]
    return [
        100 * own for own in (*errors, others[name].between(low, high).mean(), np.expm1(np.log(high / low).mean() / 2))
    ]


def after_curves(rig: pd.DataFrame, curves: np.ndarray) -> list[float]:
    seen = rig.curve.isin(curves)
    return scores(rig[seen], rig[~seen])


def at_random(rig: pd.DataFrame, count: int) -> np.ndarray:
    orders = (np.random.default_rng(seed).permutation(sorted(set(rig.curve))) for seed in SEEDS)
    return np.mean([after_curves(rig, order[:count]) for order in orders], axis=0)


def as_planned(rig: pd.DataFrame, count: int) -> list[float]:
    """The scores, and last the width that the plan expected."""
    runs = ebullio.plan(rig.drop(columns=["htc", "start"]), runs=count).groupby("run").first()
    return [*after_curves(rig, runs.curve.to_numpy()), 100 * runs.expected_interval[count]]


def with_start(name: str, consensus: str, target: str = "htc") -> pd.DataFrame:
    table = pd.read_csv(data_file(name))
    return table.assign(start=ebullio.predict(table, consensus)[f"{target}_predicted"])


def cells(*values: float) -> list[str]:
    return [f"{value:.1f}" for value in values]


def flow_boiling(picture: Path | None) -> None:
    rigs = dict(list(with_start("flow.csv", "consensus").groupby("rig")))
    random = np.array([[at_random(rig, count) for count in COUNTS] for rig in rigs.values()])
    planned = np.array([[as_planned(rig, count) for count in COUNTS] for rig in rigs.values()])
    before = [100 * (rig.start / rig.htc - 1).abs().mean() for rig in rigs.values()]
    print_table(
        (
            "runs of flow boiling",
            "at random: MAE",
            "control",
            "covered",
            "planned: MAE",
            "control",
            "covered",
            "width",
            "expected",
        ),
        (
            [str(count), *cells(*own[[0, 1, 3]], *plan[[0, 1, 3, 4, 5]])]
            for count, own, plan in zip(COUNTS, random.mean(axis=0), planned.mean(axis=0), strict=True)
        ),
    )
    print_table(
        ("MAE: at random / control / planned", "curves", "consensus", *(f"after {count}" for count in COUNTS)),
        (
            [
                str(name),
                str(rig.curve.nunique()),
                *cells(first),
                *(" / ".join(cells(a[0], a[1], b[0])) for a, b in zip(*own, strict=True)),
            ]
            for (name, rig), first, *own in zip(rigs.items(), before, random, planned, strict=True)
        ),
    )
    if picture:
        lines = {"one fitted factor, runs at random": random[..., 1], "model, runs at random": random[..., 0]}
        draw(float(np.mean(before)), lines | {"model, planned runs": planned[..., 0]}, picture)


def pools() -> Iterator[list[str]]:
    table = with_start("pool.csv", "consensus_pool")
    for count in (1, 2, 3, 4):
        found = np.mean([at_random(rig, count) for _, rig in table.groupby("rig")], axis=0)
        yield [f"pool, {count} at random", *cells(*found[:4])]
    pairs = [
        after_curves(surface, np.array([curve]))
        for _, surface in table.groupby(["rig", "fluid", "roughness"])
        for curve in surface.curve.unique()
        if surface.curve.nunique() > 1
    ]
    yield ["pool, 1, scored on the same surface at another pressure", *cells(*np.mean(pairs, axis=0)[:4])]


def burnouts() -> Iterator[list[str]]:
    """Single burnouts drawn from each study of 60 rows or more. The parent never saw that study."""
    table = with_start("chf.csv", "consensus_burnout", "chf")
    data = measurements(from_frame(table.drop(columns="start")))
    studies = []
    for train, test in group_folds(data.rigs.codes, 5, seed=0):
        parent = ebullio.Surrogate.of(fit_model(data.take(train), Settings(known_rigs=False, other_givens=False)))
        studies += [(study, parent) for _, study in table.iloc[test].groupby("study") if len(study) >= 60]
    bores = np.array([study.diameter.round(4).nunique() > 2 for study, _ in studies])
    for count in BURNOUT_COUNTS:
        for words, with_parent in (("from a parent", True), ("from the consensus", False)):
            found = []
            for study, parent in studies:
                draws = (study.sample(frac=1, random_state=seed).head(count + MOST_SCORED) for seed in BURNOUT_SEEDS)
                own = [scores(rows[:count], rows[count:], parent if with_parent else None) for rows in draws]
                found.append(np.mean(own, axis=0)[:4])
            yield [f"burnout, {count}, {words}: {len(studies)} studies", *cells(*np.mean(found, axis=0))]
            yield [f"the {bores.sum()} of them with three bores or more", *cells(*np.array(found)[bores].mean(axis=0))]


def draw(before: float, lines: dict[str, np.ndarray], path: Path) -> None:
    figure, [axis] = canvas.panels(1, size=(6.0, 3.2))
    for (label, errors), colour in zip(lines.items(), (canvas.COLOURS[index] for index in (7, 1, 0)), strict=True):
        axis.plot([0, *COUNTS], [before, *errors.mean(axis=0)], "o-", color=colour, label=label)
    axis.set(xlabel="runs measured", ylabel="MAE on the rig's other curves, %", ylim=(0, None))
    canvas.legend_below(figure, axis, 2)
    canvas.save(figure, path)


if __name__ == "__main__":
    warnings.simplefilter("ignore", ebullio.EbullioWarning)
    flow_boiling(Path(sys.argv[1]) if sys.argv[1:] else None)
    print_table(("runs", "model: MAE", "control", "start", "covered"), (*pools(), *burnouts()))
