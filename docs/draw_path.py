"""Draws the README's picture from the simulated example: `python docs/draw_path.py`."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import ebullio
from ebullio.arrays import Labels
from ebullio.data.simulated import simulated
from ebullio.reporting.plots.canvas import COLOURS, panels, save

TUBE = {"fluid": "ethanol", "diameter": 0.009, "orientation": "vertical"}
H_AGAINST_QUALITY = {"xlabel": "quality", "ylabel": "h, kW/(m² K)", "ylim": (0, 18)}
METHODS = ("liu_winterton", "gungor_winterton_1987", "shah_2022", "chen", "kandlikar_1990", "kim_mudawar", "consensus")


def choose(axis, curve, along):
    for method in METHODS:
        label = "correlations" if method == METHODS[0] else ""
        axis.plot(along.quality, ebullio.predict(along, method).htc_predicted / 1e3, color="0.6", lw=1, label=label)
    axis.plot(curve.quality, curve.htc / 1e3, "o", color="black", ms=4, label="one run")
    axis.set(title="Choose a method", **H_AGAINST_QUALITY)


def train(axis, curve, along, model):
    found = ebullio.predict(along, model=model)
    axis.plot(along.quality, found.htc_predicted / 1e3, color=COLOURS[0], label="model, 90 % interval")
    axis.fill_between(along.quality, found.htc_low / 1e3, found.htc_high / 1e3, color=COLOURS[0], alpha=0.2, lw=0)
    axis.plot(curve.quality, curve.htc / 1e3, "o", color="black", ms=4, label="that run, unseen")
    axis.set(title="Train on three planned runs", **H_AGAINST_QUALITY)


def size(axis, model):
    job = {"t_sat": "85 degC", "mass_flux": 220, "inlet_quality": 0.05, "outlet_quality": 0.5, "heat_flux": 8e4}
    tube = ebullio.channel(**TUBE, **job, model=model).table
    axis.plot(tube.position, tube.t_wall - 273.15, color=COLOURS[1], label="wall")
    axis.plot(tube.position, tube.t_bulk - 273.15, color=COLOURS[0], label="fluid")
    axis.set(title="Size the tube", xlabel="position, m", ylabel="°C")


def export(axis, model):
    ranges = {"pressure": (8e4, 1.4e5), "mass_flux": (200, 300), "heat_flux": (6e4, 1e5)}
    table, quality = ebullio.tabulate(**TUBE, **ranges, model=model, size=30_000), np.linspace(-0.1, 1.1, 400)
    axis.plot(quality, table.htc(1.1e5, quality, 250, 8e4) / 1e3, color=COLOURS[2], label="from liquid to vapour")
    axis.set(title="Export a table", **H_AGAINST_QUALITY)


if __name__ == "__main__":
    warnings.simplefilter("ignore", ebullio.EbullioWarning)
    columns = {name: own.texts() if isinstance(own, Labels) else own for name, own in simulated().data.items()}
    rig = pd.DataFrame(columns).query("rig == 'simulated_4'")
    runs = rig.loc[ebullio.plan(rig, runs=3).index]
    model = ebullio.Surrogate().fit(runs)
    curve = rig[rig.curve == rig.drop(runs.index).curve.iloc[0]]
    along = pd.DataFrame({**curve.drop(columns="htc").iloc[0], "quality": np.linspace(0.03, 0.9, 80)})

    figure, axes = panels(4, across=4, size=(2.9, 2.7), simulated=True)
    choose(axes[0], curve, along)
    train(axes[1], curve, along, model)
    size(axes[2], model)
    export(axes[3], model)
    for axis in axes:
        axis.legend(frameon=False, fontsize=8, loc="best")
    save(figure, Path(__file__).with_name("images") / "path.png")
