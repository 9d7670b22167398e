"""`ebullio predict`: answers for one point or a sweep, shown as a table, or for a file, written a chunk at a time."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from ebullio.cli import options
from ebullio.cli.options import Inputs, with_inputs
from ebullio.cli.printing import print_json, print_lines, print_messages, progress_bar
from ebullio.conditions.modes import MODES
from ebullio.errors import InputError, counted

if TYPE_CHECKING:
    from ebullio.arrays import Columns


@with_inputs([*options.POINT, *options.DUCT, *options.STATE])
def predict(
    inputs: Inputs,
    file: Annotated[Path | None, typer.Argument(metavar="FILE", help="A table; - is standard input.")] = None,
    method: options.Methods = None,
    model: options.Models = None,
    output: options.Output = None,
    plot: options.Plot = None,
    mode: options.Mode = None,
    strict: options.Strict = False,
    exact: options.Exact = False,
    store: options.Store = None,
    as_json: options.Json = False,
) -> None:
    """Predict h, or the critical heat flux, for a table, one point or a sweep.

    Without FILE the options give the point. Sweep any of them as START:STOP:POINTS, with a unit or :log after it:
    --quality 0.05:0.95:50. With FILE they hold for all its rows. Every column of the table format is an option,
    also those not listed here, such as --fluid-factor and --osv-criterion.
    """
    from ebullio.api.choices import choices
    from ebullio.cli import point_view
    from ebullio.prediction.points import from_options
    from ebullio.prediction.tables import ChunkedPrediction
    from ebullio.reporting.flag_text import flag_lines
    from ebullio.tables.formats import writing
    from ebullio.tables.reading import read_chunks
    from ebullio.tables.table import from_columns

    if not (file or inputs.conditions):
        raise InputError(
            "give a FILE, or a point: --fluid, --pressure or --t-sat, --heat-flux, and for a flow its conditions"
        )
    inputs.check_outputs([file], output, plot)
    chosen = choices(method, model, store)
    columns, swept = ({}, []) if file else from_options(inputs.conditions)
    if plot and not swept:
        raise InputError("--plot draws a sweep: give one input as START:STOP:POINTS, such as --quality 0.05:0.95:50")
    tables = read_chunks(file, inputs.read_options()) if file else iter([from_columns(columns)])

    with progress_bar("predicting") as progress:
        stream = ChunkedPrediction(tables, chosen, mode, exact, strict, progress)
        results = stream.results() if file and not as_json else list(stream.results())
        if output:
            writing.write_table(output, results)
        elif file and not as_json:
            sys.stdout.flush()
            writing.write_csv(sys.stdout.buffer, results)
    names = [predictor.id for predictor in stream.predictors]
    by = ", ".join(names) if len(names) < 4 else counted(len(names), "method")
    print_messages(*(f"warning: {notice}" for notice in stream.notices()))
    for name in stream.trained_on_it:
        flatters = "so it can lie far nearer to them than it will to new ones. `ebullio models show` has those errors"
        print_messages(f"note: {name} was trained on these very rows, {flatters}")
    if stream.flags:
        lines = flag_lines({raised: counted(count, "row") for raised, count in stream.flags.most_common()})
        print_messages("\n  ".join(["warning: rows with flags, which the column `flags` gives in full:", *lines]))
    if plot:
        point_view.draw(_point_columns(results), MODES[stream.mode].target, swept, names, stream.simulated, plot)
    if as_json:
        rows = {} if output else {"predictions": [record for result in results for record in writing.records(result)]}
        counts = {"rows": stream.rows, "unanswered": stream.unanswered}
        print_json({"mode": stream.mode, "methods": names, **counts, "output": output and str(output), **rows})
    elif file or output:
        print_messages(
            f"{MODES[stream.mode].words}, by {by}: {counted(stream.rows, 'row')}"
            + (f" written to {output}" if output else "")
        )
    else:
        print_lines(f"{MODES[stream.mode].words}, by {by}")
        point_view.print_points(_point_columns(results), MODES[stream.mode].target, swept, names)


def _point_columns(results: Iterable[object]) -> "Columns":
    """A point or a sweep is one chunk, and has no cells that only pass through."""
    return cast("Columns", next(iter(results)))
