"""Sweeping a finished model along what its target promises, to see that what holds by construction does hold."""

from dataclasses import asdict, dataclass
from typing import cast

import numpy as np

from ebullio.arrays import numbers_in, take
from ebullio.conditions.blocks import blocks
from ebullio.conditions.targets import Sweep
from ebullio.data.measurements import Measurements
from ebullio.models.model import Model
from ebullio.models.record import SweepRecord

_STATES, _STEPS = 120, 100
_ROUNDING = 1e-9


@dataclass(frozen=True)
class SweepCheck:
    """How many swept points broke the promise, by falling or by not being positive."""

    curves: int
    points: int
    falls: int
    not_positive: int
    largest_factor: float

    @property
    def passed(self) -> bool:
        return not (self.falls or self.not_positive)

    def record(self) -> SweepRecord:
        """The same, as it is stored with the model."""
        return cast(SweepRecord, asdict(self) | {"passed": self.passed})


def sweep_check(model: Model, data: Measurements, seed: int = 0) -> SweepCheck:
    """Sweep from training rows, half of them moved off their test sections, to far beyond the measurements."""
    posed = [data, *(data.given(name) for name in model.others)]
    checks = [_swept(model, part, sweep, seed) for part in posed for sweep in data.target.sweeps(part.columns, _STEPS)]
    return SweepCheck(
        curves=sum(check.curves for check in checks),
        points=sum(check.points for check in checks),
        falls=sum(check.falls for check in checks),
        not_positive=sum(check.not_positive for check in checks),
        largest_factor=max(check.largest_factor for check in checks),
    )


def _swept(model: Model, data: Measurements, sweep: Sweep, seed: int) -> SweepCheck:
    random = np.random.default_rng(seed)
    states = take(data.columns, random.integers(len(data), size=_STATES))
    for name, spread in (("mass_flux", 0.7), ("diameter", 0.1), ("roughness", 1.0)):
        if name in states and "width" not in states and "annulus_outer" not in states:
            states[name] = numbers_in(states, name) * np.exp(
                random.normal(0, spread, _STATES) * (np.arange(_STATES) % 2)
            )
    columns = take(states, np.repeat(np.arange(_STATES), _STEPS)) | {sweep.column: np.tile(sweep.values, _STATES)}

    found = model.predictions(blocks(columns, model.mode, data.catalogue), _STATES * _STEPS)
    values, baseline = (numbers_in(found, name) for name in (data.target.name, data.target.column("baseline")))
    responses = sweep.offset + data.target.sign * np.log(values.reshape(_STATES, _STEPS))
    expected = np.isfinite(baseline)
    return SweepCheck(
        curves=_STATES,
        points=int(expected.sum()),
        falls=int((responses < np.fmax.accumulate(responses, axis=1) - _ROUNDING).sum()),
        not_positive=int((~(values[expected] > 0)).sum()),
        largest_factor=float(np.exp(np.nanmax(np.abs(np.log(values / baseline))))),
    )
