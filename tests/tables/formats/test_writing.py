import csv
import os
import resource
import subprocess
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ebullio
from ebullio.arrays import Labels
from ebullio.tables.formats.writing import ENDINGS, write_table
from tests.samples import COMMAND, FLOW, example

FORMULAS = ["=1+1", "+cmd|' /C calc'!A0", "-2+3", "@SUM(A1)", "<script>alert(1)</script>"]
WORDS = st.text("abcα°é=+-@'\",;<>& 1", min_size=1, max_size=8).map(lambda text: " ".join(f"{text}z".split()))


@pytest.mark.parametrize("ending", ENDINGS)
@given(st.lists(st.tuples(WORDS, WORDS, st.floats(1e4, 1e7), st.floats(0, 1)), min_size=1, max_size=4))
def test_round_trip(ending, rows):
    study, note, pressure, quality = zip(*rows, strict=True)
    columns = {
        "study": Labels.of(study),
        "note": list(note),
        "pressure": np.array(pressure),
        "quality": np.array(quality),
    }
    write_table(Path(f"table{ending}"), [columns])
    found = ebullio.read_table(f"table{ending}")
    assert (tuple(found.study), tuple(found.note)) == (study, note)
    np.testing.assert_allclose((found.pressure, found.quality), (pressure, quality), rtol=1e-15)


def test_text_stays_text_in_a_spreadsheet(cli):
    pd.DataFrame(FLOW | {"study": FORMULAS, "=note": FORMULAS, "offset": -1.5}).to_parquet("in.parquet")
    assert cli("predict in.parquet -o out.xlsx").code == cli("predict in.parquet -o out.csv").code == 0
    cells = [cell for row in openpyxl.load_workbook("out.xlsx").active for cell in row]
    assert all(cell.data_type != "f" for cell in cells)
    assert {cell.value for cell in cells} >= {*FORMULAS, "=note"}
    with Path("out.csv").open() as file:
        assert {cell for row in csv.reader(file) for cell in row if cell.startswith(tuple("=+-@"))} == {"-1.5"}


def test_the_input_is_never_overwritten(cli):
    example().to_csv("in.csv", index=False)
    Path("link.csv").symlink_to("in.csv")
    assert cli("predict in.csv -o link.csv").refuses("is the input")
    assert cli("predict in.csv -o out.docx").refuses("must end in")
    assert cli("predict in.csv -o nowhere/out.csv").refuses("no folder")


@pytest.mark.parametrize("ending", [".csv", ".xlsx", ".parquet"])
def test_a_full_disk_leaves_the_old_output_whole(ending):
    example().to_csv("in.csv", index=False)
    ebullio.saturation("ethanol", pressure=1e5)
    Path(f"out{ending}").write_text("earlier results")

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))

    run = subprocess.run(
        [*COMMAND, "predict", "in.csv", "-o", f"out{ending}"], preexec_fn=small_disk, capture_output=True, text=True
    )
    assert (run.returncode, "cannot write" in run.stderr, "Traceback" in run.stderr) == (2, True, False), run.stderr
    assert Path(f"out{ending}").read_text() == "earlier results"
    assert sorted(os.listdir()) == ["in.csv", f"out{ending}"]  # noqa: PTH208


def test_an_interrupted_write_leaves_the_old_output_whole():
    pd.concat([example()] * 600).to_parquet("in.parquet")
    Path("out.csv").write_text("earlier results")
    with subprocess.Popen([*COMMAND, "predict", "in.parquet", "-o", "out.csv"], stderr=subprocess.PIPE) as process:
        process.stderr.readline()  # the first line of progress
        process.terminate()
    assert process.returncode == 143
    assert Path("out.csv").read_text() == "earlier results"
    assert not list(Path().glob(".*partial*"))


@pytest.mark.parametrize("text", [*FORMULAS[:4], " =1", "\tx", "'=1", "-1\n+2", "-1.5", "-1e3", "plain"])
def test_text_held_by_arrow_is_escaped_like_any_other(text):
    write_table(Path("arrow.csv"), [{"note": pa.array(["a", text])}])
    write_table(Path("python.csv"), [{"note": Labels.of(["a", text])}])
    assert Path("arrow.csv").read_bytes() == Path("python.csv").read_bytes()
