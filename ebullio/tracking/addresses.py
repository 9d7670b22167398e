"""What the text that names a store means. Nothing here connects to anything."""

import os
import re
import urllib.request
from pathlib import Path
from urllib.parse import urlsplit

from ebullio.errors import InputError

DATABASE_FILE = "mlflow.db"
_HOST_AND_PORT = r"(?:[\w.-]{2,}|\[[\da-fA-F:]+\]):\d{2,5}(?:/.*)?"


def parse_address(text: str) -> Path | str:
    """The file of an SQLite store, else an address for MLflow."""
    if sqlite := re.fullmatch(r"sqlite(?:\+pysqlite)?:///(?!:memory:)([^?]+)(?:\?.*)?", text, re.IGNORECASE):
        return Path(sqlite[1]).expanduser().resolve()
    if text.lower().startswith("file:"):
        return _local_folder(text) / DATABASE_FILE
    path = Path(text).expanduser()
    if os.path.isfile(path / DATABASE_FILE):  # noqa: PTH113 (Path.is_file raises on a very long name)
        return path.resolve() / DATABASE_FILE
    if problem := _misspelling(text):
        raise InputError(f"the store {without_credentials(text)!r} {problem}")
    if scheme := re.match(r"[a-z][a-z0-9+_-]+://|databricks$|arn:", text, re.IGNORECASE):
        return scheme[0].lower() + text[scheme.end() :]
    if path.suffix in (".db", ".sqlite") and path.is_file():
        return path.resolve()
    return path.resolve() / DATABASE_FILE


def without_credentials(address: str) -> str:
    """The address less any user name and password, so that a message can show it."""
    return re.sub(r"//[^/]*@", "//", address)


def _local_folder(address: str) -> Path:
    parts = urlsplit(address)
    if parts.netloc.lower() not in ("", "localhost"):
        share = f"//{parts.netloc}{parts.path}".replace("/", "\\")
        raise InputError(
            f"the store {address!r} names the host {parts.netloc!r}. Give the folder's path on this machine: "
            f"where the share is mounted, as in /mnt{parts.path or '/share'}, or on Windows {share}"
        )
    return Path(urllib.request.url2pathname(parts.path)).resolve()


def _misspelling(text: str) -> str:
    """What is wrong with text that looks like an address, and would be taken for a folder or fail obscurely."""
    if re.fullmatch(_HOST_AND_PORT, text):
        return f"has no scheme: write http://{text} for a server, or ./{text} for a folder"
    if slip := re.match(r"(https?):/?(?!/)", text, re.IGNORECASE):
        return f"lacks a slash: begin it with {slip[1].lower()}://"
    if re.match(r"sqlite(\+\w+)?:", text, re.IGNORECASE):
        return "is not the address of a file that ebullio opens: write sqlite:///FOLDER/mlflow.db, or just FOLDER"
    if re.match(r"postgres(\+\w+)?://", text):
        return "has a scheme that MLflow does not know: write postgresql in place of postgres"
    if re.match(r"databricks-uc($|:)|uc:", text):
        return (
            "is a Unity Catalog, which takes only models with a fixed signature, and ours take any table. "
            "Write databricks or databricks://PROFILE for a workspace's own registry, or a server's http:// address"
        )
    return ""
