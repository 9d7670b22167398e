"""A set of measurements in words."""

from collections.abc import Mapping, Sequence

from ebullio.conditions.modes import MODES
from ebullio.data.measurements import DataFacts
from ebullio.errors import counted
from ebullio.reporting.text_table import Listing, number
from ebullio.tables.columns.quantities import si_unit

SIMULATED = "SIMULATED DATA: these figures show the tools at work, and say nothing about accuracy."


def data_words(facts: DataFacts) -> str:
    """The mode and the counts of rows, curves and rigs, in one line."""
    counts = counted(facts["rows"], "row"), counted(facts["curves"], "curve"), counted(facts["rigs"], "rig")
    words = f"{MODES[facts['mode']].words}; {', '.join(counts)}"
    return f"{words}; {facts['skipped']:,} skipped" if facts["skipped"] else words


def ranges(spans: Mapping[str, Sequence[float]]) -> Listing:
    """A table of each quantity's least and greatest value."""
    rows = [(name, si_unit(name), number(low), number(high)) for name, (low, high) in spans.items()]
    return Listing("Ranges of the data", ("quantity", "unit", "from", "to"), rows, text_columns=2)
