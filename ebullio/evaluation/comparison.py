"""Two stored results side by side: the settings in which they differ, and the difference of their errors."""

from dataclasses import dataclass
from functools import cached_property

from ebullio.documents import Document
from ebullio.evaluation import paired
from ebullio.evaluation.validation import SPLITS
from ebullio.models.record import About, parent_reference

# The keys of a record that say how it was made. One that holds a dict gives a setting for each of its items.
SETTINGS = (
    "baseline",
    "form",
    "starts_from",
    "extra_features",
    "drop_features",
    "trees",
    "tuning_trials",
    "max_factor",
    "seed",
    "loss",
)


def settings_of(about: About) -> dict[str, object]:
    """The settings that a record holds, by name."""
    record: Document = about
    found: dict[str, object] = {}
    for key in (key for key in SETTINGS if key in record):
        value = record[key]
        found |= value if isinstance(value, dict) else {key: value}
    if parent := about.get("parent"):
        found["parent"] = parent_reference(parent)
    if "constants" in about:
        found["fitted_constants"] = list(about["constants"])
    return found


@dataclass
class Comparison:
    """Two records, under the references by which the user named them."""

    names: tuple[str, str]
    first: About
    second: About

    @property
    def same_data(self) -> bool:
        """Whether both were made from the same rows."""
        return paired.is_same_data(self.first, self.second)

    @property
    def differing_settings(self) -> dict[str, list[object]]:
        """Both values of each setting that differs. None stands for a setting that a record does not hold."""
        first = settings_of(self.first)
        second = settings_of(self.second)
        values = {name: [first.get(name), second.get(name)] for name in first | second}
        # An older record lacks the lists that a newer one leaves empty.
        return {
            name: both for name, both in values.items() if both[0] != both[1] and both not in ([None, []], [[], None])
        }

    @cached_property
    def differences(self) -> dict[str, paired.Difference | None]:
        """For each split, the second MAE minus the first; None where the errors cannot be paired."""
        return {
            split: paired.difference(self.first, self.second, split) if self.same_data else None for split in SPLITS
        }

    def as_json(self) -> Document:
        """The result as `models compare --json` prints it."""
        return {
            "same_data": self.same_data,
            "differing_settings": self.differing_settings,
            "paired": self.differences,
            "models": [self.first, self.second],
        }
