"""Putting what was trained or fitted into a store, so that a failing store never costs the work.

The store is tried before the work begins. If it fails afterwards, the result is saved in a folder.
"""

import json
import tempfile
from pathlib import Path

from ebullio.errors import InputError
from ebullio.models.model import Model
from ebullio.models.record import About
from ebullio.models.storage import files as storage
from ebullio.models.storage.files import Refit
from ebullio.tracking import names
from ebullio.tracking.location import Location
from ebullio.tracking.runs import Registered, Run, register


def prepare(location: Location, name: str) -> None:
    """Refuse a bad name or an unusable store before any time is spent."""
    names.check_name(name)
    client = location.client(create=True)
    with location.registry.as_input_errors():
        client.search_registered_models(max_results=1)


def with_registration(about: About, name: str, registered: Registered | None) -> About:
    """A record with its name, and with its version and run if it was registered."""
    if registered is None:
        return {"name": name, **about}
    return {"name": registered.name, "version": registered.version, "run_id": registered.run_id, **about}


def record(location: Location, name: str, stored: Model | Refit, run: Run, listed: dict[str, float]) -> Registered:
    """Register a result, with `listed` as the errors that `models list` shows. If that fails, save it and raise."""
    about = stored.about
    summary = {**{key: about.get(key) for key in ("mode", "rows", "simulated", "baseline")}, **listed}
    summary["kind"] = "surrogate" if isinstance(stored, Model) else "constants"
    of_the_data = {key: about.get(key) for key in ("mode", "baseline", "rows", "curves", "rigs", "data_sha256")}
    run.parameters = {**of_the_data, **run.parameters}
    try:
        return register(location, name, stored, run, json.dumps(summary))
    except InputError as error:
        rescue = Path(tempfile.mkdtemp(prefix=f"ebullio-{name}-"))
        storage.save(stored, rescue)
        raise InputError(f"{error} The result is not lost: it is saved in {rescue}, which --model opens.") from error
