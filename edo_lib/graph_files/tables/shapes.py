"""Whether a table is an adjacency matrix, whole or not, rather than an edge list."""

from edo_lib.graph_files.fields import is_number, quote
from edo_lib.graph_files.options import Options
from edo_lib.graph_files.questions import Question
from edo_lib.graph_files.tables.cells import PADDING, are_distinct, counts_up
from edo_lib.graph_files.tables.ends import NAME_THE_ENDS
from edo_lib.graph_files.tables.grid import CORNER, Grid, as_grid, is_entry, loosely
from edo_lib.graph_files.tables.headings import named_ends
from edo_lib.graph_files.tables.table import Table


def is_matrix(table: Table, options: Options) -> bool:
    if options.columns is not None or heads_two_ends(table):
        return False
    grid = as_grid(table, options)
    if grid.width < 2:
        return False
    if has_its_names_twice(grid):
        return True
    if is_padded_by_pandas(grid):
        cause = "Each row seems to list a vertex and its neighbours, padded with blanks."
        raise Question(f"{cause} If so, export one edge in each row.", remedy=NAME_THE_ENDS)
    if holds_words(grid) or lists_neighbours(grid):
        return False
    if grid.top and grid.side and not counts_up(grid.side):
        return _is_named_matrix(grid)
    if grid.width == 2:
        return _is_narrow_matrix(grid)
    if holds_only_bits(grid):
        return grid.height > 1 or grid.width > 3
    is_square = grid.height == grid.width and {len(x) for x in grid.sample} == {len(grid.sample)}
    return _is_square_matrix(grid) if is_square else _is_oblong_matrix(grid)


def _is_named_matrix(grid: Grid) -> bool:
    if grid.corner and not are_distinct(grid.side):
        return False
    if holds_only_bits(grid) or shares_most_names(grid):
        return True
    if grid.corner and is_a_sparse_cross_table(grid):
        raise _matrix_or_list("bipartite")
    if grid.corner or is_a_filtered_frame(grid):
        return False
    if begins_with_fractions(grid):
        return True
    raise _matrix_or_list("matrix")


def _is_narrow_matrix(grid: Grid) -> bool:
    if grid.height < 2 or not holds_only_bits(grid):
        return False
    if grid.height == 2 and (grid.top or grid.side):
        return True
    if would_have_loops(grid):
        raise _matrix_or_list("matrix" if grid.height == 2 else "bipartite")
    return False


def _is_oblong_matrix(grid: Grid) -> bool:
    if may_name_its_rows_by_number(grid):
        raise Question(
            f"It may be a matrix whose rows are named in the column {quote(grid.top[0])}. "
            "If so, clear that heading.",
            remedy=NAME_THE_ENDS,
        )
    if has_zeros_all_over(grid):
        raise _matrix_or_list("bipartite")
    return (1 < grid.height < grid.width and is_hollow(grid)) or is_wide_and_unheaded(grid)


def _is_square_matrix(grid: Grid) -> bool:
    symmetric = is_symmetric(grid)
    if is_hollow(grid) or (symmetric and grid.width > 3):
        return True
    if begins_with_fractions(grid) and (symmetric or not may_hold_ids(grid)):
        return True
    if symmetric or grid.width > 4:
        raise _matrix_or_list("matrix")
    return False


def _matrix_or_list(format: str) -> Question:
    cause = "This table of numbers could be a matrix or an edge list."
    return Question(cause, {"format": format}, {"format": "edgelist"})


def heads_two_ends(table: Table) -> bool:
    """Usual headings, which are not the names of the rows: `from,to,x` `0,1,1` `1,0,1` `1,1,0`"""
    side = (cells[0] for _, cells in table.rows[1:])
    return named_ends(table.first) is not None and table.first[1:] != list(side)


def has_its_names_twice(grid: Grid) -> bool:
    """Along the top and the side, and not as pandas numbers an edge list:
    `,0,1,2,3` `0,1,2,3,4` `1,2,3,4,5`
    """
    top = grid.top if grid.corner else grid.top[: grid.height]
    return bool(grid.side) and grid.side == top and (grid.width > 3 or not counts_up(grid.side))


def _padded_lengths(grid: Grid) -> list[int]:
    """How many cells each row fills, if all fill their first ones and the rows differ in that."""
    rows = ["".join(" x"[x not in PADDING] for x in cells).rstrip() for _, cells in grid.body]
    is_padded = len(set(rows)) > 2 and not any(" " in row for row in rows)
    return list(map(len, rows)) if is_padded else []


def is_padded_by_pandas(grid: Grid) -> bool:
    """Lists of neighbours, under numbered columns: `,0,1,2` `a,b,c,d` `b,a,c,` `c,a,b,` `d,a,,`"""
    is_framed = grid.side and grid.top[2:] and counts_up(grid.top)
    return bool(is_framed and _padded_lengths(grid))


