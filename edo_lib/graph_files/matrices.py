"""Adjacency matrices in a text table, with or without names along the top and the side."""

import re
from collections import Counter
from dataclasses import dataclass

from edo_lib.errors import InputError
from edo_lib.graph_files.draft import Draft, require_size
from edo_lib.graph_files.fields import (
    MISSING,
    PADDING,
    TOTAL,
    Row,
    counts_up,
    fault,
    is_number,
    quote,
    value,
)
from edo_lib.graph_files.headings import named_ends
from edo_lib.graph_files.options import Options, Question
from edo_lib.graph_files.table import Table

_WORDS = dict.fromkeys(MISSING | {"0", "false"}, 0.0) | {"1": 1.0, "true": 1.0}
_SAMPLE = 30


@dataclass
class _Layout:
    """A table cut into column names, row names and entries. Absent names are an empty list."""

    top: list[str]
    side: list[str]
    body: list[Row]


def is_matrix(table: Table, options: Options) -> bool:
    """Whether a table is an adjacency matrix, whole or not, rather than an edge list."""
    first = table.rows[0][1]
    if options.columns is not None:
        return False
    if named_ends(first) and first[1:] != [cells[0] for _, cells in table.rows[1:]]:
        return False
    layout = _layout(table, options)
    top, side, height = layout.top, layout.side, len(layout.body)
    width = len(layout.body[0][1]) if height else 0
    if width < 2:
        return False
    # pandas and R number the rows of an edge list too, and pandas its two or three columns.
    alike = side and side == (top if first[0] else top[: len(side)])
    if alike and width > (3 if counts_up(side) else 1):
        return True
    if _lists_neighbours(layout):
        return False
    corner = [cells[:_SAMPLE] for _, cells in layout.body[:_SAMPLE]]
    # A slip in one entry should be reported as such, not make an edge list of the matrix.
    if 2 * sum(not _is_entry(cell) for cells in corner for cell in cells) >= len(corner):
        return False
    x = [[_entry(cell, 0) if _is_entry(cell) else 0.0 for cell in cells] for cells in corner]
    binary = all(entry in (0, 1) for row in x for entry in row)
    hollow = not any(any(row[i : i + 1]) for i, row in enumerate(x))
    fractional = not all(entry.is_integer() for row in x for entry in row[:2])
    if top and side and not counts_up(side):
        shared = set(map(_loosely, side)).intersection(map(_loosely, top))
        if first[0] and len(set(side)) < height:
            return False
        if binary or 2 * len(shared) > height:
            return True
        zeros = _zeros_by_column(x)
        if first[0] and zeros[2:] and all(zeros[:2]) and 4 * sum(zeros) > len(x) * len(zeros):
            return _unclear_shape(False)
        if first[0] or (width == 2 and all(map(is_number, side))):
            return False
        return fractional or _unclear_shape()
    if width == 2:
        if height != 2 or not binary:
            return binary and height > 2 and ([1, 1] in x or [0, 0] in x) and _unclear_shape(False)
        return bool(top or side) or (any(row[:1] == row[1:] for row in x) and _unclear_shape())
    if binary and (height > 1 or width > 3):
        return True
    if height != width or any(len(row) != len(x) for row in x):
        _doubt_zeros(layout, x)
        even = len({len(cells) for _, cells in layout.body}) == 1
        return (hollow and 1 < height < width) or (width > 5 and not top and (even or fractional))
    symmetric = x == [list(column) for column in zip(*x, strict=True)]
    ids = sum(all(y.is_integer() for y in column) for column in zip(*x, strict=True))
    gaps = not top and not all(map(all, x))
    if hollow or (fractional and (ids < 2 or symmetric or gaps)) or (symmetric and width > 3):
        return True
    return (symmetric or width > 4) and _unclear_shape()


def _zeros_by_column(corner: list[list[float]]) -> list[int]:
    return [column.count(0) for column in zip(*corner, strict=False)]


