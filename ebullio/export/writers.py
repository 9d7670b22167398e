"""A table as C, Modelica, MATLAB, an FMU and CSV. The Modelica package and the FMU call the C code."""

import math
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import textwrap
import unicodedata
import uuid
from collections.abc import Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ebullio.arrays import Array
from ebullio.errors import InputError
from ebullio.export.record import TableRecord, header, is_pool
from ebullio.export.spline import ARGUMENTS, UNIT, Spline, argument

if TYPE_CHECKING:
    from jinja2 import Environment

_LONGEST_NAME = 40  # MATLAB allows 63 characters, with what is added to it
_RESERVED = """
    auto break case char const continue default do double else enum extern float for goto if inline int long
    register restrict return short signed sizeof static struct switch typedef union unsigned void volatile while
    math stdint stdlib string algorithm and annotation block class connect connector constant constrainedby der
    discrete each elseif elsewhen encapsulated end equation expandable extends external false final flow function
    import impure in initial inner input loop model not operator or outer output package parameter partial protected
    public pure record redeclare replaceable stream then true type when within time Real Integer Boolean String
    Modelica Example htc heat_flux critical_heat_flux htc_low htc_high status
"""
_BUILD = "import sys, fmpy.build; fmpy.build.build_platform_binary(sys.argv[1])"
_OUTPUTS = ("htc", "critical_heat_flux", "htc_low", "htc_high")


def check_name(name: str) -> None:
    """Refuse a name that one of the languages would not take."""
    if not (isinstance(name, str) and re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name)):
        raise InputError(f"the name {name!r} is no C identifier: use letters, digits and _, and begin with a letter")
    if name in _RESERVED.split():
        raise InputError(f"the name {name!r} is no free identifier: it has a meaning in C or Modelica, or in the table")
    if len(name) > _LONGEST_NAME:
        raise InputError(f"the name {name!r} is too long for an identifier: the limit is {_LONGEST_NAME} characters")


def inert(text: str) -> str:
    """Text that can end no comment or string, and start no cell or command, in any of the languages."""
    plain = "".join(own for own in unicodedata.normalize("NFKD", text) if not unicodedata.combining(own))
    return re.sub(r"[^A-Za-z0-9 .,:()+_%@/-]", "_", plain)


def write_all(folder: Path, name: str, splines: Mapping[str, Spline], record: TableRecord) -> str:
    """Write every file. Returns why the FMU is missing, or nothing."""
    from scipy.io import savemat

    pool, lines = is_pool(record), [inert(line) for line in header(record)]
    facts = {
        "name": name,
        "header": lines,
        "splines": splines,
        "unit": UNIT,
        "pool": pool,
        "ranges": record["ranges"],
        "example": record["example"],
        "outputs": [output for output in _OUTPUTS if output in splines],
        # The arguments that every function begins with, and the same with a pool's absent ones filled in.
        "state": ["pressure"] if pool else list(ARGUMENTS[:3]),
        "whole_state": "pressure, 0, 1" if pool else ", ".join(ARGUMENTS[:3]),
    }
    files = {f"{name}.h": "table.h", f"{name}.c": "table.c", f"{name}.mo": "table.mo", f"{name}_spline.m": "spline.m"}
    for file, template in files.items():
        _render(folder / file, template, facts)
    for function in ("heat_flux", "status", *(output for output in _OUTPUTS if output in splines)):
        _render(folder / f"{name}_{function}.m", "function.m", facts | {"function": function})
    data = {key: {"knots": _cells(own.knots), "coefficients": own.coefficients} for key, own in splines.items()}
    savemat(folder / f"{name}.mat", {"about": "\n".join(lines), **data}, do_compression=True)
    _write_grid(folder / f"{name}.csv", splines, record, lines)
    return _write_fmu(folder, name, facts)


def _cells(knots: list[Array]) -> Array:
    """A cell array for MATLAB, with each end knot twice."""
    cells = np.empty(len(knots), dtype=object)
    for axis, own in enumerate(knots):
        cells[axis] = np.pad(own, 1, mode="edge")
    return cells


