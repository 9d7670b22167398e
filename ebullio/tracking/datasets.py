"""A run's measurements as an MLflow data set, which describes them and holds none of their values."""

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ebullio.arrays import Labels
from ebullio.conditions.inputs import UNREADABLE
from ebullio.data.measurements import Measurements

if TYPE_CHECKING:
    from mlflow.entities import DatasetInput

_DIGEST_LENGTH = 12  # MLflow takes at most 36 characters; the parameter data_sha256 has all
_LONGEST_NAME = 250


class DataSet(NamedTuple):
    """Where some measurements came from, and their size."""

    name: str
    digest: str
    files: list[str]  # empty for a table in memory
    rows: int
    columns: dict[str, str]  # MLflow's type of each

    @classmethod
    def of(cls, data: Measurements) -> "DataSet":
        """The description of these measurements."""
        sources = list(dict.fromkeys(origin.source or "the input" for origin in data.places.origins))
        columns = {name: values for name, values in data.columns.items() if name != UNREADABLE}
        columns[data.target.name] = data.measured
        return cls(
            name=", ".join(Path(source).name for source in sources)[:_LONGEST_NAME],
            digest=data.digest[:_DIGEST_LENGTH],
            files=[str(Path(source).absolute()) for source in sources if os.path.isfile(source)],  # noqa: PTH113
            rows=len(data),
            columns={name: "string" if isinstance(values, Labels) else "double" for name, values in columns.items()},
        )

    def as_input(self) -> "DatasetInput":
        """The data set as the input of a run."""
        from mlflow.entities import Dataset, DatasetInput, InputTag

        source: dict[str, object]
        if len(self.files) == 1:
            source_type = "local"
            source = {"uri": self.files[0]}
        else:  # MLflow's source for a table that a program put together
            source_type = "code"
            source = {"tags": {f"file_{number}": file for number, file in enumerate(self.files, 1)}}
        schema = {"mlflow_colspec": [{"name": name, "type": kind} for name, kind in self.columns.items()]}
        profile = {"num_rows": self.rows, "num_elements": self.rows * len(self.columns)}
        dataset = Dataset(
            self.name, self.digest, source_type, json.dumps(source), json.dumps(schema), json.dumps(profile)
        )
        return DatasetInput(dataset, [InputTag("mlflow.data.context", "training")])
