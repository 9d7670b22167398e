import json
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import ebullio
from tests.samples import example, small

pytestmark = pytest.mark.usefixtures("empty_store", "undrawn")
SPLITS = {"rows": "random_rows", "curves": "unseen_curves", "rigs": "unseen_rigs"}


def test_the_table_holds_the_rows_used_and_reproduces_the_scores(empty_store):
    table = small().sample(frac=1, random_state=0).reset_index(drop=True)
    table.loc[5, "htc"] = np.nan
    result = ebullio.train(table, "tubes", trees=3)
    found = result.held_out
    used = table.drop(index=5)
    assert list(found.line) == list(used.index)
    for name in ("rig", "curve", "quality", "htc"):
        assert list(found[name]) == list(used[name])
    for split, column in SPLITS.items():
        scores = result.as_json()["validation"][split]
        for key, name in {"model": column, "baseline": f"{column}_baseline", "control": f"{column}_control"}.items():
            assert 100 * (found[name] / found.htc - 1).abs().mean() == pytest.approx(scores[key]["mae"])
        inside = found.htc.between(found[f"{column}_low"], found[f"{column}_high"])
        assert 100 * inside.mean() == pytest.approx(scores["model"]["coverage"])
    assert set(found.random_rows_fold) == {1, 2, 3, 4, 5}
    assert set(found.groupby(["rig", "curve"]).unseen_curves_fold.nunique()) == {1}
    assert sorted(found.groupby("rig").unseen_rigs_fold.mean()) == [1, 2]
    logged = pd.read_csv(empty_store / "artifacts" / result.registered.run_id / "artifacts" / "held_out.csv")
    pd.testing.assert_frame_equal(logged, found, check_dtype=False)


def test_burnout_without_labels_and_with_one_rig():
    table = example("burnout").query("rig == 'simulated_1'").head(20).drop(columns="curve")
    found = ebullio.train(table, "tubes", trees=3).held_out
    assert list(found.chf) == list(table.chf)
    assert found.random_rows.notna().all()
    assert found.unseen_rigs.isna().all()
    assert found.curve.str.startswith("inferred").all()


@pytest.mark.parametrize("ending", ["csv", "xlsx", "parquet", "json"])
def test_the_command_writes_it_and_text_stays_text(cli, ending):
    table = small().query("rig == 'simulated_1'").assign(rig="=1+1", curve=lambda rows: "00" + rows.curve.str[1])
    table.head(12).to_parquet("a.parquet")
    table.tail(12).to_parquet("b.parquet")
    assert cli(f"train a.parquet b.parquet --name tubes --trees 2 -o out.{ending} --json").json["rows"] == 24
    found = ebullio.read_table(f"out.{ending}")
    assert list(found.file) == ["a.parquet"] * 12 + ["b.parquet"] * 12
    assert set(found.rig) == {"=1+1"}
    assert set(found.curve) == {"001", "003"}
    np.testing.assert_allclose(found.htc, [*table.htc[:12], *table.htc[-12:]])
    if ending == "csv":
        assert set(pd.read_csv("out.csv").rig) == {"'=1+1"}
    if ending == "xlsx":
        assert "f" not in {cell.data_type for row in openpyxl.load_workbook("out.xlsx").active for cell in row}
    if ending == "json":
        assert json.loads(Path("out.json").read_text())[0]["unseen_rigs"] is None


@pytest.mark.parametrize(
    ("output", "cause"), [("out.doc", "must end in"), ("none/out.csv", "no folder"), ("runs.csv", "is the input")]
)
def test_a_bad_output_is_refused_before_the_work(cli, output, cause):
    small().to_csv("runs.csv", index=False)
    outcome = cli(f"train runs.csv --name tubes -o {output}")
    assert outcome.refuses(cause)
    assert "training" not in outcome.err
