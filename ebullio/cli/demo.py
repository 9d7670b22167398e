"""`ebullio demo`: the main job from start to end in one command, with its reports left in a folder."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from ebullio.cli import options
from ebullio.cli.options import Inputs, with_inputs
from ebullio.cli.printing import print_heading, print_json, print_lines, print_messages, print_tables, progress_bar
from ebullio.errors import InputError


@with_inputs(options.FOR_ALL_ROWS)
def demo(
    inputs: Inputs,
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="Your measurements; by default simulated ethanol.")
    ] = None,
    folder: Annotated[Path, typer.Option(metavar="DIR", help="For the reports, and by default the store.")] = Path(
        "ebullio-demo"
    ),
    store: options.Store = None,
    as_json: options.Json = False,
) -> None:
    """Run the main job once: benchmark, train, register and explain. It needs no network."""
    from ebullio.api import studies
    from ebullio.data.simulated import simulated
    from ebullio.reporting import benchmark_text, data_text, explanation_text, page, training_text
    from ebullio.tables.formats.writing import write_table
    from ebullio.tracking.location import Location
    from ebullio.tracking.registry import Registry

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from error
    name, store = "demo" if file else "demo_simulated", store or str(folder / "store")
    if file is None:
        file = folder / "simulated_ethanol.csv"
        write_table(file, [simulated().data])
    tables = inputs.tables([file])

    print_messages("1/4 Benchmarking the correlations")
    ranked = studies.benchmark(tables)
    page.benchmark_report(ranked, []).write(folder / "benchmark.html")
    print_messages("2/4 Training a correction")
    with progress_bar("training") as progress:
        trained = studies.train(tables, name, store=store, progress=progress)
    trained.report.write(folder / "train.html")
    about = trained.as_json()
    print_messages(f"3/4 Promoting {name}/{about['version']} to champion")
    Registry(Location.of(store)).promote(f"{name}/{about['version']}", "champion")
    print_messages("4/4 Explaining it")
    why = studies.explain(tables, f"{name}@champion", store=store)
    page.explanation_report(why).write(folder / "explain.html")

    if as_json:
        print_json(
            {
                "folder": str(folder),
                "store": store,
                "benchmark": ranked.as_json(),
                "train": about,
                "explain": why.as_json(),
            }
        )
        return
    print_heading(str(file), about)
    print_lines("", *benchmark_text.verdict(ranked))
    print_tables([training_text.splits(about)])
    print_lines("", *training_text.training_verdict(about), "", *explanation_text.verdict(why))
    print_tables(explanation_text.findings(why))
    print_lines("")
    if about["simulated"]:
        print_lines(data_text.SIMULATED)
    print_lines(
        f"Reports: benchmark.html, train.html and explain.html in {folder}. Next, try:",
    )
    print_lines(
        "  "
        + shlex.join(
            ["ebullio", "predict", str(file), "--model", f"{name}@champion", "--store", store, "-o", "out.csv"]
        )
    )
