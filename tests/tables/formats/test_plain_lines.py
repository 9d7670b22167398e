"""Long runs of plain lines are read by Arrow, and must give just what reading row by row gives."""

from pathlib import Path

import numpy as np
import pytest

from ebullio.errors import InputError
from ebullio.tables.cells import TextColumn
from ebullio.tables.formats import delimited_text
from ebullio.tables.formats.writing import records
from ebullio.tables.reading import ReadOptions, read_chunks

HEADER = ["note", "fluid", "pressure [bar]", "heat_flux", "quality", "count"]
ODD_CELLS = [
    *("", " ", "NA", "nan", "-", "inf", "nan(1)", "1e999", "1_0", "0x1A", "+5", "5.", ".5", "1e3", "1d3", " 7", "7 "),
    *("1,234", "1.234", "0,123", "1.234.567", "1 234", "−3", "٣", "5 bar", "30%", "007", "é", "\0", "\ufeff1", "mean"),
    *("#7", " # a remark", "\u00a0# a remark", "#DIV/0!", "=1+1", "'=1+1", '"', '""', '"a""b"', '"a"b', 'a"b', '" a"'),
    *(' "a,b;c"', '"a, b; c"', '"two\nlines"', '"1,2\n3,4,5"', '"open'),
]
ODD_LINES = ["", "   ", "# a remark", "a closing note", "\ufeff", "x" * 140_000]


def random_file(random):
    def one_of(choices):
        return choices[random.integers(len(choices))]

    delimiter, mark = one_of([(",", "."), (",", "."), (";", ","), (";", "."), ("\t", ","), (", ", ".")])
    quote, order = one_of(["", "", '"']), random.permutation(len(HEADER))
    rows = [HEADER]
    for row in range(random.integers(110, 400)):
        numbers = (random.uniform(1, 9), round(random.uniform(1e3, 1e5), 1), round(random.uniform(-0.2, 1), 3), row)
        texts = f"{quote}run {row}{quote}", quote + one_of(["water", "R134a"]) + quote
        rows.append([*texts, *(str(number).replace(".", mark) for number in numbers)])
    rows = [[cells[index] for index in order] for cells in rows]
    for _ in range(random.integers(3)):
        rows[one_of([-1, 101, random.integers(1, len(rows))])][one_of([0, -1, 1, 2, 3, 4])] = one_of(ODD_CELLS)
    if random.random() < 0.3:
        odd = one_of([[one_of(ODD_LINES)], rows[0], rows[5][:-1], [*rows[5], "9"], [""] * len(HEADER)])
        rows.insert(one_of([len(rows), random.integers(len(rows))]), odd)
    ending = one_of(["\n", "\r\n", "\r"])
    return ending.join(map(delimiter.join, rows)) + one_of([ending, ""])


def outcome(path, chunk_rows):
    try:
        return [
            (list(records(table.data)), table.lines.tolist(), table.unreadable.texts().tolist(), table.notices)
            for table in read_chunks(path, ReadOptions(), chunk_rows)
        ]
    except InputError as error:
        return str(error)


@pytest.mark.parametrize("chunk_rows", [None, 130])
def test_both_ways_give_the_same_cells_lines_causes_and_notices(chunk_rows, monkeypatch):
    path = Path("rows.csv")
    for seed in range(20):
        path.write_bytes(random_file(np.random.default_rng([seed, chunk_rows or 0])).encode())
        monkeypatch.setattr(delimited_text, "_WORTH_ARROW", 10**9)
        row_by_row = outcome(path, chunk_rows)
        monkeypatch.setattr(delimited_text, "_WORTH_ARROW", 1)
        assert outcome(path, chunk_rows) == row_by_row, seed


@pytest.mark.parametrize("line", ["water,1.5,2000", '"water",1.5,2000', "water, 1.5, 2000", "water;1,5;2000"])
def test_a_long_plain_file_is_read_by_arrow_around_a_remark(line, monkeypatch):
    parsed, floats = [], TextColumn.floats
    monkeypatch.setattr(TextColumn, "floats", lambda self, *mark: parsed.append(len(self)) or floats(self, *mark))
    header = "fluid;pressure [bar];heat_flux" if ";" in line else "fluid,pressure [bar],heat_flux"
    Path("long.csv").write_text("\n".join([header, *[line] * 4000, "# a pause", *[line] * 4500]))
    chunks = list(read_chunks(Path("long.csv"), ReadOptions(), 3000))
    assert set(parsed) == {3000, 2500}
    assert [chunk.lines[-1] for chunk in chunks] == [3001, 6002, 8502]
    assert all((chunk.data["pressure"] == 1.5e5).all() for chunk in chunks)
    assert chunks[-1].notices == ["long.csv: skipped notes and repeated headers, line 4002"]
