"""Users name a method or a model in many ways: an id, a function, a stored name, a folder, or an earlier result.

Each is resolved here, once, to the object that answers. MLflow is imported only if a store has to be asked.
"""

import os
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, TypeAlias

from ebullio.arrays import Array
from ebullio.correlations import registry
from ebullio.correlations.method import Method
from ebullio.errors import InputError
from ebullio.models.model import Model
from ebullio.models.storage.files import SHIPPED, Refit, shipped
from ebullio.prediction.predictors import ALL, Choice

if TYPE_CHECKING:
    from ebullio.models.surrogate import Surrogate
    from ebullio.training.refit import Fit
    from ebullio.training.run import Training

Store = str | os.PathLike[str] | None
MethodName: TypeAlias = "str | os.PathLike[str] | Callable[..., Array] | Method | Refit | Fit"
ModelName: TypeAlias = "str | os.PathLike[str] | Surrogate | Training | Model | Refit | Fit"
Methods: TypeAlias = "MethodName | Iterable[MethodName] | None"
Models: TypeAlias = "ModelName | Iterable[ModelName] | None"


def listed(value: object) -> list[object]:
    """The value as a list: empty for None, and one item for text or anything else that is no collection."""
    if value is None:
        return []
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def chosen_method(method: object, store: Store) -> Method | Refit:
    """The method or fitted constants that an id, a function, a reference or the result of `fit` stands for."""
    if isinstance(method, str) and method in registry.METHODS:
        return registry.METHODS[method]
    if isinstance(method, str | os.PathLike):
        from ebullio.tracking import references

        return references.method(os.fspath(method), store)
    if callable(method):
        return registry.declared_by(method)
    found = getattr(method, "refit", method)
    if not isinstance(found, Method | Refit):
        raise InputError(f"a method is an id such as 'liu_winterton', not {type(method).__name__}")
    return found


def chosen_model(model: object, store: Store) -> Model | Refit:
    """The model that a reference, a fitted Surrogate or the result of `train` stands for."""
    if isinstance(model, str | os.PathLike):
        from ebullio.tracking import references

        return references.load(model, store)
    found = getattr(model, "model_", None) or getattr(model, "model", None) or getattr(model, "refit", model)
    if not isinstance(found, Model | Refit):
        raise InputError(f"a model is a reference or a fitted Surrogate; this {type(model).__name__} is neither")
    return found


def chosen_parent(model: object, store: Store) -> Model:
    """The model that another is to start from."""
    if isinstance(found := chosen_model(model, store), Refit):
        raise InputError(
            f"{found.method.id} is a set of fitted constants: give it as the baseline, and not as the start"
        )
    return found


def chosen_predictor(given: object, store: Store) -> Method | Refit | Model:
    """What an argument stands for that may be a method, fitted constants or a model."""
    if isinstance(given, str) and given in SHIPPED:
        return shipped(given)
    if isinstance(given, str) and given in registry.METHODS:
        return registry.METHODS[given]
    if isinstance(given, str | os.PathLike):
        from ebullio.tracking import references

        return references.method_or_model(os.fspath(given), store)
    if callable(given):
        return registry.declared_by(given)
    return given if isinstance(given, Method) else chosen_model(given, store)


def choices(method: Methods, model: Models, store: Store) -> list[Choice]:
    """Everything that the two arguments name. Models come first, since the first choice fills `htc_predicted`."""
    methods: list[Choice] = [ALL if name == ALL else chosen_method(name, store) for name in listed(method)]
    return [*(chosen_model(item, store) for item in listed(model)), *methods]


def as_method(choice: Method | Refit) -> Method:
    """The method itself, which for fitted constants has them built in."""
    return choice.method if isinstance(choice, Refit) else choice