def _doubt_zeros(layout: _Layout, corner: list[list[float]]) -> None:
    """Zeros all over a table that is not square suggest a matrix of two kinds of vertex."""
    zeros, height = _zeros_by_column(corner), len(layout.body)
    if height < 3 or not min(zeros[1:], default=0):
        return
    firsts, pairs = ({tuple(cells[:size]) for _, cells in layout.body} for size in (1, 2))
    if layout.top and zeros[3:] and len(firsts) == height and 4 * zeros[1] > len(corner):
        raise InputError(
            f"It may be a matrix whose rows are named in the column {quote(layout.top[0])}. If so, "
            "clear that heading. If two columns hold the ends of edges, name them with --columns."
        )
    # An edge list repeats no pair, though its first rows may all begin with vertex 0.
    listed = len(pairs) == height > (_SAMPLE if zeros[3:] else 5)
    share = sum(zeros) / sum(map(len, corner))
    if zeros[0] and not listed and share > (0.25 if zeros[3:] else 0.4):
        _unclear_shape(False)


def _lists_neighbours(layout: _Layout) -> bool:
    """Whether the rows differ in length, repeat no name, and are padded with blanks or NA."""
    rows = ["".join(" x"[x not in PADDING] for x in cells).rstrip() for _, cells in layout.body]
    packed = not any(" " in row for row in rows) and len(set(rows)) > 2
    if packed and layout.side and layout.top[2:] and counts_up(layout.top):  # as from pandas
        raise InputError(
            "Each row seems to list a vertex and its neighbours, padded with blanks. "
            "Export one edge in each row, or name the two columns of the ends with --columns."
        )
    names = (cells[: len(row)] for row, (_, cells) in zip(rows, layout.body, strict=True))
    triangle = len(set(rows)) == len(rows) == len(layout.body[0][1])
    return packed and not triangle and all(len(set(row)) == len(row) for row in names)


def _unclear_shape(square: bool = True) -> bool:
    raise Question(
        "This table of numbers could be a matrix or an edge list.",
        {"format": "matrix" if square else "bipartite"},
        {"format": "edgelist"},
    )


def read_matrix(table: Table, options: Options) -> Draft:
    layout = _layout(table, options)
    if not layout.body:
        raise InputError("It has no rows below its headings.")
    rows, columns = _names(layout, table.rows[-1][0], options.format == "bipartite")
    draft = Draft("matrix", dict.fromkeys(rows + columns), notes=table.notes)
    for u, (line, cells) in zip(rows, layout.body, strict=True):
        if len(cells) != len(columns):
            raise fault(line, f"this row has {len(cells):,} entries, not {len(columns):,}.")
        entries = {cell: _entry(cell, line) for cell in dict.fromkeys(cells)}
        draft.weighted |= not set(entries.values()) <= {0, 1}
        draft.edges.extend((u, v) for v, cell in zip(columns, cells, strict=True) if entries[cell])
        require_size(edges=len(draft.edges), line=line)
    if set(rows).isdisjoint(columns):
        draft.notes.append("Read as bipartite: the rows and the columns have different names.")
    else:
        draft.merge_mirrored()
        if lone := sorted(set(rows) ^ set(columns)):
            draft.notes.append(f"Some names, such as {quote(lone[0])}, lack a row or a column.")
    if not (layout.top or layout.side or options.format == "bipartite"):
        draft.notes.append("Numbered the rows from 1.")
    return draft


def _layout(table: Table, options: Options) -> _Layout:
    first, body = table.rows[0][1], table.rows[1:]
    # The row names may stand last, as when a column of names was added to the matrix.
    if options.header is not False and len(first) - 1 == len(body) > 2:
        last = [cells[-1] for _, cells in body]
        if sorted(last) == sorted(first[:-1]) and all(last) and not all(map(is_number, first)):
            return _Layout(first[:-1], last, [(line, cells[:-1]) for line, cells in body])
    header = _has_column_names(first, body) if options.header is None else options.header
    top, body = (first, body) if header else ([], table.rows)
    side = [cells[0] for _, cells in body]
    width = len(body[0][1]) if body else 0
    beside_top = bool(top) and (width > len(top) or not top[0] or top[1:] == side)
    if not beside_top and all(map(_is_entry, side)):
        return _Layout(top, [], body)
    return _Layout(top[width <= len(top) :], side, [(line, cells[1:]) for line, cells in body])


