"""From what a user calls a model or a method to the thing itself."""

import os
import re
import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TypedDict

from ebullio.correlations import registry
from ebullio.correlations.method import Method
from ebullio.errors import InputError, StorageWarning
from ebullio.files import creating_folder
from ebullio.models.model import Model
from ebullio.models.storage import files as storage
from ebullio.models.storage.files import Refit
from ebullio.tracking import names
from ebullio.tracking.location import Location
from ebullio.tracking.pyfunc import STORED_AT
from ebullio.tracking.registry import Registry

StoreName = str | os.PathLike[str] | None


class StoreEntry(TypedDict, total=False):
    """What the store knows of a model; nothing if the model is a folder."""

    name: str
    version: int
    aliases: list[str]
    run_id: str


@contextmanager
def opened(text: str, store: StoreName) -> Iterator[tuple[Path, StoreEntry]]:
    """The folder with a model's files, and what the store knows of it."""
    if folder := _folder(text, store):
        yield folder, {}
        return
    found = _registry_with(names.parse(text).name, store)
    version = found.find(text)
    with found.files(version) as folder:
        yield (
            folder,
            {"name": version.name, "version": version.version, "aliases": version.aliases, "run_id": version.run_id},
        )


def describe(text: str, store: StoreName) -> dict[str, object]:
    """A model's record, with what the store knows of it, read without loading its trees."""
    with opened(text, store) as (folder, entry):
        document = storage.read_description(folder, text)
        described: dict[str, object] = dict(entry)
        if (folder / storage.CARD).is_file():
            described["card"] = (folder / storage.CARD).read_text(encoding="utf-8")
    return {**described, "kind": document["kind"], "format_version": document["format_version"], **document["about"]}


def export(text: str, target: Path, store: StoreName) -> None:
    """Copy a model's files to a new or empty folder."""
    with opened(text, store) as (folder, _), creating_folder(target) as draft:
        storage.read_description(folder, text)
        shutil.copytree(folder, draft, copy_function=shutil.copyfile)


def load(reference: str | os.PathLike[str], store: StoreName = None) -> Model | Refit:
    """The model or fitted constants that a reference names, with that reference as its id."""
    text = os.fspath(reference)
    with opened(text, store) as (folder, entry):
        stored = storage.load(folder, text)
    stored.about |= entry
    label = text.removeprefix("models:/") if entry else folder.resolve().name
    # Results are keyed by this, so it must not pass for a published method.
    label = f"{label}_stored" if label in registry.METHODS or label in registry.RESERVED else label
    if isinstance(stored, Model):
        stored.id = label
    else:
        stored.method = stored.method.refitted(label, stored.method.fitted)
    return stored


def method(name: str, store: StoreName = None) -> Method | Refit:
    """A registered method, else fitted constants from a folder or the store."""
    found = method_or_model(name, store)
    if isinstance(found, Model):
        raise InputError(f"{name} is a trained model: give it with --model, or in Python as `model` to `predict`")
    return found


def method_or_model(name: str, store: StoreName = None) -> Method | Refit | Model:
    """The registered method of this name, else what a folder or the store holds under it."""
    try:
        return registry.find(name)
    except InputError as unknown:
        if not (name in storage.SHIPPED or Path(name).is_dir() or re.search(r"[/@]", name) or _is_stored(name, store)):
            raise unknown from None
    return load(name, store)


def _is_stored(name: str, store: StoreName) -> bool:
    return _registry_with(name, store).has(name)


def _registry_with(name: str, store: StoreName) -> Registry:
    """A separate registry does not hide the names that only the store's own has."""
    location = Location.of(store)
    chosen, own = Registry(location), Registry(replace(location, separate_registry=None))
    if location.separate_registry and not chosen.has(name):
        with suppress(InputError):  # then the model is simply not found
            if own.has(name):
                message = f"{name} is not in the registry {chosen}, so that of the store {own} is used"
                warnings.warn(message, StorageWarning, stacklevel=1)
                return own
    return chosen


def _is_stored_locally(name: str, store: StoreName) -> bool:
    try:
        location = Location.of(store)
        return location.registry.database is not None and Registry(location).has(name)
    except InputError:  # an exported model opens whatever is wrong with the store
        return False


def _folder(text: str, store: StoreName) -> Path | None:
    if text in storage.SHIPPED:
        return storage.SHIPPED[text]
    path = Path(text).expanduser()
    for folder in (path, path / STORED_AT):
        if os.path.isfile(folder / storage.DESCRIPTION):  # noqa: PTH113 (Path.is_file raises on a very long name)
            if path.name == text and _is_stored_locally(text, store):
                message = (
                    f"{text} is both a folder and a stored model; the folder is used. For "
                    f"the other write models:/{text}"
                )
                warnings.warn(message, StorageWarning, stacklevel=3)
            return folder
    is_path = path.is_absolute() or text.startswith(".") or os.path.isfile(path / storage.TREES)  # noqa: PTH113
    return path if is_path else None
