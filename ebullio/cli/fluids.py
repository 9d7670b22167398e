"""`ebullio fluids`: the known fluids, one fluid's properties, or a mixture's phase diagram."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ebullio.cli import options
from ebullio.cli.options import Inputs, with_inputs
from ebullio.cli.printing import print_json, print_lines, print_tables
from ebullio.errors import InputError
from ebullio.fluids.names import components_of
from ebullio.fluids.saturation import PROPERTIES

if TYPE_CHECKING:
    from ebullio.prediction.fluid_description import Diagram, FluidDescription

_CHART = 16, 61  # rows and columns


@with_inputs([*options.POINT[1:], "activity_model"], reads_files=False)
def fluids(
    inputs: Inputs,
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help="A fluid, a blend, or two fluids joined by +.")
    ] = None,
    plot: options.Plot = None,
    exact: options.Exact = False,
    as_json: options.Json = False,
) -> None:
    """List the fluids, or show one's properties or T–x–y diagram.

    The pressure is 1 atm unless it is given.
    """
    from ebullio.api.inputs import as_constants
    from ebullio.fluids.catalogue import known_names
    from ebullio.prediction.fluid_description import describe_fluid
    from ebullio.prediction.points import from_options

    inputs.check_outputs([], plot=plot)
    name = name or inputs.conditions.get("fluid")
    if plot and len(components_of(name or "")) == 1:
        raise InputError("--plot draws the T–x–y diagram of a mixture, such as ethanol+water")
    if name is None:
        if as_json:
            print_json({"fluids": known_names()})
        else:
            print_lines(
                textwrap.fill(", ".join(known_names()), 110, break_on_hyphens=False),
                "",
                "Join two pure fluids with + for a mixture; give your own with --properties.",
            )
        return
    found = describe_fluid(as_constants(from_options(inputs.conditions | {"fluid": name})[0]), exact)
    if plot:
        _draw(found["diagram"], plot)
    if as_json:
        print_json(found)
    else:
        _print(found)


def _draw(diagram: "Diagram", path: Path) -> None:
    from ebullio.reporting.plots import canvas, design

    canvas.save(design.phase_diagram(diagram), path)


def _print(found: "FluidDescription") -> None:
    from ebullio.reporting.text_table import Listing, number

    print_lines(f"{found['name']}: {found['about']}")
    if "properties" in found:
        units = {name: kind.unit for name, kind in PROPERTIES.items()} | {"pressure": "Pa", "glide": "K"}
        rows = [
            [name, "missing" if value is None else f"{value:.6g}", units.get(name, "")]
            for name, value in found["properties"].items()
        ]
        print_tables([Listing("At saturation", ("", "", ""), rows, text_columns=3)])
    if diagram := found.get("diagram"):
        rows = []
        for x, y, t, glide in [*zip(diagram["x"], diagram["y"], diagram["t_bubble"], diagram["glide"], strict=True)][
            ::10
        ]:
            if t is None or glide is None:
                rows.append([f"{x:.1f}", "two liquids, or out of range", "", ""])
            else:
                rows.append([f"{x:.1f}", f"{y:.3f}", f"{t:.2f}", number(round(glide, 2))])
        title = f"T–x–y at {diagram['pressure'] / 1e5:.5g} bar, in mole fractions of {diagram['first']}"
        azeotrope = diagram["azeotrope"]
        note = (
            f"Azeotrope at x = {azeotrope['x']:.3f}, {azeotrope['temperature']:.2f} K."
            if azeotrope
            else "No azeotrope in one liquid phase."
        )
        print_tables([Listing(title, ("x", "y", "bubble point, K", "glide, K"), rows, note, 0)])
        print_lines("", *_chart(diagram))
    print_lines(*(f"flag: {text}" for text in found["flags"]))


def _chart(diagram: "Diagram") -> list[str]:
    points = [
        (x, y, t)
        for x, y, t in zip(diagram["x"], diagram["y"], diagram["t_bubble"], strict=True)
        if y is not None and t is not None
    ]
    low, high = min(t for *_, t in points), max(t for *_, t in points)
    grid = [[" "] * _CHART[1] for _ in range(_CHART[0])]
    for mark, side in (("y", 1), ("x", 0)):
        for point in points:
            grid[round((high - point[2]) / (high - low or 1) * (_CHART[0] - 1))][
                round(point[side] * (_CHART[1] - 1))
            ] = mark
    lines = [
        f"{high - index * (high - low) / (_CHART[0] - 1):6.1f} K |{''.join(cells).rstrip()}"
        for index, cells in enumerate(grid)
    ]
    return [*lines, f"{'+':>10}{'-' * _CHART[1]}", f"{'0':>11}{'x liquid, y vapour':^{_CHART[1] - 2}}1"]
