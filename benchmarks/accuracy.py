"""Errors on the public measurements. Every choice of the model is made inside each fold."""

import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd
from common import data_file, print_table
from CoolProp.CoolProp import PropsSI

import ebullio
from ebullio.data.measurements import Measurements, measurements
from ebullio.evaluation.validation import predictions
from ebullio.fluids.backends.coolants import liquid_table
from ebullio.fluids.mixtures.blends import Blend
from ebullio.fluids.mixtures.coolants import GLYCOLS
from ebullio.fluids.pure import library_table
from ebullio.models.fitting.procedure import Settings, fit_model
from ebullio.models.parts.trees import TreeSettings
from ebullio.physics.onset import OSV
from ebullio.tables.reading import read
from ebullio.training.run import run_training

SEEDS = range(3)
TABLES = ("flow", "pool", "subcooled", "subcooled_phillips")


def over_seeds(values: list[float]) -> str:
    mean = f"{np.mean(values):.1f}"
    return f"{mean} ({min(values):.1f} to {max(values):.1f})" if np.ptp(values) >= 0.05 else mean


def after_three_curves(data: Measurements, seed: int) -> float:
    """Each rig in turn gives three curves, drawn at random, and is scored on its others."""
    random, errors = np.random.default_rng(seed), []
    for rig in np.unique(data.rigs.codes):
        own = data.rigs.codes == rig
        test = own & ~np.isin(data.curves, random.choice(np.unique(data.curves[own]), 3, replace=False))
        unseen = data.take(np.flatnonzero(test))
        model = fit_model(data.take(np.flatnonzero(~test)), Settings(trees=TreeSettings(seed=seed)))
        errors.append(100 * np.abs(predictions(model, unseen)["htc"] / unseen.measured - 1).mean())
    return float(np.mean(errors))


def surrogate(name: str) -> Iterator[list[str]]:
    data = measurements(read(data_file(f"{name}.csv")))
    records = [run_training(data, name, Settings(trees=TreeSettings(seed=seed))).model.about for seed in SEEDS]
    by_flux = [about["validation"] for about in records]
    by_superheat = [about["validation_given"]["wall_superheat"] for about in records]
    figures = {
        "random rows, pooled MAE": (by_flux, "rows", "mae"),
        "unseen curves, pooled MAE": (by_flux, "curves", "mae"),
        "unseen rig, mean over rigs": (by_flux, "rigs", "mae_by_rig"),
        "90 % interval covers, unseen curves, pooled": (by_flux, "curves", "coverage"),
        "90 % interval covers, unseen rigs, mean over rigs": (by_flux, "rigs", "coverage_by_rig"),
        "given the superheat: unseen curves, pooled MAE": (by_superheat, "curves", "mae"),
        "given the superheat: unseen rig, mean over rigs": (by_superheat, "rigs", "mae_by_rig"),
        "given the superheat: interval covers, unseen curves": (by_superheat, "curves", "coverage"),
    }
    for words, (runs, split, key) in figures.items():
        if first := runs[0][split]:
            cells = [
                over_seeds([run[split][who][key] for run in runs]) if key in first.get(who, ()) else ""
                for who in ("model", "residual", "consensus", "baseline", "control", "best_correlation")
            ]
            yield [name, words, *cells[:5], cells[5] and f"{cells[5]} `{first['best_correlation']['method']}`"]
    if name == "flow":
        yield [
            name,
            "a new rig after three of its curves, mean over rigs",
            over_seeds([after_three_curves(data, seed) for seed in range(5)]),
            *[""] * 5,
        ]


def bubble_points() -> Iterator[list[str]]:
    for (first, second, source), rows in pd.read_csv(data_file("vle.csv")).groupby(
        ["component_1", "component_2", "source"]
    ):
        found = ebullio.bubble_point(f"{first}+{second}", pressure=rows.pressure, mole_fraction=rows.x1)
        errors = np.abs(found.temperature - rows.t_bubble).mean(), np.abs(found.vapour_fraction - rows.y1).mean()
        yield [f"{first}+{second}", source, str(len(rows)), f"{errors[0]:.2f}", f"{errors[1]:.3f}"]


def void_onsets() -> Iterator[list[str]]:
    """Each criterion's subcooling against the measured one, with the liquid's properties at the measured."""
    rows = pd.read_csv(data_file("void_onset.csv"))
    for criterion in OSV:
        found = ebullio.predict(rows.assign(osv_criterion=criterion))
        errors = 100 * (found.osv_subcooling / rows.subcooling - 1)
        impossible = found["flags"].str.contains("impossible subcooling").sum()
        yield [
            f"`{criterion}`",
            str(errors.count()),
            f"{errors.abs().mean():.0f}",
            f"{errors.mean():+.0f}",
            str(impossible),
        ]


def blend_rules() -> Iterator[list[str]]:
    """The mixing rules against CoolProp's correlations for the whole blend, boiling from −40 to 40 °C."""
    asked = {"mu_l": ("V", 0), "k_l": ("L", 0), "sigma": ("I", 0), "mu_v": ("V", 1), "k_v": ("L", 1)}
    for name in ("R410A", "R407C", "R404A", "R507A"):
        mixed = Blend(name).at_temperature(np.linspace(233.15, 313.15, 17))
        errors = (
            100 * (getattr(mixed, ours) / PropsSI(key, "P", mixed.pressure, "Q", quality, name) - 1)
            for ours, (key, quality) in asked.items()
        )
        yield [name, *(f"{error.min():+.0f} to {error.max():+.0f}" for error in errors)]


def coolants() -> Iterator[list[str]]:
    """Water with 10 to 60 % of glycol by mass: each continuation, begun early, against the fits that it then skips."""
    shares, names = np.linspace(0, 1, 101), ("rho_l", "cp_l", "k_l", "mu_l")
    for glycol, solution in GLYCOLS.items():
        for words, richest, hottest in (("from 70 to 100 °C", 0.6, 343.15), ("from 40 to 60 %", 0.4, 373.15)):
            table = liquid_table(library_table("Water"), library_table(glycol), solution, shares, richest, hottest)
            warm = (table["temperatures"] > 273.2) & (table["temperatures"] < 373.1)
            errors = []
            for percent in range(10, 61, 10):
                fitted = PropsSI(
                    list("DCLV"), "T", table["temperatures"][warm], "P", 2e5, f"INCOMP::{solution}-{percent}%"
                )
                errors.append(100 * (np.exp([table[name][warm, percent] for name in names]).T / fitted - 1))
            yield [glycol, words, *(f"{error.min():+.1f} to {error.max():+.1f}" for error in np.vstack(errors).T)]


if __name__ == "__main__":
    warnings.simplefilter("ignore", ebullio.EbullioWarning)
    headers = (
        "data",
        "in %",
        "model",
        "residual form",
        "consensus",
        "baseline",
        "trees without physics",
        "best in hindsight",
    )
    print_table(headers, (row for name in TABLES for row in surrogate(name)))
    print_table(("pair", "source", "rows", "mean error in K", "in y"), bubble_points())
    print_table(("criterion", "rows", "MAE, %", "bias, %", "flagged impossible"), void_onsets())
    print_table(("errors in %", "mu_l", "k_l", "sigma", "mu_v", "k_v"), blend_rules())
    print_table(("errors in %", "", "rho_l", "cp_l", "k_l", "mu_l"), coolants())
