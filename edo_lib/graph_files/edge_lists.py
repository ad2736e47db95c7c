"""Edge lists and adjacency lists."""

import re
import unicodedata
from itertools import chain

from edo_lib.graph_files.columns import end_columns, unclear_fields
from edo_lib.graph_files.comment_counts import apply_comment_counts
from edo_lib.graph_files.draft import Draft, require_size
from edo_lib.graph_files.fields import Row, fault, is_number, is_whole, quote
from edo_lib.graph_files.headings import has_header, named_ends
from edo_lib.graph_files.options import Options, option
from edo_lib.graph_files.table import Table

_FLOAT = re.compile(r"(0|[1-9]\d{0,14})(\.\d+)?([eE]\+(0\d|1[0-4]))?", re.ASCII)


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
    source, target = end_columns(headings, rows, options, spaced=table.delimiter == " ")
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
            raise unclear_fields(line, "this row has more fields than there are headings")
        draft.edges.append((cells[source], cells[target]))
    widths = [len(cells) for _, cells in table.rows]
    if widths[-1] < min(widths[:-1], default=0) and not table.text.endswith("\n"):
        raise fault(
            table.rows[-1][0], "the last row is shorter than the others. It looks cut short."
        )
    if any(len(cells) > 2 for _, cells in rows):
        a, b = (quote(headings[i]) if headings else f"column {i}" for i in (source, target))
        draft.notes.append(f"Took the ends from {a} and {b}; dropped weights and other columns.")
    names = [str(name) for name in dict.fromkeys(chain.from_iterable(draft.edges))]
    if not _unify_whole_numbers(draft, names):
        _note_odd_names(draft, names)
    apply_comment_counts(draft, table.text)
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
    # R quotes its row names, and gives their column no heading at all.
    row_names = all(len(cells) == len(first) + 1 for _, cells in body) and bool(
        re.search(r'\n"\d+"', table.text[:5000])
    )
    if header is None:
        by_name = any(
            column in first for column in options.columns or () if not is_whole(str(column))
        )
        header = by_name or has_header(table.rows, spaced=table.delimiter == " ")
        worded = body and not any(map(is_number, first))
        if not header and worded and all(set(first).isdisjoint(cells) for _, cells in body):
            draft.notes.append(
                f"Took line {line:,} for an edge. If it is headings, use {option('header', True)}."
            )
    if not header:
        return [], table.rows
    draft.notes.append(f"Took line {line:,}, {quote(table.delimiter.join(first))}, for headings.")
    repeat = first if named_ends(first) else None
    return [""] * row_names + first, [row for row in body if row[1] != repeat]


def _is_size_line(first: list[str], body: list[Row]) -> bool:
    """Whether the first row could be `n m`, above m edges between n numbered vertices."""
    if len(first) != 2 or not is_whole(first[0]) or first[1] != str(len(body)) or len(body) < 2:
        return False
    ends = {end for _, cells in body for end in cells[:2]}
    return all(is_whole(end) and int(end) + ("0" in ends) <= int(first[0]) for end in ends)


def _unify_whole_numbers(draft: Draft, names: list[str]) -> bool:
    """numpy, pandas and spreadsheets write vertex 1 as 1.0 or 1e+00, often in one column only."""
    floats = [name for name in names if not is_whole(name)]
    if not floats or not all(_FLOAT.fullmatch(name) and float(name).is_integer() for name in names):
        return False
    plain: dict[object, str] = {name: str(int(float(name))) for name in names}
    draft.edges = [(plain[u], plain[v]) for u, v in draft.edges]
    draft.notes.append(f"Read numbers such as {quote(floats[0])} as {plain[floats[0]]}.")
    return True


def _note_odd_names(draft: Draft, names: list[str]) -> None:
    words = [name for name in names if not is_number(name)]
    if 0 < 4 * len(words) < len(names):
        draft.notes.append(f"Kept {quote(words[0])} as a vertex, though most are numbered.")
    seen: dict[str, str] = {}
    for name in names:
        key = unicodedata.normalize("NFKC", name).casefold().removesuffix(".0").strip(" .")
        if seen.setdefault(key.lstrip("0"), name) != name:
            twin = seen[key.lstrip("0")]
            draft.notes.append(f"Kept similar names apart: {quote(twin)} and {quote(name)}.")
            return
