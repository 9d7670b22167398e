"""What pandas writes beside a table's columns."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow
import pytest
from pyarrow import parquet

import ebullio
from ebullio.tables.reading import ReadOptions, read_chunks

FILM = {"fluid": "water", "pressure [bar]": 1, "wall_superheat": 300, "emissivity": 0.1}
OVER_UNITS = pd.DataFrame({("fluid", ""): ["water"], ("pressure", "bar"): [1.0], ("heat_flux", "kW/m2"): [100.0]})


def wires(name="diameter [mm]", sizes=range(1, 4)):
    return pd.DataFrame(FILM, index=pd.RangeIndex.from_range(sizes, name=name))


@pytest.mark.parametrize("name", ["diameter [mm]", "D [mm]"])
def test_an_index_of_even_steps_is_read(name):
    wires(name).to_parquet("t.parquet")
    for table in ("t.parquet", pyarrow.Table.from_pandas(wires(name)), wires(name)):
        found = ebullio.predict(table, "boiling_curve")
        assert list(found.diameter) == pytest.approx([1e-3, 2e-3, 3e-3])
        assert list(found.heat_flux_predicted) == pytest.approx([105_439, 88_789, 80_307], rel=1e-4)


def test_it_goes_on_from_chunk_to_chunk():
    wires(sizes=range(20, 5, -3)).to_parquet("t.parquet")
    chunks = [table.columns["diameter"] for table in read_chunks(Path("t.parquet"), ReadOptions(), 2)]
    assert (len(chunks), list(np.concatenate(chunks))) == (3, pytest.approx([0.02, 0.017, 0.014, 0.011, 0.008]))


def test_an_index_that_no_longer_fits_the_rows_is_named():
    parquet.write_table(pyarrow.Table.from_pandas(wires()).slice(1), "t.parquet")
    with pytest.warns(ebullio.DataWarning, match="index 'diameter .mm.' is not read: it has 3 values for 2 rows"):
        assert "diameter" not in ebullio.read_table("t.parquet")


@pytest.mark.parametrize("how", ["parquet", "records", "columns", "index", "split"])
def test_names_over_units_are_read(how):
    OVER_UNITS.to_parquet("t") if how == "parquet" else OVER_UNITS.to_json("t", orient=how)
    [row] = ebullio.read_table("t").itertuples()
    assert (row.fluid, row.pressure, row.heat_flux) == ("water", 1e5, 1e5)


def test_the_unit_in_a_columns_metadata_is_read():
    schema = pyarrow.schema([pyarrow.field("heat_flux", pyarrow.float64(), metadata={"unit": "W/cm2"})])
    parquet.write_table(pyarrow.table({"heat_flux": [900.0]}, schema), "t.parquet")
    assert list(ebullio.read_table("t.parquet").heat_flux) == pytest.approx([9e6])
