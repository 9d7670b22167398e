"""A title's words never pass for the header, and never choose the delimiter."""

from pathlib import Path

import pytest

import ebullio
from tests.workbooks import workbook

TITLES = [
    "Boiling curve of the reference surface at 1 atm pressure",
    "Reference curve pressure",
    "curve; reference; pressure",
    "curve, reference, pressure",
    "Pressure,curve,reference,fluid",
    "# pressure | curve | source\n\nRig 2, reference fluid water, 3 runs",
]
ROWS = [["dT [K]", "q [W/cm2]"], ["8.5", "12"], ["11", "25"], ["13", "41"]]


@pytest.mark.parametrize("title", TITLES)
@pytest.mark.parametrize(("delimiter", "mark"), [(",", "."), (", ", "."), (";", ","), ("\t", "."), ("  ", ".")])
def test_a_title_is_skipped_whatever_it_says(title, delimiter, mark):
    Path("t.csv").write_text("\n".join([title, *(delimiter.join(cells).replace(".", mark) for cells in ROWS)]))
    with pytest.warns(ebullio.DataWarning, match="skipped the title"):
        found = ebullio.read_table("t.csv")
    assert found.to_dict("list") == {"wall_superheat": [8.5, 11, 13], "heat_flux": [12e4, 25e4, 41e4]}


def test_keywords_above_the_header_of_a_sheet():
    rows = [["Reference", "Curve", "Pressure"], ROWS[0], [8.5, 12]]
    assert list(ebullio.read_table(workbook("xlsx", {"runs": rows}))) == ["wall_superheat", "heat_flux"]


def test_the_titled_curve_scores_as_it_does_with_ht(cli):
    Path("t.csv").write_text("\n".join([TITLES[0], *map(",".join, ROWS)]))
    run = cli("benchmark t.csv --fluid water --pressure 1atm --method cooper")
    assert "3 rows" in run.out + run.err
    assert "22.8" in run.out
