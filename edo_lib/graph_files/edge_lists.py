"""Edge lists and adjacency lists, with the counts that SNAP and KONECT put in comments."""

import re
import unicodedata
from itertools import chain

from edo_lib.errors import InputError
from edo_lib.graph_files.draft import Draft, require_size
from edo_lib.graph_files.fields import Row, fault, is_number, is_whole, miscount, quote
from edo_lib.graph_files.headings import MISSING, has_header, named_ends
from edo_lib.graph_files.options import Options, option
from edo_lib.graph_files.table import Table

KONECT = re.compile(r"\s*% *(sym|asym|bip)\b.*\n\s*(?:% *(\d{1,30})\s(\d{1,30})\s(\d{1,30})\s)?")
_SNAP = re.compile(r"^# *Nodes:\s(\d{1,30})\s+Edges:\s(\d{1,30})", re.MULTILINE | re.IGNORECASE)
_ROW_NUMBER = re.compile(r"|#|x|no\.?|row|index|(edge.?)?id|unnamed: 0|\.\.\.1", re.IGNORECASE)


def read_adjacency_list(table: Table, options: Options) -> Draft:
    draft = Draft("adjlist", notes=table.notes)
    header = named_ends(table.rows[0][1]) if options.header is None else options.header
    for _, cells in table.rows[bool(header) :]:
        vertex, *neighbours = filter(None, cells)
        vertex = vertex.removesuffix(":")
        draft.vertices[vertex] = None
        draft.edges.extend((vertex, other) for other in neighbours if other != ":")
    return draft


def read_edge_list(table: Table, options: Options) -> Draft:
    draft = Draft("edgelist", notes=table.notes)
    headings, rows = _split_header(table, options, draft)
    source, target = _end_columns(headings, rows, options)
    last = max(source, target)
    for line, cells in rows:
        if len(cells) <= last or not (cells[source] and cells[target]):
            raise fault(
                line,
                f"an edge needs two ends, but this row is {quote(table.delimiter.join(cells))}. "
                "Is the file cut short? If a lone name is a vertex with no edges, "
                f"use {option('format', 'adjlist')}.",
            )
        if headings and any(cells[len(headings) :]) and options.columns is None:
            raise _unclear_fields(line, "this row has more fields than there are headings")
        draft.edges.append((cells[source], cells[target]))
    widths = {len(cells) for _, cells in rows[:-1]}
    if len(rows) > 2 and len(rows[-1][1]) < min(widths) and not table.text.endswith("\n"):
        raise fault(rows[-1][0], "the last row is shorter than the others. It looks cut short.")
    if any(len(cells) > 2 for _, cells in rows):
        if not headings and options.columns is None and options.format != "edgelist":
            _require_plain_extras(rows, table.delimiter == " ")
        a, b = (quote(headings[i]) if headings else f"column {i}" for i in (source, target))
        draft.notes.append(f"Took the ends from {a} and {b}; dropped weights and other columns.")
    _apply_comment_counts(draft, table.text)
    _note_lookalikes(draft)
    return draft


def _split_header(table: Table, options: Options, draft: Draft) -> tuple[list[str], list[Row]]:
    (line, first), body = table.rows[0], table.rows[1:]
    header = options.header
    if header is not False and _is_size_line(first, body):
        if header is None:
            raise fault(
                line,
                f"{quote(' '.join(first))} could be the numbers of vertices and edges, or an edge. "
                f"Use {option('header', True)} or {option('header', False)}.",
            )
        require_size(vertices=int(first[0]), line=line)
        lowest = min(1, *(int(end) for _, cells in body for end in cells[:2]))
        draft.add_vertices(map(str, range(lowest, lowest + int(first[0]))))
        draft.notes.append(f"Took line {line:,} for the numbers of vertices and edges.")
        return [], body
    # R gives its column of row names no heading at all.
    row_names = bool(body) and all(
        len(cells) == len(first) + 1 and cells[0] == str(i) for i, (_, cells) in enumerate(body, 1)
    )
    if header is None:
        by_name = any(
            column in first for column in options.columns or () if not is_whole(str(column))
        )
        header = by_name or has_header(table.rows, spaced=table.delimiter == " ")
    if not header:
        return [], table.rows
    draft.notes.append(f"Took line {line:,}, {quote(table.delimiter.join(first))}, for headings.")
    repeat = None if all(map(is_number, first)) else first  # files joined end to end
    return [""] * row_names + first, [row for row in body if row[1] != repeat]


