"""Errors of burnout on the public measurements. Every choice of the model is made inside each fold."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from unittest import mock

import numpy as np
import pandas as pd
from common import data_file, print_table
from joblib import Parallel, delayed

import ebullio
from ebullio.arrays import Labels
from ebullio.data.measurements import Measurements, measurements
from ebullio.evaluation.validation import predictions
from ebullio.models.fitting.procedure import Settings, fit_model
from ebullio.models.folds import group_folds
from ebullio.physics.burnout import grid as burnout_grid
from ebullio.tables.reading import read
from ebullio.training.distil import distilled
from ebullio.training.run import run_training

FOR_STRANGERS = Settings(known_rigs=False)


def model(data: Measurements, laboratories: Labels) -> Iterator[list[str]]:
    about = run_training(data, "chf", Settings()).model.about
    splits = {
        "from the inlet, random rows": about["validation"]["rows"],
        "from the inlet, unseen curves": about["validation"]["curves"],
        "from the inlet, unseen studies": about["validation"]["rigs"],
        "from the local quality, unseen studies": about["validation_given"]["outlet_quality"]["rigs"],
    }
    for words, found in splits.items():
        own = found["model"]
        figures = own["mae"], own["mae_by_rig"], own["coverage"], own["coverage_by_rig"]
        figures += (found["baseline"]["mae"], found["baseline"]["mae_by_rig"], own["rmspe"])
        poorly_covered = sum(study["coverage"] < 80 for study in own["by_rig"].values())
        yield [words, *(f"{figure:.1f}" for figure in figures), str(poorly_covered)]

    def scored(train: np.ndarray, test: np.ndarray) -> pd.DataFrame:
        fitted = fit_model(data.take(train), replace(FOR_STRANGERS, other_givens=False))
        found, measured = predictions(fitted, data.take(test)), data.measured[test]
        covered = (found["chf_low"] <= measured) & (measured <= found["chf_high"])
        return 100 * pd.DataFrame(
            {"error": abs(found["chf"] / measured - 1), "covered": covered}, data.rigs.codes[test]
        )

    folds = group_folds(laboratories.codes, 10, seed=0)
    rows = pd.concat(Parallel(n_jobs=-1, prefer="threads")(delayed(scored)(*fold) for fold in folds))
    studies = rows.groupby(level=0).mean()
    figures = (part[name].mean() for name in ("error", "covered") for part in (rows, studies))
    yield [
        "from the inlet, unseen laboratories",
        *(f"{figure:.1f}" for figure in figures),
        *("", "", f"{np.sqrt(np.mean(rows.error**2)):.1f}", str((studies.covered < 80).sum())),
    ]


def plain_rows(data: Measurements, table: pd.DataFrame) -> Iterator[list[str]]:
    """Each burnout as a row of flow boiling, judged by a grid from a model that never saw its study."""
    rows = table[["fluid", "orientation", "diameter", "pressure", "mass_flux"]].assign(quality=table.outlet_quality)
    flags: dict[float, list[pd.Series]] = {1.0: [], 1 / 3: []}
    for train, test in group_folds(data.rigs.codes, 5, seed=0):
        seen = data.take(train)
        grid = distilled(fit_model(seen, FOR_STRANGERS), seen)
        with mock.patch.object(burnout_grid, "shipped", return_value=grid):
            for share, found in flags.items():
                found.append(ebullio.predict(rows.assign(heat_flux=share * table.chf).iloc[test])["flags"])
    for share, found in flags.items():
        near, past = (100 * pd.concat(found).str.contains(f"{word} burnout") for word in ("near", "past"))
        figures = near.mean(), past.mean(), (near + past).mean(), (near + past).groupby(table.study).mean().mean()
        yield [f"{share:.2f}", *(f"{figure:.1f}" for figure in figures)]


def dryout_flags() -> Iterator[list[str]]:
    """The refrigerants' rows that are flagged, by the state of the wall, which a rule read off the fall in h."""
    table = pd.read_csv(data_file("flow.csv")).merge(pd.read_csv(data_file("flow_wall.csv")))
    found = ebullio.predict(table.drop(columns="wall"))
    tubes = np.where(table.diameter > 0.02, "21 mm, stratified", "2 to 10 mm")
    for (tube, wall), own in found.groupby([tubes, table.wall]):
        states = (own.wall_state == state for state in ("dry", "near its limit"))
        flagged = (own.flag_codes.str.contains(codes) for codes in ("(?:past|near)_burnout", "partly_dry_wall"))
        yield [tube, wall, str(len(own)), *(f"{100 * rows.mean():.0f}" for rows in (*states, *flagged))]


