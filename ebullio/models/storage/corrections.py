"""Wrong properties and formulas that a release corrected, beneath the models that earlier releases stored."""

import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple

from ebullio.errors import InputError, StorageWarning
from ebullio.fluids.catalogue import Catalogue
from ebullio.fluids.families import Component, Family, families_of_mixture, sole_family
from ebullio.fluids.mixtures.coolants import is_coolant
from ebullio.fluids.names import components_of
from ebullio.fluids.pure import PureFluid
from ebullio.fluids.user.custom_fluid import CustomFluid
from ebullio.models.record import About


class Use(NamedTuple):
    """What a model was trained on, or is asked about."""

    mode: str
    components: list[PureFluid]  # two for a pair, else one


class Correction(NamedTuple):
    version: str  # the first that has it
    words: str  # what was corrected
    touches: Callable[[Use], bool]


def _is_coolant(use: Use) -> bool:
    return len(use.components) == 2 and is_coolant(*use.components)


def _is_pair_with_propylene_glycol(use: Use) -> bool:
    return len(use.components) == 2 and any(part.identity == "PropyleneGlycol" for part in use.components)


def _is_pair_of_one_family(use: Use) -> bool:
    families = families_of_mixture([Component(part.identity, part.family) for part in use.components])
    return len(use.components) == 2 and sole_family(families) is not Family.OTHER


def _is_table_unlike_its_name(use: Use) -> bool:
    return any(part.identity != part.name for part in use.components)


CORRECTIONS = (
    Correction("0.3.0", "the liquid properties of water with a glycol", _is_coolant),
    Correction("0.3.0", "the phase equilibrium of propylene glycol", _is_pair_with_propylene_glycol),
    Correction("0.3.0", "the family of a pair of fluids, and with it the dryout", _is_pair_of_one_family),
    Correction("0.3.0", "which substance a property table stands for", _is_table_unlike_its_name),
)


def since(about: About) -> list[Correction]:
    """Those made after the release that trained a model."""
    trained_by = _numbers(about.get("libraries", {}).get("ebullio", "0"))
    return [correction for correction in CORRECTIONS if trained_by < _numbers(correction.version)]


def warn_of(
    corrections: Iterable[Correction], name: str, mode: str, fluids: list[str], own: Mapping[str, CustomFluid]
) -> list[Correction]:
    """Warn of each correction that touches the model `name` for one of these fluids. Returns the others."""
    untouched = []
    for correction in corrections:
        if touched := [fluid for fluid in fluids if correction.touches(Use(mode, _components(fluid, own)))]:
            message = (
                f"{name} was made before ebullio {correction.version} corrected {correction.words}: "
                f"its predictions for {', '.join(touched)} may differ from what they were. Train or fit it again"
            )
            warnings.warn(message, StorageWarning, stacklevel=3)
        else:
            untouched.append(correction)
    return untouched


def warn_when_asked(
    corrections: Iterable[Correction], mode: str, own: Mapping[str, CustomFluid], name: str, fluid: str
) -> None:
    """The same, when a model is asked about a fluid that it was not trained on."""
    warn_of(corrections, name, mode, [fluid], own)


def _components(fluid: str, own: Mapping[str, CustomFluid]) -> list[PureFluid]:
    with suppress(InputError):  # a fluid that the libraries have dropped must not keep the model from opening
        return [Catalogue(own).pure(part) for part in components_of(fluid)]
    return []


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)]