def _is_size_line(first: list[str], body: list[Row]) -> bool:
    """Whether the first row could be `n m`, above m edges between n numbered vertices."""
    if len(first) != 2 or not is_whole(first[0]) or first[1] != str(len(body)) or len(body) < 2:
        return False
    ends = {end for _, cells in body for end in cells[:2]}
    return all(is_whole(end) and int(end) + ("0" in ends) <= int(first[0]) for end in ends)


def _end_columns(headings: list[str], rows: list[Row], options: Options) -> tuple[int, int]:
    if options.columns is not None:
        source, target = (_column(str(name).strip(), headings, rows) for name in options.columns)
        if source == target:
            raise InputError("columns must name two different columns.")
        return source, target
    if ends := named_ends(headings):
        return ends
    if [heading.lower() for heading in headings[:2]] in (["id", "label"], ["id", "name"]):
        raise InputError(
            "Its headings are those of a table of vertices. Name the table of edges instead, "
            f"or say which columns hold the ends, as in {option('columns', '0,1')}."
        )
    return (1, 2) if len(headings) > 2 and _ROW_NUMBER.fullmatch(headings[0]) else (0, 1)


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
        unclear = not numbered and (spaced or ragged or counted or bool(words & names))
    else:
        unclear = ragged and numbered and all(map(is_whole, extras))
    if unclear:
        line, cells = next(row for row in rows if (words or extras).intersection(row[1][2:]))
        raise _unclear_fields(line, f"it is unclear which of {len(cells):,} fields are the ends")


def _unclear_fields(line: int, cause: str) -> InputError:
    return fault(
        line,
        f"{cause}. Quote each name that contains the separator, or name the two columns, as in "
        f"{option('columns', '0,1')}. If a row lists a vertex and all its neighbours, "
        f"use {option('format', 'adjlist')}.",
    )


def _apply_comment_counts(draft: Draft, text: str) -> None:
    """Check the edges against a count in the comments, and add the vertices KONECT declares."""
    konect, snap = KONECT.match(text), _SNAP.search(text, 0, 5000)
    declaration = konect if konect and konect[2] else snap
    if declaration:
        line = text.count("\n", 0, declaration.start(2)) + 1
        require_size(edges=int(declaration[2]), line=line)
        if len(draft.edges) < int(declaration[2]):
            raise miscount(text, len(draft.edges), int(declaration[2]), "edges", line)
    if snap:
        require_size(vertices=int(snap[1]))
        draft.directed = text.lstrip("# ").lower().startswith("directed")
        if (unnamed := int(snap[1]) - len(set(chain.from_iterable(draft.edges)))) > 0:
            draft.notes.append(f"Left out vertices that are counted but never named: {unnamed:,}.")
    if konect:
        draft.directed = konect[1] == "asym"
        sizes = int(konect[3] or 0), int(konect[4] or 0)
        if konect[1] == "bip":
            draft.separate_sides(("left", "right"), sizes)
            return
        require_size(vertices=sizes[0])
        declared = list(map(str, range(1, sizes[0] + 1)))
        if set(declared).issuperset(chain.from_iterable(draft.edges)):
            draft.add_vertices(declared)


def _note_lookalikes(draft: Draft) -> None:
    seen: dict[str, str] = {}
    for name in map(str, dict.fromkeys(chain.from_iterable(draft.edges))):
        key = unicodedata.normalize("NFKC", name).casefold().removesuffix(".0").lstrip("0")
        if seen.setdefault(key, name) != name:
            draft.notes.append(f"Kept similar names apart: {quote(seen[key])} and {quote(name)}.")
            return
