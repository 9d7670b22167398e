"""ebullio beside what a user could assemble, in one run. Validation and flags are on throughout."""

import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

import ht
import numpy as np
import pandas as pd
from common import best_time, conditions, data_file, print_table, side_by_side, simulated_measurements
from CoolProp import CoolProp
from scipy.interpolate import RegularGridInterpolator

import ebullio
from ebullio.correlations.burnout import table_file
from ebullio.data.measurements import measurements
from ebullio.features.selection import FeatureSelection
from ebullio.tables.reading import from_frame

ROWS, PEER_ROWS, SCALARS, TUBES = 1_000_000, 25_000, 500, 100_000
STATE = CoolProp.AbstractState("HEOS", "Ethanol")
CRITICAL, MOLAR_MASS = STATE.p_critical(), 1e3 * STATE.molar_mass()


def by_abstract_state(pressure: float) -> tuple[float, ...]:
    STATE.update(CoolProp.PQ_INPUTS, pressure, 0)
    vapour = STATE.saturated_vapor_keyed_output(CoolProp.iDmass)
    return STATE.rhomass(), vapour, STATE.viscosity(), STATE.conductivity(), STATE.cpmass()


def by_props_si(pressure: float) -> tuple[float, ...]:
    asked = (("D", 0), ("D", 1), ("V", 0), ("L", 0), ("C", 0))
    return tuple(CoolProp.PropsSI(name, "P", pressure, "Q", quality, "Ethanol") for name, quality in asked)


def numpy_formula(rows: dict[str, np.ndarray]) -> np.ndarray:
    rho_l, rho_v, mu, k, cp = np.array([by_abstract_state(p) for p in rows["pressure"].tolist()]).T
    reynolds, prandtl, p_r = rows["mass_flux"] * rows["diameter"] / mu, mu * cp / k, rows["pressure"] / CRITICAL
    enhancement = (1 + rows["quality"] * prandtl * (rho_l / rho_v - 1)) ** 0.35
    pool = 55 * p_r**0.12 * (-np.log10(p_r)) ** -0.55 * MOLAR_MASS**-0.5 * rows["heat_flux"] ** 0.67
    liquid = 0.023 * reynolds**0.8 * prandtl**0.4 * k / rows["diameter"]
    return np.hypot(enhancement * liquid, pool / (1 + 0.055 * enhancement**0.1 * reynolds**0.16))


def with_ht(rows: dict[str, np.ndarray], properties, count: int) -> None:
    for p, flux, x, d in zip(
        *(rows[n][:count].tolist() for n in ("pressure", "mass_flux", "quality", "diameter")), strict=True
    ):
        ht.Liu_Winterton(flux * np.pi * d**2 / 4, x, d, *properties(p), MOLAR_MASS, p, CRITICAL, Te=5.0)


def faster(work: str, ours: float, peer: str, theirs: float) -> list[str]:
    ratio = f"{theirs / ours:,.1f}× as fast" if ours < theirs else f"{ours / theirs:.1f} times its time"
    return [work, rate(ours), f"{peer}: {rate(theirs)}", ratio]


def rate(seconds: float) -> str:
    return f"{float(f'{1 / seconds:.2g}'):,.0f}/s"


def correlations() -> Iterator[list[str]]:
    rows = conditions(ROWS)
    few = {name: values[:PEER_ROWS] for name, values in rows.items()}
    np.testing.assert_allclose(
        ebullio.htc("liu_winterton", fluid="ethanol", **few, orientation="vertical"), numpy_formula(few), 1e-5
    )
    table, points = pd.DataFrame(rows).assign(fluid="ethanol"), pd.DataFrame(few).head(SCALARS).to_dict("records")
    by_superheat = {name: values for name, values in rows.items() if name != "heat_flux"}
    by_superheat["wall_superheat"] = np.random.default_rng(1).uniform(2, 12, ROWS)
    times = side_by_side(
        lambda: ebullio.htc("liu_winterton", fluid="ethanol", **rows),
        lambda: numpy_formula(few),
        lambda: ebullio.predict(table),
        lambda: ebullio.htc("liu_winterton", fluid="ethanol", **by_superheat),
        lambda: with_ht(rows, by_abstract_state, PEER_ROWS),
        lambda: [ebullio.htc("liu_winterton", fluid="ethanol", **point) for point in points],
        lambda: with_ht(rows, by_props_si, SCALARS),
    )
    ours, loop, frame, inverse, ht_state, scalar, props_si = np.divide(
        times, (ROWS, PEER_ROWS, ROWS, ROWS, PEER_ROWS, SCALARS, SCALARS)
    )
    yield faster("Liu–Winterton by `ebullio.htc`, 1,000,000 rows", ours, "`AbstractState` loop and NumPy", loop)
    yield faster("the same", ours, "`ht` with `PropsSI`", props_si)
    yield faster("the same by `ebullio.predict`, with all regimes", frame, "`AbstractState` loop and NumPy", loop)
    yield faster("the same rows, given superheat", inverse, "`ht` with `AbstractState`", ht_state)
    yield faster("one scalar call of `ebullio.htc`", scalar, "`ht` with `PropsSI`", props_si)
    yield faster("the same", scalar, "`ht` with a kept `AbstractState`", ht_state)


def by_scipy(tubes: dict[str, np.ndarray], table: RegularGridInterpolator, latent_heat: np.ndarray) -> np.ndarray:
    """The quality at which the table meets the heat balance, by 20 halvings for all rows at once."""
    pressure, flux, diameter, inlet = (tubes[name] for name in ("pressure", "mass_flux", "diameter", "inlet_quality"))
    latent = np.interp(pressure, *latent_heat)
    per_quality, size = flux * diameter * latent / (4 * tubes["heated_length"]), np.sqrt(0.008 / diameter)
    low, high = inlet, np.ones_like(inlet)
    for _ in range(20):
        middle = (low + high) / 2
        is_wet = size * table((pressure, flux, middle)) > per_quality * (middle - inlet)
        low, high = np.where(is_wet, middle, low), np.where(is_wet, high, middle)
    return per_quality * ((low + high) / 2 - inlet)


