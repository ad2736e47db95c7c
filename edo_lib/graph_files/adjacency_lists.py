"""Rows that list a vertex and its neighbours; in SIF, with a relation between them."""

import re

from edo_lib.graph_files.columns import columns_of, survey_columns
from edo_lib.graph_files.delimiters import split_rows
from edo_lib.graph_files.draft import Draft, require_size
from edo_lib.graph_files.fields import fault, is_number, quote
from edo_lib.graph_files.headings import named_ends, series
from edo_lib.graph_files.options import Options, Question, option
from edo_lib.graph_files.table import Table
from edo_lib.graph_files.ties import NO_NAME


def read_adjacency_list(table: Table, options: Options) -> Draft:
    draft = Draft("adjlist", notes=table.notes)
    header = _has_headings(table) if options.header is None else options.header
    rows = [cells for _, cells in table.rows[header:]]
    if header:
        draft.notes.append(f"Took line {table.rows[0][0]:,} for headings.")
        columns = columns_of(table.rows[0][1], table.rows[1:], 1000)
        if len(survey := survey_columns(columns)) < len(columns) < 1000 and survey:
            rows = [list(cells) for cells in zip(*(c.cells for c in survey), strict=True)]
            draft.notes.append(f"Joined {survey[0].title} to the columns like {survey[1].title}.")
        elif not columns[0].heading and rows and rows[0][0]:  # the row numbers of pandas and R
            rows = [cells[1:] for cells in rows]
    rows = _without_punctuation([list(filter(None, cells)) for cells in rows if any(cells)])
    # A survey pads its rows with marks that have no row of their own.
    marks = (NO_NAME | {"0", "-1"} if header else NO_NAME) - {cells[0] for cells in rows}
    marks = frozenset() if options.missing is False else marks
    for vertex, *neighbours in rows:
        draft.vertices[vertex] = None
        draft.edges.extend((vertex, other) for other in neighbours if other not in marks)
        require_size(edges=len(draft.edges))
    if found := marks.intersection(cell for cells in rows for cell in cells):
        draft.notes.append(
            f"Took {quote(min(found))} for no vertex, unlike {option('missing', False)}."
        )
    if not draft.edges and not options.delimiter:
        for mark in ":;,|/-":
            parts = [part for cells in rows if mark in cells[0] for part in cells[0].split(mark)]
            if len(set(parts)) < len(parts):
                cause = f"No row has a neighbour, unless {mark!r} separates the names."
                raise Question(cause, {"delimiter": mark})
    return draft


def _has_headings(table: Table) -> bool:
    first = table.rows[0][1]
    names = {cell for _, cells in table.rows[1:] for cell in cells} - NO_NAME - {""}
    if named_ends(first):
        return True
    if len(first) < 2 or not names or names.intersection(first) or any(map(is_number, first)):
        return False
    counting = series(first)
    stem = first[counting[0]].rstrip("0123456789") if counting else ""
    if all(map(is_number, names)) or not any(name.startswith(stem) for name in names):
        return True
    if table.delimiter == " " or counting:
        return False
    cause = f"Line {table.rows[0][0]:,} could be headings: its names appear nowhere else."
    raise Question(cause, {"header": True}, {"header": False})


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


def read_sif(text: str, options: Options) -> Draft:
    """As in Cytoscape, names may contain spaces only if tabs separate them."""
    lines = [line.strip() for line in text.split("\n")]
    tabs = any("\t" in line for line in lines)
    lines = ["" if line.startswith("# ") else line for line in lines]
    draft = Draft("sif", notes=["Dropped the kinds and the direction of the relations."])
    for line, cells in split_rows(lines, options.delimiter or ("\t" if tabs else " ")):
        vertex, *rest = filter(None, cells)
        header = named_ends(cells) if options.header is None else options.header
        if header and not draft.vertices and len(draft.notes) == 1:
            draft.notes.append(f"Took line {line:,} for headings.")
            continue
        if len(rest) == 1:
            raise fault(line, "expected a vertex alone, or a vertex, a relation and its targets.")
        if rest[2:] and re.fullmatch(r"-?\d*\.\d+", rest[-1]):
            cause = f"Line {line:,}: SIF has no weights, but {quote(rest[-1])} looks like one."
            raise Question(cause, {"format": "csv", "columns": "0,2"})
        draft.add_vertices([vertex, *rest[1:]])
        draft.edges.extend((vertex, other) for other in rest[1:])
        require_size(edges=len(draft.edges), line=line)
    return draft
