"""`ebullio explain`: the regimes in which a correlation misses, and the factors behind one row's prediction."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ebullio.cli import options
from ebullio.cli.options import Inputs, with_inputs
from ebullio.cli.printing import print_heading, print_json, print_lines, print_tables
from ebullio.errors import InputError

if TYPE_CHECKING:
    from ebullio.evaluation.explanation import Explanation
    from ebullio.tables.table import Table


@with_inputs(options.FOR_ALL_ROWS)
def explain(
    inputs: Inputs,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table; - is standard input.")],
    model: Annotated[
        str | None, typer.Option(metavar="REF", help="Explain this model's factors on its baseline.")
    ] = None,
    method: Annotated[str | None, options.method_option("Explain where this correlation misses.")] = None,
    row: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Explain one row of the table, counted from 1.")
    ] = None,
    extra_features: options.ExtraFeatures = None,
    drop_features: options.DropFeatures = None,
    report: options.Report = None,
    plot: options.Plot = None,
    output: options.Output = None,
    mode: options.Mode = None,
    store: options.Store = None,
    as_json: options.Json = False,
) -> None:
    """Say where a correlation misses, by how much, and why.

    SHAP contributions are given as factors: the baseline times all of them is the prediction. -o writes them for
    every row, and --plot draws them.
    """
    from ebullio.api import studies
    from ebullio.api.choices import chosen_model
    from ebullio.reporting import explanation_text
    from ebullio.tables.formats.writing import write_table

    inputs.check_outputs([file], output, plot, report)
    [table], stored = inputs.tables([file]), chosen_model(model, store) if model else None
    if row and row > len(table):
        raise InputError(f"--row {row}: {table.source} has only {len(table):,} rows")
    result = studies.explain(
        table, stored, method, extra_features=extra_features, drop_features=drop_features, mode=mode, store=store
    )
    index = _index(result, table, row) if row else None
    if output:
        write_table(output, [result.columns()])
    if report or plot:
        from ebullio.reporting.page import explanation_report
        from ebullio.reporting.plots import canvas, factors

        if report:
            explanation_report(result, index).write(report)
        if plot:
            canvas.save(factors.summary(result) if index is None else factors.waterfall(result, index), plot)
    if as_json:
        print_json(result.as_json() | ({} if index is None else {"row": result.row(index)}))
        return
    print_heading(table.source, result.data.facts() | {"simulated": result.simulated})
    if index is None and len(result.data) > 1:
        print_lines(*explanation_text.verdict(result))
        print_tables([*explanation_text.findings(result), explanation_text.importance(result)])
    else:
        print_tables([explanation_text.one_row(result, index or 0)])


def _index(result: "Explanation", table: "Table", row: int) -> int:
    used, wanted = result.data.places, table.where(row - 1)
    places = [used.where(index) for index in range(len(used))]  # sheets and series share their line numbers
    if wanted not in places:
        raise InputError(f"--row {row} ({wanted}) was skipped, so it has no explanation")
    return places.index(wanted)
