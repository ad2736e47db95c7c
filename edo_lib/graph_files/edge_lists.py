"""Edge lists: an edge a row, or an edge a column."""

import re
import unicodedata
from collections import Counter
from dataclasses import replace
from itertools import chain

from edo_lib.graph_files.comment_counts import apply_comment_counts
from edo_lib.graph_files.draft import Draft, require_size
from edo_lib.graph_files.ends import end_columns
from edo_lib.graph_files.fields import Row, counts_up, fault, is_number, is_whole, quote
from edo_lib.graph_files.headings import has_header, named_ends
from edo_lib.graph_files.options import Options, Question, option
from edo_lib.graph_files.table import Table
from edo_lib.graph_files.ties import without_missing, zero_lines

_FLOAT = re.compile(r"(0|[1-9]\d{0,14})(\.\d+)?([eE]\+(0\d|1[0-4]))?", re.ASCII)


def read_edge_rows(table: Table, options: Options) -> Draft:
    if len(table.rows) > 4 or len({len(cells) for _, cells in table.rows}) > 1:
        raise fault(table.rows[-1][0], "expected the ends in two rows of the same length.")
    indexed = not table.rows[0][1][0]  # pandas numbers the rows and the columns
    # Two rows leave no room for headings above, so there they stand at the left.
    above = bool(options.header and table.rows[2:])
    rows = [cells[indexed:] for _, cells in table.rows[indexed or above :]]
    columns = zip(*rows, strict=True)
    if not rows[1:]:
        raise fault(table.rows[-1][0], "expected the ends in two rows.")
    table.rows, table.text = (
        list(enumerate(map(list, columns), start=1)),
        "\n" * len(table.rows[0][1]),
    )
    header = None if above else options.header
    return read_edge_list(table, replace(options, format="edgelist", header=header))


def read_edge_list(table: Table, options: Options) -> Draft:
    draft = Draft("edgelist", notes=table.notes)
    if options.format != "edgelist":
        _refuse_second_table(table.rows)
    headings, rows = _split_header(table, options, draft)
    source, target = end_columns(headings, rows, options, spaced=table.delimiter == " ")
    _require_whole_rows(table, headings, rows, max(source, target), options)
    ends = without_missing(table, headings, rows, (source, target), options)
    tied = [row for row, pair in zip(rows, ends, strict=True) if all(pair)]
    zeros = zero_lines(table, headings, tied, (source, target), options) if tied else set()
    names = list(filter(None, dict.fromkeys(chain.from_iterable(ends))))
    for (line, _), (u, v) in zip(rows, ends, strict=True):
        if u and v:
            draft.join(u, v, zero=line in zeros)
    if len(tied) < len(rows):
        draft.add_vertices(names)
        if not table.text.endswith("\n") and not all(ends[-1]):
            draft.notes.append("The last line has no line end: check that it is not cut short.")
    if any(len(cells) > 2 for _, cells in rows):
        a, b = (quote(headings[i]) if headings[i:] else f"column {i}" for i in (source, target))
        draft.notes.append(f"Took the ends from {a} and {b}; dropped weights and other columns.")
    if not _unify_whole_numbers(draft, names):
        _note_odd_names(draft, names)
    apply_comment_counts(draft, table.text)
    return draft


def _require_whole_rows(
    table: Table, headings: list[str], rows: list[Row], last: int, options: Options
) -> None:
    for line, cells in rows:
        if len(cells) <= last and not options.missing:
            pairs = all(len(cells) < 3 for _, cells in rows)
            count = line == rows[0][0] and is_whole(cells[0])
            worded = [number for number, row in rows if not is_number(row[0])]
            stray = "count" if count else "remark" if rows[1:] and worded == [line] else None
            raise Question(
                f"Line {line:,}: an edge needs two ends, but this row is "
                f"{quote(table.delimiter.join(cells))}. "
                + (f"If it is a {stray}, delete it." if stray else "Is the file cut short?"),
                *([] if stray else [{"format": "adjlist"} if pairs else {"missing": True}]),
            )
        if headings and any(cells[len(headings) :]) and options.columns is None:
            raise Question(
                f"Line {line:,}: this row has more fields than there are headings. "
                "Quote each name that contains the separator.",
                *[{"columns": "1,2"}] * counts_up([row[0] for _, row in rows]),
                otherwise=f"If a row lists a vertex and its neighbours, use "
                f"{option('format', 'adjlist')}. To ignore the fields, name two with --columns.",
            )
    widths = [len(cells) for _, cells in table.rows]
    if widths[-1] < min(widths[:-1], default=0) and not (
        table.text.endswith("\n") or options.missing
    ):
        raise fault(rows[-1][0], "the last row is shorter than the others. It looks cut short.")


