"""The table of held-out predictions: every row that was used, and what was predicted for it while it was unseen."""

import numpy as np

from ebullio.arrays import Column, Labels, labels_in, numbers_in, take
from ebullio.conditions.inputs import UNREADABLE
from ebullio.data.measurements import Measurements
from ebullio.evaluation.validation import SPLITS, Validation

_COLUMNS = {split: words.replace(" ", "_") for split, words in SPLITS.items()}


def held_out_columns(validation: Validation) -> dict[str, Column]:
    """Each row's place, inputs, measured value and predictions, in the order of the user's table."""
    data = validation.data
    places = data.places
    files = tuple(", ".join(filter(None, (origin.source, origin.part))) for origin in places.origins)
    columns: dict[str, Column] = {"file": Labels(files, places.origin_codes), "line": places.lines}
    columns |= {name: values for name, values in data.inputs.items() if name != UNREADABLE}
    columns |= {"rig": data.rigs, "curve": _curve_names(data), data.target.name: data.measured}
    absent = np.full(len(data), np.nan)
    for split, name in _COLUMNS.items():
        columns[name] = validation.unseen(split).model if split in validation.held_out else absent
    for split in validation.held_out:
        unseen = validation.unseen(split)
        further = {"low": unseen.low, "high": unseen.high, "fold": numbers_in(validation.held_out[split], "fold")}
        further |= {"baseline": unseen.baseline, **validation.beside(split)}
        columns |= {f"{_COLUMNS[split]}_{key}": values for key, values in further.items()}
    return take(columns, np.lexsort((places.lines, places.origin_codes)))


def _curve_names(data: Measurements) -> Labels:
    """The user's labels, and a numbered name for each curve that was inferred."""
    given = labels_in(data.columns, "curve").texts()
    return Labels.of(label or f"inferred {number + 1}" for label, number in zip(given, data.curves, strict=True))
