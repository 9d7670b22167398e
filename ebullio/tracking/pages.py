"""A view of the runs on MLflow's pages that shows the headline metrics.

Those pages open on the tools for language models, and their table of runs shows no metric until one is chosen.
"""

import json
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mlflow import MlflowClient

EXPERIMENT = "ebullio"
# MLflow's pages sort metrics by name, and give those before a slash a section of their own.
HEADLINE_PREFIX = "accuracy/"
_VIEW = "accuracy"
_VIEW_TAG = f"mlflow.sharedViewState.{_VIEW}"
_COLUMNS = [
    "attributes.`Dataset`",
    *(f"metrics.`{HEADLINE_PREFIX}{split}_mae`" for split in ("curves", "rigs")),
    "params.`baseline`",
    "params.`rows`",
]
EXPERIMENT_TAGS = {_VIEW_TAG: json.dumps({"selectedColumns": _COLUMNS})}


def runs_page(client: "MlflowClient") -> str:
    """The path of the table of runs, to put after a server's address. Empty if ebullio has logged nothing there."""
    found = client.search_experiments(filter_string=f"name LIKE '{EXPERIMENT}%'", order_by=["creation_time DESC"])
    own = [experiment for experiment in found if experiment.name.rstrip("0123456789 ") == EXPERIMENT]
    if not own:
        return ""
    view = f"&viewStateShareKey={_VIEW}" if _VIEW_TAG in own[0].tags else ""
    return f"/#/experiments/{own[0].experiment_id}/runs?workflowType=machine_learning{view}"
