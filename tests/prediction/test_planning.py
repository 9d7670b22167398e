"""Plans of measurements: the choice of runs, the widths that they promise, their dangers, and bad input."""

import tracemalloc
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import ebullio
from ebullio.api.inputs import as_table
from ebullio.features.builders import RECIPES
from ebullio.prediction.planning import plan_runs
from ebullio.reporting.plots import planning
from tests.samples import FLOW, POOL, SUBCOOLED, TUBE, example, options

pytestmark = pytest.mark.filterwarnings("ignore:orientation is not given")


def grid(point, **values):
    return pd.DataFrame([point | dict(zip(values, row, strict=True)) for row in product(*values.values())])


def flows(**changes):
    settings = {"mass_flux": (150.0, 300.0, 600.0), "heat_flux": (1e4, 2e4, 4e4), "quality": (0.05, 0.1, 0.2, 0.3)}
    return grid(FLOW, **settings | changes)


def trained_on(rows):
    return ebullio.Surrogate(n_estimators=10).fit(rows[list(FLOW)].assign(htc=1.3 * rows.htc_predicted))


def test_whole_runs_come_back_in_order_with_the_candidates_labels_and_columns():
    table = flows().rename(index="p{}".format).assign(operator=lambda rows: rows.index.str.upper())
    found = ebullio.plan(table)
    assert found.run.tolist() == [1] * 4 + [2] * 4 + [3] * 4
    pd.testing.assert_frame_equal(found[table.columns], table.loc[found.index], check_dtype=False)
    assert found.groupby(["mass_flux", "heat_flux"]).run.nunique().tolist() == [1, 1, 1]
    assert found.htc_predicted.tolist() == ebullio.predict(table, "consensus").htc_predicted[found.index].tolist()
    widths = [found.attrs["width_before"], *found.expected_interval.unique(), found.attrs["width_floor"]]
    assert (np.diff(widths) < 0).all()


def test_the_first_run_is_in_the_middle_of_the_range():
    found = ebullio.plan(grid(POOL, pressure=(1e5, 2e5, 4e5, 8e5, 16e5), heat_flux=(3e4, 1e5)), runs=1)
    assert set(found.pressure) == {4e5}


def test_one_point_has_the_width_that_the_formula_of_a_normal_update_gives():
    prior = RECIPES["pool"].prior
    before = prior.rig**2 + prior.surface**2 + prior.conditions**2 + 3 * prior.setting**2
    noise = prior.curve**2 + prior.row**2
    expected = np.expm1(1.645 * np.sqrt(np.array([before, before * noise / (before + noise), 0]) + noise))
    found = ebullio.plan(POOL, runs=1)
    assert [found.attrs["width_before"], found.expected_interval[0], found.attrs["width_floor"]] == pytest.approx(
        expected
    )


def test_a_model_of_the_first_run_has_the_width_that_was_promised_and_goes_on_elsewhere():
    found = ebullio.plan(flows(), runs=2)
    first = found[found.run == 1]
    then = ebullio.plan(flows(), runs=1, model=trained_on(first))
    assert then.attrs["width_before"] == pytest.approx(first.expected_interval.iloc[0], rel=0.05)
    assert then.index.intersection(first.index).empty
    assert {"htc_low", "htc_high"} <= set(then)


def test_a_measurement_among_the_candidates_changes_nothing():
    noise = np.random.default_rng(0).uniform(1e3, 1e5, len(flows()))
    assert ebullio.plan(flows().assign(htc=noise)).expected_interval.equals(ebullio.plan(flows()).expected_interval)


def test_each_tube_gets_a_run_and_tubes_of_one_rig_teach_of_each_other():
    table = flows(diameter=(0.006, 0.012))
    together, apart = ebullio.plan(table, 2), ebullio.plan(table.assign(rig=table.diameter.astype(str)), 2)
    assert together.groupby("run").diameter.first().sort_values().tolist() == [0.006, 0.012]
    assert together.expected_interval.iloc[0] < apart.expected_interval.iloc[0] - 1e-3


def test_labels_say_what_a_run_is():
    table = flows().assign(curve=lambda rows: rows.mass_flux.astype(str))
    assert ebullio.plan(table, 2).groupby("run").size().tolist() == [12, 12]


@pytest.mark.parametrize(
    ("point", "along", "values"),
    [
        (POOL, "heat_flux", (3e4, 6e4, 1e5)),
        ({"fluid": "water"}, "wall_superheat", (5.0, 7.0, 9.0)),
        (SUBCOOLED, "heat_flux", (1e5, 2e5, 3e5)),
        (TUBE, "inlet_subcooling_enthalpy", (1e5, 2e5, 3e5)),
    ],
)
def test_a_run_of_each_mode_is_its_curve(point, along, values, cli):
    low = point.get("pressure", 1e5)
    found = ebullio.plan(grid(point, pressure=(low, 1.3 * low, 1.6 * low), **{along: values}), 2)
    assert found.groupby("run")[along].agg(tuple).tolist() == [values] * 2
    # The pressures of this sweep lie closer than those of one set point scatter.
    sweeps = {"pressure": f"{low}:{1.02 * low}:3", along: f"{values[0]}:{values[-1]}:3"}
    printed = cli(f"plan {options(point, **sweeps)} --json").json
    assert (printed["candidates"], [run["points"] for run in printed["runs"]]) == (3, [3, 3, 3])


