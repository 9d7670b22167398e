"""Names over units: the two levels of a pandas frame's columns, which Parquet and JSON hold as one text."""

import ast
from contextlib import suppress


def is_blank_level(unit: str) -> bool:
    return unit.strip() in ("", "-", "nan", "None", "No Unit") or unit.startswith("Unnamed:")


def one_header(name: object) -> str:
    """A pair such as ("pressure", "bar"), or the text of one, as "pressure [bar]". Any other name as it is."""
    levels = name
    if isinstance(name, str) and name.startswith(("('", '("')) and len(name) < 200:
        with suppress(ValueError, SyntaxError, TypeError):
            levels = ast.literal_eval(name.replace(", nan)", ", '')"))
    if not isinstance(levels, tuple | list) or len(levels) != 2:
        return str(name)
    upper, unit = map(str, levels)
    return upper if is_blank_level(unit) else f"{upper} [{unit.strip().removeprefix('[').removesuffix(']')}]"
