"""Rows of one curve, or of one rig, err together, so an honest score holds out whole curves and rigs.

They are known by their labels where a row has them, and else are inferred from its conditions.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array, Columns, Labels, labels_in, length, numbers_in, sort_key
from ebullio.conditions.blocks import Block, evaluate
from ebullio.conditions.modes import MODES
from ebullio.fluids.saturation import FRACTIONS
from ebullio.physics.geometry import said_not_round
from ebullio.physics.materials import material
from ebullio.physics.state import Duct, Outputs, State

# Readings of one set point scatter by a percent or two.
_GAP, _SPAN = 0.025, 0.10


class Groups(NamedTuple):
    """Each row's rig and curve."""

    rigs: Labels
    curves: Array  # a number for each row, never shared between rigs


def find_groups(columns: Columns, blocks: Sequence[Block], mode: str) -> Groups:
    """Each row's rig and curve. Without labels, a rig is one study, fluid and tube, and a curve one set point on it.

    Both are numbered by their sorted names and settings, so the numbers do not depend on the order of the rows.
    """
    fixed = MODES[mode].fixed_along_curve
    found = evaluate(blocks, length(columns), lambda state: _apparatus(state) | _settings(state, fixed))
    parts = labels_in(columns, "study"), labels_in(found, "fluid"), labels_in(found, "tube")
    derived = [", ".join(filter(None, words)) for words in zip(*(part.texts() for part in parts), strict=True)]
    rigs = Labels.of(given or other for given, other in zip(labels_in(columns, "rig").texts(), derived, strict=True))
    rigs = rigs.in_order()

    curves = numbered(rigs.codes, *map(sort_key, (parts[1], parts[2], parts[0])))
    fractions = [numbers_in(columns, name) for name in FRACTIONS if name in columns]
    for values in [*(numbers_in(found, name) for name in fixed), *fractions]:
        curves = split_by(curves, np.log(np.fmax(values, 1e-30)))
    labels = labels_in(columns, "curve")
    named = labels.map(bool)
    return Groups(rigs, numbered(rigs.codes, named, np.where(named, sort_key(labels), curves)))


def _apparatus(state: State) -> Outputs:
    tube = state.choice("wall_material").map(material).astype(object)
    if isinstance(state, Duct):
        sizes, rows = np.unique(state.diameter, return_inverse=True)
        words = np.array([f"{1e3 * size:.3g} mm " for size in sizes], dtype=object)[rows]
        tube = words + np.where(state.horizontal, "horizontal ", "vertical ").astype(object) + tube
        tube = np.where(said_not_round(state.columns), tube + " " + state.choice("geometry").texts(), tube)
    return {
        "fluid": Labels.constant(state.fluid.name, state.size),
        "tube": Labels.of(" ".join(text.split()) for text in tube),
    }


def _settings(state: State, names: Sequence[str]) -> Outputs:
    return {name: getattr(state, name) + np.zeros(state.size) for name in names}


def numbered(*keys: Array) -> Array:
    """A number for each row, from 0, which is the same for rows that agree in all the keys."""
    return np.unique(np.column_stack(keys), axis=0, return_inverse=True)[1].ravel()


def split_by(groups: Array, logarithms: Array) -> Array:
    """Groups divided further, wherever a value differs by more than the scatter of one set point."""
    order = np.lexsort((logarithms, groups))
    numbers, number, start, previous = np.empty(len(order), dtype=np.intp), -1, 0.0, (-1, 0.0)
    for row, group, value in zip(order.tolist(), groups[order].tolist(), logarithms[order].tolist(), strict=True):
        if group != previous[0] or value - previous[1] > _GAP or value - start > _SPAN:
            number, start = number + 1, value
        numbers[row], previous = number, (group, value)
    return numbers
