"""`ebullio train`: a correction learned from measurements, scored on held-out data and registered."""

from pathlib import Path
from typing import Annotated

import typer

from ebullio.cli import options
from ebullio.cli.options import Inputs, with_inputs
from ebullio.cli.printing import print_heading, print_json, print_lines, print_messages, print_tables, progress_bar
from ebullio.errors import counted


@with_inputs(options.FOR_ALL_ROWS)
def train(
    inputs: Inputs,
    files: options.Files,
    name: Annotated[
        str, typer.Option("--name", metavar="NAME", help="The model becomes the next version of this name.")
    ],
    form: Annotated[
        str,
        typer.Option(
            metavar="full|residual",
            help="residual is the baseline times boosted trees. full also fits a Gaussian process to each rig.",
        ),
    ] = "full",
    baseline: Annotated[
        str | None,
        options.method_option(
            "The method that the model starts from, or auto. By default the full form starts from the consensus.",
            "--baseline",
        ),
    ] = None,
    extra_features: options.ExtraFeatures = None,
    drop_features: options.DropFeatures = None,
    start: Annotated[
        str | None, typer.Option(metavar="MODEL", help="Build on this model, such as builtin or builtin_chf.")
    ] = None,
    learner: Annotated[
        str, typer.Option(metavar="xgboost|histogram", help="XGBoost, or scikit-learn's boosting.")
    ] = "xgboost",
    trees: Annotated[int, typer.Option(min=1, max=10_000, metavar="N", help="Rounds of boosting.")] = 400,
    tune: Annotated[
        int, typer.Option(min=0, max=1000, metavar="N", help="Optuna trials, run again inside every fold.")
    ] = 0,
    seed: options.Seed = 0,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write every row's held-out predictions: CSV, TSV, xlsx, Parquet or JSON.",
        ),
    ] = None,
    report: options.Report = None,
    mode: options.Mode = None,
    strict: options.Strict = False,
    store: options.Store = None,
    as_json: options.Json = False,
) -> None:
    """Train a correction, score it on three splits, and register it."""
    from ebullio.api import studies
    from ebullio.evaluation.held_out import held_out_columns
    from ebullio.reporting import training_text
    from ebullio.tables.formats.writing import write_table

    inputs.check_outputs(files, output, report=report)
    tables = inputs.tables(files)
    options.refuse_skipped(strict, tables, mode)
    with progress_bar("training") as progress:
        result = studies.train(
            tables,
            name,
            form=form,
            baseline=baseline,
            extra_features=extra_features,
            drop_features=drop_features,
            start=start,
            learner=learner,
            trees=trees,
            tune=tune,
            seed=seed,
            mode=mode,
            store=store,
            progress=progress,
        )
    if output:
        write_table(output, [held_out_columns(result.validation)])
        print_messages(f"Held-out predictions for {counted(len(result.validation.data), 'row')} written to {output}")
    if report:
        result.report.write(report)
    found = result.as_json()
    if as_json:
        print_json(found)
        return
    print_heading(result.validation.data.source, found)
    print_tables([training_text.splits(found), *training_text.rigs(found), *training_text.parts(found)])
    print_lines(
        "", *training_text.training_verdict(found), f"Registered as {name}/{found['version']} (run {found['run_id']})."
    )
