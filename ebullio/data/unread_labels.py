"""Noticing a column that was not read, although it divides a rig into surfaces or samples that differ."""

import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from ebullio.arrays import Array, Columns, Labels, numbers_in, rows_by_group, sort_key
from ebullio.data.outliers import Residuals
from ebullio.data.rigs_and_curves import numbered, split_by
from ebullio.fluids.saturation import FRACTIONS
from ebullio.tables.cells import ArrowCells, Cells
from ebullio.tables.columns.headers import clean
from ebullio.tables.columns.surfaces import names_surfaces
from ebullio.tables.columns.unread import describes_rows, without_results
from ebullio.tables.table import Table

_MOST_GROUPS = 8  # in one rig
_MOST_NAMES = 200  # in a whole column
_FIRST_ROWS = 1000  # which show that most columns hold no labels
_FEWEST_PAIRS = 4
_ALIKE = 0.25  # the greatest distance between like conditions, which is 28 % in the heat flux
_SETTINGS_COUNT = 3.0  # times as much as the heat flux, so that runs at neighbouring set points are not alike
_CLEARLY = 1.25  # the least factor between groups that differ
_AGREEING = 0.8  # the least share of the pairs that differ in the same direction


def unread_label_notice(
    table: Table, rows: Array, columns: Columns, rigs: Array, curves: Array, residuals: Residuals
) -> str:
    """A notice that names an unread column which seems to tell surfaces apart within a rig; empty if there is none.

    `rows` are the table's usable rows, to which all the other arguments belong.
    """
    headers = without_results(table.unread, table.data)
    found: list[tuple[int, str, str]] = []
    for header in headers:
        labels = None if describes_rows(header) else _as_labels(table.data[header])
        if labels is None:
            continue
        names = set(labels.names) - {""}
        codes = labels.codes[rows]
        divided = [own for own in rows_by_group(rigs) if np.ptp(codes[own])]
        if divided and names_surfaces(header, names, len(table), is_measured=True):
            found.append((0, header, "names several surfaces or samples"))
            continue
        divided = [own for own in divided if _may_be_rigs(codes[own], curves[own])]
        if not divided:
            continue
        points = _points(columns, residuals)
        factor = max(_largest_factor(codes[own], points[own], residuals.value[own]) for own in divided)
        if factor >= _CLEARLY:
            how = f"has groups whose measurements differ by a factor of {factor:.1f} at like conditions"
            found.append((len(names), header, how))
    if not found:
        return ""
    _, header, how = min(found)
    header = clean(header)
    value = header if re.fullmatch(r"\w+", header) else f'"{header}"'
    advice = f"If they are different surfaces or test sections, give --column rig={value}"
    if "rig" in table.known:
        advice += ", or give each a name of its own in the column that is read as rig"
    return f"{table.source}: the column {header!r} is not read, but within one rig it {how}. {advice}"


def _as_labels(cells: Cells) -> Labels | None:
    """A column of a few texts or whole numbers as labels; None for any other column."""
    if isinstance(cells, Labels):
        return cells
    if len(set(map(str, _values(cells[:_FIRST_ROWS])))) > _MOST_NAMES:
        return None
    values = _values(cells)
    if any(isinstance(value, float) and value % 1 > 0 for value in values):
        return None
    found = Labels.of("" if value is None else str(value) for value in values)
    names = tuple("" if name in ("nan", "<NA>") else clean(name) for name in found.names)
    return Labels(names, found.codes).in_order() if 1 < len(names) <= _MOST_NAMES else None


def _values(cells: Cells) -> Sequence[object]:
    assert not isinstance(cells, Labels)
    if isinstance(cells, ArrowCells):
        return cells.to_pylist()
    return cells.tolist() if isinstance(cells, np.ndarray) else list(cells)


def _may_be_rigs(codes: Array, curves: Array) -> bool:
    """Whether the labels of one rig make a few groups, and do not merely count the rows along each curve."""
    has_long_curves = 4 * len(np.unique(curves)) < len(curves)
    counts_rows = has_long_curves and 2 * (numbered(codes, curves).max() + 1) > len(curves)
    return len(np.unique(codes)) <= _MOST_GROUPS and not counts_rows


def _points(columns: Columns, residuals: Residuals) -> Array:
    """Each row's conditions as coordinates. Rows that differ in their fluid or their wall are far apart."""
    texts = [sort_key(columns[name]) for name in ("fluid", "orientation", "wall_material") if name in columns]
    kinds = numbered(*texts)
    for name in ("roughness", *FRACTIONS):
        if name in columns:
            kinds = split_by(kinds, np.log(np.fmax(numbers_in(columns, name), 1e-30)))
    points = residuals.conditions
    points[:, : residuals.settings.shape[1]] *= _SETTINGS_COUNT
    return np.column_stack([kinds, points])


def _largest_factor(codes: Array, points: Array, values: Array) -> float:
    """The largest factor by which two groups differ throughout at like conditions; 1 if none do."""
    from scipy.spatial import KDTree

    known = np.flatnonzero(np.isfinite(values))
    groups = sorted((known[own] for own in rows_by_group(codes[known])), key=len)
    largest = 0.0
    for smaller, larger in combinations(groups, 2):
        distance, nearest = map(np.asarray, KDTree(points[larger]).query(points[smaller], distance_upper_bound=_ALIKE))
        paired = np.isfinite(distance)
        if len(np.unique(nearest[paired])) < _FEWEST_PAIRS or paired.mean() < 0.5:
            continue
        differences = values[smaller[paired]] - values[larger[nearest[paired]]]
        typical = float(np.median(differences))
        if np.mean(differences * typical > 0) >= _AGREEING:
            largest = max(largest, abs(typical))
    return float(np.exp(largest))
