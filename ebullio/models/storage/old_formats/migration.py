"""Bringing the description of an older model into the shape of today's format."""

from typing import TypeVar

from ebullio.models.storage.old_formats.terms import TREE_INPUTS

Description = TypeVar("Description", bound=dict)  # JSON, whose shape is what changes here


def migrated(document: Description) -> Description:
    """A description in today's shape. It keeps its `format_version`, which tells what wrote it."""
    version = document["format_version"]
    if version == 1:
        _from_first_format(document)
    if document["kind"] == "surrogate":
        for part in (document, *document.get("others", ())):
            if version <= 2:
                _from_second_format(part, document["method"]["mode"])
            if version <= 3:
                _from_third_format(part, document["method"]["mode"])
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


def _from_second_format(part: Description, mode: str) -> None:
    """Those models have straight trends as their local correction."""
    part["rules"] = 1 if part.pop("first_rules") else 2
    if local := part["local"]:
        part["local"] = {"trees": local.pop("trees"), "trends": local}
    if mode == "burnout":  # it records no shapes, and only a partly heated wall shows one
        spans = part["domain"]["box"]["spans"]
        spans["geometry"] = 0.0, float(spans["heated_fraction"][0] < 1)


def _from_third_format(part: Description, mode: str) -> None:
    """Those models have a blend as their start, and do not name the inputs of their trees."""

    def named(file: str | None, weight: float = 1.0) -> dict[str, object] | None:
        return {"file": file, "inputs": TREE_INPUTS[mode], "weight": weight} if file else None

    part["posed_from"] = part.pop("form", "")
    part["form"] = "full"
    part["start"] = {"shared": part.pop("shared"), "fallback": part.pop("fallback")}
    part["features"] = {"own": [], "dropped": []}
    part["domain"]["rigs"] = None
    part["intervals"]["scatter"] = named(part["intervals"]["scatter"])
    if general := part["general"]:
        general["trees"] = named(general["trees"], general.pop("weight"))
    if local := part["local"]:
        local["trees"] = named(local["trees"])
