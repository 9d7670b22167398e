import gc
import json
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).parents[1]
os.environ["EBULLIO_CACHE"] = str(ROOT / ".pytest_cache" / "fluids")
os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
os.environ.pop("MLFLOW_TRACKING_URI", None)
os.environ.pop("MLFLOW_REGISTRY_URI", None)
# Further threads would only take the cores from pytest's other workers.
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
gc.set_threshold(200_000)  # as the command does
settings.register_profile(
    "seeded", derandomize=True, max_examples=40, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
LONGEST_FIRST = ("training", "tracking", "cli", "test_docs.py", "models", "reporting", "evaluation", "fluids")


@pytest.hookimpl(tryfirst=True)  # the marks must be there before -m selects by them
def pytest_collection_modifyitems(items):
    for item in items:
        if "measured" in item.fixturenames:
            item.add_marker("outside")
    # Workers take one file at a time. With the short ones last, they finish together.
    places = {name: place for place, name in enumerate(LONGEST_FIRST)}
    items.sort(key=lambda item: places.get(item.path.relative_to(ROOT).parts[1], len(places)))


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)

    def refuses(self, *words):
        assert self.code == 2, self.out + self.err
        assert self.err.count("error:") == 1
        assert all(word in self.err for word in words), self.err
        return True


@pytest.fixture(autouse=True)
def _own_folder_and_registries(tmp_path, monkeypatch):
    from ebullio.correlations.burnout import table_file
    from ebullio.correlations.registry import METHODS
    from ebullio.features.own import DECLARED
    from ebullio.fluids import catalogue

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(catalogue, "_registered", {})
    monkeypatch.setattr(table_file, "_named", [])
    published = set(METHODS)
    yield
    for name in METHODS.keys() - published:
        del METHODS[name]
    DECLARED.clear()


@pytest.fixture
def cli(capfd):
    import shlex

    from ebullio.cli.main import run

    def command(line):
        capfd.readouterr()
        return Outcome(run(shlex.split(line)), *capfd.readouterr())

    return command


@pytest.fixture(scope="session")
def measured():
    folder = Path(os.environ.get("EBULLIO_DATA") or ROOT.parent / "shared" / "data").resolve()
    if not (folder / "flow.csv").is_file():
        pytest.skip("the public measurements are not here; set EBULLIO_DATA to their folder")
    return folder


@pytest.fixture(scope="session")
def surrogates():
    """A small fitted model of each mode, on simulated data."""
    from functools import cache

    import ebullio
    from tests.samples import example

    @cache
    def fitted(mode="saturated", **settings):
        return ebullio.Surrogate(**{"n_estimators": 40, "learning_rate": 0.2} | settings).fit(example(mode))

    return fitted


@pytest.fixture(scope="session")
def ready_made_store(tmp_path_factory):
    """An empty store to copy, made once for all workers."""
    from ebullio.tracking.location import Location

    own = tmp_path_factory.getbasetemp()
    folder = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "ready_made_store"
    Location.of(folder).client(create=True)  # which holds a lock, and makes nothing twice
    return folder


@pytest.fixture
def undrawn():
    from tests.samples import without_drawing

    with without_drawing():
        yield


@pytest.fixture
def empty_store(ready_made_store):
    """In the default place. MLflow takes seconds to make a database, and a copy takes none."""
    return shutil.copytree(ready_made_store, Path("ebullio-store").resolve())
