"""Find the two columns that hold the ends of the edges: on evidence, or else by asking.

Headings such as Source and Target are evidence. So are two first columns that share their names.
If they share none, no further column may be a rival. Each doubt below is evidence against.
"""

import re
from itertools import chain, combinations

from edo_lib.errors import InputError
from edo_lib.graph_files.columns import Column, columns_of, row_numbers, survey_columns
from edo_lib.graph_files.fields import MISSING, PADDING, Row, counts_up, is_number, is_whole, quote
from edo_lib.graph_files.headings import WEIGHT, is_attribute, named_ends, plain, series
from edo_lib.graph_files.options import Options, Question, Reading, position
from edo_lib.graph_files.pairs import (
    are_twins,
    better_pair,
    count_loops,
    loop_free_pair,
    may_be_matrix,
    overlap,
    promise,
    rival,
    simpler_pair,
)

_BOTH_ENDS = re.compile(r"[^()]+ \([^()]+\) [^()]+|[^>]+->.+|.+ -- .+")
_OF_VERTICES = re.compile(
    r"id (label|name)|(id|node|node id|vertex|name) "
    r"(label|name|age|sex|gender|degree|community|cluster|size|x|lat|latitude|lon|longitude)"
)
_NOMINEE = re.compile("friend|pick|nom|choice|alter|neighbo|contact|target", re.IGNORECASE)
_ADJLIST: Reading = {"format": "adjlist"}
_ROWS: Reading = {"format": "edgerows"}


def end_columns(
    headings: list[str], rows: list[Row], options: Options, *, spaced: bool
) -> tuple[int, int]:
    if options.columns is not None:
        known = headings + [""] * (max((len(c) for _, c in rows), default=0) - len(headings))
        source, target = (position(name, known, "column") for name in options.columns)
        if source == target:
            raise InputError("columns must name two different columns.")
        return source, target
    named, columns = named_ends(headings), columns_of(headings, rows, 100 if headings else 30)
    first = row_numbers(columns)
    source, target = named or (first, first + 1)
    if options.format == "edgelist" or not rows or len(columns) < 2:
        return source, target
    a, b = columns[source], columns[target]
    rest = [c for c in columns[first:] if c not in (a, b) and c.names]
    _refuse_lists_in_cells(a, b)
    if named:
        _doubt_named(a, b, rest)
        return named
    if not overlap(a, b):
        _refuse_edges_in_cells([a, b, *rest])
    if not headings and a.unique and a.all(lambda name: ": " in name + " "):
        raise Question("Each row seems to list a vertex, a colon and its neighbours.", _ADJLIST)
    if rest and not headings:
        _doubt_two_rows(rows, a, b, rest)
        _doubt_further_fields(rows, a, b, rest, spaced)
    _doubt_neighbours(columns, a, b)
    if _OF_VERTICES.fullmatch(plain(" ".join(headings[:2]))) and (first or not overlap(a, b)):
        raise Question(
            "The headings are those of a table of vertices. Name the file that lists the edges.",
            *([_pair(a, b)] if overlap(a, b) else []),
            otherwise="If two columns do hold the ends of edges, name them with --columns.",
        )
    others = [c for c in rest if c.may_be_end]
    cause = _no_vertices(a, b, rest)
    contested = bool(others) and not are_twins(a, b)
    if contested and (pair := simpler_pair(a, b, others[0])):
        cause = f"{(a if b in pair else b).title} may hold a count, a time or a relation"
        raise _which_columns(cause, a, b, rest, likely=pair)
    if contested and not cause:
        cause = better_pair(a, b, others)
    if contested and not cause and not overlap(a, b):
        if may_be_matrix(a, b, others):
            cause = "the rows may be those of a matrix, or of a table of vertices"
            raise _which_columns(cause, a, b, rest, matrix=True)
        cause = rival(a, b, others)
    if cause:
        raise _which_columns(cause, a, b, rest)
    if contested and (pair := loop_free_pair(a, b, others)):
        cause = f"{pair[0].title} and {pair[1].title} share their names too, and never in one row"
        raise _which_columns(cause, a, b, rest, likely=pair)
    return source, target


def _refuse_edges_in_cells(columns: list[Column]) -> None:
    if column := next(
        (c for c in columns if all(map(_BOTH_ENDS.fullmatch, c.cells[1:] or c.cells))), None
    ):
        raise InputError(
            f"Both ends of an edge stand in one cell of {column.title}, as in "
            f"{quote(column.cells[-1])}. Split it into two columns or, from Cytoscape, export "
            "the network as SIF or GraphML."
        )


