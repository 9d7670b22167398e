"""`ebullio methods`: the correlations with their sources and ranges, or which of them apply at one point."""

from typing import TYPE_CHECKING, Annotated

import typer

from ebullio.cli import options
from ebullio.cli.options import Inputs, with_inputs
from ebullio.cli.printing import print_json, print_lines, print_tables
from ebullio.conditions.modes import MODES, require_mode_name

if TYPE_CHECKING:
    from ebullio.prediction.applicability import Applicability


@with_inputs([*options.POINT, *options.DUCT, *options.STATE], reads_files=False)
def methods(
    inputs: Inputs,
    name: Annotated[str | None, typer.Argument(metavar="ID", help="Show one method in full.")] = None,
    mode: options.Mode = None,
    as_json: options.Json = False,
) -> None:
    """List the correlations, or say which apply at a point."""
    from ebullio.correlations import registry
    from ebullio.correlations.method import STATUSES
    from ebullio.prediction.applicability import applicability, facts, scope
    from ebullio.prediction.points import from_options
    from ebullio.reporting.text_table import Listing

    if mode:
        require_mode_name(mode)
    one = registry.find(name) if name else None
    if inputs.conditions:
        verdicts = applicability(from_options(inputs.conditions)[0], one.mode if one else mode)
        _print_verdicts([verdict for verdict in verdicts if one in (None, verdict.method)], as_json)
        return
    found = [
        facts(method) for method in registry.METHODS.values() if mode in (None, method.mode) and one in (None, method)
    ]
    if as_json:
        print_json({"methods": {entry["id"]: entry for entry in found}})
    elif one:
        constants = ", ".join(f"{key} ({value})" for key, value in found[0]["constants"].items())
        print_lines(f"{one.id}: {MODES[one.mode].words}; {one.source}", "", one.description, "")
        print_lines(
            *([f"Reference: {one.reference}."] if one.reference else []),
            f"Status: {one.status} ({STATUSES[one.status]}).",
            f"Range, in SI: {scope(one)}.",
            f"Constants to fit: {constants or 'none'}.",
        )
    else:
        for key, declared in MODES.items():
            rows = [[entry["id"], entry["status"], entry["source"]] for entry in found if entry["mode"] == key]
            print_tables(
                [Listing(declared.words.capitalize(), ("method", "status", "source"), rows, text_columns=3)]
                if rows
                else []
            )
        print_lines(
            "",
            *(f"{status}: {meaning}" for status, meaning in STATUSES.items()),
            "`ebullio methods ID` gives the equation and range.",
        )


def _print_verdicts(verdicts: list["Applicability"], as_json: bool) -> None:
    from ebullio.reporting.text_table import Listing, number

    if as_json:
        print_json({"methods": {verdict.method.id: verdict.as_json() for verdict in verdicts}})
        return
    mode = MODES[verdicts[0].method.mode]
    rows = [[v.method.id, "yes" if v.applies else "no", number(v.value), v.why_not or v.flags] for v in verdicts]
    headers = ("method", "applies", f"{mode.target.symbol}, {mode.target.unit}", "why not, or flags")
    print_tables([Listing(f"At this point of {mode.words}", headers, rows, text_columns=4)])
