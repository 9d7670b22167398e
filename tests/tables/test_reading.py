import subprocess
import zipfile
from pathlib import Path

import pandas as pd
import pytest
import xlwt

import ebullio
from ebullio.tables.reading import ReadOptions, read_chunks
from tests.samples import COMMAND

CLEAN = pd.DataFrame(
    {
        "fluid": "ethanol",
        "t_sat": [351.15, 333.65],
        "mass_flux": [300.0, 150.5],
        "heat_flux": [5e4, 2.25e4],
        "quality": [0.3, 0.125],
        "diameter": 0.006,
        "htc": [9500.0, 4250.0],
    }
)
TEXT = CLEAN.to_csv(index=False)
LAB = (
    "Fluid ;Tsat (°C); G [kg/m²s];q (kW/m²);x [%];D [mm];HTC "
    "(kW/m²K)\nethanol;78;300;50;30;6;9,5\n ethanol ;60,5;150,5;22,5;12,5;6;4,25\n"
)
UNIT_ROW = [
    ["Boiling of ethanol, run 7"],
    [],
    ["FLUID", "T_SAT", "ṁ", "Q", "X", "Dh", "α"],
    ["", "°F", "kg/m2s", "W/cm2", "-", "[cm]", "W/m2K"],
    ["ethanol", 172.4, 300, 5, 0.3, 0.6, 9500],
    [],
    ["ethanol", 140.9, 150.5, 2.25, 0.125, 0.6, 4250],
    [],
    ["Note: tube was cleaned"],
]


def text(content, encoding="utf-8"):
    return lambda path: path.write_bytes(content.encode(encoding))


def old_workbook(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("runs")
    for row, cells in enumerate(UNIT_ROW):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(path)


FILES = {
    "plain.csv": text(TEXT),
    "mark.csv": text(TEXT.replace("\n", "\r\n"), "utf-8-sig"),
    "tabs.tsv": text(TEXT.replace(",", "\t"), "utf-16"),
    "unmarked.txt": text(TEXT, "utf-16-le"),
    "spaces.dat": text("# " + TEXT.replace(",", "   ")),
    "german.csv": text("sep=;\n" + LAB, "cp1252"),
    "units.csv": text("\n".join(",".join(map(str, cells)) for cells in UNIT_ROW)),
    "units.xlsx": lambda path: pd.DataFrame([[*cells, *[None] * 7][:7] for cells in UNIT_ROW]).to_excel(
        path, header=False, index=False
    ),
    "units.ods": lambda path: pd.DataFrame([[*cells, *[None] * 7][:7] for cells in UNIT_ROW]).to_excel(
        path, header=False, index=False
    ),
    "units.xls": old_workbook,
    "table.parquet": CLEAN.to_parquet,
    "misnamed.csv": CLEAN.to_parquet,
    "records.json": lambda path: CLEAN.to_json(path, orient="records"),
    "columns.json": CLEAN.to_json,
    "lines.json": lambda path: CLEAN.to_json(path, orient="records", lines=True),
}


def read(content, **options):
    Path("runs.csv").write_text(content)
    return ebullio.read_table("runs.csv", **options)


@pytest.mark.parametrize("name", FILES)
def test_every_way_of_saving_gives_the_clean_table(name):
    FILES[name](Path(name))
    pd.testing.assert_frame_equal(ebullio.read_table(name), CLEAN, check_dtype=False)


def test_standard_input():
    out = subprocess.run([*COMMAND, "predict", "-"], input=LAB.encode("cp1252"), capture_output=True, check=True).stdout
    Path("out.csv").write_bytes(out)
    assert list(pd.read_csv("out.csv").htc_predicted) == pytest.approx(list(ebullio.predict(CLEAN).htc_predicted))


def test_what_is_skipped_is_said():
    FILES["units.csv"](Path("units.csv"))
    with pytest.warns(ebullio.DataWarning) as caught:
        ebullio.read_table("units.csv")
    assert [str(w.message).rpartition(", ")[2] for w in caught] == ["line 1", "line 9"]


def test_a_sheet_a_mapping_and_a_constant():
    with pd.ExcelWriter("book.xlsx") as book:
        CLEAN.head(1).to_excel(book, sheet_name="first", index=False)
        CLEAN.drop(columns="fluid").rename(columns={"htc": "result"}).to_excel(book, sheet_name="Second", index=False)
    found = ebullio.read_table("book.xlsx", sheet="second", columns={"htc": "result [kW/m2K]"}, fluid="water")
    assert (list(found.htc), list(found.fluid)) == ([9.5e6, 4.25e6], ["water"] * 2)
    with pytest.raises(ebullio.InputError, match="no sheet 'third'.*'first', 'Second'"):
        ebullio.read_table("book.xlsx", sheet="third")


def test_a_constant_never_overrules_the_file():
    with pytest.raises(ebullio.InputError, match="has its own diameter"):
        read(TEXT, diameter="8 mm")


def test_other_columns_pass_through_untouched():
    found = read(CLEAN.assign(id=["007", "008"], run=[1, 2], note=["a, b", ""]).to_csv(index=False))
    assert found[["id", "run", "note"]].to_dict("list") == {"id": ["007", "008"], "run": [1, 2], "note": ["a, b", ""]}


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("t_sat", "P [barg]", "gauge pressure"),
        ("htc", "q", "two columns for heat_flux: 'heat_flux'.*'q'"),
        ("diameter", "diameter [kg]", "does not convert to m"),
        ("0.006", "6", r'diameter of 6 m is not plausible.*"diameter \[mm\]"'),
        ("t_sat", "pressure", r'"pressure \[kPa\]"'),
    ],
)
def test_an_ambiguous_file_is_refused_with_its_cause(old, new, cause):
    with pytest.raises(ebullio.InputError, match=f"runs.csv.*{cause}"):
        read(TEXT.replace(old, new))


