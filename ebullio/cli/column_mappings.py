"""One --column option may be meant for the measurements or for a table of properties. This works out which."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ebullio.errors import InputError, suggest
from ebullio.tables.columns.property_headers import PROPERTY_COLUMNS
from ebullio.tables.columns.quantities import COLUMNS
from ebullio.tables.property_tables import read_columns


@dataclass
class Mappings:
    """For the data and for each table of properties, the header that holds each quantity."""

    data: dict[str, str] = field(default_factory=dict)
    optional: set[str] = field(default_factory=set)  # of `data`, those that a property table has used
    properties: dict[Path, dict[str, str]] = field(default_factory=dict)
    unused: list[str] = field(default_factory=list)  # as typed


def column_mappings(typed: Sequence[str], property_tables: Sequence[Path], has_data: bool) -> Mappings:
    """The --column options, each given to the file that it is for.

    A quantity that both kinds of table can hold goes to each file that has the header.
    """
    found = Mappings(properties={path: {} for path in property_tables})
    spare: dict[str, str] = {}
    for text in typed:
        name, header = _pair(text)
        for_data = has_data and name in COLUMNS
        holders = _tables_for(name, header, property_tables, for_data)
        for path in holders:
            _add(found.properties[path], name, header)
        if for_data and holders:
            spare[name] = header
        elif for_data:
            _add(found.data, name, header)
        elif has_data and not holders:
            raise InputError(f"--column {name} is for a table of properties, and no --properties is given")
        elif not holders:
            found.unused.append(text)
    found.optional = spare.keys() - found.data.keys()
    found.data = spare | found.data
    return found


def _pair(text: str) -> tuple[str, str]:
    typed, _, header = text.partition("=")
    if not header:
        raise InputError('--column takes NAME=HEADER, as in --column htc="h exp"')
    name, known = typed.strip().lower().replace("-", "_"), {**COLUMNS, **PROPERTY_COLUMNS}
    if name not in known:
        raise InputError(f"--column: there is no quantity {name!r}.{suggest(name, known)}")
    return name, header


def _tables_for(name: str, header: str, tables: Sequence[Path], for_data: bool) -> Sequence[Path]:
    """If the header is nowhere, the first table takes it, and its reader says so."""
    if name not in PROPERTY_COLUMNS:
        return []
    if len(tables) == 1 and not for_data:
        return tables
    holders = [path for path in tables if _has_header(path, name, header)]
    return holders if holders or for_data else tables[:1]


def _has_header(path: Path, name: str, header: str) -> bool:
    if not path.is_file():  # a pipe can be read only once
        return False
    try:
        read_columns(path, {name: header})
    except InputError:
        return False  # any other cause is given when it is loaded
    return True


def _add(mapping: dict[str, str], name: str, header: str) -> None:
    if mapping.setdefault(name, header) != header:
        raise InputError(f"--column {name} is given twice, as {mapping[name]!r} and as {header!r}: leave one out")
