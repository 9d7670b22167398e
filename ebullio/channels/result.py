"""What a march along a channel found."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, NotRequired, TypedDict

import numpy as np

from ebullio.arrays import Column, labels_in, numbers_in
from ebullio.channels.burnout import Limit
from ebullio.channels.jumps import JUMP
from ebullio.flag_list import Flag
from ebullio.tables.table import to_frame

if TYPE_CHECKING:
    import pandas as pd


class Onsets(NamedTuple):
    """Positions in m from the inlet; None where the flow does not get that far."""

    onset_of_boiling: float | None
    onset_of_significant_void: float | None
    saturation: float | None
    dryout: float | None

    def up_to(self, reach: float) -> "Onsets":
        return Onsets(*(None if where is None or where > reach else where for where in self))


class Range(NamedTuple):
    """How far one result moves with h."""

    of: str
    low: float
    high: float
    methods: dict[str, float]  # each one's own, if it is a spread


class Summary(TypedDict):
    length: float
    reached: float
    onset_of_boiling: float | None
    onset_of_significant_void: float | None
    saturation: float | None
    dryout: float | None
    burnout: float | None  # also beyond where the march stops
    critical_power_ratio: float | None
    critical_power_ratio_low: float | None
    critical_power_ratio_high: float | None
    burnout_basis: str
    hottest_wall: float
    hottest_wall_position: float
    hottest_wall_low: NotRequired[float]
    hottest_wall_high: NotRequired[float]
    hottest_base: float | None  # this and the next two are a cold plate's
    thermal_resistance: float | None  # K/W, from the hottest base to the inlet
    fin_efficiency: float | None  # the mean
    duty: float
    t_outlet: float
    secondary_t_outlet: float | None
    spread: dict[str, object] | None  # over methods
    interval: dict[str, object] | None  # a model's
    mean_htc: float
    last_quality: float
    pressure_drop: float
    methods: dict[str, str]
    stopped: str
    flags: list[str]  # every jump that a method makes, and the doubts about the hottest wall


@dataclass
class Channel:
    columns: dict[str, Column]
    length: float
    positions_of: Onsets
    methods: dict[str, str]
    stopped: str = ""  # why the positions end before the outlet
    impossible: bool = False  # what was asked cannot be done
    notices: list[str] = field(default_factory=list)
    limit: Limit = field(kw_only=True)
    duty: float = field(kw_only=True)  # W, of all channels, up to the last position
    secondary_t_outlet: float | None = None
    spread: Range | None = None
    interval: Range | None = None
    cautions: list[str] = field(default_factory=list)

    @property
    def onsets(self) -> dict[str, float | None]:
        return self.positions_of._asdict()

    @property
    def table(self) -> "pd.DataFrame":
        return to_frame(self.columns)

    @property
    def summary(self) -> Summary:
        position, wall, htc, pressure, quality = (
            numbers_in(self.columns, name) for name in ("position", "t_wall", "htc", "pressure", "quality")
        )
        hottest, onsets = int(np.argmax(wall)), self.positions_of
        bulk, base, fins = numbers_in(self.columns, "t_bulk"), None, None
        if "t_base" in self.columns:
            base, fins = float(numbers_in(self.columns, "t_base").max()), numbers_in(self.columns, "fin_efficiency")
        summary = Summary(
            length=self.length,
            reached=float(position[-1]),
            onset_of_boiling=onsets.onset_of_boiling,
            onset_of_significant_void=onsets.onset_of_significant_void,
            saturation=onsets.saturation,
            dryout=onsets.dryout,
            burnout=self.limit.position,
            critical_power_ratio=self.limit.ratio,
            critical_power_ratio_low=self.limit.low,
            critical_power_ratio_high=self.limit.high,
            burnout_basis=self.limit.basis,
            hottest_wall=float(wall[hottest]),
            hottest_wall_position=float(position[hottest]),
            hottest_base=base,
            thermal_resistance=float((base - bulk[0]) / self.duty) if base and self.duty else None,
            fin_efficiency=None if fins is None else float(fins.mean()),
            duty=self.duty,
            t_outlet=float(bulk[-1]),
            secondary_t_outlet=self.secondary_t_outlet,
            spread=self.spread._asdict() if self.spread else None,
            interval=self.interval._asdict() if self.interval else None,
            mean_htc=float(np.trapezoid(htc, position) / position[-1] if position[-1] else htc[0]),
            last_quality=float(quality[-1]),
            pressure_drop=float(pressure[0] - pressure[-1]),
            methods=self.methods,
            stopped=self.stopped,
            flags=self._chief_flags(hottest),
        )
        low, high = (numbers_in(self.columns, name, np.full(1, np.nan)) for name in ("t_wall_low", "t_wall_high"))
        if np.isfinite(low).any():
            # A stretch without a model has no interval, and counts with its one value.
            summary["hottest_wall_low"] = float(np.where(np.isnan(low), wall, low).max())
            summary["hottest_wall_high"] = float(np.where(np.isnan(high), wall, high).max())
        return summary

    def _chief_flags(self, hottest: int) -> list[str]:
        texts = labels_in(self.columns, "flags").texts()
        jumps = [text for joined in texts for text in joined.split("; ") if text.startswith(JUMP)]
        burnout = (
            [Flag.PAST_BURNOUT.words]
            if self.limit.past.any()
            else [Flag.NEAR_BURNOUT.words]
            if self.limit.near.any()
            else []
        )
        return list(
            dict.fromkeys(
                [*burnout, *self.cautions, *self.limit.flags, *jumps, *filter(None, texts[hottest].split("; "))]
            )
        )