@pytest.mark.parametrize(
    ("column", "value", "unit"),
    [("heat_flux", 20, "kW/m2"), ("t_sat", 60, "degC"), ("quality", 30, "%"), ("htc", 9.5, "kW/m2K")],
)
def test_a_wrong_unit_under_a_bare_header_is_caught(column, value, unit):
    with pytest.raises(ebullio.InputError) as error:
        read(CLEAN.assign(**{column: value}).to_csv(index=False))
    assert f'"{column} [{unit}]"' in str(error.value)


@pytest.mark.parametrize("header", ["h [kJ/kg]", "h"])
def test_an_enthalpy_is_not_taken_for_the_coefficient(header, cli):
    CLEAN.drop(columns="htc").assign(**{header: 4.5e5}).to_csv("runs.csv", index=False)
    assert cli("benchmark runs.csv").refuses("enthalpy")


@pytest.mark.parametrize(
    ("cell", "cause"), [("abc", "'abc' is not a number"), ('"1,234"', "ambiguous"), ("150,5", "8 cells")]
)
def test_a_bad_cell_is_named_by_line_and_sinks_only_its_row(cell, cause):
    with pytest.warns(ebullio.DataWarning, match=f"runs.csv, line 3: .*{cause}"):
        table = read(TEXT.replace("150.5", cell))
    assert [cause in error for error in ebullio.predict(table).error] == [False, True]


def test_the_decimal_option_settles_an_ambiguous_cell():
    assert [read(TEXT.replace("150.5", '"1,234"'), decimal=mark).mass_flux[1] for mark in ("point", "comma")] == [
        1234,
        1.234,
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"fluid,pressure\n", "no rows"),
        (b"a,b\n1,2\n", "no header row"),
        (bytes(range(256)), "not a table"),
        (b"PK\x03\x04junk", "damaged"),
        (b"PAR1junk", "damaged"),
        (b'[{"a": ', "not valid JSON"),
        (b"x," * 3000, "3,001 columns"),
        (b"x" * 2_000_000, "limit is 1,000,000"),
        (TEXT.replace("ethanol", '"ethanol', 1).encode(), "line 2: a lone quotation mark"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_is_refused(content, cause):
    Path("file").write_bytes(content)
    with pytest.raises(ebullio.InputError, match=cause):
        ebullio.read_table("file")


def test_a_sheet_of_vast_extent_is_refused_before_it_is_opened():
    with zipfile.ZipFile("vast.xlsx", "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", '<worksheet><dimension ref="A1:XFD1048576"/></worksheet>')
    with pytest.raises(ebullio.InputError, match="cells in a sheet"):
        ebullio.read_table("vast.xlsx")


@pytest.mark.parametrize("ending", ["csv", "parquet"])
def test_chunks_cover_every_row_once(ending):
    getattr(pd.concat([CLEAN] * 11, ignore_index=True), f"to_{ending}")(f"long.{ending}", index=False)
    chunks = list(read_chunks(Path(f"long.{ending}"), ReadOptions(), chunk_rows=5))
    first = 2 if ending == "csv" else 1
    assert [line for chunk in chunks for line in chunk.lines] == list(range(first, first + 22))
    assert [chunk.done == 1 for chunk in chunks] == [False] * (len(chunks) - 1) + [True]


def test_researchers_own_workbooks_are_read_unedited(measured, cli):
    found = cli(f"benchmark {measured}/original/high_temperature.xlsx --method liu_winterton --json")
    assert (found.json["rows"], found.json["skipped"]) == (1567, 11)
    assert "line 70: quality 1.05089 is impossible" in found.err
    found = cli(f'benchmark {measured}/original/r134a.xlsx --fluid R134a --column htc="h TP deneysel" --json').json
    assert (found["rows"], found["curves"], found["rigs"]) == (89, 12, 1)


def test_an_option_says_which_isomer_a_file_means_and_overrules_nothing(cli):
    Path("t.csv").write_text("Refrigerant,q [kW/m2],p [bar]\nR1234ze,30,5\n")
    [row] = cli("predict t.csv --fluid R1234ze(E) --json").json["predictions"]
    assert row["fluid"] == "R1234ze(E)"
    assert cli("predict t.csv --fluid R1336mzz(E)").refuses("has its own fluid")


def test_a_unit_that_a_header_lacks_can_be_given_without_editing_the_file(cli):
    Path("t.csv").write_text("q [kW/m2],p [bar],HTC,u(HTC) %\n30,5,9.1,8\n")
    assert cli("data check t.csv --fluid water").refuses("HTC [kW/m2K]", "--column htc=")
    run = cli('data check t.csv --fluid water --column htc="HTC [kW/m2K]" --json')
    assert (run.json["ranges"]["htc"], run.err) == ([9100, 9100], "")


def test_a_sweep_beside_a_file_is_named(cli):
    Path("t.csv").write_text("q [kW/m2]\n30\n")
    assert cli("predict t.csv --fluid water --pressure 1:2:3bar").refuses("pressure takes one value")
