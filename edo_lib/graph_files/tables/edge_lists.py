"""Edge lists: an edge a row, or an edge a column."""

import unicodedata
from collections import Counter
from dataclasses import replace
from itertools import chain

from edo_lib.graph_files.draft import Draft
from edo_lib.graph_files.fields import Row, fault, is_number, is_whole, quote
from edo_lib.graph_files.options import Options
from edo_lib.graph_files.questions import Question
from edo_lib.graph_files.tables.cells import as_whole_numbers
from edo_lib.graph_files.tables.columns import Listing
from edo_lib.graph_files.tables.comment_counts import apply_comment_counts
from edo_lib.graph_files.tables.ends import NAME_THE_ENDS, find_ends
from edo_lib.graph_files.tables.first_row import split_first_row
from edo_lib.graph_files.tables.headings import named_ends
from edo_lib.graph_files.tables.partners import without_missing
from edo_lib.graph_files.tables.table import Table
from edo_lib.graph_files.tables.weights import zero_lines


def read_edge_rows(table: Table, options: Options) -> Draft:
    indexed = not table.first[0]  # pandas numbers the rows and the columns
    # Two rows leave no room for headings above, so there they stand at the left.
    above = bool(options.header and table.rows[2:])
    rows = [cells[indexed:] for _, cells in table.rows[indexed or above :]]
    if len(rows) < 2 or len(table.rows) > 4 or len({len(cells) for _, cells in table.rows}) > 1:
        raise fault(table.rows[-1][0], "expected the ends in two rows of the same length.")
    columns = list(enumerate(map(list, zip(*rows, strict=True)), start=1))
    turned = replace(table, rows=columns, text="\n" * len(table.first))
    header = None if above else options.header
    return read_edge_list(turned, replace(options, format="edgelist", header=header))


def read_edge_list(table: Table, options: Options) -> Draft:
    draft = Draft("edgelist", notes=table.notes)
    if options.format != "edgelist":
        _refuse_second_table(table.rows)
    headings, rows = split_first_row(table, options, draft)
    listing = find_ends(table, headings, rows, options)
    _require_whole_rows(listing, options)
    ends = without_missing(listing, options)
    tied = [row for row, pair in zip(rows, ends, strict=True) if all(pair)]
    zeros = zero_lines(listing.only(tied), options) if tied else set()
    names = list(filter(None, dict.fromkeys(chain.from_iterable(ends))))
    for (line, _), (u, v) in zip(rows, ends, strict=True):
        if u and v:
            draft.join(u, v, zero=line in zeros)
    if len(tied) < len(rows):
        draft.add_vertices(names)
        if not table.text.endswith("\n") and not all(ends[-1]):
            draft.notes.append("The last line has no line end: check that it is not cut short.")
    if not _unify_whole_numbers(draft, names):
        _note_odd_names(draft, names)
    apply_comment_counts(draft, table.text)
    return draft


def _require_whole_rows(t: Listing, options: Options) -> None:
    last = max(t.a.index, t.b.index)
    for line, cells in t.rows:
        if len(cells) <= last and not options.missing:
            shown = quote(t.table.delimiter.join(cells))
            raise Question(
                f"Line {line:,}: an edge needs two ends, but this row is {shown}. "
                "It may be a vertex without edges.",
                {"format": "adjlist"} if t.width < 3 else {"missing": True},
                remedy="If it is a remark or a count, delete it. If it is cut short, complete it.",
            )
        if t.headings and any(cells[len(t.headings) :]) and options.columns is None:
            raise Question(
                f"Line {line:,}: this row has more fields than there are headings. "
                "Quote any name that has the separator.",
                {"format": "adjlist"},
                remedy=NAME_THE_ENDS,
            )
    *widths, last_width = (len(cells) for _, cells in t.table.rows)
    is_cut = last_width < min(widths, default=0) and not t.table.text.endswith("\n")
    if is_cut and not options.missing:
        raise fault(t.rows[-1][0], "the last row is shorter than the others, as if cut short.")


def _refuse_second_table(rows: list[Row]) -> None:
    counts = Counter(chain.from_iterable(cells for _, cells in rows))
    starts = (i for i, (_, cells) in enumerate(rows) if i and heads_another_table(cells, counts))
    start, joining = next(starts, 0), _first_to_join_two_above(rows)
    if start or joins_labelled_vertices(rows, joining):
        raise fault(
            rows[start or joining][0],
            "a second table seems to begin here.",
            "Export the graph as GraphML, or the edges alone, with an empty partner for each "
            "vertex without edges.",
        )


def heads_another_table(cells: list[str], counts: Counter[str]) -> bool:
    """Usual headings, further down and only there: `1 Ann` `2 Bo` `from to` `1 3`"""
    if not all(counts[cell] == 1 and not is_number(cell) for cell in cells[:2]):
        return False
    ends = named_ends(cells)
    return ends is not None and all(counts[cells[i]] == 1 for i in ends)


def _first_to_join_two_above(rows: list[Row]) -> int:
    """The first row whose second cell began a row above, if no first cell has repeated yet."""
    ids: set[str] = set()
    for i, (_, cells) in enumerate(rows):
        if ids.intersection(cells[1:2]):
            return i
        if cells[0] in ids:
            break
        ids.add(cells[0])
    return 0


def joins_labelled_vertices(rows: list[Row], start: int) -> bool:
    """Ids with their labels, and then edges between those ids: `1 Ann` `2 Bo` `3 Cy` `1 2` `2 3`"""
    if start < 2:
        return False
    ids = {cells[0] for _, cells in rows[:start]}
    labels = [cells[1] if cells[1:] else "0" for _, cells in rows[:start]]
    ends = {end for _, cells in rows[start:] for end in cells[:2]}
    is_apart = rows[start][0] > rows[start - 1][0] + 1 or all(map(is_number, ends))
    return is_apart and ends <= ids and ids.isdisjoint(labels) and not any(map(is_number, labels))


def _unify_whole_numbers(draft: Draft, names: list[str]) -> bool:
    if not (plain := as_whole_numbers(names)):
        return False
    example = next(name for name in names if not is_whole(name))
    draft.edges = [(plain[u], plain[v]) for u, v in draft.edges]
    draft.vertices = {plain.get(v, v): None for v in draft.vertices}
    draft.notes.append(f"Read numbers such as {quote(example)} as {plain[example]}.")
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
