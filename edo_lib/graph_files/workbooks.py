"""From a sheet of an .xlsx workbook to the text of a CSV file."""

import csv
import io
import re
import warnings
import zipfile
from typing import Any, NamedTuple

from edo_lib.errors import InputError
from edo_lib.graph_files.containers import require_bytes
from edo_lib.graph_files.draft import require_size
from edo_lib.graph_files.fields import is_zero, option_name, quote
from edo_lib.graph_files.options import Options, position
from edo_lib.graph_files.questions import Question

_FORMULA = re.compile(
    rb"<(?:\w+:)?c (?P<attributes>[^<>]*+)>\s*+<(?P<prefix>(?:\w+:)?)f\b[^<]*+(?:</(?P=prefix)f>)?"
    rb"\s*+(?:<(?P=prefix)v>(?P<result>[^<]*+))?"
)
_CELL = re.compile(rb'\br="([A-Z]+\d+)"')
_TO_BE_COMPUTED = re.compile(rb'fullCalcOnLoad="(1|true)"|calcOnSave="(0|false)"')
_README = re.compile("read.?me|notes|about|licen[cs]e", re.IGNORECASE)


class Sheet(NamedTuple):
    """A sheet's cells, and the row and column, from 1, of each formula that was never computed."""

    title: str
    rows: list[list[str]]
    uncomputed: list[tuple[int, int]]

    def as_csv(self, result: str = "") -> bytes:
        """The sheet, with `result` for every formula that has none."""
        width = max(map(len, self.rows), default=0)
        rows = [row + [""] * (width - len(row)) for row in self.rows]
        for row, column in self.uncomputed:
            rows[row - 1][column - 1] = result
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(rows)
        return text.getvalue().encode()


def read_sheet(data: bytes, options: Options) -> Sheet:
    try:
        import openpyxl
    except ImportError:
        raise InputError("A workbook needs openpyxl. Install it, or save as CSV.") from None
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        require_bytes(sum(member.file_size for member in archive.infolist()))
        if any(b"<!ENTITY" in archive.read(member) for member in archive.infolist()):
            raise InputError("XML entities are not expanded. Save the sheet as CSV.")
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheet = _choose(book.worksheets, options)
            rows = _cells(sheet)
        names = _uncomputed(archive.read(member_of(sheet)), archive.read("xl/workbook.xml"))
        places = list(map(openpyxl.utils.coordinate_to_tuple, names))
        if any(row > len(rows) or column > len(rows[row - 1]) for row, column in places):
            raise ValueError("its cells are out of order")
        return Sheet(sheet.title, rows, places)
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error class for a damaged file
        raise InputError(
            f"The workbook is damaged ({quote(str(error))}). Save it again, or as CSV."
        ) from None


def member_of(sheet: Any) -> str:
    """Where a sheet lies in the archive. openpyxl has no public name for it, so it has a test."""
    return str(sheet._worksheet_path)


def _choose(sheets: list[Any], options: Options) -> Any:
    for sheet in sheets:
        sheet.reset_dimensions()  # some programs state a wrong size
    if options.sheet is not None:
        titles, name = [sheet.title for sheet in sheets], options.sheet
        return sheets[titles.index(name) if name in titles else position(name, titles, "sheet")]
    filled = [sheet for sheet in sheets if next(sheet.values, None) is not None] or sheets[:1]
    filled = [sheet for sheet in filled if not _README.fullmatch(sheet.title)] or filled
    if len(filled) > 1:
        titles = [sheet.title for sheet in filled]
        raise Question(
            f"It has {len(titles):,} sheets: {', '.join(map(quote, titles[:50]))}.",
            *({"sheet": title} for title in titles[:20]),
            remedy=f"Name one with {option_name('sheet')}.",
        )
    return filled[0]


def _cells(sheet: Any) -> list[list[str]]:
    """A far cell or a long shared string costs a workbook little, so count what they expand to."""
    rows, width, size = [], 0, 0
    for values in sheet.values:
        rows.append(["" if value is None else str(value) for value in values])
        width, size = max(width, len(values)), size + sum(map(len, rows[-1]))
        require_bytes(size + 8 * width * len(rows))
        require_size(edges=len(rows) - 1)
    return rows


def _uncomputed(sheet: bytes, workbook: bytes) -> list[str]:
    """A program that writes formulas stores no result, or else 0 for all, as XlsxWriter does."""
    formulas = [(match["attributes"], match["result"]) for match in _FORMULA.finditer(sheet)]
    all_zero = all(is_zero((result or b"0").decode()) for _, result in formulas)
    is_stale = all_zero and (_TO_BE_COMPUTED.search(workbook) or len(formulas) > 2)
    # An empty result is a true one where the formula gives text.
    cells = (cell for cell, result in formulas if (is_stale if result else b't="str"' not in cell))
    return [_CELL.findall(cell)[0].decode() for cell in cells]
