"""Commands in processes of their own. Each is forked from one that has the libraries, which take seconds to import."""

import contextlib
import multiprocessing
import os
import signal
import sys
from pathlib import Path
from unittest import mock

from ebullio.cli.main import run
from tests.samples import without_drawing

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    ["ebullio.cli.main", "ebullio.training.run", "mlflow.store.tracking.sqlalchemy_store", "sklearn.tree", "xgboost"]
)


def started(arguments, output, killed_at=None):
    """A running process that prints to the file `output`, and dies without warning on reaching the call `killed_at`."""
    process = _CONTEXT.Process(target=_command, args=(arguments, output, killed_at))
    process.start()
    return process


def exit_code(process):
    process.join()
    return process.exitcode


def _command(arguments, output, killed_at):
    if killed_at:
        mock.patch(killed_at, lambda *_, **__: os.kill(os.getpid(), signal.SIGKILL)).start()
    with Path(output).open("w") as file, contextlib.redirect_stdout(file), without_drawing():
        sys.exit(run(arguments))
