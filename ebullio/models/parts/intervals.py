"""The 90 % interval of a prediction. `fitting/calibration` finds its widths by cross-validation.

A row on a known test section gets the width that held-out curves showed there. Any other row gets the width that
held-out rigs showed. Where no held-out data were like the row, the interval is only a warning, and its basis says so.
"""

from dataclasses import dataclass

import numpy as np

from ebullio.arrays import Array, Labels, Mask, Values
from ebullio.models.parts.curve import Parts
from ebullio.models.parts.trees import Trees

NOT_CALIBRATED = "not calibrated"
BASES = ("known rig", "new rig", NOT_CALIBRATED)
KNOWN_ABOVE = 0.9  # of a row's weight on its test section
_UNCALIBRATED = float(np.log(2))  # the least half-width where nothing was measured
_BY_SIMILARITY = float(np.log(1.5))  # added where the model applies by similarity alone


@dataclass(frozen=True)
class Intervals:
    """Half-widths in the logarithm. Each is a pair: for usual rows, and for `unsteady` ones, as past dryout."""

    known: list[list[float]]  # for each test section, as factors on `Curve.spread`
    new: list[float] | None  # None where there was no second rig to measure on
    scatter: Trees | None = None  # with many rigs: the logarithm of a factor on `new` for each row

    def around(self, parts: Parts, spread: Values, unsteady: Mask) -> tuple[Array, Array, Labels]:
        """How far each row's interval reaches below and above its prediction, and the basis of that interval."""
        place = parts.place
        view = parts.at.view
        column = unsteady.astype(np.intp)
        known = is_known(parts)
        on_known_rig = spread * np.array(self.known or [[np.nan] * 2])[place.section, column]

        calibrated = (place.learned_weight > 0.999) & parts.within_data & (self.new is not None)
        calibrated &= place.fluid_likeness == 1
        least = np.where(calibrated, 0.0, _UNCALIBRATED)
        new = np.array(self.new or [_UNCALIBRATED] * 2)
        scale = np.exp(self.scatter.predict(view.tree_inputs(view.start))) if self.scatter else 1.0
        below = np.maximum(scale * new[column] + np.where(place.tested, 0.0, _BY_SIMILARITY), least)
        # At best, a wall that should be drying is still wet.
        still_wet = np.maximum(scale * new[0], least) + self.drying(parts)
        above = np.where(view.dry_share > 0, np.fmin(below, still_wet), below)

        basis = Labels(BASES, np.where(known, 0, 2 - (calibrated & place.tested)))
        return np.where(known, on_known_rig, below), np.where(known, on_known_rig, above), basis

    def drying(self, parts: Parts) -> Array:
        """What the drying of the wall adds to the start's response."""
        return np.abs(parts.at.view.start - parts.at.view.wet)


def is_known(parts: Parts) -> Mask:
    """The rows that lie on a test section of the training data, within its ranges."""
    return (parts.place.section_weight >= KNOWN_ABOVE) & parts.within_rig & parts.place.tested
