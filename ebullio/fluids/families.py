"""The families of fluids, by which correlations choose their variants and models judge what is alike."""

from collections.abc import Collection, Iterable
from enum import StrEnum
from typing import NamedTuple

WATER = "Water"  # the library's name


class Family(StrEnum):
    """A kind of fluid. Users write the values in their property tables, and models store them."""

    HALOCARBON = "halocarbon"
    HYDROCARBON = "hydrocarbon"
    ALCOHOL = "alcohol"
    WATER = "water"
    AMMONIA = "ammonia"
    CARBON_DIOXIDE = "carbon dioxide"
    CRYOGEN = "cryogen"
    OTHER = "other"


REFRIGERANTS = frozenset((Family.HALOCARBON, Family.HYDROCARBON))
# What numbered blends hold besides those, as R455A and R432A do.
_ALSO_IN_REFRIGERANT_BLENDS = ("CarbonDioxide", "DimethylEther")
_MIXTURE_OF, _AND = "mixture of ", " and "


class Component(NamedTuple):
    """What decides a component's part in the family of a mixture."""

    identity: str
    family: Family


def families_of_mixture(components: Collection[Component]) -> frozenset[Family]:
    """Return one family if the mixture belongs to one, else those of its components.

    A numbered blend and a pair both follow this rule, so that a refrigerant is the same under either name.
    """
    main = {part.family for part in components if part.identity not in _ALSO_IN_REFRIGERANT_BLENDS}
    return _merged(main if main and main <= REFRIGERANTS else {part.family for part in components})


def sole_family(families: frozenset[Family]) -> Family:
    """Return the family if there is just one, and OTHER if there are several."""
    return next(iter(families)) if len(families) == 1 else Family.OTHER


def families_as_text(families: frozenset[Family]) -> str:
    """Return the text under which a model stores these families."""
    return (_MIXTURE_OF if len(families) > 1 else "") + _AND.join(sorted(families))


def families_from_text(text: str) -> frozenset[Family]:
    """Return the families that `families_as_text` wrote, in this release or an earlier one."""
    return _merged(map(Family, text.removeprefix(_MIXTURE_OF).split(_AND)))


def _merged(families: Iterable[Family]) -> frozenset[Family]:
    """Halocarbons with hydrocarbons count as halocarbons, as R417A does."""
    distinct = frozenset(families)
    return frozenset((Family.HALOCARBON,)) if distinct == REFRIGERANTS else distinct
