"""What a Python user brings: a laboratory's file or a frame, a fluid's properties, and the look-up table of burnout."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from ebullio.arrays import Columns, Labels
from ebullio.conditions.blocks import blocks, evaluate
from ebullio.conditions.modes import MODES
from ebullio.conditions.stand_ins import implied
from ebullio.correlations.burnout import table_file
from ebullio.correlations.registry import METHODS
from ebullio.errors import DataWarning, InputError
from ebullio.features.builders import feature_columns
from ebullio.fluids.catalogue import register
from ebullio.prediction.points import Condition, broadcast
from ebullio.tables.columns.quantities import is_column
from ebullio.tables.frames.data_frames import Frame, row_labels
from ebullio.tables.property_tables import read_fluids
from ebullio.tables.reading import ReadOptions, from_frame, read
from ebullio.tables.table import Table, to_frame

if TYPE_CHECKING:
    import pandas as pd

TableLike: TypeAlias = "Frame | str | os.PathLike[str]"


def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | int | Sequence[str | int] | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    **constants: Condition,
) -> "pd.DataFrame":
    """Read a laboratory's file.

    Args:
        path: CSV or other delimited text, xlsx, xls, ods, Parquet or JSON.
        sheet: A workbook's sheet, by name or counted from 1; a list of them; or "all" for every visible sheet
            that holds a table. Each of several is a `curve`, and a name such as "G=200" sets that condition.
        columns: Headers for the quantities that are not recognised, as in {"htc": "h exp"}.
        decimal: "point" or "comma", where the file leaves that open.
        encoding: The text's encoding, where the guess is wrong.
        **constants: Values for every row, in SI or as text with a unit, such as fluid="R134a".

    Returns:
        A DataFrame with ebullio's column names, in SI. A row that cannot be read is named in a warning, and says
        why in a column `unreadable`, so that it gets no answer until that is mended.

    Example:
        >>> _ = Path("lab.csv").write_text("p [bar];q [kW/m2]\\n1,5;80")
        >>> ebullio.read_table("lab.csv", fluid="water").to_dict("records")
        [{'pressure': 150000.0, 'heat_flux': 80000.0, 'fluid': 'water'}]
    """
    sheets = sheet if isinstance(sheet, Iterable) and not isinstance(sheet, str) else [sheet]
    wanted = [str(name) for name in sheets if name is not None]
    if sheet is not None and not wanted:
        raise InputError('the list of sheets is empty: name some, or give sheet="all"')
    options = ReadOptions(wanted, columns or {}, as_constants(broadcast(constants)[0]), decimal, encoding)
    table = read(Path(path), options)
    warn([*table.notices, table.named_rows(table.unreadable, "cannot be read")])
    return to_frame(table.data | table.columns)


def load_properties(path: str | os.PathLike[str], *, columns: Mapping[str, str] | None = None) -> list[str]:
    """Make the fluids of a property table known by name.

    Args:
        path: A table of saturation properties with a row for each state, such as an export of REFPROP or of the
            NIST WebBook. A bare column name means SI, and kg/kmol for `molar_mass`.
        columns: Headers for the properties that are not recognised, as in {"h_fg": "r"}. Add the unit where the
            file has none, as in {"h_fg": "r [kJ/kg]"}.

    Returns:
        The names of its fluids. What was assumed or left out is told in a warning.

    Example:
        >>> header = "fluid,t_sat,pressure,rho_l,rho_v,h_fg,p_crit,t_crit,molar_mass"
        >>> _ = Path("sheet.csv").write_text(header + "\\ncoolant,334,101325,1420,9.6,112000,2.23e6,468,250")
        >>> ebullio.load_properties("sheet.csv")
        ['coolant']
    """
    fluids, notices = read_fluids(Path(path), columns)
    warn(notices)
    for fluid in fluids:
        register(fluid)
    return [fluid.definition["name"] for fluid in fluids]


def load_lut2006(path: str | os.PathLike[str]) -> list[str]:
    """Use a file of the 2006 look-up table of critical heat flux, in place of the one that was fetched.

    Args:
        path: Text with the published 504 rows of 23 values in kW/m², or with 11,592 rows of pressure, mass flux,
            quality and critical heat flux in SI. `ebullio data fetch lut2006` gets the first.

    Returns:
        The ids of the methods that read it.

    Example:
        >>> _ = Path("made_up.txt").write_text(("20000 " * 23 + "\\n") * 504)
        >>> ebullio.load_lut2006("made_up.txt")
        ['lut2006', 'lut2006_k4', 'lut2006_tanase']
    """
    table_file.use_file(Path(path))
    return [name for name in METHODS if name.startswith("lut2006")]


def build_features(table: TableLike, *, mode: str | None = None) -> "pd.DataFrame":
    """The dimensionless groups that a model sees.

    Args:
        table: As for `predict`, with a `heat_flux` in W/m².
        mode: The mode of boiling, where the columns leave it open.

    Returns:
        A DataFrame with a column for each group, and the default correlation's `htc_baseline` in W/(m² K). A row
        that is impossible holds NaN.

    Example:
        >>> round(float(ebullio.build_features({"fluid": "water", "pressure": 22.064e5, "heat_flux": 1e5}).p_r[0]), 3)
        0.1
    """
    found = as_table(table, mode)
    if "heat_flux" not in implied(found.known) and "heat_flux" in MODES[found.mode(mode)].target.givens:
        raise found.lacking("features need a heat_flux", ["heat_flux"])
    features = evaluate(blocks(found.columns, found.mode(mode)), len(found), feature_columns)
    warn([*found.notices, found.named_rows(found.unreadable, "cannot be read")])
    return to_frame(features, row_labels(table))


def as_table(table: TableLike, mode: str | None = None, measured: bool = False) -> Table:
    """A path or a frame as a table in SI.

    A stated mode settles headers that mean one thing in a table of burnout, and another elsewhere.
    """
    options = ReadOptions(mode=mode, measured=measured)
    return read(Path(table), options) if isinstance(table, str | os.PathLike) else from_frame(table, options)


def as_constants(columns: Columns) -> dict[str, float | str]:
    """One value for each column, to hold for every row of a file. Several values are refused."""
    if any(len(values) != 1 for values in columns.values()):
        # All were broadcast to the length of the one that varies.
        cells = {name: own.codes if isinstance(own, Labels) else own for name, own in columns.items()}
        name = max(cells, key=lambda name: len(np.unique(cells[name])))
        raise InputError(f"{name} takes one value here, not several")
    return {n: v.names[0] if isinstance(v, Labels) else float(v[0]) for n, v in columns.items() if is_column(n)}


def warn(notices: Iterable[str], category: type[Warning] = DataWarning) -> None:
    """Give each notice that is not empty as a warning, from the line that called the public function."""
    for notice in filter(None, notices):
        warnings.warn(notice, category, stacklevel=3)
