from pathlib import Path

import pytest

CHINESE = "工质,质量流速(kg/m2s),热流密度(kW/m2),干度\nR134a,300,15,0.3\nR134a,300,15,0.6\n"


@pytest.mark.parametrize("content", [CHINESE, "curve,Wert\na,1\na,2\n"])
def test_a_table_with_no_condition_understood_is_described_and_refused(cli, content):
    Path("t.csv").write_text(content, encoding="utf-8")
    run = cli("data check t.csv")
    assert run.refuses("--column")
    assert "Passed through" in run.out


def test_the_advice_to_map_its_columns_works(cli):
    Path("t.csv").write_text(CHINESE, encoding="utf-8")
    mapped = "--column fluid=工质 --column mass_flux=质量流速 --column heat_flux=热流密度 --column quality=干度"
    found = cli(f"data check t.csv {mapped} --t-sat 280 --diameter 8mm --json").json
    assert (found["ranges"]["heat_flux"], found["ranges"]["quality"]) == ([15e3, 15e3], [0.3, 0.6])


RIG = '--t-sat "10 degC" --diameter 10mm --orientation H'


def test_it_names_the_rows_that_training_will_skip(cli):
    Path("t.csv").write_text("G,q,x,h\n300,2e4,0.2,4000\n300,2e4,0.4,n/a\n")
    [row] = cli(f"data check t.csv --fluid R134a {RIG} --json").json["unusable"]
    assert (row["line"], row["cause"]) == (3, "htc is missing")
    Path("t.csv").write_text("G,q,x,h\n300,2e4,0.2,\n300,2e4,0.4,\n")
    assert cli(f"data check t.csv --fluid R134a {RIG} --json").json["unusable"] == []


def test_it_shows_what_the_instruments_readings_come_to(cli):
    Path("t.csv").write_text("flow [kg/h],q,x,Twall [degC]\n72,2e4,0.2,15\n72,2e4,0.4,14\n")
    ranges = cli(f"data check t.csv --fluid R134a {RIG} --json").json["ranges"]
    assert ranges["htc"] == pytest.approx([4000, 5000], rel=1e-3)
    assert ranges["mass_flux"] == pytest.approx([0.02 / 7.854e-5] * 2, rel=1e-3)


@pytest.mark.parametrize("command", ["data check", "benchmark"])
def test_a_wall_colder_than_its_fluid_is_named_as_the_cause(cli, command):
    Path("t.csv").write_text("G,q,x,Twall [degC]\n300,2e4,0.2,7\n")
    assert cli(f"{command} t.csv --fluid R134a {RIG}").refuses("line 2: the wall is 3 K colder than the fluid")


def test_it_says_that_it_assumes_an_orientation(cli):
    Path("t.csv").write_text("G,q,x,h\n300,2e4,0.2,4000\n")
    assert "horizontal is assumed" in cli("data check t.csv --fluid R134a --t-sat 280 --diameter 8mm").err
    assert "is assumed" not in cli(f"data check t.csv --fluid R134a {RIG}").err