def microchannels() -> Iterator[list[str]]:
    ebullio.load_properties(data_file("fc77_properties.csv"))
    table = pd.read_csv(data_file("microchannel.csv"))
    for name in ("bertsch", "mikielewicz", "kandlikar_balasubramanian", "consensus", "liu_winterton", "kim_mudawar"):
        errors = 100 * (ebullio.predict(table, name).htc_predicted / table.htc - 1)
        yield [f"`{name}`: MAE and bias", f"{errors.abs().mean():.0f} and {errors.mean():+.0f}"]
    found = ebullio.predict(table, model="builtin")
    yield [
        "rows inside the interval of `builtin`",
        f"{100 * table.htc.between(found.htc_low, found.htc_high).mean():.0f}",
    ]
    for code in ("past_burnout", "near_burnout"):
        share = found.flag_codes[table.quality < 0.3].str.contains(code).mean()
        yield [f"rows below a quality of 0.3 with `{code}`", f"{100 * share:.0f}"]


def uneven_heating() -> Iterator[list[str]]:
    """Tubes at the power that burnt them out, where the ratio should be 1. Their pressure is the outlet's."""
    found = []
    for run in pd.read_csv(data_file("chf_uneven.csv")).itertuples():
        tube = {name: getattr(run, name) for name in ("fluid", "pressure", "mass_flux", "diameter", "t_inlet")}
        cells = np.array(run.profile.split(), dtype=float)
        edges = np.linspace(0, run.heated_length, len(cells) + 1)
        profile = {"position": edges.repeat(2)[1:-1], "heat_flux": run.mean_heat_flux * cells.repeat(2) / cells.mean()}
        result = ebullio.channel(
            **tube, orientation="vertical", heat_flux=pd.DataFrame(profile), length=edges[-1], pressure_drop=False
        )
        found.append([result.summary[f"critical_power_ratio{end}"] for end in ("", "_low", "_high")])
    ratio, low, high = np.transpose(found)
    yield ["critical power ratio at burnout", f"{ratio.min():.2f} to {ratio.max():.2f}"]
    yield ["its mean distance from 1", f"{np.abs(ratio - 1).mean():.2f}"]
    yield ["cases whose interval holds 1", f"{((low <= 1) & (high >= 1)).sum()} of {len(ratio)}"]


def dry_tubes() -> Iterator[list[str]]:
    ratios = []
    for run in pd.read_csv(data_file("dryout.csv")).itertuples():
        tube = {name: getattr(run, name) for name in ("fluid", "pressure", "mass_flux", "diameter", "orientation")}
        inlet = -run.inlet_subcooling_enthalpy / ebullio.saturation("water", pressure=run.pressure).h_fg
        found = ebullio.channel(
            **tube, quality=inlet, heat_flux=run.heat_flux, length=run.dryout_position, pressure_drop=False
        )
        ratios.append(found.summary["critical_power_ratio"])
    yield ["critical power ratio at the measured dryout: mean", f"{np.mean(ratios):.3f}"]
    yield ["its mean distance from 1", f"{np.abs(np.array(ratios) - 1).mean():.3f}"]
    dry = ebullio.benchmark(data_file("post_dryout.csv"), ["groeneveld", "dougall_rohsenow"]).methods
    yield from ([f"MAE of `{name}` on the dry wall, %", f"{found['mae']:.1f}"] for name, found in dry.items())


if __name__ == "__main__":
    warnings.simplefilter("ignore", ebullio.EbullioWarning)
    table, data = pd.read_csv(data_file("chf.csv")), measurements(read(data_file("chf.csv")))
    print_table(("Bennett's 15 runs", ""), dry_tubes())
    print_table(("uneven heating", ""), uneven_heating())
    shares = ("said to be dry, %", "near its limit, %", "a danger of burnout, %", "partly dry wall, %")
    print_table(("tube", "wall", "rows", *shares), dryout_flags())
    print_table(("FC-77 in microchannels", "in %, pooled"), microchannels())
    headers = ("share of the measured heat flux", "near, %", "past, %", "either, %", "either, mean over studies")
    print_table(headers, plain_rows(data, table))
    both = [
        words for name in ("MAE", "interval covers", "consensus") for words in (f"{name}, pooled", "mean over studies")
    ]
    headers = ("in %", *both, "RMSPE, pooled", "studies covered under 80 %")
    print_table(headers, model(data, Labels.of(table.laboratory)))
