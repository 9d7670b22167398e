"""Exported tables in the real programs. `make test-clients` runs these, and a missing program is a failure."""

import ctypes
import io
import os
import re
import shlex
import subprocess
from dataclasses import replace
from pathlib import Path

import fmpy
import fmpy.validation
import numpy as np
import pandas as pd
import pytest

import ebullio
from tests.export.samples import RANGES, TUBE, anywhere, table

# It would end a comment or a string in each of the languages, and start a formula in a spreadsheet.
HOSTILE = "R134a */ \"; \\\n#error ??/\n%{ ' <b>&,=1+1 \u00e9\u2028"
STRICT = ["cc", "-std=c99", "-Wall", "-Wextra", "-Werror", "-pedantic"]
AGREEMENT = 1e-5


def run(*command, cwd=".", given=None):
    done = subprocess.run(command, cwd=cwd, input=given, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


class Exported:
    """A table in a folder, with points, and the answers that Python gives there."""

    def __init__(self, kind, folder):
        self.table, self.folder = table(kind), folder
        replace(self.table, record=self.table.record | {"fluid": HOSTILE}).export(folder, "tube")
        self.points = p, x, g, q = anywhere(240).T
        self.state = ["p"] if kind == "pool" else ["p", "x", "g"]
        self.expected = {
            "htc": self.table.htc(p, x, g, q),
            "heat_flux": self.table.heat_flux(p, x, g, q / 3000),
            "critical_heat_flux": self.table.critical_heat_flux(p, x, g),
            "status": self.table.status(p, x, g, q),
        }
        if kind == "model":
            self.expected |= dict(zip(("htc_low", "htc_high"), self.table.interval(p, x, g, q), strict=True))

    def calls(self, prefix):
        last = {"heat_flux": ["q / 3000"], "critical_heat_flux": []}
        return [f"{prefix}{name}({', '.join(self.state + last.get(name, ['q']))})" for name in self.expected]

    def check(self, columns, rows=slice(None)):
        np.testing.assert_allclose(columns, np.array(list(self.expected.values()))[:, rows], rtol=AGREEMENT)


@pytest.fixture(scope="module", params=["model", "pool"])
def exported(request, tmp_path_factory):
    return Exported(request.param, tmp_path_factory.mktemp("table"))


def test_c_compiles_strictly_and_agrees_under_the_sanitizers(exported):
    printing = "".join(f'printf("%.17g ", (double){call});' for call in exported.calls("tube_"))
    Path("main.c").write_text(
        '#include <stdio.h>\n#include "tube.h"\nint main(void) { double p, x, g, q;\n'
        f'while (scanf("%lf %lf %lf %lf", &p, &x, &g, &q) == 4) {{ {printing} puts(""); }} return 0; }}\n'
    )
    checked = "-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"
    run(*STRICT, *checked, f"-I{exported.folder}", "main.c", exported.folder / "tube.c", "-lm", "-o", "main")
    lines = [" ".join(map(repr, row)) for row in exported.points.T.tolist()]
    found = np.loadtxt(io.StringIO(run("./main", given="\n".join([*lines, "nan nan nan nan", "inf -inf inf inf"]))))
    exported.check(found[:-2].T)
    assert np.isnan(found[-2, :3]).all()


def test_c_keeps_no_state_and_allocates_nothing(exported):
    run(*STRICT, "-fno-pic", "-fno-stack-protector", "-c", exported.folder / "tube.c")
    symbols = [line.split()[-2:] for line in run("nm", "tube.o").splitlines()]
    assert {kind.lower() for kind, _ in symbols} <= {"t", "r", "u"}
    assert {name for kind, name in symbols if kind == "U"} <= {"exp", "log", "sqrt", "fabs"}


@pytest.mark.parametrize("function", ["htc", "heat_flux", "critical_heat_flux"])
def test_the_derivatives_are_those_of_the_functions(exported, function):
    run(*STRICT, "-shared", "-fPIC", exported.folder / "tube.c", "-lm", "-o", "tube.so")
    derivative = ctypes.CDLL(str(Path("tube.so").resolve()))[f"tube_{function}_der"]
    derivative.restype = ctypes.c_double
    points = np.delete(exported.points.T, np.s_[2::3], axis=0) / [1, 1, 1, 3000 if function == "heat_flux" else 1]
    points = points[:, : 3 if function == "critical_heat_flux" else 4]
    changes, own = points * np.random.default_rng(0).normal(size=points.shape), getattr(exported.table, function)
    expected = (own(*(points + 1e-6 * changes).T) - own(*(points - 1e-6 * changes).T)) / 2e-6
    passed = [axis for axis in range(points.shape[1]) if axis in (0, 3) or len(exported.state) > 1]
    found = [derivative(*map(ctypes.c_double, row)) for row in np.hstack([points[:, passed], changes[:, passed]])]
    np.testing.assert_allclose((found - expected) / own(*points.T), 0, atol=1e-3)


def test_octave_agrees_for_arrays_and_for_points(exported):
    np.savetxt("points.txt", exported.points.T)
    calls = ", ".join(exported.calls("tube_"))
    script = (
        f"addpath('{exported.folder}'); v = load('points.txt'); for rows = {{1:size(v, 1), 1, 2, 3}}; r = rows{{1}};"
        f"p = v(r, 1); x = v(r, 2); g = v(r, 3); q = v(r, 4); printf('%.17g\\n', [{calls}]'); end"
    )
    found = np.loadtxt(io.StringIO(run("octave-cli", "--no-history", "--norc", "--eval", script)))
    exported.check(found.reshape(-1, len(exported.expected)).T, [*range(exported.points.shape[1]), 0, 1, 2])


@pytest.mark.parametrize("kind", ["CoSimulation", "ModelExchange"])
def test_the_fmu_is_valid_and_agrees_in_a_simulation(exported, kind):
    file = str(exported.folder / "tube.fmu")
    assert fmpy.validation.validate_fmu(file) == []
    names = ["pressure", "quality", "mass_flux", "heat_flux"]
    for row in range(6):
        start = {name: exported.points[names.index(name), row] for name in exported.table.record["ranges"]}
        found = fmpy.simulate_fmu(file, fmi_type=kind, start_values=start, output_interval=0.5, solver="Euler")[-1]
        for name in exported.expected.keys() - {"heat_flux"}:
            assert found[name] == pytest.approx(exported.expected[name][row], rel=AGREEMENT)


def simulated(folder, model, more=""):
    Path("run.mos").write_text(
        f'loadFile("{folder}/tube.mo"); {more} simulate({model}, outputFormat="csv", numberOfIntervals=11);'
        "getErrorString();"
    )
    said = run(*shlex.split(os.environ.get("OMC", "omc")), "run.mos")
    assert "simulation finished successfully" in said, said
    return pd.read_csv(f"{model}_res.csv").drop_duplicates("time")


def test_modelica_agrees_and_differentiates(exported):
    rows = [0, 1, 3, 4, 6, 7]
    names = [f"y{index}" for index in range(len(exported.expected))]
    point = "".join(
        f"parameter Real {own}s[:] = {{{', '.join(map(repr, values[rows].tolist()))}}}; Real {own} = {own}s[row];"
        for own, values in zip("pxgq", exported.points, strict=True)
    )
    outputs = "".join(f"Real {name} = {call};" for name, call in zip(names, exported.calls("tube."), strict=True))
    state = "4e5" if len(exported.state) == 1 else "4e5, 0.3, 300"
    Path("Probe.mo").write_text(
        f"model Probe Integer row = 1 + integer(min(5.5 * time + 0.25, 5)); {point} {outputs}"
        f"Real h = tube.htc({state}, 2e4 + 1e3 * time); Real rate = der(h); end Probe;"
    )
    found = simulated(exported.folder, "Probe", 'loadFile("Probe.mo");')
    exported.check(found[names].T, np.array(rows)[found.row - 1])
    assert set(found.row - 1) == set(range(6))
    assert found.rate.mean() == pytest.approx(found.h.iloc[-1] - found.h.iloc[0], rel=0.01)


def test_a_pools_heater_settles_at_its_superheat(tmp_path):
    table("pool").export("out", "tube")
    settled = simulated(tmp_path / "out", "tube.Example").superheat.iloc[-1]
    flux = np.sqrt(1e4 * 8e5)
    assert settled == pytest.approx(flux / ebullio.htc("cooper", fluid="water", pressure=10**5.5, heat_flux=flux), 0.01)


@pytest.mark.parametrize(("quality", "length"), [(0.15, 4.0), (-0.05, 14.0)], ids=["wet", "liquid to vapour"])
def test_an_evaporator_from_a_cold_start_settles_at_the_channels_duty(quality, length, tmp_path):
    found = ebullio.tabulate(**TUBE, **RANGES, model="builtin", size=60_000)
    found.export("out", "tube")
    point, job = found.record["example"], {"t_source": 293.0, "outer_htc": 3000.0, "length": length}
    settings = ", ".join(f"{name} = {value}" for name, value in (job | {"inlet_quality": quality}).items())
    Path("Job.mo").write_text(
        f"model Job extends tube.Example({settings}); annotation(experiment(StopTime=200)); end Job;"
    )
    duty = simulated(tmp_path / "out", "Job", 'loadFile("Job.mo");').duty
    inlet = {name: point[name] for name in ("pressure", "mass_flux")}
    channel = ebullio.channel(**TUBE, **inlet, **job, quality=quality, model="builtin", pressure_drop=False)
    assert duty.iloc[0] == pytest.approx(0, abs=1e-6)
    assert duty.iloc[-1] == pytest.approx(duty.iloc[-2], rel=1e-4)
    assert duty.iloc[-1] == pytest.approx(channel.summary["duty"], rel=0.02)


def test_the_readmes_program_compiles_and_prints_h(cli):
    """Its own model takes long to train, so the table is of Liu and Winterton's correlation."""
    readme = (Path(__file__).parents[2] / "README.md").read_text(encoding="utf-8").replace("\\\n", " ")
    command = re.search(r"^ebullio (tabulate .*?) +#", readme, re.MULTILINE)[1]
    assert cli(command.replace("--model rig", "--method liu_winterton")).code == 0
    Path("main.c").write_text(re.search(r'```c title="main.c"\n(.*?)```', readme, re.DOTALL)[1])
    printed = run("sh", "-c", re.search("^cc .*", readme, re.MULTILINE)[0])
    point = {"pressure": 1.1e5, "quality": 0.3, "mass_flux": 250, "heat_flux": 8e4}
    expected = ebullio.htc("liu_winterton", fluid="ethanol", diameter=0.009, orientation="V", **point)
    assert float(printed.split()[2]) == pytest.approx(expected, rel=0.01)
