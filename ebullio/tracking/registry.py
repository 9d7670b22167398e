"""Looking models up in a store, and giving them aliases."""

import json
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from ebullio.errors import InputError, suggest
from ebullio.tracking import names
from ebullio.tracking.location import REGISTRY_VARIABLE, Location
from ebullio.tracking.pyfunc import STORED_AT
from ebullio.tracking.runs import SUMMARY_TAG

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities.model_registry import ModelVersion, RegisteredModel
    from mlflow.store.entities import PagedList


@dataclass(frozen=True)
class Version:
    """One registered version of a model. `summary` holds what `models list` shows."""

    name: str
    version: int
    aliases: list[str]
    run_id: str
    created: str
    source: str
    summary: dict[str, object]

    @property
    def reference(self) -> str:
        """The text that names this version, such as "tubes/3"."""
        return f"{self.name}/{self.version}"


@dataclass
class Registry:
    """The models of one store."""

    location: Location

    def __str__(self) -> str:
        registry = self.location.separate_registry
        return f"{registry.database or registry} ({REGISTRY_VARIABLE})" if registry else str(self.location)

    @property
    def exists(self) -> bool:
        """Whether there is a store to look into."""
        return self.location.registry.exists

    def has(self, name: str) -> bool:
        """Whether any version is registered under this name."""
        return self.exists and any(version.name == name for version in self.versions())

    @cached_property
    def _client(self) -> "MlflowClient":
        return self.location.registry.client()

    def versions(self, name: str | None = None) -> list[Version]:
        """The versions of one name, or of all, in order. Only ebullio's own: a team's server may hold other models."""
        client = self._client
        if name:
            names.check_name(name)
        query = f"name = '{name}'" if name else None
        with self.location.registry.as_input_errors():
            models = {model.name: model for model in _all_pages(client.search_registered_models, query)}
            found = [
                v for v in _all_pages(client.search_model_versions, query) if SUMMARY_TAG in v.tags and v.name in models
            ]
        return sorted((_version(v, models[v.name].aliases) for v in found), key=lambda v: (v.name, v.version))

    def find(self, text: str) -> Version:
        """The version that a reference names. If there is none, the error says which there are."""
        reference = names.parse(text)
        if not self.exists:
            raise InputError(f"there is no model {text!r}: there is no store at {self}. Train one, or give --store.")
        versions = self.versions(reference.name)
        if not versions:
            known = {version.name for version in self.versions()} | {names.BUILTIN, names.BUILTIN_CHF}
            hint = suggest(reference.name, known) or " If it is in another store, give --store."
            raise InputError(f"there is no model {reference.name!r} in {self}.{hint}")
        for version in reversed(versions):
            if reference.version in (None, version.version) and reference.alias in (None, *version.aliases):
                return version
        have = ", ".join(version.reference + "".join(f" @{alias}" for alias in version.aliases) for version in versions)
        raise InputError(f"there is no model {text!r} in {self}. It has {have}.")

    def promote(self, text: str, alias: str) -> Version:
        """Move an alias to the version that a reference names, and return that version."""
        names.check_alias(alias)
        version = self.find(text)
        with self.location.registry.as_input_errors(), self.location.registry.locked():
            self._client.set_registered_model_alias(version.name, alias, str(version.version))
        return version

    @contextmanager
    def files(self, version: Version) -> Iterator[Path]:
        """The folder with a version's data files. A folder store is read in place, wherever it has moved."""
        artifacts = self.location.artifacts
        if artifacts and (here := artifacts / version.run_id / "artifacts" / "model").is_dir():
            yield here / STORED_AT
            return
        from mlflow.artifacts import download_artifacts

        with tempfile.TemporaryDirectory() as folder:
            with self.location.as_input_errors():
                source, registry = version.source, self.location.registry.uri
                tracking = self.location.uri if self.location.exists else registry  # or MLflow would create one
                if source.startswith("models:/"):  # a copy, whose original MLflow would seek in its default registry
                    source = self._client.get_model_version_download_uri(version.name, str(version.version))
                found = download_artifacts(
                    f"{source}/{STORED_AT}", dst_path=folder, tracking_uri=tracking, registry_uri=registry
                )
            yield Path(found)


def _all_pages(search: Callable[..., "PagedList"], query: str | None) -> Iterator["RegisteredModel | ModelVersion"]:
    page = search(query)
    yield from page
    while page.token:
        page = search(query, page_token=page.token)
        yield from page


def _version(found: "ModelVersion", aliases: Mapping[str, int | str]) -> Version:
    created = datetime.fromtimestamp(found.creation_timestamp / 1000, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    own = sorted(alias for alias, version in aliases.items() if str(version) == str(found.version))
    return Version(
        found.name, int(found.version), own, found.run_id, created, found.source, json.loads(found.tags[SUMMARY_TAG])
    )
