"""Rows that list a vertex and its neighbours."""

import re

from edo_lib.graph_files.draft import Caution, Draft, require_size
from edo_lib.graph_files.fields import is_number, option, quote
from edo_lib.graph_files.options import Options
from edo_lib.graph_files.questions import Question
from edo_lib.graph_files.tables.cells import ERRORS, NO_NAME, are_distinct
from edo_lib.graph_files.tables.columns import Column, survey_columns
from edo_lib.graph_files.tables.headings import named_ends, plain, series
from edo_lib.graph_files.tables.table import Table

_MOST_COLUMNS = 1000
_OWNER = re.compile(r"(.* )?(id|name|node|vertex|ego|source|person|student|pupil|respondent)")


def read_adjacency_list(table: Table, options: Options) -> Draft:
    draft = Draft("adjlist", notes=table.notes)
    header = _has_headings(table) if options.header is None else options.header
    rows = _below_headings(table) if header else [cells for _, cells in table.rows]
    rows = _without_punctuation([list(filter(None, cells)) for cells in rows if any(cells)])
    marks = _padding(rows, header, options)
    for vertex, *neighbours in rows:
        draft.vertices[vertex] = None
        draft.edges.extend((vertex, other) for other in neighbours if other not in marks)
        require_size(edges=len(draft.edges))
    if marks:
        draft.notes.append(
            f"Took {quote(min(marks))} for no vertex, unlike {option('missing', False)}."
        )
    for mark in "" if draft.edges or options.delimiter else ":;,|/-":
        if may_separate_names(mark, rows):
            cause = f"No row has a neighbour, unless {mark!r} separates the names."
            raise Question(cause, {"delimiter": mark})
    return draft


def _has_headings(table: Table) -> bool:
    first = table.first
    names = {cell for _, cells in table.rows[1:] for cell in cells} - NO_NAME - {""}
    if named_ends(first):
        return True
    if len(first) < 2 or not names or names.intersection(first) or any(map(is_number, first)):
        return False
    if is_unlike_the_names(table, names):
        return True
    if not (table.spaced or series(first)):
        remedy = f"If it is headings, use {option('header', True)}."
        table.notes.append(Caution(f"Took line {table.rows[0][0]:,} for a vertex. {remedy}"))
    return False


def is_unlike_the_names(table: Table, names: set[str]) -> bool:
    """Words above numbers, a CSV file's usual heading, or a series whose stem no name has:
    g.adjlist: `id n1 n2` `a b c`
    """
    counted = series(table.first)
    stem = table.first[counted[0]].rstrip("0123456789") if counted else ""
    is_series = not any(name.startswith(stem) for name in names)
    is_usual = not table.spaced and _OWNER.fullmatch(plain(table.first[0]))
    return is_series or bool(is_usual) or all(map(is_number, names))


def _below_headings(table: Table) -> list[list[str]]:
    """The rows, without a survey's other answers or the row numbers of pandas and R."""
    (line, headings), *body = table.rows
    table.notes.append(f"Took line {line:,} for headings.")
    width = max(len(cells) for _, cells in table.rows)
    columns = [Column(i, headings, body) for i in range(width)] if width < _MOST_COLUMNS else []
    survey = survey_columns(columns)
    if 0 < len(survey) < width:
        table.notes.append(f"Joined {survey[0].title} to the columns like {survey[1].title}.")
        return [list(cells) for cells in zip(*(c.cells for c in survey), strict=True)]
    is_indexed = bool(not headings[0] and body and body[0][1][0])
    return [cells[is_indexed:] for _, cells in body]


def _padding(rows: list[list[str]], header: bool, options: Options) -> set[str]:
    """A survey pads its rows with marks that have no row of their own."""
    if options.missing is False:
        return set()
    marks = {*NO_NAME, *(["0", "-1"] if header else []), *(ERRORS if options.missing else [])}
    return marks.intersection(x for cells in rows for x in cells) - {cells[0] for cells in rows}


def _without_punctuation(rows: list[list[str]]) -> list[list[str]]:
    """Rows such as `a: b c`, `a:b,c`, `a -> b c` and `a: [b, c]`, as plain names."""
    heads = [cells[0].partition(":") for cells in rows]
    colons = sum(cell.count(":") for cells in rows for cell in cells)
    if all(h[1] and h[0] for h in heads) and colons == len({h[0] for h in heads}) == len(rows):
        split = ([u, v, *cells[1:]] for (u, _, v), cells in zip(heads, rows, strict=True))
        rows = [[cells[0].strip(), *(x.strip("[]{}, ") for x in cells[1:])] for cells in split]
    return [
        [cells[0].removesuffix(":") or ":", *(x for x in cells[1:] if x not in ("", ":", "->"))]
        for cells in rows
    ]


def may_separate_names(mark: str, rows: list[list[str]]) -> bool:
    """One word in each row, whose parts come up again: g.adjlist: `a:b:c` `b:c`"""
    return not are_distinct(x for cells in rows if mark in cells[0] for x in cells[0].split(mark))
