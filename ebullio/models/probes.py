"""A few values of the user's own baseline and features, which are stored with a model.

A stored model holds no code, and finds the user's functions by name. If one was edited after training, the model's
predictions change. These values show that when the model is loaded.
"""

import warnings
from typing import TypedDict

import numpy as np

from ebullio.arrays import Column, Columns, Labels, length, numbers_in, take
from ebullio.conditions.blocks import blocks, evaluate
from ebullio.data.measurements import Measurements
from ebullio.errors import StorageWarning
from ebullio.fluids.catalogue import Catalogue
from ebullio.models.parts.curve import Curve
from ebullio.physics.state import Outputs, State

_ROWS = 7
_TOLERANCE = 1e-3  # relative; a new release of a property library may move the values by less


class Probe(TypedDict):
    """The conditions of some training rows, and the value of each of the user's functions there. None is NaN."""

    numbers: dict[str, list[float | None]]
    texts: dict[str, list[str]]
    values: dict[str, list[float | None]]


def probe_of(curve: Curve, data: Measurements) -> Probe | None:
    """The probe of a model that was trained on these rows; None if it uses no code of the user's."""
    columns = take(data.columns, np.linspace(0, len(data) - 1, _ROWS).astype(np.intp))
    if not (values := _values(curve, columns, data.catalogue)):
        return None
    return Probe(
        numbers={name: _listed(own) for name, own in columns.items() if not isinstance(own, Labels)},
        texts={name: own.texts().tolist() for name, own in columns.items() if isinstance(own, Labels)},
        values={name: _listed(own) for name, own in values.items()},
    )


def warn_if_edited(probe: Probe, curve: Curve, catalogue: Catalogue, model: str) -> None:
    """Warn of each of the user's functions that no longer gives the values that it gave in training."""
    columns: dict[str, Column] = {name: np.array(own, dtype=float) for name, own in probe["numbers"].items()}
    columns |= {name: Labels.of(own) for name, own in probe["texts"].items()}
    found = _values(curve, columns, catalogue)
    for name in found.keys() & probe["values"].keys():
        stored = np.array(probe["values"][name], dtype=float)
        if not np.allclose(numbers_in(found, name), stored, rtol=_TOLERANCE, atol=0, equal_nan=True):
            message = (
                f"{name} gives other values than it gave when {model} was trained, so the model's predictions have "
                "changed too. Restore that function, or train the model again"
            )
            warnings.warn(message, StorageWarning, stacklevel=3)


def _values(curve: Curve, columns: Columns, catalogue: Catalogue) -> Outputs:
    functions = {f"the feature {own.name}": own.value for own in curve.features.own if own.function}
    if not curve.baseline.is_published:
        functions[f"the baseline {curve.baseline.id}"] = curve.baseline.solve

    def values(state: State) -> Outputs:
        return {name: np.zeros(state.size) + function(state) for name, function in functions.items()}

    return evaluate(blocks(columns, curve.baseline.mode, catalogue), length(columns), values) if functions else {}


def _listed(values: Column) -> list[float | None]:
    assert not isinstance(values, Labels)
    return [value if np.isfinite(value) else None for value in values.tolist()]
