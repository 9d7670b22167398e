"""Settling which column holds each quantity."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace

from ebullio.errors import InputError, suggest
from ebullio.physics.burnout import INLETS
from ebullio.physics.stand_ins import STAND_INS
from ebullio.tables.headers.recognition import Reading, clean, name_key, split_unit
from ebullio.tables.table_finder import RawRows


def settled(raw: RawRows, mapping: Mapping[str, str], source: str) -> list[Reading]:
    """At most one column for each quantity. Raises where the headers leave that open."""
    readings = raw.readings
    if any(reading.quantity == "t_sat" and not _is_ts(reading) for reading in readings):
        # Beside a saturation temperature, Ts can only be the surface's.
        readings = [replace(r, quantity="t_wall") if _is_ts(r) else r for r in readings]
    for quantity, header in mapping.items():
        if not any(reading.quantity == quantity for reading in readings):
            headers = [clean(reading.header) for reading in readings]
            raise InputError(f"{source} has no column {header!r} to read as {quantity}.{suggest(header, headers)}")
    readings = _without_needless_trouble(readings, mapping)
    claims: dict[str, list[int]] = {}
    for index, reading in enumerate(readings):
        if reading.quantity and not reading.doubt:
            claims.setdefault(reading.quantity, []).append(index)
    for quantity, indices in claims.items():
        kept = _chosen(quantity, indices, raw, mapping.get(quantity, ""), source)
        if readings[kept].problem:
            raise InputError(f"{source}, column {readings[kept].header!r}: {readings[kept].problem}")
        for index in set(indices) - {kept}:
            readings[index] = Reading(readings[index].header)
    return readings


def spare_quantities(known: Collection[str]) -> set[str]:
    """Those that a table with these columns can be predicted without."""
    spare = {other for name, others in STAND_INS.items() if name in known for other in others}
    if "heat_flux" in known:
        spare |= {"t_wall", "t_inlet", "heated_length"}
    if {"heat_flux", "mass_flux"} <= set(known):
        spare.add("channels")
    if any(name in known for name in INLETS):
        spare.add("outlet_quality")
    return spare


def _without_needless_trouble(readings: list[Reading], mapping: Mapping[str, str]) -> list[Reading]:
    """Where the table has what a column stands in for, a fault in that column only lets it pass through."""
    counts = Counter(reading.quantity for reading in readings if not reading.doubt)
    spare = spare_quantities(counts)

    def eased(reading: Reading) -> Reading:
        if reading.quantity in spare - mapping.keys() and (reading.problem or counts[reading.quantity] > 1):
            return replace(reading, problem=reading.problem or "there are several; choose with --column", doubt=True)
        return reading

    return [eased(reading) for reading in readings]


def _is_ts(reading: Reading) -> bool:
    return reading.quantity == "t_sat" and not reading.mapped and name_key(split_unit(reading.header)[0]) == "ts"


def _chosen(quantity: str, indices: list[int], raw: RawRows, mapped: str, source: str) -> int:
    headers = {index: clean(raw.readings[index].header) for index in indices}
    exact = [index for index in indices if headers[index] == clean(mapped)]
    if len(exact) == 1:
        return exact[0]
    if quantity in ("study", "orientation"):  # their aliases are loose
        named = [index for index in indices if name_key(headers[index]) == quantity]
        if len(named) == 1 or quantity == "study":
            return (named or indices)[0]
    first, *others = indices
    for other in others:
        if name_key(headers[other]) != name_key(headers[first]) or list(raw.columns[other]) != list(raw.columns[first]):
            raise InputError(
                f"{source} has two columns for {quantity}: {headers[first]!r} (column {first + 1}) and "
                f'{headers[other]!r} (column {other + 1}). Choose with --column {quantity}="{headers[first]}", '
                "or rename one."
            )
    return first
