"""The user's own fluids, methods and features, which a pickled Surrogate takes along to other processes."""

import multiprocessing
import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field

from ebullio.correlations import pickling, registry
from ebullio.correlations.method import Method
from ebullio.features.own import OwnFeature
from ebullio.fluids import catalogue
from ebullio.fluids.user.custom_fluid import CustomFluid


@dataclass(frozen=True)
class UserDefinitions:
    """The user's fluids, and their methods as pickled code.

    What a process has registered itself goes before what is brought to it, except in a worker.
    """

    fluids: dict[str, CustomFluid] = field(default_factory=dict)
    methods: dict[str, bytes] = field(default_factory=dict)
    sender: int = 0  # the id of the process that packed it
    registered: frozenset[str] = frozenset()  # the keys that the sender knew itself, and not from an older pickle
    features: dict[str, OwnFeature] = field(default_factory=dict)  # those that the estimator names

    def __bool__(self) -> bool:
        return bool(self.fluids or self.methods or self.features)

    def repacked(self, features: Iterable[OwnFeature]) -> "UserDefinitions":
        """These and all that is registered now: a search sets the baseline only once the estimator has arrived."""
        if pickling.packing.get():
            return UserDefinitions()
        methods = dict(self.methods)
        for name, method in registry.METHODS.items():
            if not method.is_published:
                with suppress(Exception):  # the user's code may hold anything, and the estimator may not need it
                    methods[name] = pickling.packed(method)
        fluids = catalogue.registered()
        known = frozenset(fluids.keys() | (methods.keys() & registry.METHODS.keys()))
        functions = {own.name: own for own in features if own.function}
        return UserDefinitions(self.fluids | fluids, methods, os.getpid(), known, self.features | functions)

    def unpack_in_worker(self) -> None:
        """A worker follows its parent, over what it kept from earlier tasks, for scorers and pipeline steps too.

        Anywhere else, loading a pickle must not change what a name means.
        """
        parent = multiprocessing.parent_process()
        if parent is None or parent.pid != self.sender:
            return
        for key in self.fluids.keys() & self.registered:
            catalogue.register(self.fluids[key])
        for name in sorted(self.methods.keys() & self.registered):
            registry.METHODS.pop(name, None)
            with suppress(Exception):  # if it is the baseline, `method` raises this again
                registry.METHODS[name] = pickling.unpacked(self.methods[name])

    def unregistered_fluids(self) -> dict[str, CustomFluid]:
        """The fluids that only these definitions have."""
        registered = catalogue.registered()
        return {key: fluid for key, fluid in self.fluids.items() if key not in registered}

    def method(self, name: str) -> Method | None:
        """The method of this id, if only the definitions has it."""
        return pickling.unpacked(self.methods[name]) if name in self.methods and name not in registry.METHODS else None
