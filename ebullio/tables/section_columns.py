"""Columns on the test section whose meaning only their cells and their neighbours tell: a shape, D_e and D_h."""

from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from ebullio.arrays import Array
from ebullio.physics.geometry import DIMENSIONS, ROUND, shape_named
from ebullio.physics.inputs import CHOICES, standard_choice
from ebullio.physics.stand_ins import implied
from ebullio.tables.cells import RawCells
from ebullio.tables.headers.quantities import COLUMNS
from ebullio.tables.headers.recognition import HeaderReader, Reading, name_key
from ebullio.tables.named_settings import quantities_in
from ebullio.tables.table_finder import RawRows

# Any of these may hold something else, such as the shape of a heat flux profile.
SHAPE_HEADERS = (
    *("geometry", "geom", "geometrytype", "shape", "crosssection", "section", "sectiontype", "configuration"),
    *("testsection", "testsectiontype", "testsectiongeometry", "channel", "channeltype", "channelshape"),
    "channelgeometry",
)
_SPELLINGS = {
    "equivalent": "de deq dequiv equivalentdiameter",
    "either": "dh",
    "hydraulic": "dhy dhyd dhydr dhydraulic hydraulicdiameter hydraulicequivalentdiameter",
}
_DIAMETERS = HeaderReader({kind: COLUMNS["diameter"]._replace(aliases=names) for kind, names in _SPELLINGS.items()})


def settle_shape(raw: RawRows, constants: Collection[str], texts: Callable[[RawCells], Collection[str]]) -> None:
    """`texts` gives a column's distinct texts. Where every row is a round tube, there is nothing to be read."""
    has_flow = "mass_flux" in implied({*quantities_in(raw), *constants})
    readings = list(raw.readings)
    candidates = [
        index
        for header in SHAPE_HEADERS
        for index, reading in enumerate(readings)
        if name_key(reading.header) == header and not reading.mapped
    ]
    for index in candidates:
        header, words = readings[index].header, set(texts(raw.columns[index])) - {""}
        shapes = set(map(shape_named, words)) - {""}
        # A later chunk of a long file may hold other shapes.
        tells = has_flow and bool(shapes - {ROUND} or (shapes and raw.done < 1))
        readings[index] = Reading(header)
        if name_key(header) == "geometry" and any(standard_choice(word) in CHOICES["orientation"] for word in words):
            if not any(reading.mapped and reading.quantity == "orientation" for reading in readings):
                readings[index] = Reading(header, "orientation")
        elif (tells or header == "geometry") and not any(reading.quantity == "geometry" for reading in readings):
            readings[index] = Reading(header, "geometry")
    raw.readings = readings


def settle_diameters(raw: RawRows, constants: Collection[str], values: Callable[[Reading, RawCells], Array]) -> None:
    """D_e and D_h are each the hydraulic diameter to some, and the heated one to others, which is never the smaller."""
    readings, found = list(raw.readings), dict[str, tuple[int, Reading]]()
    for index, reading in enumerate(readings):
        own = _DIAMETERS.read(reading.header_with_unit)
        is_dean_number = name_key(reading.header) == "de" and not own.unit and "_" not in reading.header
        if reading.mapped and reading.quantity == "diameter" and own.quantity in ("equivalent", "hydraulic"):
            found["hydraulic"] = index, reading
        elif own.quantity and not (own.problem or reading.mapped or is_dean_number):
            found.setdefault(own.quantity, (index, replace(own, header=reading.header)))
    others = {*constants, *(r.quantity for i, r in enumerate(readings) if i not in dict(found.values()))}
    # Beside an inner diameter, D_e may be the external one.
    if "diameter" in others or len(found) > 2 or (len(found) == 2 and "heated_diameter" in others):
        return
    if len(found) == 2:
        hydraulic, heated = (found[kind] for kind in ("hydraulic", "equivalent", "either") if kind in found)
        with np.errstate(all="ignore"):
            ratios = values(heated[1], raw.columns[heated[0]]) / values(hydraulic[1], raw.columns[hydraulic[0]])
        if "hydraulic" not in found and np.sum(ratios < 0.98) > np.sum(ratios > 1.02):
            hydraulic, heated = heated, hydraulic
        chosen = {"diameter": hydraulic, "heated_diameter": heated}
    elif "equivalent" in found and others.isdisjoint(DIMENSIONS) and "mass_flux" in implied(others):
        chosen = {"diameter": found["equivalent"]}
    else:
        return
    for quantity, (index, reading) in chosen.items():
        readings[index] = replace(reading, quantity=quantity)
    kinds = zip(chosen.values(), ("hydraulic", "heated"), strict=False)
    taken = ", and ".join(f"{reading.header!r} is read as the {kind} diameter" for (_, reading), kind in kinds)
    raw.readings, raw.notices = readings, [*raw.notices, f"the column {taken}"]