def lists_neighbours(grid: Grid) -> bool:
    """Padded rows, which repeat no number: `1,2,3,4,5,6` `1,3,,,,` `3,4,5,,,` `4,7,,,,`"""
    lengths = _padded_lengths(grid)
    is_triangle = len(set(lengths)) == grid.height == grid.width
    rows = (cells[:length] for length, (_, cells) in zip(lengths, grid.body, strict=True))
    return bool(lengths) and not is_triangle and all(map(are_distinct, rows))


def holds_words(grid: Grid) -> bool:
    """More of them than a slip in one entry would explain: `a b 0` `b c 0`"""
    return 2 * sum(not is_entry(x) for cells in grid.sample for x in cells) >= len(grid.sample)


def holds_only_bits(grid: Grid) -> bool:
    """Nothing but 0 and 1: `1 1 0` `1 0 0` `0 0 1`"""
    return all(x in (0, 1) for row in grid.numbers for x in row)


def shares_most_names(grid: Grid) -> bool:
    """The rows and columns are named alike: `,A,B,C` `a,0,2,0` `b,2,0,3` `c,0,3,0`"""
    shared = set(map(loosely, grid.side)).intersection(map(loosely, grid.top))
    return 2 * len(shared) > grid.height


def is_a_sparse_cross_table(grid: Grid) -> bool:
    """Many zeros, in the first columns too: `plot,x,y,z` `a,4,2,0` `b,0,7,0` `4,0,0,2`"""
    zeros = grid.zeros
    return len(zeros) > 2 and all(zeros[:2]) and 4 * sum(zeros) > len(grid.sample) * len(zeros)


def is_a_filtered_frame(grid: Grid) -> bool:
    """Two columns beside the row numbers that pandas has kept: `,u,v` `4,5,6` `9,6,7`"""
    return grid.width == 2 and all(map(is_number, grid.side))


def begins_with_fractions(grid: Grid) -> bool:
    """They stand where an edge list has its ends: `,x,y` `a,0.5,0` `b,2,1.5`"""
    return not all(x.is_integer() for row in grid.numbers for x in row[:2])


def would_have_loops(grid: Grid) -> bool:
    """Two columns of 0 and 1, with a row that is no plain edge: `1 0` `0 1` `1 1`"""
    return any(row[:1] == row[1:] for row in grid.numbers)


def _has_zeros_in_each_column(grid: Grid) -> bool:
    return grid.height > 2 and min(grid.zeros[1:], default=0) > 0


def may_name_its_rows_by_number(grid: Grid) -> bool:
    """Distinct ids, then columns with zeros:
    `who,P,Q,R` `7,0,2,3` `8,1,0,3` `9,0,2,0` `1,1,0,0` `11,1,2,0`
    """
    if not (grid.top and grid.zeros[3:] and _has_zeros_in_each_column(grid)):
        return False
    return 4 * grid.zeros[1] > len(grid.sample) and are_distinct(x[0] for _, x in grid.body)


def has_zeros_all_over(grid: Grid) -> bool:
    """More than vertex 0 would explain: `2 0 0 1` `0 3 1 0` `0 0 4 0` `1 0 0 2` `0 5 0 0`"""
    if not (_has_zeros_in_each_column(grid) and grid.zeros[0]):
        return False
    # An edge list repeats no pair, though its first rows may all begin with vertex 0.
    least_rows, least_share = (CORNER, 0.25) if grid.zeros[3:] else (5, 0.4)
    is_listed = grid.height > least_rows and are_distinct(tuple(x[:2]) for _, x in grid.body)
    return not is_listed and sum(grid.zeros) > least_share * sum(map(len, grid.sample))


def is_hollow(grid: Grid) -> bool:
    """Only zeros on the diagonal: `0 2 3` `1 0 4` `5 6 0`"""
    return not any(any(row[i : i + 1]) for i, row in enumerate(grid.numbers))


def is_wide_and_unheaded(grid: Grid) -> bool:
    """Six numbers or more in every row: `1 2 3 4 5 6` `2 3 4 5 6 7` `2 4 1 1 6 7` `3 4 2 2 2 2`"""
    is_even = len({len(cells) for _, cells in grid.body}) == 1
    return grid.width > 5 and not grid.top and (is_even or begins_with_fractions(grid))


def is_symmetric(grid: Grid) -> bool:
    """The same about its diagonal: `1 2 3` `2 5 4` `3 4 6`"""
    return grid.numbers == [list(column) for column in zip(*grid.numbers, strict=True)]


def may_hold_ids(grid: Grid) -> bool:
    """Two columns of whole numbers, and no gaps: `1 0.5 2` `2 0.25 3` `3 1.5 4`"""
    whole = sum(all(x.is_integer() for x in column) for column in zip(*grid.numbers, strict=True))
    return whole > 1 and (bool(grid.top) or not any(grid.zeros))