def _write_grid(path: Path, splines: Mapping[str, Spline], record: TableRecord, lines: list[str]) -> None:
    """A row for each combination of the knots inside the ranges, with the last argument changing fastest."""
    import pyarrow as pa
    from pyarrow import csv

    along = [
        argument(name, own[1:-1]) if name in record["ranges"] else np.ones(1)
        for name, own in zip(ARGUMENTS, splines["htc"].knots, strict=True)
    ]
    grid = [values.ravel() for values in np.meshgrid(*along, indexing="ij")]
    columns = {name: values for name, values in zip(ARGUMENTS, grid, strict=True) if name in record["ranges"]}
    htc = splines["htc"].values(*grid)
    found = {"htc": htc, "temperature_difference": grid[-1] / htc}
    found |= {
        key: own.values(*grid) * (htc if key.startswith("htc") else 1) for key, own in splines.items() if key != "htc"
    }
    table = pa.table({name: values.astype(np.float32) for name, values in (columns | found).items()})
    with path.open("wb") as file:
        comments = "".join(f"# {line.replace(',', '')}\n" for line in lines)
        file.write(f"{comments}{','.join(table.column_names)}\n".encode())
        csv.write_csv(table, file, csv.WriteOptions(include_header=False))


def _write_fmu(folder: Path, name: str, facts: Mapping[str, object]) -> str:
    left_out = f"{name}.fmu was not written, though all else was"
    if not (fmpy := find_spec("fmpy")) or not fmpy.origin:
        return f"{left_out}: it needs FMPy, which `pip install fmpy` brings"
    with tempfile.TemporaryDirectory() as scratch:
        sources = Path(scratch) / "fmu" / "sources"
        sources.mkdir(parents=True)
        for path in (folder / f"{name}.c", folder / f"{name}.h", *Path(fmpy.origin).parent.glob("c-code/fmi2*.h")):
            shutil.copy(path, sources)
        facts = {**facts, "guid": uuid.uuid5(uuid.NAMESPACE_OID, (folder / f"{name}.c").read_text(encoding="ascii"))}
        _render(sources / f"{name}_fmu.c", "fmu.c", facts)
        _render(sources.parent / "modelDescription.xml", "modelDescription.xml", facts)
        # FMPy prints as it builds, and calls the CMake that was installed beside it.
        path_variable = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
        built = subprocess.run(
            [sys.executable, "-c", _BUILD, str(sources.parent)],
            env=os.environ | {"PATH": path_variable},
            capture_output=True,
            text=True,
            check=False,
        )
        if built.returncode:
            said = next((line for line in built.stderr.splitlines() if "error" in line.lower()), "").strip()
            return f"{left_out}: its binary needs a working C compiler, and `make` or Visual Studio ({said})"
        shutil.move(shutil.make_archive(str(sources.parent), "zip", sources.parent), folder / f"{name}.fmu")
    return ""


def _render(path: Path, template: str, facts: Mapping[str, object]) -> None:
    path.write_text(_templates().get_template(f"{template}.jinja").render(facts), encoding="ascii", newline="\n")


@cache
def _templates() -> "Environment":
    from jinja2 import Environment, PackageLoader, StrictUndefined

    templates = Environment(
        loader=PackageLoader(__package__),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters |= {"reals": _reals, "integers": _integers, "middle": lambda span: f"{_middle(*span):.4g}"}
    return templates


def _middle(low: float, high: float) -> float:
    return math.sqrt(low * high) if low > 0 else (low + high) / 2


def _reals(values: list[float]) -> str:
    return textwrap.fill(", ".join(map(repr, values)), 112, subsequent_indent="    ", break_on_hyphens=False)


def _integers(values: Array) -> str:
    texts = list(map(str, values.ravel().tolist()))
    return ",\n".join(",".join(texts[start : start + 18]) for start in range(0, len(texts), 18))
