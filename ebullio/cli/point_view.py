"""A prediction for one point or a sweep has dozens of columns. This picks those worth showing in a terminal."""

import re
from pathlib import Path

from ebullio.arrays import Columns, length, take
from ebullio.cli.printing import print_lines, print_tables
from ebullio.conditions.stand_ins import STAND_INS
from ebullio.conditions.targets import Target
from ebullio.flag_list import INAPPLICABLE, Raised, raised_in
from ebullio.reporting.flag_text import brief, flag_lines
from ebullio.reporting.text_table import Listing, number
from ebullio.tables.columns.quantities import COLUMNS
from ebullio.tables.formats.writing import records

_UNITS = {
    r"htc.*": "W/m2K",
    r".*heat_flux.*|q_.*|chf_(predicted|baseline|low|high)": "W/m2",
    r".*superheat.*|.*subcooling|t_.*|.*_temperature|glide": "K",
    r"mass_flux": "kg/m2s",
}
_MOST_SHOWN = 200


def print_points(data: Columns, target: Target, swept: list[str], methods: list[str]) -> None:
    """Print a sweep as one table, or a single point as a list of values and a comparison of its methods."""
    if swept:
        print_tables([_sweep(data, target, swept, methods)])
        return
    [row] = records(data)
    derived = {name for name, others in STAND_INS.items() if row.keys() & others and name in row}
    own = tuple(f"_{name}" for name in methods)
    others = tuple(f"{name}_" for name in methods[1:])
    shown = {
        n: v
        for n, v in row.items()
        if (n in derived or n not in COLUMNS)
        and n not in ("flags", "flag_codes", "error")
        and not n.startswith("spread_")
    }
    lines = [
        [name, f"{number(value)} {target.unit if name.startswith('consensus_') else _unit(name)}"]
        for name, value in shown.items()
        if value not in (None, "") and not name.endswith(own) and not name.startswith(others)
    ]
    print_tables(
        [Listing(f"By {methods[0]}" if len(methods) > 1 else "", ("", ""), lines, text_columns=2)] if lines else []
    )
    if len(methods) == 1:
        print_lines(*flag_lines(dict.fromkeys(_flags(row), "")))
    else:
        print_tables(_comparison(row, target, methods))


def _unit(name: str) -> str:
    return next((unit for pattern, unit in _UNITS.items() if re.fullmatch(pattern, name)), "")


def _flags(row: dict[str, object], ending: str = "") -> list[Raised]:
    return raised_in(str(row[f"flags{ending}"]), str(row[f"flag_codes{ending}"]))


def _comparison(row: dict[str, object], target: Target, methods: list[str]) -> list[Listing]:
    applying: list[list[str]] = []
    others: list[list[str]] = []
    for name in sorted(methods, key=lambda name: float(str(row[target.column(name)] or "inf"))):
        flags, error = _flags(row, f"_{name}"), row[f"error_{name}"]
        applies = not error and INAPPLICABLE.isdisjoint(raised.flag for raised in flags)
        (applying if applies else others).append(
            [name, number(row[target.column(name)]), f"no answer: {error}" if error else brief(flags)]
        )
    spread = "" if applying else "None applies here."
    if row.get("spread_methods"):
        low, median, high = (number(row[f"spread_{name}"]) for name in ("low", "median", "high"))
        spread = (
            f"Spread of the {row['spread_methods']:.0f} correlations that apply: {low} "
            f"to {high} {target.unit}, median {median}."
        )
    headers = ("method", f"{target.symbol}, {target.unit}", "flags")
    listings = [Listing("Methods that apply", headers, applying, spread, 3)]
    return [*listings, Listing("Methods that do not", headers, others, text_columns=3)] if others else listings


def _sweep(data: Columns, target: Target, swept: list[str], methods: list[str]) -> Listing:
    if len(methods) > 4:
        results = {target.column("predicted"): methods[0]} | {name: name for name in data if name.startswith("spread_")}
    elif len(methods) > 1:
        results = {target.column(name): name for name in methods}
    else:
        results = {
            target.column("predicted"): target.symbol,
            target.column("low"): "low",
            target.column("high"): "high",
        }
        results |= (
            {"heat_flux_predicted": "heat flux"}
            if "wall_superheat" in data
            else {"wall_superheat_predicted": "superheat", "outlet_quality_predicted": "outlet quality"}
        )
        results |= {name: name for name in data if name.startswith("q_")}
    results = {name: name for name in swept} | {name: header for name, header in results.items() if name in data}
    rows = [
        [
            *(number(row[name]) for name in results),
            str(row.get("flow_pattern") or row.get("region", "")),
            str(row["error"]) or brief(_flags(row)),
        ]
        for row in records(take(data, slice(_MOST_SHOWN)))
    ]
    note = f"SI units. Flags are those of {methods[0]}." if len(methods) > 1 else "SI units."
    if length(data) > _MOST_SHOWN:
        note += f" Only the first {_MOST_SHOWN} points are shown; -o writes them all."
    return Listing("Sweep", (*results.values(), "regime", "flags"), rows, note, len(results) + 2)


def draw(data: Columns, target: Target, swept: list[str], methods: list[str], simulated: bool, path: Path) -> None:
    """Save a figure of a sweep: a boiling curve if one method was swept along its driver, else a line for each."""
    from ebullio.reporting.plots import canvas, design

    if swept in (["heat_flux"], ["wall_superheat"]) and len(methods) == 1 and "heat_flux_predicted" in data:
        canvas.save(design.boiling_curve(data, methods[0], simulated), path)
    else:
        canvas.save(design.sweep(data, target, swept, methods, simulated), path)
