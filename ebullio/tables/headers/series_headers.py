"""Headers that also name a series, such as "h (G=200) [kW/m2K]"."""

import re
from collections.abc import Iterator, Sequence

from ebullio.correlations.registry import METHODS
from ebullio.tables.columns.headers import HeaderReader, clean, name_key, split_unit

MEASURED = frozenset(("htc", "chf", "heat_flux", "wall_superheat"))
_BRACKETED = re.compile(r"\((?:[^()]|\([^()]*\))*\)|\[[^\[\]]*\]")
_NARROW = str.maketrans("（）［］＝，", "()[]=,")
# Such words tell apart the stations, parts or estimates of one measurement.
_NO_SERIES = re.compile(
    r"\b(in|out|inlet|outlet|inner|outer|top|bottom|side|left|right|min|max|low|high|lower|upper|mean|avg|average|local|"
    r"exp|expt|experiment\w*|meas\w*|pred\w*|calc\w*|corr\w*|theor\w*|sim\w*|model|fit|cfd|err\w*|unc\w*|std|raw|net|"
    r"loss|total|liq\w*|vap\w*|nucl\w*|conv\w*|sat|sub|wall)\b",
    re.IGNORECASE,
)


def quantity_of(header: str, reader: HeaderReader) -> str:
    reading = reader.read(header)
    return "" if reading.problem else reading.quantity


def split_series(header: str, reader: HeaderReader) -> tuple[str, str]:
    """The header without the name of its series, and that name; it is empty if there is none."""
    text = clean(header).translate(_NARROW)
    if len(text) < 100 and re.search(r"[=(\[]", text) and not quantity_of(text, reader):
        for rest, name in _ways_to_split(text):
            if name and quantity_of(rest, reader):
                return clean(rest), name
    return header, ""


def without_series(cells: Sequence[object], reader: HeaderReader) -> list[object]:
    cells = without_axis_numbers(cells, reader)
    return [split_series(cell, reader)[0] if isinstance(cell, str) else cell for cell in cells]


def without_axis_numbers(cells: Sequence[object], reader: HeaderReader) -> Sequence[object]:
    """X1, Y1, X2, Y2 are a digitiser's pairs, unless one pair is picked by name."""
    is_pairs = all(re.fullmatch(r"([XY][ _]?\d+)?", clean(cell)) for cell in cells)
    if not is_pairs or any(reader.read(clean(cell)).quantity for cell in cells):
        return cells
    return [clean(cell)[:1] for cell in cells]


def are_series(names: Sequence[str], quantity: str) -> bool:
    """Whether columns of one quantity under these names are separate series. Conditions always are."""
    if all("=" in name for name in names):
        return True
    methods = {method.partition("_")[0] for method in METHODS if method[0].isalpha()} - {"boiling"}
    words = {name_key(word) for name in names for word in re.findall(r"[^\W\d_]+", name)}
    return (
        quantity in MEASURED
        and len(set(names)) == len(names) > 1
        and all(re.match(r"\d|[^/]{3,}$|[A-Z]$", name) and not _NO_SERIES.search(name) for name in names)
        and not words & methods
    )


def _ways_to_split(text: str) -> Iterator[tuple[str, str]]:
    for group in _BRACKETED.finditer(text):
        before, inside, after = text[: group.start()], group[0][1:-1].strip(), text[group.end() :]
        name, _, unit = inside.rpartition(",")
        if "=" in name and "=" not in unit and not unit[:1].isdigit():
            yield f"{before} [{unit.strip()}]{after}", name.strip()
        yield f"{before} {after}", inside
    if "=" not in text:
        return
    words, unit = split_unit(text)
    for whole, suffix in ((words, f" [{unit}]" if unit else ""), (text, "")):
        for gap in re.finditer(r"\s*(?:\bat\b|\bfor\b|[@,:;_]|\s-\s)\s*|\s+", whole):
            left, right = whole[: gap.start()], whole[gap.end() :]
            if "=" in right[1:] and "=" not in left and right[0].isalpha():
                yield left + suffix, right
            elif "=" in left[:-1] and "=" not in right:
                yield right + suffix, left
