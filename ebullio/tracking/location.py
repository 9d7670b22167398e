"""Where a store is, and opening it safely: a folder with SQLite and artifacts, a server, or a database.

Left to itself, MLflow creates a database at a mistyped path, retries a dead server for minutes, and crashes if two
processes create one store. Every client is therefore made here, after checks that fail at once and say why.
"""

import json
import os
import re
import sqlite3
import ssl
import tempfile
import urllib.error
import urllib.request
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from ebullio.errors import InputError, StorageWarning
from ebullio.files import replacing
from ebullio.tracking.addresses import parse_address, without_credentials

if TYPE_CHECKING:
    from mlflow import MlflowClient


FORMAT_VERSION = 1
DEFAULT_FOLDER = "ebullio-store"
REGISTRY_VARIABLE = "MLFLOW_REGISTRY_URI"
ARTIFACTS_VARIABLE = "EBULLIO_ARTIFACTS"
_PACKAGES = {"psycopg2": "psycopg2-binary", "psycopg": '"psycopg[binary]"', "MySQLdb": "mysqlclient"}
_SERVER_TIMEOUT = 4  # s


@dataclass(frozen=True)
class Location:
    """A store's address for MLflow. `database` is the SQLite file, if the store is a folder."""

    uri: str
    database: Path | None = None
    separate_registry: "Location | None" = None  # where models are registered, if not beside the runs

    @classmethod
    def of(cls, store: str | os.PathLike[str] | None) -> "Location":
        """The store that a user names, or the default one.

        A store that is named holds both runs and registry. Otherwise MLflow's variables say where each is.
        """
        location = cls._at(os.fspath(store or os.environ.get("MLFLOW_TRACKING_URI") or DEFAULT_FOLDER))
        address = os.environ.get(REGISTRY_VARIABLE)
        if not address or location._is_at(address):
            return location
        if store:
            message = f"{REGISTRY_VARIABLE} is not used: the store that is named, {location}, has its own registry"
            warnings.warn(message, StorageWarning, stacklevel=1)
            return location
        try:
            return replace(location, separate_registry=cls._at(address))
        except InputError as error:
            raise InputError(f"{REGISTRY_VARIABLE}: {error}") from error

    def _is_at(self, address: str) -> bool:
        with suppress(InputError):
            return self._at(address) == self
        return False

    @classmethod
    def _at(cls, address: str) -> "Location":
        database = parse_address(address)
        if isinstance(database, str):
            return cls(database)
        if re.search(r"[?%]", str(database)):
            raise InputError(f"the store's path {database.parent} holds a ? or a %, which an SQLite address cannot")
        return cls(f"sqlite:///{database.as_posix()}", database)

    def __str__(self) -> str:
        return str(self.database.parent) if self.database else without_credentials(self.uri)

    @property
    def registry(self) -> "Location":
        """Where models are registered, which is usually this same store."""
        return self.separate_registry or self

    @property
    def artifacts(self) -> Path | None:
        """The folder with the runs' files, or None if the store is no folder."""
        return self.database.parent / "artifacts" if self.database else None

    @property
    def is_database_server(self) -> bool:
        """Whether the store is a database that is reached directly, such as PostgreSQL."""
        return self.database is None and is_database(self.uri)

    def artifact_uri(self) -> str | None:
        """Where the files of new runs go; None where a tracking server decides."""
        if self.is_database_server:
            return shared_artifacts(str(self))
        return self.artifacts.as_uri() if self.artifacts else None

    @property
    def exists(self) -> bool:
        """False for a folder that holds no store yet. An address is taken to exist, without asking."""
        return self.database is None or self.database.is_file()

    def client(self, create: bool = False) -> "MlflowClient":
        """An MLflow client, or an error within seconds if the store cannot be used. Only `create` makes anything."""
        if create and self.is_database_server:
            require_driver(self.uri, str(self))
            self.artifact_uri()
        self._open(create)
        if self.separate_registry:
            self.separate_registry._open(create)
        from mlflow import MlflowClient

        with self.as_input_errors():
            return MlflowClient(self.uri, self.registry.uri)

    def _open(self, create: bool) -> None:
        if self.uri.startswith("http"):
            self._reach_server()
        elif self.is_database_server:
            self._reach_database()
        elif self.database and create:
            self._create()
        elif not self.exists:
            raise InputError(f"there is no store at {self}: train a model first, or name the store with --store")
        self._check_format()

    @contextmanager
    def locked(self) -> Iterator[None]:
        """One writer at a time in a folder. The system frees the lock of a process that dies."""
        from filelock import FileLock

        if self.database is None:
            yield
            return
        with FileLock(self.database.parent / ".lock"):
            yield

    @contextmanager
    def as_input_errors(self) -> Iterator[None]:
        """Turn a failure of MLflow, the database or the disk into an InputError that names the store."""

        from mlflow.exceptions import MlflowException
        from sqlalchemy.exc import SQLAlchemyError

        try:
            yield
        except (MlflowException, SQLAlchemyError, sqlite3.Error, OSError) as error:
            cause = without_credentials(str(error).strip().partition("\n")[0])
            raise InputError(f"the store {self} cannot be used: {cause}") from error
        except ModuleNotFoundError as error:  # MLflow imports the client of a cloud's storage on first use
            raise InputError(f"the store {self} needs the package {error.name}, which is not installed") from error

    def _create(self) -> None:
        assert self.database
        try:
            self.database.parent.mkdir(parents=True, exist_ok=True)
            with self.locked():
                if not self.exists:
                    self._build_database(self.database)
        except OSError as error:
            raise InputError(f"cannot write to the store {self}: {error.strerror or error}") from error

    def _build_database(self, database: Path) -> None:
        """Aside, and then moved in: MLflow cannot go on from a database whose making was cut short."""
        from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

        with replacing(database.parent / "ebullio.json") as marker:
            marker.write_text(json.dumps({"format_version": FORMAT_VERSION}))
        with tempfile.TemporaryDirectory(prefix=".new-", dir=database.parent) as folder:
            draft = Path(folder, database.name)
            with self.as_input_errors(), _without_syncing(draft):
                assert self.artifacts
                SqlAlchemyStore(f"sqlite:///{draft.as_posix()}", self.artifacts.as_uri()).engine.dispose()
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
            draft.replace(database)

    def _check_format(self) -> None:
        if self.database is None:
            return
        marker = self.database.parent / "ebullio.json"
        try:
            version = json.loads(marker.read_text())["format_version"] if marker.exists() else FORMAT_VERSION
            with self.database.open("rb") as file:
                is_database = file.read(16) in (b"SQLite format 3\0", b"")
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise InputError(f"the store {self} is damaged: {error}") from error
        if not is_database:
            raise InputError(f"the store {self} is damaged: {self.database.name} is not a database")
        if version > FORMAT_VERSION:
            raise InputError(f"the store {self} has the newer format version {version}: upgrade ebullio")

    def _reach_database(self) -> None:
        require_driver(self.uri, str(self))
        with self.as_input_errors():
            try_connection(self.uri)

    def _reach_server(self) -> None:
        try:
            urllib.request.urlopen(f"{self}".rstrip("/") + "/health", timeout=_SERVER_TIMEOUT).close()
        except urllib.error.HTTPError:
            pass  # it answers, and may only want the credentials that MLflow will send
        except (OSError, ValueError) as error:
            if not _is_about_a_certificate(error):  # MLflow has its own settings for trust
                raise InputError(
                    f"the tracking server {self} cannot be reached: {getattr(error, 'reason', error)}"
                ) from error


