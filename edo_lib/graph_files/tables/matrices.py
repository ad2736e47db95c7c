"""Adjacency matrices in a text table, with or without names along the top and the side."""

from edo_lib.graph_files.draft import Draft, require_size
from edo_lib.graph_files.fields import fault, quote
from edo_lib.graph_files.options import Options
from edo_lib.graph_files.questions import Question
from edo_lib.graph_files.tables.cells import TOTAL, counts_up
from edo_lib.graph_files.tables.grid import Grid, as_grid, entry, loosely
from edo_lib.graph_files.tables.table import Table

Names = tuple[list[str], list[str]]
"""The vertex of each row and of each column."""


def read_matrix(table: Table, options: Options) -> Draft:
    grid, first_line = as_grid(table, options), table.rows[0][0]
    if not grid.body:
        raise fault(first_line, "no rows follow these headings.")
    _require_own_names(grid.top, [first_line] * len(grid.top))
    _require_own_names(grid.side, [line for line, _ in grid.body])
    rows, columns = _two_kinds(grid) if options.format == "bipartite" else _names(grid)
    draft = Draft("matrix", dict.fromkeys(rows + columns), notes=table.notes)
    for u, (line, cells) in zip(rows, grid.body, strict=True):
        if len(cells) != len(columns):
            raise fault(line, f"this row has {len(cells):,} entries, not {len(columns):,}.")
        entries = {cell: entry(cell, line) for cell in dict.fromkeys(cells)}
        draft.weighted |= not set(entries.values()) <= {0, 1}
        draft.edges.extend((u, v) for v, cell in zip(columns, cells, strict=True) if entries[cell])
        require_size(edges=len(draft.edges), line=line)
    if set(rows).isdisjoint(columns):
        draft.notes.append("Read as bipartite: the rows and the columns have different names.")
    else:
        draft.merge_mirrored()
        if lone := sorted(set(rows) ^ set(columns)):
            draft.notes.append(f"Some names, such as {quote(lone[0])}, lack a row or a column.")
    if not (grid.top or grid.side or options.format == "bipartite"):
        draft.notes.append("Numbered the rows from 1.")
    return draft


def _require_own_names(names: list[str], lines: list[int]) -> None:
    seen = {""}
    for name, line in zip(names, lines, strict=False):
        if name in seen:
            cause = f"the name {quote(name)} stands twice." if name else "a name is empty."
            raise fault(line, cause, "Give each row and each column its own, or merge the two.")
        seen.add(name)


def _two_kinds(grid: Grid) -> Names:
    top, side = grid.top, grid.side
    if top and side and set(top).isdisjoint(side):
        return side, top
    return (
        [f"row {name}" for name in side or range(1, grid.height + 1)],
        [f"column {name}" for name in top or range(1, grid.width + 1)],
    )


def _names(grid: Grid) -> Names:
    top, side = grid.top, grid.side
    if top and side:
        if ends_in_totals(grid):
            raise fault(
                grid.body[-1][0], f"{quote(side[-1])} looks like a row of totals.", "Delete it."
            )
        if not (has_its_rows_in_step(grid) or is_numbered_but_oblong(grid)):
            return side, top
    width = len(top) or grid.width
    if grid.height != width:
        raise Question(
            f"Line {grid.body[-1][0]:,}: the matrix ends after {grid.height:,} rows, but has "
            f"{width:,} columns.",
            *({"format": format} for format in _other_layouts(grid)),
            remedy="If it is cut short, complete it. If its columns mark the ends of edges, "
            "export a list.",
        )
    names = side or top or [str(i + 1) for i in range(width)]
    return names, names


def _other_layouts(grid: Grid) -> list[str]:
    """What else a table may be whose rows are fewer or more than its columns."""
    has_two_kinds = counts_up(grid.side) or set(grid.top).isdisjoint(grid.side)
    entries = [x for row in grid.numbers for x in row]
    is_sparse = len(set(entries)) < 3 or 3 * entries.count(0) >= len(entries)
    lists = ["edgerows"] if grid.height < 4 else ["adjlist", "edgelist"] * (not grid.side)
    return ["bipartite"] * has_two_kinds + lists * (not is_sparse)


def ends_in_totals(grid: Grid) -> bool:
    """A last row beyond the vertices: `,a,b` `a,0,1` `b,1,0` `Total,1,1`"""
    *names, last = grid.side
    return bool(TOTAL.fullmatch(last)) and set(grid.top) - {last} == set(names)


def has_its_rows_in_step(grid: Grid) -> bool:
    """The columns are the rows, as R renames them: `,V1,V2,V3` `a,0,1,0` `b,1,0,1` `c,0,1,0`"""
    rows, columns = list(map(loosely, grid.side)), list(map(loosely, grid.top))
    are_unnamed = grid.top == [f"V{i + 1}" for i in range(len(grid.top))]
    return (are_unnamed or rows == columns[: grid.height]) and not set(grid.side) >= set(grid.top)


def is_numbered_but_oblong(grid: Grid) -> bool:
    """pandas numbers both kinds of vertex from 0:
    `,0,1,2` `0,1,0,0` `1,0,1,1` `2,0,0,1` `3,1,0,0`
    """
    are_numbered = counts_up(grid.side) and counts_up(grid.top) and grid.side[0] == grid.top[0]
    return are_numbered and grid.height != len(grid.top)
