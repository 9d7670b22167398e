"""What a sheet says of its cells besides their values: percent formats, errors and uncalculated formulas.

Calamine, which reads the values, leaves these out, though 0.3 shown as 30 % is not 0.3 %. Each of xlsx, xls and ods has
its reader here. openpyxl would not do for xlsx: it shows a formula or its stored value but never both, and fails on
some chart sheets.
"""

import io
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from ebullio.tables.cells import SPREADSHEET_ERROR, UNCALCULATED, ErrorCell
from ebullio.tables.size_limits import MOST_WORKBOOK_CELLS

Position = tuple[int, int]  # row and column, from 0
_LITERAL = re.compile(r'"[^"]*"|\\.')
_NOT_SHOWN = re.compile(r"\[[^\]]*\]|[_*].")


@dataclass
class CellDetails:
    """The cells of one sheet that their values alone would misrepresent, by position."""

    percent: dict[Position, int] = field(default_factory=dict)  # what the cell holds when it shows 100 %
    errors: dict[Position, ErrorCell] = field(default_factory=dict)
    merged: list[tuple[Position, Position]] = field(default_factory=list)  # first and last cell


def _held_at_100_percent(number_format: str) -> int | None:
    """1 for a format such as 0.0%; 100 for 0.0"%", which only appends the sign; None if no sign is shown."""
    if "%" in _NOT_SHOWN.sub("", _LITERAL.sub("", number_format)):
        return 1
    return 100 if any("%" in text for text in _LITERAL.findall(number_format)) else None


def column_number(letters: str) -> int:
    """Return the number of a column such as "AB", counted from 1."""
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _local_name(tag: str) -> str:
    """Without its XML namespace, which differs between editions of a format."""
    return tag.rpartition("}")[2]


WORKBOOK_PART = "xl/workbook.xml"
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_MAY_HAVE_ERRORS = re.compile(rb"""[<:]f[\s/>]|["']e["']""")


def xlsx_details(archive: ZipFile, sheet: str) -> CellDetails:
    """Return the details of one sheet of an xlsx workbook, from its XML."""
    book = fromstring(archive.read(WORKBOOK_PART))
    links = list(fromstring(archive.read("xl/_rels/workbook.xml.rels")))
    styles = next((link for link in links if link.get("Type", "").endswith("/styles")), None)
    percent_styles = {} if styles is None else _percent_styles(fromstring(_linked(archive, styles)))
    entry = {entry.get("name"): entry for entry in book.iterfind("{*}sheets/{*}sheet")}[sheet]
    link_id = {_local_name(key): value for key, value in entry.items()}["id"]
    content = _linked(archive, {link.get("Id"): link for link in links}[link_id])

    details = CellDetails()
    if not percent_styles and not _MAY_HAVE_ERRORS.search(content):
        return details
    # A program that cannot calculate stores 0 for each formula, and asks for a calculation on opening.
    never_calculated = any(entry.get("fullCalcOnLoad") in ("1", "true") for entry in book.iterfind("{*}calcPr"))
    for position, cell in _cells(content):
        parts = {_local_name(part.tag): part.text or "" for part in cell}
        kind, value = cell.get("t"), parts.get("v")
        is_stored = bool(value) or "is" in parts or (kind == "str" and value is not None)
        if kind == "e" and value:
            details.errors[position] = ErrorCell(value)
        elif "f" in parts and (not is_stored or (never_calculated and value == "0")):
            details.errors[position] = UNCALCULATED
        elif value and (whole := percent_styles.get(cell.get("s", "0"))):
            details.percent[position] = whole
    return details


def _linked(archive: ZipFile, link: Element) -> bytes:
    path = posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/")
    return archive.read({name.lower(): name for name in archive.namelist()}.get(path.lower(), path))


