"""Model names, aliases and references. Their strict form keeps them out of paths and queries."""

import re
from typing import NamedTuple

from ebullio.errors import InputError

BUILTIN, BUILTIN_CHF = "builtin", "builtin_chf"
_NAME = r"[A-Za-z0-9](?:[A-Za-z0-9_-]|\.(?!\.)){0,99}"
_ALIAS = r"[A-Za-z0-9_-]{1,100}"


class Reference(NamedTuple):
    """A model's name with a version or an alias. With neither it means the latest version."""

    name: str
    version: int | None = None
    alias: str | None = None


def check_name(name: str) -> None:
    """Refuse a name that a new model cannot have."""
    if not re.fullmatch(_NAME, name):
        raise InputError(
            f"{name!r} cannot name a model: use up to 100 letters, digits, '_', '-' or '.', from a letter or digit"
        )
    if name in (BUILTIN, BUILTIN_CHF):
        raise InputError(f"{name} is a model that comes with ebullio; choose another name")


def check_alias(alias: str) -> None:
    """Refuse an alias that is malformed, or that MLflow reserves."""
    if not re.fullmatch(_ALIAS, alias):
        raise InputError(f"{alias!r} cannot be an alias: use letters, digits, '_' or '-'")
    if re.fullmatch(r"latest|v\d+", alias, re.IGNORECASE):
        raise InputError(f"MLflow reserves the alias {alias!r}; choose another, such as champion")


def parse(text: str) -> Reference:
    """The parts of NAME, NAME/3 or NAME@alias, which may begin with models:/."""
    match = re.fullmatch(rf"(?:models:/)?({_NAME})(?:/([0-9]{{1,9}})|/latest|@latest|@({_ALIAS}))?", text)
    if not match:
        raise InputError(f"there is no model {text!r}: give NAME, NAME/3, NAME@alias, an exported folder, or {BUILTIN}")
    return Reference(match[1], int(match[2]) if match[2] else None, match[3])
