"""Series saved side by side become one long table."""

from pathlib import Path

import openpyxl
import pytest

import ebullio

DIGITISED = "smooth,,rough,\nX,Y,X,Y\n8.1,5.2,4.2,5.0\n11.9,15.4,6.1,16.1\n15.2,33.0,7.9,34.8\n,,9.4,60.2\n"
AXES = '--column wall_superheat="X [K]" --column heat_flux="Y [W/cm2]"'
WIDE, SHARED = "\n0.2,3,0.3,5\n0.4,4,0.5,6\n,,0.7,7\n", "\n0.2,3,\n0.3,,5\n0.4,4,\n0.5,NaN,6\n0.7,,7\n"
H = "h [kW/m2K]"


def read(content, **options):
    Path("t.csv").write_text(content, encoding="utf-8")
    return ebullio.read_table("t.csv", **options)


def assert_two_curves(found):
    assert list(found.quality) == [0.2, 0.4, 0.3, 0.5, 0.7]
    assert list(found.htc) == [3e3, 4e3, 5e3, 6e3, 7e3]
    assert "unreadable" not in found


def test_a_digitisers_file_is_scored(cli):
    Path("t.csv").write_text(DIGITISED)
    found = cli(f"benchmark t.csv --fluid water --pressure 1atm {AXES} --method cooper --json").json
    assert (found["rows"], found["curves"]) == (7, 2)
    table = read(DIGITISED, columns={"wall_superheat": "X [K]", "heat_flux": "Y [W/cm2]"})
    assert list(table.curve) == ["smooth"] * 3 + ["rough"] * 4
    assert list(table.wall_superheat) == [8.1, 11.9, 15.2, 4.2, 6.1, 7.9, 9.4]
    assert list(table.heat_flux) == pytest.approx([5.2e4, 15.4e4, 33e4, 5e4, 16.1e4, 34.8e4, 60.2e4])


@pytest.mark.parametrize("mapped", ["", '--column heat_flux="Y [W/cm2]"'])
def test_its_x_is_not_taken_for_a_quality(cli, mapped):
    Path("t.csv").write_text(DIGITISED)
    assert cli(f"data check t.csv {mapped}").refuses("side by side", '--column wall_superheat="X [K]"')


@pytest.mark.parametrize(
    "content",
    [
        f"G=200,,G=400,\nx,{H},x,{H}{WIDE}",
        f"Figure 3\n\n,G=200,,G=400\nx,{H},x,{H}{WIDE}",
        f"G=200,G=200,G=400,G=400\nx,h,x,h\n-,kW/m2K,-,kW/m2K{WIDE}",
        f"G,200,G,400\nx,{H},x,{H}{WIDE}",
        f"G=200,,,G=400\nx,{H},,x,h [W/m2K]\n0.2,3,,0.3,5000\n0.4,4,,0.5,6000\n,,,0.7,7000",
        f"G=200;;G=400;\nx;{H};{H};x\n0,2;3;5;0,3\n0,4;4;6;0,5\n;;7;0,7",
        f"x,h (G=200) [kW/m2K],x,h (G=400) [kW/m2K]{WIDE}",
        f"x (G=200),h (G=200) [kW/m2K],x (G=400),h (G=400) [kW/m2K]{WIDE}",
        f"x, h (G=200) [kW/m2K], h (G=400) [kW/m2K]{SHARED}",
        f"x,{H} (G=200),{H} G = 400 kg/m2s{SHARED}",
        f"x,h （G=200） [kW/m2K],h（G＝400）[kW/m2K]{SHARED}",
        f"x,h_G=200 [kW/m2K],h at G=400 (kW/m2K){SHARED}",
        f'x,"h [G=200, kW/m2K]",G=400 {H}{SHARED}',
        f"x,h (G=200),h (G=400)\n,kW/m2K,kW/m2K{SHARED}",
        f",G=200,G=400\nx,{H},{H}{SHARED}",
        f"x,{H},\n,G=200 kg/m2s,G=400 kg/m2s{SHARED}",
        f",{H},\nx,G=200,G=400{SHARED}",
        f"x,h,\n,kW/m2K,\n,G=200,G=400{SHARED}",
    ],
)
def test_each_layout_gives_the_same_long_table(content):
    with pytest.warns(ebullio.DataWarning, match="series name .* sets mass_flux to 400 kg/m2s"):
        found = read(content)
    assert_two_curves(found)
    assert list(found.mass_flux) == [200, 200, 400, 400, 400]