def _has_column_names(first: list[str], body: list[Row]) -> bool:
    """Names that are numbers show themselves by counting up, or by standing along the side too."""
    if not body or not all(map(_is_entry, first[1:])):
        return bool(body)
    side = [cells[0] for _, cells in body]
    if not is_number(first[0]) and first[1:] == side and len(set(side)) > 1:
        return True
    if not first[0]:
        return counts_up(first[1:])
    binary = len(first) > 3 and all(set(cells) <= {"0", "1"} for _, cells in body)
    return (counts_up(first) and (len(body) == len(first) > 2 or binary)) or first == side


def _names(layout: _Layout, end: int, bipartite: bool) -> tuple[list[str], list[str]]:
    """The vertex of each row and of each column."""
    top, side, height = layout.top, layout.side, len(layout.body)
    width = len(top) or len(layout.body[0][1])
    for names in top, side:
        if len(set(names) - {""}) < len(names):
            name = "" if "" in names else Counter(names).most_common(1)[0][0]
            raise InputError(
                f"The name {quote(name)} is empty or stands twice. Give each vertex its own."
            )
    if bipartite:
        if top and side and set(top).isdisjoint(side):
            return side, top
        return (
            [f"row {name}" for name in side or range(1, height + 1)],
            [f"column {name}" for name in top or range(1, width + 1)],
        )
    if top and side:
        if TOTAL.fullmatch(side[-1]) and set(top) - {side[-1]} == set(side[:-1]):
            raise fault(end, f"{quote(side[-1])} looks like a row of totals. Delete it.")
        rows, columns = list(map(_loosely, side)), list(map(_loosely, top))
        # R heads unnamed columns V1, V2, ...
        in_step = rows == columns[:height] or top == [f"V{i + 1}" for i in range(width)]
        numbered = counts_up(side) and counts_up(top) and side[0] == top[0] and height != width
        if (set(side) >= set(top) or not in_step) and not numbered:
            return side, top
    if height != width:
        entries = {cell for _, cells in layout.body for cell in cells}
        zeros = sum(cells.count("0") for _, cells in layout.body)
        formats = ["bipartite"] if counts_up(side) or set(top).isdisjoint(side) else []
        if top and side and height == 2 and len(entries) > 2 and 3 * zeros < 2 * width:
            formats.insert(0, "edgerows")
        if not (top and side) and len(entries) > 2 and 3 * zeros < height * width:
            unique = len({"".join(cells[:1]) for _, cells in layout.body}) == height
            listed = ["adjlist"] * (unique and all(map(str.isdigit, entries))) + ["edgelist"]
            formats = ["edgerows"] if height < 4 else listed + formats
        raise Question(
            f"Line {end:,}: the matrix ends after {height:,} rows, but has {width:,} columns. "
            "Is it cut short? If its columns are edges with a mark at each end, export a list.",
            *({"format": format} for format in formats),
        )
    names = side or top or [str(i + 1) for i in range(width)]
    return names, names


def _loosely(name: str) -> str:
    """A name apart from case and from what R does to headings: 1 to X1, Ann Lee to Ann.Lee."""
    return re.sub(r"^x(?=[\d.])", "", re.sub(r"\W", ".", name.casefold()))


def _is_entry(cell: str) -> bool:
    return cell.lower() in _WORDS or is_number(cell)


def _entry(cell: str, line: int) -> float:
    remedy = " Write 1 for a tie and 0 for none."
    return _WORDS[cell.lower()] if cell.lower() in _WORDS else value(cell, line, remedy)