def burnout() -> Iterator[list[str]]:
    os.environ[table_file.VARIABLE] = str(data_file("lut2006.csv"))
    axes = table_file.PRESSURES, table_file.MASS_FLUXES, table_file.QUALITIES
    table, pressures = RegularGridInterpolator(axes, table_file.cells()), np.linspace(1e6, 16e6, 500)
    liquid, vapour = (CoolProp.PropsSI("H", "P", pressures, "Q", quality, "Water") for quality in (0, 1))
    latent_heat, random = np.array([pressures, vapour - liquid]), np.random.default_rng(0)
    spans = {"pressure": (1e6, 16e6), "mass_flux": (500, 5000), "diameter": (0.004, 0.02), "heated_length": (0.5, 4)}
    tubes = {name: random.uniform(*span, TUBES) for name, span in (spans | {"inlet_quality": (-0.4, 0)}).items()}
    agrees = np.isclose(ebullio.chf("lut2006", fluid="water", **tubes), by_scipy(tubes, table, latent_heat), 1e-3)
    assert agrees.mean() > 0.99  # here and there the table meets the balance more than once
    times = side_by_side(
        lambda: by_scipy(tubes, table, latent_heat),
        lambda: ebullio.chf("lut2006", fluid="water", **tubes),
        lambda: ebullio.chf("builtin_chf", fluid="water", **tubes),
        repeats=3,
    )
    theirs, ours, model = np.divide(times, TUBES)
    peer = "SciPy's `RegularGridInterpolator` and bisection"
    yield faster(f"the look-up table by `ebullio.chf`, {TUBES:,} tubes from their inlets", ours, peer, theirs)
    yield faster("the same tubes by the model `builtin_chf`", model, "the same", theirs)


def surrogate() -> Iterator[list[str]]:
    model = ebullio.Surrogate().fit(simulated_measurements(2000))
    table = simulated_measurements(200_000, seed=1)
    table = table.assign(pressure=table.pressure * np.random.default_rng(0).uniform(0.99, 1.01, len(table)))
    superheats = (table.heat_flux / table.htc).to_numpy(np.float32)
    features = np.column_stack(
        [superheats, *FeatureSelection("saturated").groups_of(measurements(from_frame(table))).values()]
    )
    curve, raw = model.model_.curve, table.drop(columns=["study", "curve", "htc"])
    boosters = [part.trees.booster for part in (curve.general, curve.local) if part and part.trees]
    times = side_by_side(
        lambda: ebullio.predict(raw, model=model),
        lambda: [booster.inplace_predict(features) for booster in boosters],
        repeats=3,
    )
    ours, bare = np.divide(times, len(table))
    yield faster("a trained model from a raw table, with intervals", ours, "its boosters' `inplace_predict`", bare)
    points = raw.head(SCALARS // 5).to_dict("records")
    times = side_by_side(
        *(lambda by=by: [ebullio.htc(by, **point) for point in points] for by in (model, "builtin", "consensus"))
    )
    trained, builtin, consensus = np.divide(times, len(points))
    yield faster("one point of a trained model by `ebullio.htc`", trained, "one point of `consensus`", consensus)
    yield faster("the same of `builtin`", builtin, "the same", consensus)


def run(*arguments: object) -> None:
    subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)


def in_seconds(work: str, ours: float, peer: str, theirs: float) -> list[str]:
    return [work, f"{ours:.1f} s", f"{peer}: {theirs:.1f} s", f"{ours / theirs:.1f} times its time"]


def command_line() -> Iterator[list[str]]:
    point = "--fluid ethanol --pressure 101325 --mass-flux 300 --heat-flux 50000 --quality 0.3 --diameter 0.006"
    ours, theirs = side_by_side(
        lambda: run("-m", "ebullio", "predict", *point.split()),
        lambda: run("-c", "import CoolProp.CoolProp"),
        repeats=3,
    )
    yield in_seconds("one prediction from the command line", ours, "importing CoolProp", theirs)


def files() -> Iterator[list[str]]:
    with tempfile.TemporaryDirectory() as scratch:
        folder, table = Path(scratch), pd.DataFrame(conditions(ROWS)).assign(fluid="ethanol")
        table.to_csv(folder / "rows.csv", index=False)
        table.to_parquet(folder / "rows.parquet")

        def predict(source: str, output: str) -> Callable[[], None]:
            return lambda: run("-m", "ebullio", "predict", folder / f"rows.{source}", "-o", folder / f"out.{output}")

        both, read, parquet = side_by_side(
            predict("csv", "csv"), predict("csv", "parquet"), predict("parquet", "parquet"), repeats=5
        )
        yield in_seconds(f"`ebullio predict`, {ROWS:,} rows from CSV to CSV", both, "Parquet to Parquet", parquet)
        yield in_seconds("the same from CSV to Parquet", read, "the same", parquet)
        train = "-m", "ebullio", "train", data_file("flow.csv"), "--name", "flow", "--store"
        seconds = best_time(lambda: run(*train, tempfile.mkdtemp(dir=folder)), 2)
        yield ["`ebullio train` on 1,652 measurements, with its report and a new store", f"{seconds:.0f} s", "", ""]


if __name__ == "__main__":
    warnings.simplefilter("ignore", ebullio.EbullioWarning)
    print_table(
        ("work", "ebullio", "peer", "ratio"),
        (row for part in (correlations, burnout, surrogate, command_line, files) for row in part()),
    )
