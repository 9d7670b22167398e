"""`ebullio demo`: the main job from start to end in one command, with its reports and a table left in a folder."""

import itertools
import shlex
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from ebullio.cli import options
from ebullio.cli.options import Inputs, with_inputs
from ebullio.cli.printing import print_heading, print_json, print_lines, print_messages, print_tables, progress_bar
from ebullio.cli.tabulate import export_with_plot, print_export
from ebullio.errors import EbullioWarning, InputError
from ebullio.tables.columns.quantities import flag_of

if TYPE_CHECKING:
    from ebullio.data.measurements import Measurements
    from ebullio.export.measured_scope import Scope
    from ebullio.export.table import WallTable

_TABLE_NAME = "boiling"
_TABLE_SIZE = 50_000  # more coefficients would only follow the steps of the trees


class _Export(NamedTuple):
    table: "WallTable"
    scope: "Scope"
    folder: Path
    files: list[str]
    options: list[str]  # with which `tabulate` makes the same table


@with_inputs(options.FOR_ALL_ROWS)
def demo(
    inputs: Inputs,
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="Your measurements; by default simulated ethanol.")
    ] = None,
    folder: Annotated[Path, typer.Option(metavar="DIR", help="For the reports and the table.")] = Path("ebullio-demo"),
    store: Annotated[str | None, typer.Option(metavar="DIR|URI", help="By default `store` in the folder.")] = None,
    mode: options.Mode = None,
    as_json: options.Json = False,
) -> None:
    """Run the main job once: benchmark, train, register, explain and export a table. It needs no network."""
    from ebullio.api import studies
    from ebullio.data.simulated import simulated
    from ebullio.reporting import benchmark_text, data_text, explanation_text, page, table_text, training_text
    from ebullio.tables.formats.writing import write_table
    from ebullio.tracking.location import Location
    from ebullio.tracking.registry import Registry

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from error
    name, store = "demo" if file else "demo_simulated", store or str(folder / "store")
    if file is None:
        file = folder / f"simulated_{mode or 'ethanol'}.csv"
        write_table(file, [simulated(mode or "saturated").data])
    tables, model = inputs.tables([file]), f"{name}@champion"

    print_messages("1/5 Benchmarking the correlations")
    ranked = studies.benchmark(tables, mode=mode)
    page.benchmark_report(ranked, []).write(folder / "benchmark.html")
    print_messages("2/5 Training a correction")
    with progress_bar("training") as progress:
        trained = studies.train(tables, name, mode=mode, store=store, progress=progress)
    trained.report.write(folder / "train.html")
    about = trained.as_json()
    print_messages(f"3/5 Promoting {name}/{about['version']} to champion")
    Registry(Location.of(store)).promote(f"{name}/{about['version']}", "champion")
    print_messages("4/5 Explaining it")
    why = studies.explain(tables, model, mode=mode, store=store)
    page.explanation_report(why).write(folder / "explain.html")
    print_messages("5/5 Exporting it as a table")
    exported = _export(trained.validation.data, model, store, folder)

    if as_json:
        results = {"benchmark": ranked.as_json(), "train": about, "explain": why.as_json()}
        table = exported and {**exported.table.record, "output": str(exported.folder), "files": exported.files}
        print_json({"folder": str(folder), "store": store, **results, "table": table})
        return
    print_heading(str(file), about)
    print_lines("", *benchmark_text.verdict(ranked))
    print_tables([training_text.splits(about)])
    print_lines("", *training_text.training_verdict(about), "", *explanation_text.verdict(why))
    print_tables(explanation_text.findings(why))
    if exported:
        covered = f"{len(exported.scope.data):,} of the {about['rows']:,} rows"
        print_lines("", f"The model as a table, for the conditions that were measured most ({covered}):")
        print_export(exported.table, exported.folder, exported.files)
        print_lines(*table_text.against_measurements(exported.table, exported.scope))
    if notices := trained.validation.data.notices:  # they were warned of long before this, and may have scrolled away
        print_lines(
            "", "Check how the file was read:", *(f"  {line}" for text in notices for line in text.splitlines())
        )
    print_lines("", *([data_text.SIMULATED] if about["simulated"] else []))
    print_lines(f"Reports: benchmark.html, train.html and explain.html in {folder}. Next, try:")
    stored = ["--model", model, "--store", store]
    if exported:
        _print_command("tabulate", *stored, *exported.options, "-o", "my_table", "--name", _TABLE_NAME)
    _print_command("predict", str(file), *inputs.as_typed(), *stored, "-o", "out.csv")


def _export(data: "Measurements", model: str, store: str, folder: Path) -> _Export | None:
    """The reports and the model are worth having without a table, so a failure here is only a warning."""
    from ebullio.api.tables import source_of, tabulated
    from ebullio.export.making import TOLERANCE
    from ebullio.export.measured_scope import measured_scope

    _set_aside(output := folder / "table")
    try:
        if data.mode == "burnout":
            raise InputError("a table is made from a model of h, and this one is of burnout")
        scope = measured_scope(data)
        source, ranges, fixed = source_of(scope.ranges, scope.fixed, None, model, None, False, store)
        table = tabulated(source, ranges, fixed, TOLERANCE, _TABLE_SIZE)
    except InputError as error:
        warnings.warn(f"no table was exported: {error}", EbullioWarning, stacklevel=1)
        return None
    spans = {name: f"{low:g}:{high:g}" for name, (low, high) in scope.ranges.items()}
    given = {**scope.fixed, **spans, "size": _TABLE_SIZE}
    typed = [word for name, value in given.items() for word in (flag_of(name), str(value))]
    return _Export(table, scope, output, export_with_plot(table, source, output, _TABLE_NAME), typed)


def _set_aside(earlier: Path) -> None:
    """What compiles against this folder must get the new model, and the user's own files in it must not be lost."""
    if earlier.exists():
        names = (earlier.with_name(f"earlier_table_{number}") for number in itertools.count(1))
        try:
            kept = earlier.rename(next(path for path in names if not path.exists()))
        except OSError as error:
            raise InputError(f"cannot move the earlier {earlier} aside: {error.strerror}") from error
        print_messages(f"The earlier table is now in {kept}")


def _print_command(*words: str) -> None:
    print_lines("  " + shlex.join(["ebullio", *words]))
