"""What to say of a file that could mean several graphs: what is unclear, and what settles it."""

from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from typing import Any

import networkx as nx

from edo_lib.errors import InputError, counted
from edo_lib.graph_files.fields import Row, option, option_name, quote

Reading = dict[str, Any]
"""Options that settle a question in one way."""

_MEANINGS = {
    ("format", "edgelist"): "a row is an edge",
    ("format", "edgerows"): "a column is an edge",
    ("format", "adjlist"): "a row lists a vertex and its neighbours",
    ("format", "sif"): "a row lists a vertex, a relation and its targets",
    ("format", "matrix"): "it is an adjacency matrix",
    ("format", "bipartite"): "its rows and columns are two kinds of vertex",
    ("header", True): "the first row is a header",
    ("header", False): "the first row is like the others",
    ("missing", True): "such a row is no edge",
    ("missing", False): "it is a name",
    ("zeros", True): "every row is an edge",
}
_MOST_OPTIONS = 3
_ROWS_SHOWN, _COLUMNS_SHOWN, _CELL_WIDTH, _PAGE_WIDTH = 4, 40, 30, 100


class Question(InputError):
    """A cause, the readings that might settle it, and a remedy that needs the user's own choice."""

    def __init__(self, cause: str, *readings: Reading, remedy: str = "") -> None:
        super().__init__(cause)
        self.readings, self.remedy = readings, remedy
        self.rows: Sequence[Row] = ()


def in_full(question: Question, read: Callable[[Reading], nx.Graph]) -> str:
    """The cause, the first rows, and each reading with which `read` gets through the whole file."""
    failures: list[str] = []
    advice = list(dict.fromkeys(_advice(question, read, {}, failures)))
    if not advice:
        advice = [f"No reading works. {failures[0]}"]
    parts = str(question), preview(question.rows), "\n".join(advice)
    return "\n\n".join(filter(None, parts))


def _advice(
    question: Question, read: Callable[[Reading], nx.Graph], settled: Reading, failures: list[str]
) -> Iterator[str]:
    for reading in question.readings:
        chosen = settled | reading
        try:
            yield _offer(chosen, read(chosen))
        except InputError as error:
            failures.append(str(error))
            is_further = len(settled) < len(chosen) < _MOST_OPTIONS and "sheet" not in chosen
            if isinstance(error, Question) and is_further:
                yield from _advice(error, read, chosen, failures)
    if question.remedy and settled:
        names = " and ".join(map(option_name, settled))
        yield f"After {names}, another question may follow. {question} {question.remedy}"
    elif question.remedy:
        yield question.remedy


def _offer(reading: Reading, graph: nx.Graph) -> str:
    flags = " with ".join(option(*item) for item in reading.items())
    if meanings := [_MEANINGS[item] for item in reading.items() if item in _MEANINGS]:
        flags = f"If {' and '.join(meanings)}, {flags}"
    vertices = counted(len(graph), "vertex", "vertices")
    return f"{flags} gives {vertices} and {counted(graph.size(), 'edge')}."


def preview(rows: Sequence[Row]) -> str:
    """The first rows under the numbers of their columns; on its side if that is too wide.

    >>> print(preview([(1, ["who", "whom"]), (3, ["Ann Lee", "Bo", "2"])]))
      column  0        1     2
      line 1  who      whom
      line 3  Ann Lee  Bo    2
    """
    if not rows:
        return ""
    shown = rows[:_ROWS_SHOWN]
    width = max(len(cells) for _, cells in shown)
    grid = [["column", *map(str, range(min(width, _COLUMNS_SHOWN)))]]
    for line, cells in shown:
        texts = [quote(cell, _CELL_WIDTH)[1:-1] for cell in cells[:_COLUMNS_SHOWN]]
        grid.append([f"line {line:,}", *texts])
    lines = _aligned(grid)
    if max(map(len, lines)) > _PAGE_WIDTH:
        lines = _aligned(list(zip_longest(*grid, fillvalue="")))
    if width > _COLUMNS_SHOWN:
        lines.append(f"  and {counted(width - _COLUMNS_SHOWN, 'more column')}")
    return "\n".join(lines)


def _aligned(grid: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip_longest(*grid, fillvalue="")]
    return [("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in grid]
