"""The version of ebullio, and of the libraries that its numbers depend on."""

from functools import cache

__version__ = "0.3.1"


@cache
def library_version(name: str) -> str:
    """The installed version of a library, found without importing it."""
    from importlib import metadata

    for distribution in (name, f"{name}-cpu"):
        try:
            return metadata.version(distribution)
        except metadata.PackageNotFoundError:
            continue
    return "absent"


def library_versions() -> dict[str, str]:
    """The versions that are recorded with a model or a report, by name of library."""
    names = ("CoolProp", "thermo", "chemicals", "xgboost", "scikit-learn", "numpy", "scipy", "mlflow")
    return {"ebullio": __version__} | {name: library_version(name) for name in names}
