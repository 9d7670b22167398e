"""Predicting a table of any size a chunk at a time, with a tally of what went wrong."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import chain

import numpy as np

from ebullio.arrays import Labels, labels_in
from ebullio.conditions.inputs import UNREADABLE
from ebullio.errors import InputError, counted
from ebullio.flag_list import Raised
from ebullio.models.model import Model
from ebullio.prediction.predictors import (
    Choice,
    catalogue_for,
    has_blends,
    modes_of,
    predictors_by_quality,
)
from ebullio.prediction.tables import predict_table
from ebullio.tables.table import Cells, Table

_NAMED = 10


class Stream:
    """The first chunk settles the mode and the methods, so that bad input fails before anything is written."""

    def __init__(
        self,
        tables: Iterator[Table],
        chosen: Sequence[Choice],
        mode: str | None,
        exact: bool,
        strict: bool,
        progress: Callable[[float, float], None],
    ) -> None:
        first = next(tables)
        self._tables, self._strict, self._progress = chain([first], tables), strict, progress
        self._catalogue, self.mode = catalogue_for(chosen, exact), first.mode(mode, modes_of(chosen))
        self._partial = first.done < 1
        # A mixture may come in a later chunk, and the default for mixtures leaves pure fluids as they are.
        blends = (self._partial and not chosen) or has_blends(labels_in(first.columns, "fluid").names, self._catalogue)
        self.predictors, self._below_zero = predictors_by_quality(chosen, self.mode, blends)
        self.simulated = any(isinstance(p, Model) and p.about.get("simulated") for p in self.predictors)
        self.rows = self.unanswered = 0
        self._named: list[str] = []
        self._notices: dict[str, None] = {}
        self.flags: Counter[Raised] = Counter()
        self._blank: dict[str, bool] = {}

    def results(self) -> Iterator[dict[str, Cells]]:
        for table in self._tables:
            found = predict_table(table, self.predictors, self._catalogue, self._below_zero)
            failed = np.flatnonzero(found.failures.map(bool)).tolist()
            reasons = (found.failures.names[found.failures.codes[row]] for row in failed[:_NAMED])
            self._named += [
                f"{table.where(row)}: {why}" if table.readings or len(table) > 1 else why
                for row, why in zip(failed, reasons, strict=False)
            ]
            self.rows, self.unanswered = self.rows + len(table), self.unanswered + len(failed)
            if self._named and (self._strict or (self.unanswered == self.rows and table.done == 1)):
                start = "no row could be answered. " if self.unanswered == self.rows else "--strict: "
                raise InputError(self._named[0] if self.rows == 1 else start + self._named[0])
            self._notices |= dict.fromkeys([*table.notices, *found.notices])
            if table.readings:
                self.flags += found.flag_counts()
            yield self._in_shape(found.data, len(table))
            if self._partial:
                self._progress(table.done, 1)

    def notices(self) -> list[str]:
        notices = list(self._notices)
        if self.unanswered:
            lines = [f"{counted(self.unanswered, 'row')} of {self.rows:,} got no answer:", *self._named[:_NAMED]]
            if self.unanswered > _NAMED:
                lines.append(f"and {self.unanswered - _NAMED:,} more, with their reasons in the column `error`")
            notices.append("\n  ".join(lines))
        return notices

    def _in_shape(self, data: dict[str, Cells], size: int) -> dict[str, Cells]:
        """Every chunk has the columns of the first, which makes room for those that only a blend fills."""
        if not self._partial:
            return data
        if not self._blank:
            if self.unanswered == self.rows:
                raise InputError(f"none of the first {self.rows:,} rows could be answered. {self._named[0]}")
            self._blank = {name: isinstance(values, Labels) for name, values in data.items()} | {
                "t_bubble": False,
                "glide": False,
                UNREADABLE: True,
            }
        blanks: dict[bool, Cells] = {False: np.full(size, np.nan), True: Labels.constant("", size)}
        return {name: data.get(name, blanks[is_text]) for name, is_text in self._blank.items()}
