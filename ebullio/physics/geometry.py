"""The cross-section of a tube, an annulus or a rectangular channel."""

from typing import NamedTuple

import numpy as np

from ebullio.arrays import Array, Columns, Values, labels_in, length, numbers_in
from ebullio.notes import Notes
from ebullio.rowwise import is_nan

SHAPES = (("diameter",), ("width", "height"), ("annulus_inner", "annulus_outer"))
DIMENSIONS = frozenset(name for shape in SHAPES for name in shape)
_BEYOND_A_TUBE = frozenset((*SHAPES[1], *SHAPES[2], "heated_wall", "heated_fraction"))


class Section(NamedTuple):
    diameter: Array  # hydraulic
    heated_fraction: Values  # heated over wetted perimeter


def flow_area(columns: Columns, diameter: Array) -> Array:
    """Of one channel, which is a round tube unless its dimensions say otherwise."""
    absent = np.full_like(diameter, np.nan)
    width, height, inner, outer = (numbers_in(columns, name, absent) for name in (*SHAPES[1], *SHAPES[2]))
    shaped = np.fmax(width * height, np.pi / 4 * (outer**2 - inner**2))
    return np.where(np.isnan(shaped), np.pi / 4 * diameter**2, shaped)


def laminar_friction(columns: Columns) -> Array:
    """f Re of each row's shape, over a round tube's 64."""
    absent = np.full(length(columns), np.nan)
    width, height, inner, outer = (numbers_in(columns, name, absent) for name in (*SHAPES[1], *SHAPES[2]))
    shah_london = (-0.2537, 0.9564, -1.7012, 1.9467, -1.3553, 1.0)
    rectangle = 1.5 * np.polyval(shah_london, np.minimum(width, height) / np.maximum(width, height))
    ratio = inner / outer
    annulus = (1 - ratio) ** 2 / (1 + ratio**2 + (1 - ratio**2) / np.log(ratio))
    return np.nan_to_num(np.fmax(rectangle, annulus), nan=1.0)


def cross_section(columns: Columns, notes: Notes) -> Section:
    if "diameter" in columns and _BEYOND_A_TUBE.isdisjoint(columns):
        diameter = numbers_in(columns, "diameter")
        notes.refuse("diameter is missing", is_nan(diameter))
        return Section(diameter, 1.0)

    absent = np.full(notes.size, np.nan)
    diameter = numbers_in(columns, "diameter", absent)
    width, height, inner, outer = (numbers_in(columns, name, absent) for name in (*SHAPES[1], *SHAPES[2]))
    for first, second in SHAPES[1:]:
        half_given = np.isnan(numbers_in(columns, first, absent)) != np.isnan(numbers_in(columns, second, absent))
        notes.refuse(f"{first} and {second} go together, and one is missing", half_given & np.isnan(diameter))
    rectangle, annulus = 2 * width * height / (width + height), outer - inner
    notes.refuse("annulus_inner must be smaller than annulus_outer", annulus <= 0)
    notes.refuse("both a rectangle and an annulus are given", np.isfinite(rectangle + annulus))
    shaped = np.where(annulus > 0, annulus, rectangle)
    notes.refuse(
        lambda row: f"diameter is {diameter[row]:.4g} m, but the dimensions give {shaped[row]:.4g} m",
        np.abs(diameter / shaped - 1) > 0.02,
    )
    hydraulic = np.where(np.isnan(shaped), diameter, shaped)
    notes.refuse("diameter is missing", np.isnan(hydraulic))

    wall = labels_in(columns, "heated_wall")
    shares = {
        "all": np.ones(notes.size),
        "inner": inner / (inner + outer),
        "outer": outer / (inner + outer),
        "bottom": width / (2 * (width + height)),
        "three_sides": (width + 2 * height) / (2 * (width + height)),
    }
    fraction = numbers_in(columns, "heated_fraction", absent)
    for name in shares.keys() & wall.names:
        rows = wall.equals(name)
        notes.refuse(f"heated_wall {name} does not fit this shape", rows & np.isnan(shares[name]))
        notes.refuse("heated_wall and heated_fraction disagree", rows & (np.abs(fraction - shares[name]) > 0.01))
        fraction = np.where(rows, shares[name], fraction)
    notes.flag("annulus: both walls taken as heated (see heated_wall)", np.isnan(fraction) & (annulus > 0))
    return Section(hydraulic, np.where(np.isnan(fraction), 1.0, fraction))