@pytest.mark.parametrize(
    ("table", "code", "words"),
    [
        (grid(POOL, fluid=["water"], heat_flux=(1e5, 2e6)), "past_pool_chf", "past critical heat flux"),
        (grid(POOL, fluid=["water"], heat_flux=(1e5, 1e6)), "near_burnout", "near burnout"),
        (grid(SUBCOOLED, heat_flux=(3e5, 2e7)), "past_burnout", "past burnout"),
    ],
)
def test_a_dangerous_run_is_said_to_be(table, code, words, cli):
    with pytest.warns(ebullio.RangeWarning, match=rf"danger in run 1 \(1 of 2 points\): {words}"):
        found = ebullio.plan(table, 1)
    assert [code in codes for codes in found.flag_codes] == [False, True]
    table.to_csv("candidates.csv", index=False)
    outcome = cli("plan candidates.csv --runs 1")
    assert "DANGER" in outcome.out
    assert words in outcome.out
    assert words in cli("plan candidates.csv --runs 1 --json").err


def test_rows_without_an_answer_are_named_and_never_chosen():
    table = flows()
    table.loc[5, "pressure"] = -1.0
    with pytest.warns(ebullio.DataWarning, match=r"1 row of 36 got no answer[\s\S]*pressure"):
        found = ebullio.plan(table, 9)
    assert sorted(found.index) == [row for row in range(36) if row != 5]


def test_burnout_in_two_forms_is_planned_in_one_and_says_so():
    local = {name: value for name, value in TUBE.items() if name != "inlet_subcooling_enthalpy"}
    with pytest.warns(ebullio.DataWarning, match="a plan is for one form"):
        assert ebullio.plan([local | {"outlet_quality": 0.2}, TUBE], 1).index.tolist() == [1]


@pytest.mark.parametrize(
    ("table", "arguments", "words"),
    [
        (flows(), {"runs": 10}, "10 runs asked for, but the table holds only 9 runs"),
        (flows(), {"runs": 0}, "whole number from 1"),
        (flows(), {"runs": 1.5}, "whole number from 1"),
        (POOL, {"model": "builtin"}, "is for saturated flow boiling, but the input describes pool boiling"),
        (flows(pressure=[-1.0]), {}, "no candidate could be answered"),
        (flows().iloc[:0], {}, "no rows"),
    ],
)
def test_what_cannot_be_planned_is_refused(table, arguments, words):
    with pytest.raises(ebullio.InputError, match=words):
        ebullio.plan(table, **arguments)


def test_a_model_that_holds_no_covariance_says_that_the_prior_is_used():
    run = ebullio.plan(flows(), 1)
    model = ebullio.Surrogate(form="residual", n_estimators=5).fit(run[list(flows())], run.htc_predicted)
    with pytest.warns(ebullio.DataWarning, match="rests on the prior"):
        found = ebullio.plan(flows(), 1, model)
    assert found.attrs == pytest.approx(ebullio.plan(flows(), 1).attrs)


def test_a_column_named_run_is_kept():
    with pytest.warns(ebullio.DataWarning, match="kept as input_run"):
        found = ebullio.plan(pa.table(flows().assign(run=[f"r{row}" for row in range(36)])), 1)
    assert found.input_run.tolist() == [f"r{row}" for row in found.index]


def test_a_large_table_takes_little_memory():
    table = flows(
        mass_flux=np.geomspace(150, 900, 40), heat_flux=np.geomspace(5e3, 3e4, 40), quality=np.linspace(0.05, 0.3, 20)
    )
    tracemalloc.start()
    try:
        with pytest.warns(ebullio.DataWarning, match="of 1,600 candidate runs, 160"):
            found = ebullio.plan(table)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (len(found), peak < 500e6) == (60, True)


def test_the_command_prints_writes_and_draws_the_same_plan(cli):
    flows().to_csv("candidates.csv", index=False)
    expected = ebullio.plan(flows(), 2)
    outcome = cli("plan candidates.csv --runs 2 -o plan.csv --plot plan.png")
    assert "2 of 9 candidate runs" in outcome.out
    lines = {line.split()[0]: line.split() for line in outcome.out.splitlines() if line}
    assert lines["none"][1] == f"{100 * expected.attrs['width_before']:.0f}"
    assert lines["2"][-1] == f"{100 * expected.expected_interval.iloc[-1]:.0f}"
    columns = ["run", "mass_flux", "heat_flux", "quality", "expected_interval"]
    assert pd.read_csv("plan.csv")[columns].to_numpy() == pytest.approx(expected[columns].to_numpy())
    assert Path("plan.png").read_bytes().startswith(b"\x89PNG")
    assert cli("plan").refuses("give the candidates")
    assert cli("plan candidates.csv --runs 0").refuses("whole number")


def test_a_plan_with_its_measurements_filled_in_is_trained_on_as_it_is(recwarn):
    found = ebullio.plan(flows().assign(orientation="vertical"), 2)
    model = ebullio.Surrogate(n_estimators=10).fit(found.assign(htc=1.3 * found.htc_predicted))
    assert (model.model_.about["curves"], [str(warning.message) for warning in recwarn]) == (2, [])


def test_the_figure_marks_the_dangerous_run():
    found = plan_runs(as_table(grid(POOL, fluid=["water"], pressure=(1e5, 5e6), heat_flux=[1.5e6])), 2)
    expected, _, dangerous = planning.widths(found).axes[0].lines
    assert expected.get_ydata()[1:] == pytest.approx([100 * run.width for run in found.runs])
    assert list(dangerous.get_xdata()) == [found.rows.tolist().index(0) + 1]


def test_the_command_says_when_its_candidates_are_measured_or_teach_little(cli, surrogates):
    surrogates().save("trained")
    rig = example().query("rig == 'simulated_1'")
    rig.to_csv("measured.csv", index=False)
    rig.drop(columns="htc").to_csv("candidates.csv", index=False)
    again, fresh = cli("plan measured.csv --runs 1 --model trained").out, cli("plan candidates.csv --runs 1").out
    for words in ("own runs, which are measured", "gain under one point"):
        assert (words in again, words in fresh) == (True, False)