def _refuse_lists_in_cells(a: Column, b: Column) -> None:
    for mark in ";|, ":
        lists = [name for name in b.names if mark in name]
        if lists and not any(mark in name for name in a.names):
            parts = ([part.strip("[]{}'\" ") in a.names for part in x.split(mark)] for x in lists)
            if 2 * sum(map(all if mark == " " else any, parts)) >= len(lists):
                raise InputError(
                    f"A cell of {b.title} seems to list several vertices, as in "
                    f"{quote(min(lists))}. Export a table with one edge in each row. "
                    "If each cell is one name, name the two columns with --columns."
                )


def _doubt_named(a: Column, b: Column, rest: list[Column]) -> None:
    """To may be followed by To 2, and Start and End, or From and To, may be times."""
    if [any(series([end.heading, c.heading]) for c in rest) for end in (a, b)] == [False, True]:
        raise Question(f"{b.title} is one of several such columns.", _ADJLIST, _pair(a, b))
    others, word = [c for c in rest if c.may_be_end][:8], plain(a.heading)
    if word in ("start", "from") and others[1:]:
        shared, spans = overlap(a, b) or 0.1, zip(a.cells, b.cells, strict=True)
        paired = any(are_twins(*p) or overlap(*p) >= shared for p in combinations(others, 2))
        ordered = all(is_whole(u) and is_whole(v) and int(u) <= int(v) for u, v in spans)
        if all(c.measured or c.timed for c in (a, b)) or (
            paired and ordered and (a.index or word == "start")
        ):
            raise _which_columns(f"{a.title} and {b.title} may be times", a, b, rest)


def _doubt_two_rows(rows: list[Row], a: Column, b: Column, rest: list[Column]) -> None:
    top, bottom = rows[-2:][0][1], rows[-1][1]
    if len(rows) not in (2, 3) or len(top) != len(bottom):
        return
    whole, headed = all(map(is_whole, top + bottom)), len(rows) == 3 and counts_up(rows[0][1])
    chained = whole and rest[0].unique and rest[0].names <= a.names | b.names
    loopless = all(map(str.__ne__, top, bottom))
    if len(rows) == 3:  # with weights, or with the column numbers of pandas
        alike = all(map(is_whole, rows[0][1] + top)) or len({*rows[0][1]} & {*top}) > 2
        doubt = alike and len(top) > 4 - headed
    else:
        doubt = (whole or bool({*top} & {*bottom})) and (
            len(top) > 4 or (loopless and (len(top) > 3 or chained))
        )
    if doubt:
        readings = [_ROWS | {"header": True}] * headed + [_ROWS] + [_pair(a, b)] * (len(top) < 6)
        raise Question("The edges may be the columns of its rows.", *readings)


def _doubt_further_fields(
    rows: list[Row], a: Column, b: Column, rest: list[Column], spaced: bool
) -> None:
    """Without headings, further fields may be neighbours or the rest of a name."""
    ragged = len({len(cells) for _, cells in rows}) > 1
    if ragged and all(cells[1:2] == [str(len(cells) - 2)] for _, cells in rows):
        raise InputError(
            "Each row seems to list a vertex, its degree and its neighbours. "
            "Delete the degrees, and read it as an adjacency list."
        )
    filled = [[cell for cell in cells if cell not in PADDING] for _, cells in rows]
    if a.unique and len(set(map(len, filled))) > 2:  # lists, padded to one length
        ragged = ragged or all(len(set(row)) == len(row) for row in filled)
    entries = [cells[1:] for _, cells in rows]
    widths = sorted(map(len, entries))
    if widths[2:] and widths == list(range(widths[0], widths[0] + len(rows))) and widths[0] < 2:
        # Unlike neighbours, entries repeat within a row.
        repeats = any(len(set(row)) < len(row) for row in entries)
        if (repeats or b.measured) and all(map(is_number, chain(*entries))):
            raise InputError("It seems to be one triangle of a matrix. Export the whole matrix.")
    words = {name for c in rest if not c.measured for name in c.names if not is_number(name)}
    if words and not (a.numeric and b.numeric):
        unclear = spaced or ragged or len(rows) == 1 or counts_up(a.cells)
        unclear = unclear or bool(words & (a.names | b.names))
    else:
        unclear = ragged and all(c.all(is_whole) for c in (a, b, *rest))
    if unclear:
        line, cells = next(r for r in rows if (words & set(r[1][2:]) if words else r[1][2:]))
        cause = f"line {line:,} has {len(cells):,} fields (quote a name that has the separator)"
        raise _which_columns(cause, a, b, rest, long_rows=True)


