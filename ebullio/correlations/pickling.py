"""How a method is pickled. Many hold lambdas, which pickle cannot store.

This serves scikit-learn and joblib. Stored models never use it.
"""

import copyreg
import pickle
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from dataclasses import fields

from ebullio.correlations import registry
from ebullio.correlations.method import Method

Recipe = tuple[Callable[..., Method], tuple[object, ...]]
# A user's function may refer to other methods, or to a Surrogate, which would start the packing anew.
packing = ContextVar("packing", default=False)


def packed(method: Method) -> bytes:
    """A method as bytes, with its code, so that a process that never saw the script or notebook can run it."""
    import cloudpickle

    token = packing.set(True)
    try:
        return cloudpickle.dumps(method)
    finally:
        packing.reset(token)


def unpacked(content: bytes) -> Method:
    """The method that `packed` stored."""
    return pickle.loads(content)


def _refitted(published: str, name: str, constants: Mapping[str, float]) -> Method:
    return registry.find(published).refitted(name, constants)


def _recipe(method: Method) -> Recipe:
    original = registry.METHODS.get(method.refit_of or method.id)
    if original and original.is_published:
        if method is original:
            return registry.find, (method.id,)
        if method.refit_of and method.function is original.function:
            return _refitted, (method.refit_of, method.id, dict(method.fitted))
    if packing.get():
        return Method, tuple(getattr(method, field.name) for field in fields(method))
    return unpacked, (packed(method),)


copyreg.pickle(Method, _recipe)
