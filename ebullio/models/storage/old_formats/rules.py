"""All that models stored in an older format need, so that they go on giving their own predictions.

Their description is migrated to today's shape. The physics that they were trained on, where it has since moved on, is
kept here as subclasses of the states. What was wrong is not kept: see `corrections`.
"""

from functools import cache
from pathlib import Path
from typing import TypeVar

import numpy as np

from ebullio.arrays import Array, Mask
from ebullio.models.model import TODAY, Rules
from ebullio.physics.burnout import dryout
from ebullio.physics.burnout import grid as burnout_grid
from ebullio.physics.burnout import margin as burnout_margin
from ebullio.physics.memo import per_flux, steady
from ebullio.physics.single_phase import LAMINAR_NUSSELT
from ebullio.physics.state import Duct
from ebullio.physics.states.flow import Flow
from ebullio.physics.states.subcooled import Subcooled

Description = TypeVar("Description", bound=dict)  # JSON, whose shape is what changes here


def migrated(document: Description) -> Description:
    """A description in today's shape. It keeps its `format_version`, which tells what wrote it."""
    if document["format_version"] == 1:
        _from_first_format(document)
    if document["format_version"] <= 2 and document["kind"] == "surrogate":
        for part in (document, *document.get("others", ())):
            part["rules"] = 1 if part.pop("first_rules") else 2
            if local := part["local"]:
                part["local"] = {"trees": local.pop("trees"), "trends": local}
            if document["method"]["mode"] == "burnout":  # it records no shapes, and only a partly heated wall shows one
                spans = part["domain"]["box"]["spans"]
                spans["geometry"] = 0.0, float(spans["heated_fraction"][0] < 1)
    return document


def _from_first_format(document: Description) -> None:
    """Those models have no general trees, and fall back on their baseline."""
    local = document.get("local")
    document["files"] = {"trees.ubj": local.pop("trees_sha256")} if local else {}
    if document["kind"] == "surrogate":
        document.update(first_rules=True, fallback={"weight": 0.0, "blend": {}}, general=None)
        document["domain"]["fluids"] = sorted({section["fluid"] for section in document["domain"]["sections"]})
        document["intervals"]["scatter"] = None
        if local:
            local["trees"] = "trees.ubj"


@cache
def _second_grid() -> burnout_grid.Grid:
    with np.load(Path(__file__).with_name("second_grid.npz"), allow_pickle=False) as arrays:
        return burnout_grid.shipped()._replace(ln_value=arrays["ln_value"].astype(float))


@steady
def _second_line(duct: Duct) -> burnout_grid.WaterLine:
    return burnout_grid.WaterLine(duct, _second_grid())


class _SecondFlow(Flow):
    """The wall dries by that format's grid of critical heat fluxes. A row's margin is still today's."""

    @property
    @per_flux
    def burnout_quality(self) -> Array:
        return burnout_margin.water_quality(self, _second_line)

    @property
    @per_flux
    def is_dry(self) -> Mask:
        return self.past(self.dryout_quality)


class _DevelopedInATube:
    """A laminar liquid has the Nusselt number of a long round tube, whatever its channel."""

    def laminar_nusselt(self, peclet: Array) -> Array:
        return np.full(np.size(peclet), LAMINAR_NUSSELT)


class _FirstFlow(_DevelopedInATube, _SecondFlow):
    """The wall dries by a film correlation alone."""

    @property
    @per_flux
    def burnout_quality(self) -> Array:
        return np.full(self.size, np.inf)

    @property
    @per_flux
    def dryout_quality(self) -> Array:
        return dryout.best_estimate(self)


class _FirstSubcooled(_DevelopedInATube, Subcooled):
    pass


_FIRST = Rules(
    format_version=1,
    states={"saturated": _FirstFlow, "subcooled": _FirstSubcooled},
    beneath="baseline",
    has_superheat_interval=False,
    drying_fades=True,
)
_SECOND = Rules(format_version=2, states={"saturated": _SecondFlow})
RULES = {rules.format_version: rules for rules in (_FIRST, _SECOND, TODAY)}
