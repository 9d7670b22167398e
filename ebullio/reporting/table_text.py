"""What `tabulate` prints of the table that it made."""

import numpy as np

from ebullio.errors import counted
from ebullio.export.measured_scope import Scope
from ebullio.export.record import (
    UNITS,
    TableRecord,
    basis_words,
    condition_words,
    distances,
    flagged_words,
    is_pool,
    origin_words,
    point_words,
    subcooling_words,
)
from ebullio.export.table import WallTable
from ebullio.flag_list import Flag, Level
from ebullio.fluids.saturation import FRACTIONS
from ebullio.reporting.text_table import Listing, number


def heading(record: TableRecord) -> list[str]:
    """Of what the table is, and over which ranges."""
    sources = "; ".join(map(origin_words, record["sources"]))
    ranges = (f"{name} {number(low)} to {number(high)} {UNITS[name]}" for name, (low, high) in record["ranges"].items())
    return [
        f"{'pool' if is_pool(record) else 'flow'} boiling of {record['fluid']}, by {sources}",
        f"{', '.join(text.strip() for text in ranges)}; {record['coefficients']:,} coefficients",
        condition_words(record),
        *subcooling_words(record),
    ]


def against_measurements(table: WallTable, scope: Scope) -> list[str]:
    """How near the table comes to the measurements that its model was trained on."""
    errors, is_past = scope.errors(table)
    worst = int(np.argmax(np.abs(errors)))
    lines = [
        f"On those {counted(len(errors), 'row')} the table has an MAE of {np.abs(errors).mean():.1f} %, "
        "which flatters, as the model was trained on them.",
        f"Its worst is {errors[worst]:+.0f} %, at {scope.data.places.where(worst)}.",
    ]
    if is_past[worst]:
        lines.append("That row is above the estimated critical heat flux, where a table may hold a dry wall's h.")
    if scope.data.mode == "saturated" and scope.fixed.keys() & set(FRACTIONS):
        lines.append("They differ also in kind: the rows give the local liquid's composition, and a table the feed's.")
    return lines


def distance_listing(record: TableRecord) -> Listing:
    """How far the table lies from its source."""
    found = distances(record)
    rows = [
        [words, f"{own['points']:,}", f"{own['mean']:.2f}", f"{own['percentile_95']:.2f}", f"{own['worst']:.1f}"]
        for words, own in found.items()
    ]
    note = "At random points that did not make the table. The source's own error against measurements is far larger."
    if "known rig" in record.get("interval_basis", {}):
        note += "\nA model follows the scatter of its training rows. At those, the table lies further from it."
    return Listing("Distance from the source, %", ("", "points", "mean", "95th percentile", "worst"), rows, note)


def cautions(record: TableRecord) -> list[str]:
    """Where the worst distances lie, and the shares of the range that carry flags, which a table cannot raise."""
    worst = [f"Worst for {words}: {point_words(own['worst_at'])}" for words, own in distances(record).items()]
    flags = [
        f"{own['level']}, {own['share']:.1f} %: {own['text']}" for own in record["flags"] if own["level"] != Level.NOTE
    ]
    if any(own["code"] == Flag.PAST_BURNOUT_ALLOWED_FOR.code for own in record["flags"]):
        flags.append("Past burnout the table has a dry wall's h, where `predict` may give a wet wall's with a flag.")
    simulated = ["The model was trained on SIMULATED data."] if record["simulated"] else []
    return [*worst, "", flagged_words(record), *flags, *basis_words(record), *simulated, ""]