def _refuse_second_table(rows: list[Row]) -> None:
    """Headings further down are names that occur once; so are the labels in a table of vertices."""
    counts = Counter(chain.from_iterable(cells[:2] for _, cells in rows))
    once = {name for name, count in counts.items() if count == 1 and not is_number(name)}
    starts = (i for i, (_, c) in enumerate(rows) if i and once.issuperset(c[:2]) and named_ends(c))
    start, ids = next(starts, 0), set[str]()
    for i, (line, cells) in enumerate(() if start else rows):
        if cells[1:] and cells[1] in ids:  # the first row that joins two vertices listed above
            apart = (
                all(is_number(x) for _, c in rows[i:] for x in c[:2]) or line > rows[i - 1][0] + 1
            )
            labelled = all(c[1:] and not is_number(c[1]) and c[1] not in ids for _, c in rows[:i])
            if i > 1 and apart and labelled and all(ids.issuperset(c[:2]) for _, c in rows[i:]):
                start = i
        if cells[0] in ids or ids.intersection(cells[1:2]):
            break
        ids.add(cells[0])
    if start:
        raise fault(
            rows[start][0],
            "a second table seems to begin here. Export the graph as GraphML, or the edges "
            "alone, with an empty partner for each vertex without edges.",
        )


def _split_header(table: Table, options: Options, draft: Draft) -> tuple[list[str], list[Row]]:
    (line, first), body = table.rows[0], table.rows[1:]
    header = options.header
    if header is not False and (n := _declared_vertices(first, body)):
        if header is None:
            raise Question(
                f"Line {line:,}: {quote(' '.join(first))} could count the vertices and edges.",
                {"header": True},
                *([{"header": False}] if len(first) > 1 else []),
            )
        require_size(vertices=n, line=line)
        lowest = min(1, *(int(end) for _, cells in body for end in cells[:2]))
        draft.add_vertices(map(str, range(lowest, lowest + n)))
        draft.notes.append(f"Took line {line:,} for the numbers of vertices and edges.")
        return [], body
    # R and printed frames give the row names no heading at all. R quotes them.
    row_names = all(len(cells) == len(first) + 1 for _, cells in body) and bool(
        re.search(r'\n"\d+"', table.text[:5000]) or [*map(str, options.columns or ())] == ["1", "2"]
    )
    if header is None:
        named = map(str, [*(options.columns or ()), *str(options.weight or "").split(",")])
        by_name = any(name in first for name in named if name and not is_whole(name))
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


def _declared_vertices(first: list[str], body: list[Row]) -> int:
    """n, if the first row could be `n m`, `m n` or `n` above m edges between n vertices; else 0."""
    m = str(len(body))
    if len(first) == 3 and all(len(cells) == 2 for _, cells in body):
        first = first[1:] if first[0] == first[1] else first[:2]  # `n n m`, or `n m` and a flag
    if len(body) < 2 or len(first) > 2 or not all(map(is_whole, first)):
        return 0
    if (m in first) != (len(first) == 2):
        return 0
    ends = {end for _, cells in body for end in cells[:2]}
    if not all(map(is_whole, ends)) or any(len(cells) < 2 for _, cells in body):
        return 0
    needed = max(map(int, ends)) + ("0" in ends)
    if first[1:] in ([m], []):
        return int(first[0]) if needed <= int(first[0]) else 0
    return needed if needed == int(first[1]) and len(body) > 3 else 0


def _unify_whole_numbers(draft: Draft, names: list[str]) -> bool:
    """numpy, pandas and spreadsheets write vertex 1 as 1.0 or 1e+00, often in one column only."""
    floats = [name for name in names if not is_whole(name)]
    if not floats or not all(_FLOAT.fullmatch(name) and float(name).is_integer() for name in names):
        return False
    plain: dict[object, str] = {name: str(int(float(name))) for name in names}
    draft.edges = [(plain[u], plain[v]) for u, v in draft.edges]
    draft.vertices = {plain.get(v, v): None for v in draft.vertices}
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
