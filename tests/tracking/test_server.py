"""Against one real tracking server on loopback."""

import http.client
import http.server
import shutil
import sys
import threading
import time
import urllib.request
from contextlib import closing
from pathlib import Path

import mlflow
import pytest

import ebullio
from tests.samples import small
from tests.tracking.servers import free_port, serving

pytestmark = pytest.mark.outside


@pytest.fixture(scope="module")
def address(tmp_path_factory, ready_made_store):
    port, folder = free_port(), tmp_path_factory.mktemp("server")
    shutil.copyfile(ready_made_store / "mlflow.db", folder / "db")
    command = [sys.executable, "-m", "mlflow", "server", "--host", "127.0.0.1", "--port", str(port), "--workers", "1"]
    command += ["--backend-store-uri", f"sqlite:///{folder}/db", "--artifacts-destination", str(folder)]
    with serving(command, port) as found:
        urllib.request.urlopen(f"{found}/health", timeout=60)
        yield found


@pytest.fixture
def throttled(address):
    """A proxy that answers 429 for 1.5 s, from the first request to create a run."""
    refusals = []

    class Proxy(http.server.BaseHTTPRequestHandler):
        def forward(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            if (time.monotonic() < refusals[0] + 1.5) if refusals else self.path.endswith("runs/create"):
                refusals.append(time.monotonic())
                self.send_error(429)
                return
            with closing(http.client.HTTPConnection(address.removeprefix("http://"))) as server:
                server.request(self.command, self.path, body, dict(self.headers))
                reply = server.getresponse()
                self.send_response(reply.status)
                self.end_headers()
                self.wfile.write(reply.read())

        do_GET = do_POST = do_PUT = forward

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Proxy) as proxy:
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{proxy.server_port}", refusals
        proxy.shutdown()


def test_train_promote_and_predict_against_a_server(address, cli, monkeypatch, undrawn):
    small("subcooled").query("rig == 'simulated_1'").to_csv("runs.csv", index=False)
    monkeypatch.setenv("MLFLOW_TRACKING_URI", address)
    assert cli("train runs.csv --name tubes --trees 10 --json").json["version"] == 1
    assert cli(f"models promote tubes/1 champion --store {address}").code == 0
    assert cli("predict runs.csv --model tubes@champion --json").json["predictions"][0]["htc_low"] > 0
    assert not Path("ebullio-store").exists()


def test_a_copied_version_loads_and_so_does_a_copy_of_that(address):
    fitted = ebullio.fit(small(), "liu_winterton", name="staging", constants=["c_e"], store=address)
    client = mlflow.MlflowClient(address, address)
    for source, target in (("staging", "production"), ("production", "archive")):
        client._get_registry_client().copy_model_version(client.get_model_version(source, "1"), target)
        assert ebullio.load_model(target, store=address).method.fitted == fitted.method.fitted
    assert not list(Path().iterdir())


def test_a_burst_of_429_loses_no_registration(throttled):
    proxy, refusals = throttled
    fitted = ebullio.fit(small(), "liu_winterton", name="patient", constants=["c_e"], store=proxy)
    assert refusals
    assert fitted.as_json()["version"] == 1


def test_a_server_s_runs_are_registered_in_a_separate_database(address, tmp_path, monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", address)
    monkeypatch.setenv("MLFLOW_REGISTRY_URI", f"sqlite:///{tmp_path}/registry.db")
    ebullio.fit(small(), "liu_winterton", name="apart", constants=["c_e"])
    assert not mlflow.MlflowClient(address, address).search_registered_models("name = 'apart'")
    assert ebullio.predict(small(), "apart").htc_predicted.notna().all()
