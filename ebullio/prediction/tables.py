"""Predictions for every row of a table. A row that cannot be answered gets a reason, and holds up no other.

A table of any size is predicted a chunk at a time, with a tally of what went wrong.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from ebullio.arrays import Column, Columns, Labels, Mask, Rows, labels_in, numbers_in, take
from ebullio.conditions.blocks import Block, Usage, blocks, derived_inputs, gather
from ebullio.conditions.inputs import OWN_COLUMN, UNREADABLE
from ebullio.conditions.modes import MODES
from ebullio.conditions.stand_ins import STAND_INS
from ebullio.correlations.answer import Answer, Predictor
from ebullio.correlations.method import Method
from ebullio.data.measurements import measurements
from ebullio.errors import InputError, counted
from ebullio.flag_list import Flag, Raised, raised_in
from ebullio.fluids.catalogue import Catalogue
from ebullio.models.model import Model
from ebullio.physics.state import Outputs
from ebullio.prediction.predictors import (
    Choice,
    catalogue_for,
    feature_columns_of,
    has_blends,
    modes_of,
    predictors_by_quality,
)
from ebullio.tables.feature_columns import with_feature_columns
from ebullio.tables.table import Cells, Table

REGIME_COLUMNS = (
    *("flow_pattern", "mechanism", "liquid_flow", "confinement", "dryout", "region"),
    *("chf_basis", "crisis", "wall_state"),
)
_SPREAD = ("spread_methods", "spread_low", "spread_median", "spread_high")
_ROWS_NAMED = 10


@dataclass
class Prediction:
    """The answers for one table, or for one chunk of a long one."""

    data: dict[str, Cells]  # the input's columns, then the results
    failures: Labels  # for each row that no predictor answered, why
    notices: list[str]
    results: Outputs
    usage: Usage

    def flag_counts(self) -> Counter[Raised]:
        """How many rows carry each flag."""
        texts, codes = (labels_in(self.results, name) for name in ("flags", "flag_codes"))
        counts: Counter[Raised] = Counter()
        for row, count in zip(*np.unique(texts.codes, return_index=True, return_counts=True)[1:], strict=True):
            counts.update(dict.fromkeys(raised_in(texts.names[texts.codes[row]], codes.names[codes.codes[row]]), count))
        return counts


def predict_table(
    table: Table, predictors: Sequence[Predictor], catalogue: Catalogue, below_zero: Sequence[Predictor] = ()
) -> Prediction:
    """The table with each predictor's answers, flags and errors. `below_zero` answer the rows of negative quality."""
    table = with_feature_columns(table, feature_columns_of(predictors))
    mode = predictors[0].mode
    size = len(table)
    columns = table.columns
    usage = Usage()

    liquid = numbers_in(columns, "quality") < 0 if below_zero else np.zeros(0, dtype=bool)
    if liquid.any():
        handed_over = Flag.ANSWERED_AS_SUBCOOLED.about(below_zero[0].id)
        shares = (np.flatnonzero(~liquid), predictors, None), (np.flatnonzero(liquid), below_zero, handed_over)
        parts = (
            (rows, gather(len(rows), answered_rows(take(columns, rows), by, catalogue, usage, flag)))
            for rows, by, flag in shares
        )
        found = gather(size, parts)
    else:
        found = gather(size, answered_rows(columns, predictors, catalogue, usage))
    derived = {name: found.pop(name) for name in STAND_INS if name in found}
    blank = Labels.constant("", size)
    failures = labels_in({"failures": found.pop("failures", blank)}, "failures")
    target = MODES[mode].target
    numbers = [target.column("predicted"), *target.results]
    if isinstance(predictors[0], Model):
        numbers += map(target.column, ("baseline", "low", "high"))
    results: Outputs = {name: found.pop(name) if name in found else np.full(size, np.nan) for name in numbers}
    results |= {name: found.pop(name, blank) for name in ("flags", "flag_codes", "error")} | found

    by = predictors[0].id if len(predictors) == 1 else "any of the methods"
    notices = [notice for notice in (*table.notices, table.unread_notice(mode), usage.notice(columns, by)) if notice]
    data: dict[str, Cells] = {}
    # With its `unreadable`, a row whose bad cell is now empty still gets no answer when the output is read again.
    for name, values in (table.data | columns | derived).items():
        if name.startswith(OWN_COLUMN) and table.feature_headers:  # the user's own column passes through
            continue
        free = name = name.removeprefix(OWN_COLUMN)
        while free in results or (free != name and free in table.data):
            free = f"input_{free}"
        data[free] = values
    if renamed := [name for name in table.data if name in results]:
        notices.append(f"the input's own {', '.join(renamed)}: kept with the prefix input_")
    given = labels_in(columns, "orientation")
    if MODES[mode].has_duct and "" in given.names:
        assumed = MODES[mode].default_orientation
        notices.append(MODES[mode].orientation_notice)
        data["orientation"] = Labels(tuple(name or assumed for name in given.names), given.codes)
    return Prediction(data | results, failures, notices, results, usage)


def answered_rows(
    columns: Columns, by: Sequence[Predictor], catalogue: Catalogue, usage: Usage, flag: Raised | None = None
) -> Iterator[tuple[Rows, Outputs]]:
    """Each block's rows and their output columns. `flag` is put on all, and `usage` learns which inputs were read."""
    for block in blocks(columns, by[0].mode, catalogue):
        if flag:
            block.notes.flag(flag)
        yield block.rows, _block_outputs(block, by)
        usage.add(block.state)


