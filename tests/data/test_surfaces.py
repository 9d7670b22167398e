from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ebullio
from ebullio.data.measurements import measurements
from ebullio.tables.reading import ReadOptions, from_frame, read, read_chunks

FILE = Path(__file__).with_name("surfaces.csv")  # simulated: three surfaces at four pressures


def surfaces(header="Surface", numbered=False):
    table = pd.read_csv(FILE)
    if numbered:
        table["Surface"] = table.Surface.factorize()[0] + 1
    return table.rename(columns={"Surface": header})


def of(table):
    return measurements(from_frame(table))


def advice(data):
    return [notice for notice in data.notices if "--column rig=" in notice]


def test_data_check_finds_three_rigs_and_says_why(cli):
    run = cli(f"data check {FILE} --json")
    assert (len(run.json["rigs"]), run.json["curves"]) == (3, 12)
    assert run.err.count("warning") == 1
    assert "'Surface' is read as rig" in run.err


@pytest.mark.parametrize("header", ["sample", "Specimen ID", "coating", "Surface type", "tube", "Test section"])
def test_other_headers_name_surfaces_too(header):
    data = of(surfaces(header))
    assert (data.rig_count, data.curve_count, len(data.notices)) == (3, 12, 1)


def test_surfaces_may_be_numbered():
    assert of(surfaces("Surface no.", numbered=True)).rigs.names == ("1", "2", "3")


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("surface", lambda rows: 100.5 + rows),
        ("surface", lambda rows: 100 + rows // 4),
        ("surface", lambda rows: [f"{100 + row // 4} °C" for row in rows]),
        ("surface", lambda rows: np.full(len(rows), 1e-4)),
        ("surface [cm2]", lambda rows: np.full(len(rows), 4)),
        ("sample", lambda rows: rows + 1),
        ("sample", lambda rows: rows % 3 + 1),
        ("sample", lambda rows: [f"S{row}" for row in rows]),
    ],
)
def test_temperatures_areas_and_counters_are_no_surfaces(header, values):
    table = surfaces().query("Surface == 'plain copper'").drop(columns="Surface")
    data = of(table.assign(**{header: values(np.arange(len(table)))}))
    assert "rig" not in data.columns
    assert not advice(data)


def test_a_surface_in_two_studies_is_two_rigs():
    table = surfaces()
    assert of(pd.concat([table.assign(study="a"), table.assign(study="b")])).rig_count == 6


def test_a_rig_for_all_rows_turns_the_reading_off():
    assert measurements(read(FILE, ReadOptions(constants={"rig": "ours"}))).rigs.names == ("ours",)


def test_every_chunk_of_a_long_file_has_the_rig():
    chunks = list(read_chunks(FILE, ReadOptions(), 20))
    assert len(chunks) > 1
    assert [text for chunk in chunks for text in chunk.columns["rig"].texts()] == list(surfaces().Surface)


def test_a_model_tells_the_surfaces_apart_and_the_output_keeps_the_column():
    table = surfaces()
    model = ebullio.Surrogate(n_estimators=20).fit(table)
    points = table.groupby("Surface").nth(3)
    found = ebullio.predict(points.drop(columns="h [kW/m2K]"), model=model)
    assert list(found.Surface) == list(points.Surface)
    assert list(found.htc_predicted / 1e3) == pytest.approx(list(points["h [kW/m2K]"]), rel=0.15)


def test_beside_a_rig_the_column_is_named_in_a_notice():
    data = of(surfaces().assign(rig="ours"))
    assert data.rigs.names == ("ours",)
    assert "--column rig=Surface" in advice(data)[0]
    assert not advice(of(surfaces().assign(rig=lambda table: table.Surface)))


@pytest.mark.parametrize(("header", "numbered"), [("Probe", False), ("fin count", True), ("sample", True)])
def test_any_column_whose_groups_differ_is_named_and_the_advice_works(cli, header, numbered):
    surfaces(header, numbered).to_csv("runs.csv", index=False)
    [notice] = advice(measurements(read(Path("runs.csv"))))
    assert "a factor of 2.6" in notice
    assert notice in cli("data check runs.csv").err
    run = cli(f"data check runs.csv --json {notice[notice.index('--column') :]}")
    assert (len(run.json["rigs"]), run.err) == (3, "")


def test_groups_that_agree_and_bookkeeping_get_no_notice():
    plain = surfaces().query("Surface == 'plain copper'").drop(columns="Surface")
    again = plain.assign(**{"h [kW/m2K]": 1.1 * plain["h [kW/m2K]"]})
    assert not advice(of(pd.concat([plain.assign(batch="a"), again.assign(batch="b")])))
    assert not advice(of(surfaces("operator")))


@pytest.mark.parametrize("name", ["flow", "pool", "subcooled", "subcooled_phillips", "microfin", "chf"])
def test_the_runs_of_the_public_measurements_are_not_taken_for_surfaces(measured, name):
    table = pd.read_csv(measured / f"{name}.csv").rename(columns={"curve": "run", "laboratory": "place"})
    assert not advice(of(table))
