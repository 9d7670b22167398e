"""Saves a small table for a new format version. Older ones are never rewritten."""

import shutil
import tempfile
from pathlib import Path

import pandas as pd

import ebullio
from ebullio.export.table import COEFFICIENTS, DESCRIPTION, FORMAT_VERSION
from tests.export.samples import RANGES, TUBE, anywhere

if __name__ == "__main__":
    folder = Path(__file__).parent / "saved" / f"format_{FORMAT_VERSION}"
    folder.mkdir()
    table = ebullio.tabulate(**TUBE, **RANGES, model="builtin", size=6000)
    with tempfile.TemporaryDirectory() as scratch:
        table.export(scratch, "tube")
        for name in (DESCRIPTION, COEFFICIENTS):
            shutil.copy(Path(scratch, name), folder)
    rows = pd.DataFrame(anywhere(30), columns=["pressure", "quality", "mass_flux", "heat_flux"])
    rows.assign(htc=table.htc(*rows.T.to_numpy())).to_csv(folder / "values.csv", index=False)
