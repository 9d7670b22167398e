"""Wrapping a stored model so that plain MLflow loads and serves it."""

from pathlib import Path, PureWindowsPath

from ebullio.models.model import Model
from ebullio.models.storage import files as storage
from ebullio.models.storage.files import Refit
from ebullio.version import library_version

STORED_AT = "artifacts/stored"  # within the logged model
# This is stored with each model, so it may use only ebullio's public names.
_CODE = '''"""Opens the data files of an ebullio model, and predicts for a raw table."""

import math

import mlflow
import pandas

import ebullio


class Answers(pandas.DataFrame):
    """MLflow's server replies with `to_dict`, and JSON has no NaN or infinity."""

    def to_dict(self, *args, **kwargs):
        absent = self.isna() | self.isin([math.inf, -math.inf])
        return pandas.DataFrame(self).astype(object).mask(absent, None).to_dict(*args, **kwargs)

    def __reduce__(self):
        return pandas.DataFrame, (pandas.DataFrame(self),)


class Boiling(mlflow.pyfunc.PythonModel):
    def load_context(self, context):
        self.model = ebullio.load_model(context.artifacts["stored"])

    def predict(self, context, model_input: pandas.DataFrame, params=None):
        return Answers(ebullio.predict(model_input, model=self.model))


mlflow.models.set_model(Boiling())
'''


def save_pyfunc(stored: Model | Refit, scratch: Path, target: Path) -> None:
    """Write an MLflow model to `target`, from code and data files, with no pickle. `scratch` is a folder to work in."""
    import mlflow.pyfunc

    storage.save(stored, scratch / "stored")
    (scratch / "boiling_model.py").write_text(_CODE, encoding="utf-8")
    mlflow.pyfunc.save_model(
        str(target),
        python_model=str(scratch / "boiling_model.py"),
        artifacts={"stored": str(scratch / "stored")},
        signature=False,  # a signature would refuse aliases, units in headers and integer columns
        pip_requirements=[f"{name}=={library_version(name)}" for name in ("mlflow", "ebullio", "CoolProp", "thermo")],
    )
    make_portable(target)


def make_portable(folder: Path) -> None:
    """Rewrite a saved model's paths so that it loads on any system.

    MLflow records paths as the logging system writes them, and Linux cannot split those of Windows.
    """
    from mlflow.models import Model as Logged

    logged = Logged.load(str(folder))
    flavor = logged.flavors["python_function"]
    flavor["model_code_path"] = PureWindowsPath(flavor["model_code_path"]).name
    flavor["artifacts"]["stored"] = {"path": STORED_AT, "uri": STORED_AT}
    logged.save(str(folder / "MLmodel"))
