"""From a sheet of an .xlsx workbook to the text of a CSV file."""

import csv
import io
import re
import warnings
import zipfile
from typing import Any

from edo_lib.errors import InputError
from edo_lib.graph_files.containers import require_bytes
from edo_lib.graph_files.draft import require_size
from edo_lib.graph_files.fields import quote
from edo_lib.graph_files.options import Options, Question, position

# A program that writes a formula stores no result, which would pass for an empty cell.
_NO_RESULT = re.compile(rb'<c (?![^<>]*t="str")[^<>]*+><f[^<]*+</f>(<v ?/>|<v></v>)?</c>')
_README = re.compile("read.?me|notes|about|licen[cs]e", re.IGNORECASE)


def sheet_as_text(data: bytes, options: Options, notes: list[str]) -> str:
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
            if _NO_RESULT.search(archive.read(member_of(sheet))):
                raise InputError("A formula has no stored result. Open the workbook and save it.")
            notes.append(f"Read only the sheet {quote(sheet.title)}.")
            return _as_csv(sheet)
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
            otherwise="Any sheet can be named with --sheet.",
        )
    return filled[0]


def _as_csv(sheet: Any) -> str:
    """A far cell or a long shared string costs a workbook little, so count what they expand to."""
    rows, width, size = [], 0, 0
    for values in sheet.values:
        rows.append(["" if value is None else str(value) for value in values])
        width, size = max(width, len(values)), size + sum(map(len, rows[-1]))
        require_bytes(size + 8 * width * len(rows))
        require_size(edges=len(rows) - 1)
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(row + [""] * (width - len(row)) for row in rows)
    return text.getvalue()
