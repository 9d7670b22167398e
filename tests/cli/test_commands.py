import os
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import ebullio
from ebullio.cli.main import app
from ebullio.correlations.registry import METHODS
from tests.samples import COMMAND, FLOW, POINTS, POOL, SUBCOOLED, example, options


def commands(group=None, path=()):
    group = group or typer.main.get_command(app)
    for name, command in group.commands.items():
        yield from commands(command, (*path, name)) if hasattr(command, "commands") else [((*path, name), command)]


def test_every_command_takes_json_and_every_option_has_help():
    for path, command in commands():
        assert "--json" in [flag for parameter in command.params for flag in parameter.opts], path
        assert all(parameter.help for parameter in command.params if parameter.param_type_name == "option"), path


@pytest.mark.parametrize("arguments", ["--help", f"predict {options(FLOW)}"])
def test_quick_commands_import_nothing_heavy(arguments):
    ebullio.saturation("ethanol", pressure=1e5)
    run = subprocess.run(
        f"{sys.executable} -X importtime -m ebullio {arguments}", shell=True, capture_output=True, text=True, check=True
    )
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "numpy" in imported
    assert not imported & {
        "CoolProp",
        "thermo",
        "pandas",
        "scipy",
        "xgboost",
        "mlflow",
        "matplotlib",
        "pint",
        "sklearn",
    }


def test_version_and_shell_completion(cli):
    assert cli("--version").out == f"ebullio {ebullio.__version__}\n"
    asked = {"_EBULLIO_COMPLETE": "complete_bash", "COMP_WORDS": "ebullio predict --method liu", "COMP_CWORD": "3"}
    assert subprocess.check_output(COMMAND, env=os.environ | asked, text=True).split() == [
        "liu_winterton",
        "liu_winterton_subcooled",
    ]


@pytest.mark.parametrize(("mode", "point"), POINTS.items())
def test_one_point_by_all_methods(cli, mode, point):
    run = cli(f"predict {options(point)} --method all")
    assert run.out.startswith(mode)
    assert "Spread of the" in run.out
    assert ("horizontal is assumed" in run.err) == (mode != "pool")


@pytest.mark.parametrize(
    "arguments",
    [
        f"{options(FLOW, quality='0.05:0.95:20')} --method all",
        f"{options(FLOW, quality='0.05:0.95:20', mass_flux='100:300:3')} --model builtin",
        f"{options(SUBCOOLED, heat_flux='1e4:9e5:30')} --method suhas_partition",
        options(POOL, heat_flux=None, wall_superheat="2:25:9"),
    ],
)
def test_a_sweep_is_listed_and_drawn(cli, arguments):
    assert "Sweep" in cli(f"predict {arguments} --plot sweep.png").out
    assert Path("sweep.png").stat().st_size > 20_000


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("predict", "give a FILE"),
        ("predict absent.csv", "cannot read absent.csv"),
        (f"predict {options(FLOW, diameter=None)}", "missing for saturated flow boiling: diameter"),
        (f"predict {options(FLOW, fluid='ethanal')}", "Did you mean Ethanol"),
        (f"predict {options(FLOW, quality=1.2)}", "quality 1.2 is impossible"),
        (f"predict {options(FLOW, diameter=6)}", '"6 mm"'),
        (f"predict {options(FLOW, pressure='2 barg')}", "gauge"),
        (f"predict {options(FLOW, quality='0:1:99999999')}", "the limit is 1,000,000"),
        (f"predict {options(FLOW, quality='0:1')}", "START:STOP:POINTS"),
        (f"predict {options(FLOW)} --method shah", "Did you mean shah_"),
        (f"predict {options(FLOW)} --model absent", "no model 'absent'"),
        (f"predict {options(POOL)} --model builtin", "the model builtin is for saturated flow boiling"),
        (f"predict {options(FLOW)} --mode film", "unknown mode"),
        (f"predict {options(FLOW)} --plot p.png", "draws a sweep"),
        (f"predict {options(FLOW)} --plugin absent.py", "the plugin absent.py failed"),
        ("benchmark points.csv", "the measured htc is missing"),
        ("benchmark points.csv --column htc=result", "no column 'result'"),
        ("data fetch nothing", "unknown data set"),
    ],
)
def test_bad_input_gives_one_message_and_exit_2(cli, arguments, cause):
    example().drop(columns="htc").to_csv("points.csv", index=False)
    assert cli(arguments).refuses(cause)


def test_methods_lists_all_and_says_which_apply(cli):
    assert cli("methods --json").json["methods"].keys() == METHODS.keys()
    assert "recalled" in next(line for line in cli("methods").out.splitlines() if line.startswith("owhaib"))
    assert "2.53e-6" in cli("methods chen").out
    found = cli(f"methods {options(FLOW)} --json").json["methods"]
    assert (found["liu_winterton"]["applies"], found["chen"]["why_not"]) == (
        True,
        "outside range: vertical tubes only [chen]",
    )
    assert ebullio.methods(**FLOW).applies.to_dict() == {name: entry["applies"] for name, entry in found.items()}


def test_fluids(cli):
    assert "R1233zd(E)" in cli("fluids").out
    assert cli("fluids water --json").json["properties"]["t_sat"] == pytest.approx(373.12, abs=0.01)
    assert "Azeotrope at x = 0.89" in cli("fluids ethanol+water --plot diagram.pdf").out
    assert "two liquids" in cli("fluids n-butanol+water").out


def test_strict_names_the_rows_that_would_be_skipped(cli):
    table = example().head(30)
    table.assign(htc=table.htc.where(table.index != 2, -1.0)).to_csv("runs.csv", index=False)
    assert cli("benchmark runs.csv --method chen --strict").refuses("--strict: 1 row of 30 skipped", "line 4")
