"""The types in which a column's cells are held between a file and its numbers.

Cells stay as their reader gave them until a header says what they are, so a column that is not understood passes
through unchanged. Long text stays in Arrow's memory, and a workbook's cell keeps what its format or its error says.
"""

import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Protocol, TypeAlias, overload, runtime_checkable

import numpy as np

from ebullio.arrays import Array, Column, Labels, Mask

if TYPE_CHECKING:
    import pyarrow as pa

if TYPE_CHECKING:
    import pandas as pd
    from pandas.api.extensions import ExtensionArray


@runtime_checkable
class ArrowCells(Protocol):
    """An Arrow array, whole or in chunks. Known by its methods, since importing Arrow is slow."""

    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[object]: ...
    def __getitem__(self, rows: slice, /) -> "ArrowCells": ...
    def to_pylist(self) -> list[object]: ...
    def to_numpy(self, zero_copy_only: bool) -> Array: ...
    def to_pandas(self) -> "pd.Series": ...


RawCells: TypeAlias = "Sequence[object] | ArrowCells | ExtensionArray"
"""A column as found: in text, a workbook or JSON; in Parquet; or in a DataFrame."""
Cells: TypeAlias = "Column | RawCells"
"""A column in SI if it is understood, else the cells that pass through."""


class Percent(float):
    """The number in a workbook's cell that is shown with a percent sign."""

    share: float  # 0.3 where it shows 30 %

    def __new__(cls, held: float, share: float) -> "Percent":
        cell = super().__new__(cls, held)
        cell.share = share
        return cell


class ErrorCell(str):
    """A workbook's cell that has an error, such as #DIV/0!, in place of a value."""

    @property
    def cause(self) -> str:
        """Why the cell has no value, in words for the user."""
        if self is UNCALCULATED:
            return "it is a formula with no stored value; recalculate the workbook in a spreadsheet program and save it"
        return f"the cell holds the error {self}"


UNCALCULATED = ErrorCell("#UNCALCULATED!")
SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:\d+")


_USUAL_GAPS = ("", "NA", "NaN", "nan")


class TextColumn(Sequence[str]):
    """A long column of text in Arrow's memory. It acts as any sequence of strings, and has faster ways too."""

    def __init__(self, array: "pa.Array") -> None:
        self.array = array
        self._floats: dict[str, Array | None] = {}

    def __len__(self) -> int:
        return len(self.array)

    def __iter__(self) -> Iterator[str]:
        return iter(self.array.to_pylist())

    @overload
    def __getitem__(self, rows: int) -> str: ...
    @overload
    def __getitem__(self, rows: slice) -> list[str]: ...
    def __getitem__(self, rows: int | slice) -> str | list[str]:
        return self.array[rows].to_pylist() if isinstance(rows, slice) else self.array[rows].as_py()

    def below(self, cells: Sequence[object]) -> "TextColumn":
        """Return a column of the given cells followed by these."""
        import pyarrow as pa

        return TextColumn(pa.concat_arrays([pa.array(cells, pa.string()), self.array]))

    def matches(self, pattern: str) -> Mask:
        """Return for each cell whether a regular expression is found in it."""
        from pyarrow import compute

        return compute.match_substring_regex(self.array, pattern).to_numpy(zero_copy_only=False)

    def has_start(self, character: str) -> bool:
        """Whether any cell begins with the character."""
        from pyarrow import compute

        return bool(compute.any(compute.starts_with(self.array, character)).as_py())

    def labels(self) -> Labels:
        """Return the distinct texts, with a code for each row."""
        encoded = self.array.dictionary_encode()
        return Labels(tuple(encoded.dictionary.to_pylist()), encoded.indices.to_numpy().astype(np.intp))

    def floats(self, decimal_mark: str = ".") -> Array | None:
        """Return the cells as numbers, or None unless each is a gap or a finite number with no other mark."""
        if decimal_mark not in self._floats:
            self._floats[decimal_mark] = self._parsed(decimal_mark)
        return self._floats[decimal_mark]

    def _parsed(self, decimal_mark: str) -> Array | None:
        import pyarrow as pa
        from pyarrow import compute

        texts = self.array
        if decimal_mark != ".":
            texts = compute.replace_substring(compute.replace_substring(texts, ".", "?"), decimal_mark, ".")
        gaps = compute.is_in(texts, pa.array(_USUAL_GAPS))
        if gaps.true_count:
            texts = compute.if_else(gaps, None, texts)
        try:
            texts[:10].cast(pa.float64())  # a cast fails slowly, with a message for every cell
            values = texts.cast(pa.float64()).to_numpy(zero_copy_only=False, writable=True)
        except pa.ArrowInvalid:
            return None
        return values if np.count_nonzero(np.isfinite(values)) + gaps.true_count == len(values) else None