@contextmanager
def _without_syncing(draft: Path) -> Iterator[None]:
    """Keep SQLite from waiting for the disk after each of MLflow's hundreds of changes to this new database."""
    from sqlalchemy import Connection, Engine, event

    def relax(connection: Connection) -> None:
        if connection.engine.url.database == draft.as_posix():
            connection.connection.cursor().executescript("PRAGMA synchronous = OFF; PRAGMA journal_mode = MEMORY;")

    event.listen(Engine, "engine_connect", relax)
    try:
        yield
    finally:
        event.remove(Engine, "engine_connect", relax)


def _is_about_a_certificate(error: Exception) -> bool:
    """OpenSSL's codes, such as CERTIFICATE_VERIFY_FAILED, cover both the server's certificate and a client's."""
    cause = error.reason if isinstance(error, urllib.error.URLError) else error
    return isinstance(cause, ssl.SSLError) and "CERTIFICATE" in (getattr(cause, "reason", None) or "")


def is_database(uri: str) -> bool:
    """Whether the address is that of an SQL database."""
    return bool(re.match(r"(postgresql|mysql|mssql|sqlite)(\+\w+)?://", uri))


def require_driver(uri: str, store: str) -> None:
    """Refuse a database whose driver is not installed, naming the package to install."""
    from sqlalchemy import make_url
    from sqlalchemy.exc import ArgumentError

    try:
        make_url(uri).get_dialect().import_dbapi()
    except ImportError as error:
        module = (error.name or "").partition(".")[0]
        package = "mysql-connector-python" if module == "mysql" else _PACKAGES.get(module, module)
        cure = f"run `pip install {package}`" if isinstance(error, ModuleNotFoundError) else str(error)
        raise InputError(f"the store {store} needs a database driver that is not installed: {cure}") from error
    except (ArgumentError, ValueError) as error:
        raise InputError(f"the store {store} is not a database's address: {error}") from error


def try_connection(uri: str) -> None:
    """Connect to the database once, where MLflow would go on trying for minutes."""
    from sqlalchemy import NullPool, create_engine

    create_engine(uri, poolclass=NullPool).connect().close()


def shared_artifacts(store: str) -> str:
    """The address for the files of a database's models, which the user must state.

    Left to MLflow they land under the working folder, where no other user of the database finds them.
    """
    place = os.environ.get(ARTIFACTS_VARIABLE, "").strip()
    if re.match(r"[a-z][a-z0-9+-]+:/", place):
        return place.rstrip("/")
    if not Path(place).expanduser().is_absolute():
        raise InputError(
            f"the database {store} holds records, but not a model's files. Set {ARTIFACTS_VARIABLE} to a place "
            "that all its users reach: a shared folder's full path, or an address such as s3://bucket/ebullio. "
            "Or put `mlflow server` before the database, and give its http:// address as the store"
        )
    return Path(place).expanduser().as_uri()
