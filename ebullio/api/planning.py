"""Planning measurements: which runs to make on a rig, before a model is trained on them."""

from typing import TYPE_CHECKING

from ebullio.api.choices import ModelName, Store, chosen_model
from ebullio.api.inputs import TableLike, as_table, warn
from ebullio.errors import InputError, RangeWarning
from ebullio.models.model import Model
from ebullio.prediction.planning import plan_runs
from ebullio.prediction.tables import REGIME_COLUMNS
from ebullio.tables.frames.data_frames import row_labels
from ebullio.tables.table import to_frame

if TYPE_CHECKING:
    import pandas as pd


def plan(
    candidates: TableLike,
    runs: int = 3,
    model: "ModelName | None" = None,
    *,
    mode: str | None = None,
    store: Store = None,
) -> "pd.DataFrame":
    """The runs to make, and their order: each is the one that most narrows the interval over all the candidates.

    A run that is near or past burnout gives a RangeWarning, and its rows carry the flag.

    Args:
        candidates: The points that the rig could measure, in a table as for `predict`. A run is the rows with one
            label in the column `curve`, or without labels those of one setting.
        runs: How many to choose.
        model: A reference or a fitted Surrogate. What it has learned of the rig need not be measured again.
        mode: The mode of boiling, where the columns leave it open.
        store: The folder or address of the store that holds models.

    Returns:
        The chosen runs' rows in order, with the candidates' index. `run` counts from 1. `expected_interval` is the
        mean width of the 90 % interval over all candidates once that run is made: 0.2 means from h/1.2 to 1.2 h.
        The other columns are those of `predict`, by the model or else by the consensus. `attrs` holds `width_before`,
        before any run, and `width_floor`, which the scatter of measurements leaves after any number.

    Example:
        >>> points = [{"fluid": "water", "pressure": p, "heat_flux": q} for p in (1e5, 3e5, 9e5) for q in (5e4, 2e5)]
        >>> ebullio.plan(points, runs=1)[["run", "pressure"]]
           run  pressure
        2    1  300000.0
        3    1  300000.0
    """
    import pandas as pd

    found = plan_runs(as_table(candidates, mode), runs, planning_model(model, store), mode)
    warn(found.notices)
    warn(found.dangers(), RangeWarning)
    labels = row_labels(candidates)
    frame = to_frame(found.data, pd.Index(found.rows) if labels is None else labels[found.rows], REGIME_COLUMNS)
    frame.attrs = {"width_before": found.width_before, "width_floor": found.width_floor}
    return frame


def planning_model(model: "ModelName | None", store: Store) -> Model | None:
    """The trained model that a reference stands for, if one is given. Fitted constants are refused."""
    if model is None:
        return None
    found = chosen_model(model, store)
    if not isinstance(found, Model):
        raise InputError(f"{found.method.id} is fitted constants, which have no interval: plan with a model, or none")
    return found
