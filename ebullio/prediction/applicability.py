"""What is declared about each method, and which of them apply at an operating point."""

from typing import NamedTuple, TypedDict

import numpy as np

from ebullio.arrays import Columns, length
from ebullio.conditions.blocks import blocks
from ebullio.conditions.modes import MODES
from ebullio.correlations import registry
from ebullio.correlations.constants import Varying
from ebullio.correlations.method import Method, range_words
from ebullio.errors import InputError
from ebullio.flag_list import INAPPLICABLE
from ebullio.tables.table import from_columns


class MethodFacts(TypedDict):
    id: str
    mode: str
    source: str
    status: str
    summary: str
    details: str
    ranges: dict[str, list[float | None]]
    ranges_recalled: bool
    fluids: list[str]
    orientation: str | None
    covers_dryout: bool
    constants: dict[str, str | float]
    reference: str


class Applicability(NamedTuple):
    """One method at one point."""

    method: Method
    applies: bool
    why_not: str
    value: float | None
    flags: str
    flag_codes: str

    def as_json(self) -> dict[str, object]:
        """The method's facts together with its answer here."""
        found = {"applies": self.applies, "why_not": self.why_not, MODES[self.method.mode].target.name: self.value}
        return {**facts(self.method), **found, "flags": self.flags, "flag_codes": self.flag_codes}


def facts(method: Method) -> MethodFacts:
    """What a method declares about itself, as plain values for JSON."""
    summary, _, details = method.description.partition("\n\n")
    return {
        "id": method.id,
        "mode": method.mode,
        "source": method.source,
        "status": method.status.value,
        "summary": " ".join(summary.split()),
        "details": details,
        "ranges": {name: [low, high if np.isfinite(high) else None] for name, (low, high) in method.valid.items()},
        "ranges_recalled": method.ranges_recalled,
        "fluids": list(method.fluids),
        "orientation": method.orientation or None,
        "covers_dryout": method.covers_dryout,
        "constants": {n: f"for each {c.column}" if isinstance(c, Varying) else c for n, c in method.constants.items()},
        "reference": method.reference,
    }


def scope(method: Method) -> str:
    """The method's range in words, in SI."""
    parts = [", ".join(method.fluids), method.orientation]
    parts += [f"{name} {range_words(*span)}" for name, span in method.valid.items()]
    words = "; ".join(filter(None, parts))
    if not words:
        return "none stated"
    return f"{words} (approximate, in part from memory)" if method.ranges_recalled else words


def applicability(columns: Columns, stated_mode: str | None) -> list[Applicability]:
    """Every method of the point's mode with its answer there, those that apply first."""
    if length(columns) != 1:
        raise InputError("give one operating point; `predict --method all` takes a sweep")
    mode = from_columns(columns).mode(stated_mode)
    [block] = blocks(columns, mode)
    if block.state is None or block.notes.failed[0]:
        raise InputError(block.notes.reason(0))
    found = []
    for method in (method for method in registry.METHODS.values() if method.mode == mode):
        answer = method.answer(block.state, block.notes.copy(), detailed=False)
        against = answer.notes.texts(INAPPLICABLE)
        value = None if answer.notes.failed[0] else float(answer.value[0])
        why_not = answer.notes.reason(0) or "; ".join(against)
        flags = (column.texts()[0] for column in answer.notes.flag_columns().values())
        found.append(Applicability(method, bool(answer.applies[0]), why_not, value, *flags))
    return sorted(found, key=lambda verdict: not verdict.applies)
