"""Rebuilds a model that ships in the package, from the table that `ebullio data fetch flow` or `chf` writes."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from ebullio.data.measurements import measurements
from ebullio.errors import InputError
from ebullio.models.fitting.procedure import Settings
from ebullio.models.storage import files as storage
from ebullio.physics.burnout import grid as burnout_grid
from ebullio.tables.reading import read
from ebullio.tracking.names import BUILTIN, BUILTIN_CHF
from ebullio.training.distil import distilled
from ebullio.training.run import run_training

NEW_GRID = "--new-grid"  # stored models see dryout through the grid, so it is not rebuilt unasked


def rebuild(table: Path, new_grid: bool = False) -> None:
    """Train the shipped model of the table's mode, and write it over the one in the package."""
    data = measurements(read(table))
    name = BUILTIN_CHF if data.mode == "burnout" else BUILTIN
    model = run_training(data, name, Settings(known_rigs=name == BUILTIN)).model
    # Its users have rigs of their own, even where the fluid and the tube are the same.
    model.curve = replace(model.curve, domain=replace(model.curve.domain, only_by_label=True))
    for stale in storage.SHIPPED[name].glob("*.ubj"):
        stale.unlink()
    storage.save(model, storage.SHIPPED[name])
    if new_grid:
        np.savez_compressed(burnout_grid.FILE, **distilled(model, data)._asdict())


if __name__ == "__main__":
    try:
        rebuild(Path(sys.argv[1]), NEW_GRID in sys.argv)
    except InputError as error:
        sys.exit(f"error: {error}")
