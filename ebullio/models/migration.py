"""From the description of a model in an older format to today's."""

from typing import TypeVar

Description = TypeVar("Description", bound=dict)  # JSON, whose shape is what changes here


def migrated(document: Description) -> Description:
    """It keeps its `format_version`, which tells what wrote it."""
    if document["format_version"] == 1:
        _from_first_format(document)
    if document["format_version"] <= 2 and document["kind"] == "surrogate":
        for part in (document, *document.get("others", ())):
            part["rules"] = 1 if part.pop("first_rules") else 2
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
