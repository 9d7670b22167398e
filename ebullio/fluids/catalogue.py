"""Finding a fluid by its name, among a model's property tables, the user's and the libraries'."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ebullio.errors import InputError
from ebullio.fluids.library import library_fluid
from ebullio.fluids.mixtures.coolants import Coolant, is_coolant
from ebullio.fluids.mixtures.pairs import Mixture
from ebullio.fluids.names import components_of, library_name, library_names, name_key
from ebullio.fluids.pure import PureFluid
from ebullio.fluids.saturation import Fluid
from ebullio.fluids.user.custom_fluid import CustomFluid

_registered: dict[str, CustomFluid] = {}


def register(fluid: CustomFluid) -> None:
    """Make a user's fluid known by its name, in place of any library fluid of that name."""
    _registered[name_key(fluid.name)] = fluid


def registered() -> dict[str, CustomFluid]:
    """Return the user's fluids, by the keys of their names."""
    return dict(_registered)


def known_names() -> list[str]:
    """Return the name of every single fluid and blend that can be used, the user's first."""
    return [*(fluid.name for fluid in _registered.values()), *library_names()]


@dataclass(frozen=True)
class Catalogue:
    """Where fluids come from: a model's own property tables, then the user's, then the libraries."""

    carried: Mapping[str, CustomFluid] = field(default_factory=dict)
    exact: bool = False

    def find(self, name: str, activity_model: str = "") -> Fluid:
        """Return the fluid of that name: a pure fluid, a blend, or two fluids joined by +.

        `activity_model` names the model of a pair's equilibrium; left empty, the best that has parameters is taken.
        """
        if name.isalnum():  # as most are, and so no mixture
            return self.pure(name)
        if not name.strip():
            raise InputError("fluid is missing")
        components = components_of(name)
        if len(components) == 1:
            return self.pure(name)
        if len(components) != 2 or not all(component.strip() for component in components):
            raise InputError(f"fluid {name!r}: a mixture is two fluids joined by +, as in ethanol+water")
        first, second = map(self.pure, components)
        return (Coolant if is_coolant(first, second) else Mixture)(first, second, activity_model)

    def pure(self, name: str) -> PureFluid:
        """Return the single fluid or numbered blend of that name, or raise an InputError that suggests others."""
        if (self.carried or _registered) and (own := _among([*self.carried.values(), *_registered.values()], name)):
            return own
        return library_fluid(name, self.exact)


DEFAULT_CATALOGUE = Catalogue()


def _among(fluids: list[CustomFluid], name: str) -> CustomFluid | None:
    """A table of a library's fluid stands in for it under every spelling."""
    key = name_key(name)
    try:
        known = library_name(name) if any(fluid.library_name for fluid in fluids) else None
    except InputError:
        known = None
    return next((fluid for fluid in fluids if fluid.answers_to(key) or fluid.library_name == known), None)
