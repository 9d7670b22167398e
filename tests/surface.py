"""What a program can rely on: names, arguments, options, output columns and JSON keys.

`python -m tests.surface` adds today's to the record in surface.json. Nothing is ever taken out of it.
"""

import contextlib
import inspect
import io
import json
import shlex
import tempfile
import warnings
from pathlib import Path

import typer

import ebullio
from ebullio.cli.main import app, run
from tests.samples import FLOW, POINTS, POOL, SUBCOOLED, options, small, without

RECORD = Path(__file__).with_name("surface.json")
TUBE = without(FLOW, "quality") | {"t_inlet": 340, "length": 0.5}
BLEND = {"fluid": "ethanol+water", "mole_fraction": 0.3}
COMMANDS = {
    "tabulate": "tabulate --fluid water --pressure 1e5:2e5 --heat-flux 1e4:1e5 -o table --name table",
    "predict": f"predict {options(FLOW)}",
    "plan": f"plan {options(FLOW)} --runs 1",
    "channel": f"channel {options(TUBE)} --model builtin",
    "benchmark": "benchmark runs.csv --method chen --method liu_winterton",
    "train": "train runs.csv --name tubes --trees 5",
    "fit": "fit runs.csv --method liu_winterton --constant c_e --name refit",
    "explain": "explain runs.csv --method liu_winterton --row 1",
    "explain a model": "explain runs.csv --model tubes --row 1",
    "methods": "methods",
    "methods at a point": f"methods {options(FLOW)}",
    "fluids": "fluids",
    "a fluid": "fluids water",
    "a mixture": "fluids ethanol+water --mole-fraction 0.3",
    "models promote": "models promote tubes champion",
    "models list": "models list",
    "models show": "models show tubes",
    "models compare": "models compare tubes refit",
    "models export": "models export tubes exported",
    "data check": "data check runs.csv",
    "data example": "data example",
}
# Their keys are the names of methods, rigs or regimes, which follow from the data.
NAMED_BY_DATA = {"methods", "by_rig", "by_study", "breakdown", "regimes", "rigs", "blend", "constants"}


def arguments():
    """Positional arguments with their place, since a call may rely on it."""

    def listed(function):
        return [
            f"{place}: {name}" if found.kind is found.POSITIONAL_OR_KEYWORD else name
            for place, (name, found) in enumerate(inspect.signature(function).parameters.items())
            if found.kind is not found.VAR_KEYWORD
        ]

    found = {name: getattr(ebullio, name) for name in ebullio.__all__}
    found |= {f"Surrogate.{name}": getattr(ebullio.Surrogate, name) for name in ("fit", "predict", "save")}
    return {
        name: listed(item) if inspect.isfunction(item) or item is ebullio.Surrogate else []
        for name, item in found.items()
    }


def command_options(group=None, path=""):
    found = {}
    for name, command in (group or typer.main.get_command(app)).commands.items():
        if hasattr(command, "commands"):
            found |= command_options(command, f"{name} ")
        else:
            found[path + name] = [flag for given in command.params for flag in (*given.opts, *given.secondary_opts)]
    return found


def columns():
    found = {f"predict, {mode}": ebullio.predict(point, "all") for mode, point in POINTS.items()}
    found |= {f"features, {mode}": ebullio.build_features(point) for mode, point in POINTS.items()}
    found |= {
        "predict, a model": ebullio.predict(FLOW, model="builtin"),
        "predict, a blend": ebullio.predict(POOL | BLEND),
        "predict, a partition": ebullio.predict(SUBCOOLED, "suhas_partition"),
        "plan": ebullio.plan(FLOW, runs=1),
        "channel": ebullio.channel(**TUBE | BLEND, model="builtin").table,
        "methods": ebullio.methods(**FLOW),
        "method ids": ebullio.methods().index,
        "benchmark": ebullio.benchmark(small(), "chen").columns(),
        "explain": ebullio.explain(small(), method="chen").columns(),
        "explain a model": ebullio.explain(small(), ebullio.Surrogate(n_estimators=5).fit(small())).columns(),
    }
    return {name: list(table) for name, table in found.items()}


def key_paths(document, path=""):
    if isinstance(document, list):
        return {found for item in document for found in key_paths(item, path)}
    if not isinstance(document, dict):
        return set()
    parts = path.split(".")
    open_ended = parts[-1] in NAMED_BY_DATA and path != ".validation.rigs" and "errors" not in parts
    open_ended |= parts[-2:] in (["breakdown", "*"], ["regimes", "*"])
    paths = [(f"{path}.{'*' if open_ended else key}", value) for key, value in document.items()]
    return {found for own, value in paths for found in (own, *key_paths(value, own))}


def json_keys():
    small().to_csv("runs.csv", index=False)
    found = {}
    for name, line in COMMANDS.items():
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            assert run([*shlex.split(line), "--json"]) == 0, line
        found[name] = sorted(key_paths(json.loads(printed.getvalue())))
    return found


PARTS = {"arguments": arguments, "options": command_options, "columns": columns, "json": json_keys}

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    record = json.loads(RECORD.read_text()) if RECORD.exists() else {}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for part, collect in PARTS.items():
            kept = record.setdefault(part, {})
            kept |= {name: list(dict.fromkeys([*kept.get(name, []), *now])) for name, now in collect().items()}
    parts = (
        f' "{part}": {{\n' + ",\n".join(f'  "{name}": {json.dumps(items)}' for name, items in kept.items()) + "\n }"
        for part, kept in record.items()
    )
    RECORD.write_text("{\n" + ",\n".join(parts) + "\n}\n")
