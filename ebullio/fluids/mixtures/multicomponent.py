"""The one interface of every liquid of several components: a blend, a pair or a coolant."""

from abc import abstractmethod

from ebullio.flag_list import Flag
from ebullio.fluids.saturation import TRANSPORT, Fluid
from ebullio.notes import Notes


class Multicomponent(Fluid):
    """A fluid that boils over a range of temperatures.

    `saturate` gives its liquid at the bubble point, as a `Saturation` whose `is_blend` is true. That state's `glide`,
    `temperature_at`, `quality_at` and `dew_vapour` tell how it evaporates, so a correlation need not know the kind.
    """

    mass_fractions: dict[str, float]  # by component, where the name fixes them; empty where each row gives its own

    @property
    @abstractmethod
    def description(self) -> str:
        """A phrase for people that says what its name does not: a blend's composition, or a pair's model."""

    def flag_mixing_rules(self, names: frozenset[str], notes: Notes) -> None:
        """Note which of these properties come from mixing rules, because the equation of state does not give them."""
        if mixed := [name for name in TRANSPORT if name in names]:
            notes.flag(Flag.ESTIMATED_PROPERTY.about(f"{', '.join(mixed)} of {self.name}, by mixing rules"))
