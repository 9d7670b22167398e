"""How far a model moves for a typing error, for another order of its rows, and for a small change of an input.

Each rig of flow.csv and pool.csv is trained on by itself, with default settings.
"""

import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd
from common import data_file, print_table

import ebullio

TYPOS, STEP = 8, 1.002
INPUTS = ("pressure", "mass_flux", "heat_flux", "quality", "diameter", "roughness")


def typos(table: pd.DataFrame, form: str) -> list[float]:
    """Over some rows that are made ten times too high or too low: how far the other rows' predictions move, in %."""
    clean = ebullio.Surrogate(form=form).fit(table).predict(table)
    moves = []
    for number, row in enumerate(np.random.default_rng(0).choice(len(table), TYPOS, replace=False)):
        spoilt = table.assign(htc=table.htc * np.where(np.arange(len(table)) == row, 10.0 ** (-1) ** number, 1))
        moves.append(100 * np.delete(np.abs(ebullio.Surrogate(form=form).fit(spoilt).predict(table) / clean - 1), row))
    shuffled = ebullio.Surrogate(form=form).fit(table.sample(frac=1, random_state=0)).predict(table)
    return [
        np.mean(moves, axis=1).max(),
        np.median(np.max(moves, axis=1)),
        np.max(moves),
        100 * np.abs(shuffled / clean - 1).max(),
    ]


def steepest(table: pd.DataFrame) -> float:
    """The largest change of h in %, for a step of 0.2 % in one input, from half to twice its value, before dryout."""
    model = ebullio.Surrogate().fit(table)
    factors = STEP ** np.arange(-347, 348)
    largest = 0.0
    for name in (name for name in INPUTS if name in table):
        for labelled in (table, table.drop(columns="rig")):
            rows = labelled.iloc[:: len(table) // 6 + 1].drop(columns="htc")
            swept = rows.loc[rows.index.repeat(len(factors))].reset_index(drop=True)
            swept[name] *= np.tile(factors, len(rows))
            found = ebullio.predict(swept, model=model)
            own = ebullio.predict(swept, "consensus" if "quality" in table else "consensus_pool").htc_predicted
            steps, of_start = (
                np.abs(np.diff(np.log(h.to_numpy().reshape(len(rows), -1)))) for h in (found.htc_predicted, own)
            )
            wet = (
                (found.quality < found.dryout_quality - 0.05) & (found.quality < 0.9) if "quality" in table else own > 0
            )
            # The consensus has small steps of its own, where a member changes its formula.
            counted = wet.to_numpy().reshape(len(rows), -1)[:, 1:] & (of_start < 0.004)
            largest = max(largest, 100 * np.nanmax(steps[counted], initial=0))
    return largest


def rows_of(name: str) -> Iterator[list[str]]:
    for rig, table in pd.read_csv(data_file(name)).groupby("rig"):
        curves = np.random.default_rng(0).permutation(table.curve.unique())
        few = table[table.curve.isin(curves[:3])]
        smooth = max(steepest(table[table.curve.isin(curves[:count])]) for count in (1, 3, 7))
        for words, rows, form in (
            ("3 curves", few, "full"),
            ("all", table, "full"),
            ("all, residual form", table, "residual"),
        ):
            yield [str(rig), words, *(f"{value:.1f}" for value in typos(rows, form)), f"{smooth:.2f}" * (rows is few)]


if __name__ == "__main__":
    warnings.simplefilter("ignore", ebullio.EbullioWarning)
    typo = ("a typo: mean move, worst typo", "largest move, median typo", "largest move, worst typo")
    headers = ("rig", "trained on", *typo, "shuffled rows", "0.2 % of an input, 1 to 7 curves")
    print_table(headers, (row for name in ("flow.csv", "pool.csv") for row in rows_of(name)))