def _block_outputs(block: Block, predictors: Sequence[Predictor]) -> Outputs:
    several = len(predictors) > 1
    if block.state is None:
        reasons = block.notes.error_labels()
        names = [f"error_{predictor.id}" for predictor in predictors] if several else []
        return dict.fromkeys(("error", "failures", *names), reasons)

    answers = [
        predictor.answer(block.state, block.notes.copy() if several else block.notes) for predictor in predictors
    ]
    first = answers[0]
    with np.errstate(all="ignore"):
        regimes = first.state.regimes()
    target = MODES[block.state.mode].target
    main = {target.column("predicted"): first.value, **target.outputs(first.state)}
    outputs = _blanked(main | regimes | first.extras, first.notes.failed)
    errors = first.notes.error_labels()
    outputs |= {**first.notes.flag_columns(), "error": errors, "failures": errors}
    outputs |= derived_inputs(block.state)
    if several:
        unanswered = np.logical_and.reduce([answer.notes.failed for answer in answers])
        outputs |= {"failures": Labels(errors.names, errors.codes * unanswered)} | _spread(answers, predictors)
        named = list(zip((predictor.id for predictor in predictors), answers, strict=True))
        outputs |= {target.column(name): answer.value for name, answer in named}
        for name, answer in named:
            outputs |= {f"{key}_{name}": labels for key, labels in answer.notes.flag_columns().items()}
            outputs[f"error_{name}"] = answer.notes.error_labels()
            own = {key: value for key, value in answer.extras.items() if key not in regimes and answer is not first}
            outputs |= _blanked(
                {key if key.startswith(name) else f"{key}_{name}": own[key] for key in own}, answer.notes.failed
            )
    return outputs


def _blanked(outputs: Outputs, failed: Mask) -> Outputs:
    if not failed.any():
        return outputs

    def blank(values: Column) -> Column:
        if isinstance(values, Labels):
            return Labels((*values.names, ""), np.where(failed, len(values.names), values.codes))
        return np.where(failed, np.nan, values)

    return {name: blank(values) for name, values in outputs.items()}


def _spread(answers: list[Answer], predictors: Sequence[Predictor]) -> Outputs:
    """Over the correlations that apply to each row."""
    pairs = zip(answers, predictors, strict=True)
    usable = [
        np.where(answer.applies, answer.value, np.nan)
        for answer, by in pairs
        if isinstance(by, Method) and by.is_correlation
    ]
    if len(usable) < 2:
        return {}
    ordered = np.sort(usable, axis=0)
    count, rows = np.isfinite(ordered).sum(axis=0), np.arange(ordered.shape[1])
    median = (ordered[(count - 1) // 2, rows] + ordered[count // 2, rows]) / 2
    return dict(zip(_SPREAD, (count.astype(float), ordered[0], median, ordered[count - 1, rows]), strict=True))


def _was_trained_on(model: Model, table: Table) -> bool:
    about, target = model.about, MODES[model.mode].target
    if len(table) != about.get("rows", 0) + about.get("skipped", 0) or not target.is_measured(table.known):
        return False
    try:
        return measurements(table, model.mode, model.catalogue()).digest == about.get("data_sha256")
    except InputError:  # none of its measurements can be used
        return False


class ChunkedPrediction:
    """Predictions for a table that comes in chunks.

    The first chunk settles the mode and the methods, so that bad input fails before anything is written.
    """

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
        self.trained_on_it = [p.id for p in self.predictors if isinstance(p, Model) and _was_trained_on(p, first)]
        self.rows = self.unanswered = 0
        self._named: list[str] = []
        self._notices: dict[str, None] = {}
        self.flags: Counter[Raised] = Counter()
        self._blank: dict[str, bool] = {}

    def results(self) -> Iterator[dict[str, Cells]]:
        """Each chunk's output columns. The counts of rows and flags are complete once all are taken."""
        for table in self._tables:
            found = predict_table(table, self.predictors, self._catalogue, self._below_zero)
            failed = np.flatnonzero(found.failures.map(bool)).tolist()
            reasons = (found.failures.names[found.failures.codes[row]] for row in failed[:_ROWS_NAMED])
            self._named += [
                f"{table.where(row)}: {why}" if table.readings or len(table) > 1 else why
                for row, why in zip(failed, reasons, strict=False)
            ]
            self.rows, self.unanswered = self.rows + len(table), self.unanswered + len(failed)
            if self._named and (self._strict or (self.unanswered == self.rows and table.done == 1)):
                start = "no row could be answered. " if self.unanswered == self.rows else "--strict: "
                raise InputError(self._named[0] if self.rows == 1 else start + self._named[0])
            self._notices |= dict.fromkeys(found.notices)
            if table.readings:
                self.flags += found.flag_counts()
            yield self._in_shape(found.data, len(table))
            if self._partial:
                self._progress(table.done, 1)

    def notices(self) -> list[str]:
        """What to warn of after the last chunk, with the first rows that got no answer."""
        notices = list(self._notices)
        if self.unanswered:
            lines = [f"{counted(self.unanswered, 'row')} of {self.rows:,} got no answer:", *self._named[:_ROWS_NAMED]]
            if self.unanswered > _ROWS_NAMED:
                lines.append(f"and {self.unanswered - _ROWS_NAMED:,} more, with their reasons in the column `error`")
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