def _percent_styles(styles: Element) -> dict[str, int]:
    formats = _BUILT_IN_FORMATS | {
        entry.get("numFmtId", ""): entry.get("formatCode", "") for entry in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    return {
        str(number): whole
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if (whole := _held_at_100_percent(formats.get(style.get("numFmtId", "0"), "")))
    }


def _cells(content: bytes) -> Iterator[tuple[Position, Element]]:
    """A row or cell that gives no address follows the one before it."""
    line = 0
    for _, element in iterparse(io.BytesIO(content)):
        if not element.tag.endswith("row") or _local_name(element.tag) != "row":
            continue
        line, column = int(element.get("r", line + 1)), 0
        for cell in element:
            letters = cell.get("r", "").rstrip("0123456789")
            column = column_number(letters.upper()) if letters else column + 1
            yield (line - 1, column - 1), cell
        element.clear()


def xls_details(content: bytes, sheet_name: str) -> CellDetails:
    """Return the details of one sheet of an xls workbook. A damaged file raises ValueError."""
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=content, formatting_info=True, on_demand=True, logfile=io.StringIO())
        sheet = book.sheet_by_name(sheet_name)
    except Exception as error:  # xlrd meets a damaged file with errors of many kinds
        raise ValueError(str(error)) from error
    formats = {key: _held_at_100_percent(entry.format_str or "") for key, entry in book.format_map.items()}
    details = CellDetails()
    for row in range(sheet.nrows):
        has_values = any(value != "" for value in sheet.row_values(row))
        for column, cell in enumerate(sheet.row(row)):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                details.errors[row, column] = ErrorCell(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
            elif cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and has_values:
                details.errors[row, column] = UNCALCULATED  # xls stores such a formula's value as empty text
            elif cell.ctype == xlrd.XL_CELL_NUMBER and (whole := formats.get(book.xf_list[cell.xf_index].format_key)):
                details.percent[row, column] = whole
    return details


CONTENT_PART = "content.xml"
_OFFICE, _TABLE, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "style")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


def ods_details(archive: ZipFile, sheet: str) -> CellDetails:
    """Return the details of one sheet of an ods workbook, with the merged cells, which Calamine misses there."""
    details, top = CellDetails(), 0
    formats: dict[str, int] = {}  # those that show a percent sign
    styles: dict[str, str] = {}  # the format of each cell style
    for element in _styles_and_rows(archive, sheet):
        name = element.get(f"{_STYLE}name", "")
        if element.tag == f"{_TABLE}table-row":
            rows = range(top, top + int(element.get(f"{_TABLE}number-rows-repeated", 1)))
            _note_row(element, rows, formats, styles, details)
            top = rows.stop
        elif element.tag == f"{_STYLE}style":
            inherited = styles.get(element.get(f"{_STYLE}parent-style-name", ""), "")
            styles[name] = element.get(f"{_STYLE}data-style-name", inherited)
        elif _local_name(element.tag) == "percentage-style":
            formats[name] = 1
        elif "%" in "".join(element.itertext()):
            formats[name] = 100
    return details


def _styles_and_rows(archive: ZipFile, sheet: str) -> Iterator[Element]:
    current = None
    for part in (part for part in ("styles.xml", CONTENT_PART) if part in archive.namelist()):
        with archive.open(part) as file:
            for event, element in iterparse(file, ("start", "end")):
                if event == "start":
                    if element.tag == f"{_TABLE}table":
                        current = element.get(f"{_TABLE}name")
                elif element.tag == f"{_TABLE}table-row":
                    if current == sheet:
                        yield element
                    element.clear()
                elif element.tag == f"{_TABLE}table" and current == sheet:
                    return
                elif _local_name(element.tag) in ("style", "percentage-style", "number-style"):
                    yield element


def _note_row(row: Element, rows: range, formats: dict[str, int], styles: dict[str, str], details: CellDetails) -> None:
    left = 0
    for cell in row:
        columns = range(left, left + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
        left, kind, error = columns.stop, cell.get(f"{_OFFICE}value-type"), _error_in(cell)
        whole = 1 if kind == "percentage" else formats.get(styles.get(cell.get(f"{_TABLE}style-name", ""), ""))
        if (error or kind) and rows.stop * columns.stop > MOST_WORKBOOK_CELLS:
            raise ValueError("a cell is repeated beyond the size of any table")
        if error:
            details.errors |= dict.fromkeys(product(rows, columns), error)
        elif whole and kind:
            details.percent |= dict.fromkeys(product(rows, columns), whole)
        if (height := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
            details.merged.append(((rows.start, columns.start), (rows.start + height - 1, columns.start)))


def _error_in(cell: Element) -> ErrorCell | None:
    shown = "".join("".join(part.itertext()) for part in cell if _local_name(part.tag) == "p").strip()
    has_formula = f"{_TABLE}formula" in cell.attrib
    if cell.get(f"{_CALC}value-type") == "error" or (has_formula and SPREADSHEET_ERROR.fullmatch(shown)):
        return ErrorCell(shown or "#VALUE!")
    is_stored = any(_local_name(key).endswith("value") for key in cell.attrib) or shown
    if has_formula and not is_stored and cell.get(f"{_OFFICE}value-type") != "string" and not len(cell):
        return UNCALCULATED
    return None
