"""Adjacency matrices in a text table, with or without names along the top and the side."""

import re
from dataclasses import dataclass
from typing import NoReturn

from edo_lib.errors import InputError
from edo_lib.graph_files.draft import Draft, require_size
from edo_lib.graph_files.fields import Row, fault, is_number, quote, value
from edo_lib.graph_files.headings import MISSING, named_ends
from edo_lib.graph_files.options import Options, option
from edo_lib.graph_files.table import Table

_WORDS = dict.fromkeys(MISSING | {"0", "false"}, 0.0) | {"1": 1.0, "true": 1.0}
_TOTAL = re.compile("totals?|sum|grand total", re.IGNORECASE)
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
    if alike and width > (3 if _counts_up(side) else 1):
        return True
    corner = [cells[:_SAMPLE] for _, cells in layout.body[:_SAMPLE]]
    # A slip in one entry should be reported as such, not make an edge list of the matrix.
    if 2 * sum(not _is_entry(cell) for cells in corner for cell in cells) >= len(corner):
        return False
    x = [[_entry(cell, 0) if _is_entry(cell) else 0.0 for cell in cells] for cells in corner]
    binary = all(entry in (0, 1) for row in x for entry in row)
    hollow = not any(any(row[i : i + 1]) for i, row in enumerate(x))
    fractional = not all(entry.is_integer() for row in x for entry in row[:2])
    if top and side and not _counts_up(side):
        shared = set(map(_loosely, side)).intersection(map(_loosely, top))
        if first[0] and len(set(side)) < height:
            return False
        if binary or 2 * len(shared) > height:
            return True
        if first[0] or (width == 2 and all(map(is_number, side))):
            return False
        return fractional or _unclear_shape()
    if width == 2:
        if height != 2 or not binary:
            return False
        return bool(top or side) or (any(row[:1] == row[1:] for row in x) and _unclear_shape())
    if binary and (height > 1 or width > 3):
        return True
    if height != width or any(len(row) != len(x) for row in x):
        return (hollow and 1 < height < width) or (width > 5 and not top)
    symmetric = x == [list(column) for column in zip(*x, strict=True)]
    if hollow or fractional or (symmetric and width > 3):
        return True
    return (symmetric or width > 4) and _unclear_shape()


def _unclear_shape() -> NoReturn:
    raise InputError(
        "This table of numbers could be an adjacency matrix or an edge list. "
        f"Use {option('format', 'matrix')} or {option('format', 'edgelist')}."
    )


def read_matrix(table: Table, options: Options) -> Draft:
    layout = _layout(table, options)
    rows, columns = _names(layout, table.rows[-1][0])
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
    if not (layout.top or layout.side):
        draft.notes.append("Numbered the rows from 1.")
    return draft


def _layout(table: Table, options: Options) -> _Layout:
    first, body = table.rows[0][1], table.rows[1:]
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
        return _counts_up(first[1:])
    return (_counts_up(first) and len(body) == len(first) > 2) or first == side


def _counts_up(names: list[str]) -> bool:
    return any(names == [str(i + start) for i in range(len(names))] for start in (0, 1))


def _names(layout: _Layout, end: int) -> tuple[list[str], list[str]]:
    """The vertex of each row and of each column."""
    top, side, height = layout.top, layout.side, len(layout.body)
    width = len(top) or len(layout.body[0][1])
    for names in top, side:
        if len(set(names) - {""}) < len(names):
            name = next(n for n in sorted(names) if not n or names.count(n) > 1)
            raise InputError(
                f"The name {quote(name)} is empty or stands twice. Give each vertex its own."
            )
    if top and side:
        if _TOTAL.fullmatch(side[-1]) and set(top) - {side[-1]} == set(side[:-1]):
            raise fault(end, f"{quote(side[-1])} looks like a row of totals. Delete it.")
        rows, columns = list(map(_loosely, side)), list(map(_loosely, top))
        # R heads unnamed columns V1, V2, ...
        in_step = rows == columns[:height] or top == [f"V{i + 1}" for i in range(width)]
        if set(side) >= set(top) or not in_step:
            return side, top
    if height != width:
        raise fault(
            end,
            f"the matrix ends after {height:,} rows, but has {width:,} columns. Is it cut short? "
            f"If the table is an edge list, use {option('format', 'edgelist')}.",
        )
    names = side or top or [str(i + 1) for i in range(width)]
    return names, names


def _loosely(name: str) -> str:
    """A name apart from case and from what R does to headings: 1 to X1, Ann Lee to Ann.Lee."""
    return re.sub(r"^x(?=[\d.])", "", re.sub(r"\W", ".", name.casefold()))


def _is_entry(cell: str) -> bool:
    return cell.lower() in _WORDS or is_number(cell)


def _entry(cell: str, line: int) -> float:
    return _WORDS[cell.lower()] if cell.lower() in _WORDS else value(cell, line)
