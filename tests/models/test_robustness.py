"""A model must not depend much on one row, on the order of the rows, or on a small change of an input."""

import numpy as np
import pandas as pd
import pytest

import ebullio
from tests.samples import MODES, example


def one_rig(mode, curves=10):
    table = example(mode).query("rig == 'simulated_2'")
    return table[table.curve.isin(table.curve.unique()[:curves])].reset_index(drop=True)


@pytest.mark.parametrize("form", ["full", "residual"])
@pytest.mark.parametrize(("curves", "row", "factor"), [(3, 7, 10.0), (10, 41, 0.1)])
@pytest.mark.parametrize("mode", [*MODES, "burnout"])
def test_a_misplaced_decimal_point_is_named_and_moves_the_other_rows_little(mode, curves, row, factor, form):
    table, model = one_rig(mode, curves), ebullio.Surrogate(form=form, n_estimators=40, learning_rate=0.2)
    clean = model.fit(table).predict(table)
    table.loc[row, "chf" if mode == "burnout" else "htc"] *= factor
    with pytest.warns(ebullio.DataWarning, match=rf"decimal point[\s\S]*row {row}\b"):
        spoilt = model.fit(table).predict(table)
    assert np.delete(np.abs(spoilt / clean - 1), row).max() < 0.03


@pytest.mark.parametrize("form", ["full", "residual"])
@pytest.mark.parametrize("labels", [[], ["rig", "curve"]], ids=["labelled", "unlabelled"])
def test_the_order_of_the_rows_changes_nothing(form, labels):
    table, model = example().head(240).drop(columns=labels), ebullio.Surrogate(form=form, n_estimators=20)
    first, second = (
        ebullio.predict(table, model=model.fit(rows)) for rows in (table, table.sample(frac=1, random_state=0))
    )
    pd.testing.assert_frame_equal(first, second, check_exact=True)


def test_findings_do_not_depend_on_the_order_of_the_rows():
    first, second = (ebullio.explain(rows).findings for rows in (example(), example().sort_values("quality")))
    assert first
    assert [(own.rule, own.rows) for own in first] == [(own.rule, own.rows) for own in second]


@pytest.mark.parametrize("curves", [1, 7])
@pytest.mark.parametrize("name", ["pressure", "mass_flux", "heat_flux", "diameter", "quality"])
def test_with_few_curves_the_model_is_smooth_in_every_input(curves, name):
    table = one_rig("saturated", curves).assign(orientation="vertical", heat_flux=lambda rows: rows.heat_flux / 4)
    table["pressure"] = ebullio.saturation("ethanol", t_sat=table.pop("t_sat")).pressure
    table["htc"] = 1.5 * ebullio.predict(table, "consensus").htc_predicted * np.exp(0.1 * np.sin(np.arange(len(table))))
    point = table.drop(columns=["htc", "rig"]).iloc[1].to_dict()
    swept = point | {name: point[name] * 1.002 ** np.arange(-450, 450)}
    found = ebullio.predict(swept, model=ebullio.Surrogate().fit(table))
    steps, of_consensus = (
        np.abs(np.diff(np.log(own.htc_predicted))) for own in (found, ebullio.predict(swept, "consensus"))
    )
    at_a_switch = of_consensus > 0.004  # where a member of the consensus changes its formula
    assert at_a_switch.sum() <= 1
    assert steps[~at_a_switch].max() < 0.005