@pytest.mark.parametrize(
    ("content", "columns", "curves"),
    [
        (f"Boiling curves\nx,{H},x,{H}{WIDE}", {}, ["series 1", "series 2"]),
        (f"x,{H},x.1,{H}.1{WIDE}", {}, ["series 1", "series 2"]),
        (f"tube,,tube,\nx,{H},x,{H}{WIDE}", {}, ["tube", "tube (2)"]),
        (f"x,h (smooth) [kW/m2K],h (rough) [kW/m2K]{SHARED}", {}, ["smooth", "rough"]),
        (f"a,,b,\nX,Y,X,Y{WIDE}", {"htc": "Y [kW/m2K]"}, ["a", "b"]),
        (f"X1,Y1,X2,Y2{WIDE}", {"quality": "X", "htc": "Y [kW/m2K]"}, ["series 1", "series 2"]),
        (f"Gehalt,k (G=200),k (G=400){SHARED}", {"quality": "Gehalt", "htc": "k [kW/m2K]"}, ["G=200", "G=400"]),
        (f"x,G=200,G=400{SHARED}", {"htc": "Y [kW/m2K]"}, ["G=200", "G=400"]),
    ],
)
def test_series_are_named_and_can_be_mapped(content, columns, curves):
    found = read(content, columns=columns)
    assert_two_curves(found)
    assert list(found.curve) == [curves[0]] * 2 + [curves[1]] * 3


def test_merged_names_in_a_workbook_with_shared_and_own_columns():
    book = openpyxl.Workbook()
    rows = [
        [None, "p = 1 bar", None, None, None, "p = 2 bar"],
        ["fluid", "dT", "q", "note", None, "dT", "q", "note"],
        [None, "K", "W/cm2", None, None, "K", "kW/m2"],
        ["water", 8, 5, "a", None, 6, 40, "b"],
        ["water", None, None, None, None, 9, "?", "c"],
    ]
    for cells in rows:
        book.active.append(cells)
    book.active.merge_cells("B1:D1")
    book.active.merge_cells("F1:H1")
    book.save("t.xlsx")
    with pytest.warns(ebullio.DataWarning, match="t.xlsx, series 'p = 2 bar', line 5: column 'q'"):
        found = ebullio.read_table("t.xlsx")
    assert (list(found.pressure), list(found.heat_flux[:2])) == ([1e5, 2e5, 2e5], [5e4, 4e4])
    assert (list(found.note), list(found.fluid)) == (["a", "b", "c"], ["water"] * 3)


@pytest.mark.parametrize(
    "content",
    [
        "x,h (exp) [kW/m2K],h (G=1) [kW/m2K],h (model) [kW/m2K]\n0.2,3,4,5",
        "x,h (Chen) [kW/m2K],h (Shah) [kW/m2K]\n0.2,3,4",
        "x,h (top) [kW/m2K],h (bottom) [kW/m2K]\n0.2,3,4",
        f"x,{H},x,{H}\n0.2,3,0.2,3",
        "x,Nu (G=200),Nu (G=400)\n0.2,30,40",
        f"q [kW/m2],p (z=0) [bar],p (z=L) [bar],{H}\n50,2,1.9,6",
        "x,error,G,error\n0.2,0.01,300,5",
        f"x,{H},G=200,G=400\n0.2,3,4,5",
    ],
)
def test_other_columns_of_one_measurement_are_no_series(content):
    found = read(content)
    assert len(found) == 1
    assert "curve" not in found


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (f"inlet,,outlet,\np [bar],x,p [bar],x,{H}\n2,0.1,1.9,0.3,5", "two columns for pressure"),
        ("dT [K],q [W/cm2],dT [K],q [kW/m2]\n8,5,8,50\n9,7,9,70", "two columns for heat_flux"),
        (f"G=200,,G=400,\nx,{H},x,{H}{WIDE}G=600,,G=800,\nx,{H},x,{H}{WIDE}", "line 6: more series begin"),
        ("smooth,\nX,Y\n8,3\n9,4", "columns X and Y"),
        (f"q=10,,q=20,\nx,{H},x,{H}{WIDE}", 'series name .q=10.*"q=10 kW/m2"'),
    ],
)
def test_what_would_be_misread_is_refused(content, cause):
    with pytest.raises(ebullio.InputError, match=cause):
        read(content)


def test_a_summary_or_a_shifted_row_is_refused_in_every_series():
    found = read(f"run,x,{H},x,{H}\n1,0.2,3,0.3,5\n2,0,4,4,0.5,6\nMean,0.3,3,0.4,5")
    assert [bool(cause) for cause in found.unreadable] == [False, True, True] * 2