def _doubt_neighbours(columns: list[Column], a: Column, b: Column) -> None:
    """Headings such as friend1 and friend2 show it, or a first column that lists all vertices."""
    cause, survey = "Each row seems to list a vertex and its neighbours.", survey_columns(columns)
    if survey and (b in survey[1:] or overlap(*survey[:2])):
        owner, *named = survey
        if not owner.numeric and all(c.numeric for c in named) and named[2:] and owner.unique:
            cause = "The numbers may be the entries of a matrix, or the neighbours of each row."
            raise Question(cause, {"format": "bipartite"}, _ADJLIST)
        hinted = PADDING & set(named[-1].cells) or _NOMINEE.search(named[0].heading)
        if (b in named and named[2:]) or (owner.unique and hinted):
            raise Question(cause, _ADJLIST, *[_pair(*named[:2])] * (len(named) == 2))
    owner = columns[0] if plain(columns[0].heading) == "id" else a
    named = [c for c in columns[owner.index + 1 :] if c.may_be_end]
    for c in named[1:] if owner is a and a.unique and overlap(a, b) else ():
        known = 2 * len(c.names & (a.names | b.names)) > len(c.names)
        if known and not (c.numeric or count_loops(a, c) or count_loops(b, c)):
            raise Question(cause, _ADJLIST, _pair(a, b))
    rows = zip(owner.cells, *(c.cells for c in named), strict=True)
    filled = ([cell for cell in row if cell.lower() not in MISSING] for row in rows)
    if named[1:] and owner.unique and all(len(set(row)) == len(row) for row in filled):
        share = min(len(c.names & owner.names) / len(c.names) for c in named)
        enough = 0.5 if not owner.numeric or (named[2:] and "" in named[-1].cells) else 1
        if share >= enough and 3 * len(set().union(*(c.names for c in named))) > 2 * len(
            owner.names
        ):
            raise Question(cause, _ADJLIST, _pair(a, b))


def _no_vertices(a: Column, b: Column, rest: list[Column]) -> str | None:
    """A reason to think that one of the first two columns holds something else."""
    shared, others = overlap(a, b), [c for c in rest if c.may_be_end]
    for c in a, b:
        headed = is_attribute(c.heading) or (others and c is b and plain(c.heading) == "id")
        if WEIGHT.fullmatch(plain(c.heading)) or (
            rest and headed and (others or not are_twins(a, b))
        ):
            return f"{c.title} is headed as a weight, a time, a relation or the like"
        if c.measured and (others[1:] or (not shared and (others or c.numeric))):
            return f"{c.title} holds dates or fractions"
    if a.heading and rest[1:] and any(not c.heading for c in rest):
        return "a later column has no heading"
    return None


def _pair(a: Column, b: Column) -> Reading:
    words = {c.heading.lower() for c in (a, b) if re.fullmatch(r"[^\W\d][\w.]*", c.heading)}
    return {"columns": f"{a.heading},{b.heading}" if len(words) == 2 else f"{a.index},{b.index}"}


def _which_columns(
    cause: str,
    a: Column,
    b: Column,
    rest: list[Column],
    likely: tuple[Column, ...] = (),
    *,
    long_rows: bool = False,
    matrix: bool = False,
) -> Question:
    """Offer the readings that the table leaves open, the likeliest first."""
    ends = [c for c in sorted([a, b, *rest], key=lambda c: c.index) if c.may_be_end]
    pairs = [pair for pair in combinations(ends[:8], 2) if pair != (a, b)]
    best = (likely or max(pairs, key=promise)) if pairs else ()
    readings = [_pair(*best)] if best else []
    relation = not (b.numeric or b.unique or any(overlap(b, c) for c in [a, *rest[:1]]))
    listed = any("" in c.cells or (a.unique and "NA" in c.cells) for c in rest)
    if matrix or (rest and not ends and not a.heading):
        readings = [{"format": "bipartite"}]
    elif listed and not a.heading:
        readings = [{"format": "sif"} if relation else _ADJLIST]
    elif not (a.heading or relation or a.numeric or b.numeric) and len(ends) == len(rest) + 2:
        readings.insert(0 if a.unique else 1, _ADJLIST)
    if a in ends and b in ends and not (readings and relation and len(b.names) < 3):
        first = long_rows and not (a.unique or listed)
        first = first and (not best or promise((a, b)) >= promise(best))
        readings.insert(0 if first else len(readings), _pair(a, b))
    return Question(
        f"It is unclear which columns hold the ends of the edges: {cause}.",
        *readings,
        otherwise="Any other two can be named with --columns.",
    )
