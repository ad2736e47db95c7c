"""A first row that counts the vertices and the edges of an edge list."""

from dataclasses import replace
from typing import NamedTuple

from edo_lib.graph_files.draft import Caution, Draft, require_size
from edo_lib.graph_files.fields import is_whole, option, quote
from edo_lib.graph_files.options import Options
from edo_lib.graph_files.questions import Question
from edo_lib.graph_files.tables.cells import PADDING, as_whole_numbers
from edo_lib.graph_files.tables.comment_counts import declared_edges
from edo_lib.graph_files.tables.table import SAMPLE, Table, Top


class Counts(NamedTuple):
    """A first row read as `n m`, and the rows with which to compare it."""

    n: int
    m: int
    top: Top


def possible_counts(top: Top, table: Table) -> Counts | None:
    """The first row as `n m`, unless a comment has counted that row among the edges."""
    top = _without_floats(top, table)
    numbers = _numbers(top)
    if len(numbers) != 2 or declared_edges(table.text)[0] > len(top.body):
        return None
    return Counts(int(numbers[0]), int(numbers[1]), top)


def take_counts(top: Top, counts: Counts | None, options: Options, draft: Draft) -> bool:
    """Whether the first row holds counts, which a note then reports: `3 2` `5 6` `6 7`"""
    note = f"Took line {top.line:,} for the numbers of vertices and edges."
    if n := _counted_vertices(top):
        _declare_vertices(top, n, options, draft)
    elif not counts or not counts_names_and_edges(counts):
        return False
    elif options.header is None and _may_fit_by_chance(counts.top):
        note = Caution(f"{note} If it is an edge, use {option('header', False)}.")
    draft.notes.append(note)
    return True


def warn_of_possible_counts(counts: Counts, draft: Draft) -> None:
    """Add a caution if one count fits the rows, and the first row alone names one of its ends."""
    n, m, top = counts
    names = top.names - PADDING
    if len(names) > n or names >= {str(n), str(m)}:
        return
    are_within = 2 * len(names) > n and all(is_whole(name) and int(name) <= n for name in names)
    if (str(m) not in names and (len(names) == n or are_within)) or _counts_the_edges(m, top):
        draft.notes.append(
            Caution(
                f"Took line {top.line:,}, {quote(f'{n} {m}')}, for an edge, but it may count the "
                f"vertices and edges: the rows below have {len(names):,} and {len(top.body):,}. "
                f"If it does, use {option('header', True)}."
            )
        )


def _without_floats(top: Top, table: Table) -> Top:
    """The rows with 4 for 4.0, since numpy writes the counts as it does the vertices."""
    if not (plain := as_whole_numbers(top.names.union(top.first[:2]))):
        return top
    rows = [(line, [plain.get(cell, cell) for cell in cells]) for line, cells in table.rows]
    return Top(replace(table, rows=rows))


def counts_names_and_edges(counts: Counts) -> bool:
    """Both counts fit the rows, though the vertices are not 1 to n: `3 2` `10 20` `20 30`"""
    n, m, top = counts
    return 0 < n == len(top.names - PADDING) and _counts_the_edges(m, top)


def _may_fit_by_chance(top: Top) -> bool:
    """In a short list, the counts could be one more edge between two of its vertices."""
    ends = set(_numbers(top))
    is_listed = any(ends == set(cells[:2]) for cells in top.body[:SAMPLE])
    return len(top.body) < SAMPLE and ends <= top.names and not is_listed


def _counts_the_edges(m: int, top: Top) -> bool:
    """Where edges are listed both ways, some files count the rows and some the edges."""
    if m >= len(top.body):
        return m == len(top.body)
    pairs = (frozenset(cells[:2]) for cells in top.body)
    return m == len({pair for pair in pairs if pair.isdisjoint(PADDING)})


def _numbers(top: Top) -> list[str]:
    """The one or two whole numbers of the first row, if at least two full rows follow."""
    first = top.first[:2] if not any(top.first[2:]) else top.first  # a spreadsheet pads the row
    widths = set(map(len, top.body))
    if len(first) == 3 and widths == {2}:
        first = first[1:] if first[0] == first[1] else first[:2]  # `n n m`, or `n m` and a flag
    if len(top.body) < 2 or len(first) > 2 or 1 in widths or not all(map(is_whole, first)):
        return []
    return first


def _counted_vertices(top: Top) -> int:
    """n, if the first row could be `n m`, `m n` or `n` above m edges between n vertices; else 0."""
    first, m = _numbers(top), str(len(top.body))
    if not first or (m in first) != (len(first) == 2) or not all(map(is_whole, top.names)):
        return 0
    needed = max(map(int, top.names)) + ("0" in top.names)
    if first[1:] in ([m], []):
        return int(first[0]) if needed <= int(first[0]) else 0
    return needed if needed == int(first[1]) and len(top.body) > 3 else 0


def _declare_vertices(top: Top, n: int, options: Options, draft: Draft) -> None:
    if options.header is None and not counts_exactly(top, n):
        raise Question(
            f"Line {top.line:,}: {quote(' '.join(top.first))} could be a header that counts the "
            "vertices and edges, or a row like the others.",
            {"header": True},
            *([{"header": False}] if top.first[1:] else []),
        )
    require_size(vertices=n, line=top.line)
    lowest = min(1, *map(int, top.names))
    draft.add_vertices(map(str, range(lowest, lowest + n)))


def counts_exactly(top: Top, n: int) -> bool:
    """Both counts match, and as an edge they would be a repeat or lead past the last vertex:
    `3 2` `1 2` `2 3`
    """
    ends = set(top.first[:2])
    is_no_new_edge = len(top.body) > n or any(ends == set(cells[:2]) for cells in top.body)
    return len(top.first) == 2 and len(top.names) == n and is_no_new_edge
