"""Logging a finished run and registering its model."""

import re
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ebullio.documents import Document
from ebullio.errors import InputError, StorageWarning
from ebullio.models.model import Model
from ebullio.models.storage.files import Refit
from ebullio.tracking.datasets import DataSet
from ebullio.tracking.location import Location
from ebullio.tracking.pages import EXPERIMENT, EXPERIMENT_TAGS, HEADLINE_PREFIX
from ebullio.tracking.pyfunc import save_pyfunc
from ebullio.version import library_versions

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities import RunInfo

SUMMARY_TAG = "ebullio.summary"
_LONGEST_DESCRIPTION = 5000  # characters, which every kind of store takes


@dataclass
class Run:
    """What is logged of one training or fit. `files` are by path, and `trials` become nested runs."""

    parameters: Document
    metrics: Document  # nested; what is not a number is left out
    files: Mapping[str, bytes] = field(default_factory=dict)
    trials: list["Run"] = field(default_factory=list)
    headline: Mapping[str, float] = field(default_factory=dict)  # the few metrics to read first
    description: str = ""  # in Markdown
    dataset: DataSet | None = None
    started: float | None = None  # in seconds since the epoch; by default, when it is logged
    ended: float | None = None


class Registered(NamedTuple):
    """The name, version and run under which a result was stored."""

    name: str
    version: int
    run_id: str


def register(location: Location, name: str, stored: Model | Refit, run: Run, summary: str) -> Registered:
    """Log the run, and register its model as the next version of the name.

    The version is made in one transaction once all is logged, so a run that is killed leaves nothing to look up.
    """
    client = location.client(create=True)
    with location.as_input_errors(), tempfile.TemporaryDirectory() as folder:
        artifacts = Path(folder, "artifacts")
        save_pyfunc(stored, Path(folder), artifacts / "model")
        for path, content in run.files.items():
            (artifacts / path).parent.mkdir(exist_ok=True)
            (artifacts / path).write_bytes(content)
        tags = {"mlflow.runName": f"{name} (not registered)", "simulated": str(stored.about["simulated"]).lower()}
        tags |= {f"version.{library}": version for library, version in library_versions().items()}
        with location.locked():
            experiment = _experiment(client, location)
            info = _log(client, experiment, run, tags)
            trial_ids = []
            for number, trial in enumerate(run.trials):
                child = {"mlflow.runName": f"{name} trial {number}", "mlflow.parentRunId": info.run_id}
                trial_ids.append(_log(client, experiment, trial, child).run_id)
                client.set_terminated(trial_ids[-1], end_time=_milliseconds(trial.ended))
            client.log_artifacts(info.run_id, str(artifacts))
            client.set_terminated(info.run_id, end_time=_milliseconds(run.ended))
        with location.registry.as_input_errors(), location.registry.locked():
            _unless_it_exists(lambda: client.create_registered_model(name))
            source = f"{info.artifact_uri}/model"
            version_tags = {SUMMARY_TAG: summary, "simulated": tags["simulated"]}
            version = client.create_model_version(
                name, source, info.run_id, version_tags, description=run.description[:_LONGEST_DESCRIPTION]
            )
    _name_runs(client, location, f"{name}/{version.version}", info.run_id, trial_ids)
    return Registered(name, int(version.version), info.run_id)


def _name_runs(client: "MlflowClient", location: Location, reference: str, run_id: str, trial_ids: list[str]) -> None:
    """Name the run and its trials after the version, whose number is known only once it is registered."""
    try:
        with location.as_input_errors(), location.locked():
            client.update_run(run_id, name=reference)
            for number, trial_id in enumerate(trial_ids):
                client.update_run(trial_id, name=f"{reference} trial {number}")
    except InputError as error:
        message = f"{reference} is registered, but its run could not be named after it: {error}"
        warnings.warn(message, StorageWarning, stacklevel=1)


def _experiment(client: "MlflowClient", location: Location) -> str:
    """A store that was moved gets a new experiment, since MLflow fixes each one's folder for good."""
    wanted = location.artifact_uri()
    # Databricks names an experiment by its path in the workspace.
    stem = f"/Shared/{EXPERIMENT}" if location.uri.startswith("databricks") else EXPERIMENT
    name, number = stem, 1
    while True:
        if client.get_experiment_by_name(name) is None:
            _unless_it_exists(partial(client.create_experiment, name, wanted, EXPERIMENT_TAGS))
        found = client.get_experiment_by_name(name)
        if found.lifecycle_stage == "active" and wanted in (None, found.artifact_location):
            return found.experiment_id
        number += 1
        name = f"{stem} {number}"


def _unless_it_exists(create: Callable[[], object]) -> None:
    from mlflow.exceptions import MlflowException

    try:
        create()
    except MlflowException as error:
        if error.error_code != "RESOURCE_ALREADY_EXISTS":
            raise


def _log(client: "MlflowClient", experiment: str, run: Run, tags: dict[str, str]) -> "RunInfo":
    from mlflow.entities import Metric, Param

    if run.description:
        tags = tags | {"mlflow.note.content": run.description[:_LONGEST_DESCRIPTION]}
    info = client.create_run(experiment, _milliseconds(run.started), tags).info
    values = {HEADLINE_PREFIX + key: round(value, 2) for key, value in run.headline.items()}
    values |= _flattened(run.metrics)
    measured_at = _milliseconds(run.ended)
    metrics = [Metric(key, value, measured_at, 0) for key, value in values.items()]
    client.log_batch(info.run_id, metrics, [Param(key, str(value)[:500]) for key, value in _keyed(run.parameters)])
    if run.dataset:
        client.log_inputs(info.run_id, [run.dataset.as_input()])
    return info


def _milliseconds(seconds: float | None) -> int:
    """A time as MLflow takes it. None is the present."""
    return int(1000 * (time.time() if seconds is None else seconds))


def _flattened(values: Document, prefix: str = "") -> Iterator[tuple[str, float]]:
    for key, value in _keyed(values):
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        elif isinstance(value, int | float):
            yield f"{prefix}{key}", float(value)


def _keyed(values: Document) -> Iterator[tuple[str, object]]:
    """MLflow refuses most punctuation in names. Those that differ only in it, or in case, are numbered."""
    taken: set[str] = set()
    for name, value in values.items():
        stem = re.sub(r"[^\w-]+", "_", name).strip("_")[:80] or "unnamed"
        key, number = stem, 1
        while key.casefold() in taken:
            number += 1
            key = f"{stem}_{number}"
        taken.add(key.casefold())
        yield key, value
