"""Sizes beyond which input is refused at once. All lie far above real use."""

from ebullio.errors import InputError

MOST_COLUMNS = 2_000
MOST_SWEEP_POINTS = 1_000_000
MOST_WORKBOOK_CELLS = 50_000_000
LARGEST_WORKBOOK = 1_000_000_000  # bytes, unpacked
LARGEST_JSON = 500_000_000
LARGEST_IN_MEMORY = 2_000_000_000  # `predict` streams CSV and Parquet of any size
LONGEST_LINE = 1_000_000  # characters


def refuse_above(amount: int, limit: int, source: str, things: str, advice: str = "") -> None:
    """Raise InputError if `source` has more `things` than the limit, before they can fill the memory."""
    if amount > limit:
        raise InputError(f"{source} has {amount:,} {things}, and the limit is {limit:,}. {advice}".strip())
