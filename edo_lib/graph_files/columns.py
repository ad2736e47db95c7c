"""Choose the two columns of an edge list that hold the ends, or refuse to guess."""

import re
from itertools import combinations, pairwise

from edo_lib.errors import InputError
from edo_lib.graph_files.fields import Row, fault, is_number, is_whole, quote
from edo_lib.graph_files.headings import MISSING, named_ends
from edo_lib.graph_files.options import Options, option

_ROW_NUMBER = re.compile(r"|#|no\.?|row|index|(edge.?)?id|unnamed: 0|\.\.\.1", re.IGNORECASE)
_FRACTION = re.compile(r"-?\d*[.,]\d*[1-9]0*")


def end_columns(
    headings: list[str], rows: list[Row], options: Options, *, spaced: bool
) -> tuple[int, int]:
    if options.columns is not None:
        source, target = (_column(str(name).strip(), headings, rows) for name in options.columns)
        if source == target:
            raise InputError("columns must name two different columns.")
        return source, target
    if ends := named_ends(headings):
        return ends
    first = int(len(headings) > 2 and bool(_ROW_NUMBER.fullmatch(headings[0])))
    if options.format == "edgelist" or not rows:
        return first, first + 1
    if not headings and any(len(cells) > 2 for _, cells in rows):
        _require_plain_extras(rows, spaced)
    if doubt := _doubt([heading.lower() for heading in headings], rows, first):
        raise InputError(
            f"It is unclear which columns hold the ends of the edges: {doubt}. "
            f"Name them by heading or by number, as in {option('columns', '0,1')}."
        )
    return first, first + 1


def _doubt(headings: list[str], rows: list[Row], first: int) -> str | None:
    """A reason to think that the ends are not in column `first` and the next."""
    if headings[:2] in (["id", "label"], ["id", "name"]):
        return "the headings are those of a table of vertices"
    if {"weight", "value", "count"}.intersection(headings[first : first + 2]):
        return "one of the first two is headed as a weight"
    if "" in headings[1:] and len(headings) > 3:
        return "a later column has no heading"
    stems = [heading.rstrip("12ab") for heading in headings[first:]]
    if stems[1:2] != stems[:1] and any(a == b != "" for a, b in pairwise(stems[1:4])):
        return "two later headings look like a pair"
    width = min(len(cells) for _, cells in rows)
    names = [{cells[i] for _, cells in rows[:10_000]} for i in range(first, min(width, 12))]
    if len(names) < 2 or names[0] & names[1]:
        return None
    if all(name.endswith(":") for name in names[0]):
        return f"the rows look like lists of neighbours, which need {option('format', 'adjlist')}"
    numeric = [all(map(is_number, column)) for column in names[:3]]
    if numeric[2:] == [True] and sum(numeric) == 2 and len(rows) > 1 == len(names[numeric[0]]):
        return "one of the first two is the same word in every row"
    for column in names[:2]:
        if all(map(is_number, column)) and any(map(_FRACTION.fullmatch, column)):
            return "one of the first two holds fractions"
    words = [{name for name in column if name and not is_number(name)} for column in names]
    if any(a & b for a, b in combinations(words, 2)):
        return "the first two share no name, but two others do"
    return None


def _column(name: str, headings: list[str], rows: list[Row]) -> int:
    width = len(headings or rows[0][1])
    if is_whole(name) and int(name) < width:
        return int(name)
    for i, heading in enumerate(headings):
        if heading.casefold() == name.casefold():
            return i
    raise InputError(
        f"It has no column {quote(name)}. Use a number from 0 to {width - 1}"
        + (f", or a heading: {', '.join(map(quote, headings[:20]))}." if headings else ".")
    )


def _require_plain_extras(rows: list[Row], spaced: bool) -> None:
    """Refuse unheaded further fields that may be neighbours, or the rest of a name."""
    names = {name for _, cells in rows for name in cells[:2]}
    extras = {cell for _, cells in rows for cell in cells[2:]} - {""}
    words = {cell for cell in extras if not is_number(cell) and cell.lower() not in MISSING}
    width = len(rows[0][1])
    ragged = any(len(cells) != width for _, cells in rows)
    numbered = all(map(is_number, names))
    if words:
        counted = all(cells[0] == str(i) for i, (_, cells) in enumerate(rows, rows[0][1][0] == "1"))
        unclear = not numbered and (
            spaced or ragged or counted or bool(words & names) or len(rows) == 1
        )
    else:
        unclear = ragged and numbered and all(map(is_whole, extras))
    if unclear:
        line, cells = next(row for row in rows if (words or extras).intersection(row[1][2:]))
        raise unclear_fields(line, f"it is unclear which of {len(cells):,} fields are the ends")


def unclear_fields(line: int, cause: str) -> InputError:
    return fault(
        line,
        f"{cause}. Quote each name that contains the separator, or name the two columns, as in "
        f"{option('columns', '0,1')}. If a row lists a vertex and all its neighbours, "
        f"use {option('format', 'adjlist')}.",
    )
