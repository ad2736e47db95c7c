"""Find the two columns that hold the ends of the edges: on evidence, or else by asking.

They are those with headings such as Source and Target, or else the first two, unless a rule
casts doubt on them. No other pair is guessed at.
"""

from collections.abc import Callable, Iterator

from edo_lib.errors import InputError
from edo_lib.graph_files.draft import Caution
from edo_lib.graph_files.fields import Row, option_name
from edo_lib.graph_files.options import Options, position
from edo_lib.graph_files.questions import Question, Reading
from edo_lib.graph_files.tables import layouts, pairs
from edo_lib.graph_files.tables.columns import Listing, overlap
from edo_lib.graph_files.tables.headings import named_ends
from edo_lib.graph_files.tables.table import Table

Doubt = tuple[Callable[[Listing], bool], str, *tuple[Reading, ...]]
"""A rule, what to say where it holds, and the other layouts that it suggests."""

NAME_THE_ENDS = (
    f"If two columns hold the ends of the edges, name them with {option_name('columns')}."
)
_LISTS: Reading = {"format": "adjlist"}
_ROWS: Reading = {"format": "edgerows"}
_MATRIX: Reading = {"format": "bipartite"}
_NEIGHBOURS = "Each row may list a vertex and its neighbours."
_TURNED = "The edges may be the columns of its rows."
_RAGGED = "The rows differ in length. Quote any name that has the separator."
_WHICH = "It is unclear which columns hold the ends of the edges: "
_BETTER = _WHICH + "another pair fits better than {a} and {b}."

_SEVERAL: Doubt = (
    layouts.lists_several_in_a_cell,
    "A cell of {b} seems to list several vertices. If so, export one edge in each row.",
)
_ONE_CELL: Doubt = (
    layouts.has_both_ends_in_a_cell,
    "Both ends of an edge stand in one cell. Split it into two columns or, from Cytoscape, "
    "export the network as SIF or GraphML.",
)
_IF_HEADED_AS_ENDS: list[Doubt] = [
    (layouts.heads_further_targets, "{b} is one of several such columns.", _LISTS),
    (pairs.headed_ends_may_be_times, _WHICH + "{a} and {b} may be times."),
]
_IF_UNHEADED_AND_WIDE: list[Doubt] = [
    (layouts.lies_in_two_rows, _TURNED, _ROWS),
    (layouts.lies_below_column_numbers, _TURNED, _ROWS | {"header": True}, _ROWS),
    (layouts.lies_in_three_rows, _TURNED, _ROWS),
    (layouts.is_a_triangle, "It seems to be one triangle of a matrix. If so, export all of it."),
    (layouts.has_rows_of_many_lengths, _RAGGED, _LISTS, {"format": "sif"}),
]
_ALWAYS: list[Doubt] = [
    (layouts.has_numbers_beside_each_name, "It may be a matrix, or a table of vertices.", _MATRIX),
    (layouts.heads_nominations, _NEIGHBOURS, _LISTS),
    (layouts.names_known_vertices_again, _NEIGHBOURS, _LISTS),
    (layouts.picks_from_the_first_column, _NEIGHBOURS, _LISTS),
    (layouts.heads_vertices, "It is headed like a table of vertices. Name the file of the edges."),
    (
        pairs.an_end_is_headed_as_a_property,
        _WHICH + "{a} or {b} is headed as a time, a weight or the like.",
    ),
    (pairs.an_end_holds_dates_or_fractions, _WHICH + "{a} or {b} holds dates or fractions."),
    (pairs.a_later_heading_is_missing, _WHICH + "a later column has no heading."),
]
_IF_CONTESTED: list[Doubt] = [
    (pairs.others_are_headed_as_a_pair, _WHICH + "two later columns are headed as a pair."),
    (pairs.begins_with_ticks, _WHICH + "{a} may hold times or row numbers."),
    (pairs.one_kind_may_be_years, _WHICH + "{a} or {b} may hold times."),
    (pairs.other_words_share_more, _BETTER),
    (pairs.other_numbers_share_more, _BETTER),
    (pairs.only_the_first_two_repeat, _BETTER),
    (pairs.one_end_pairs_off_better, _BETTER),
    (pairs.a_later_pair_is_likelier, _BETTER),
    (pairs.one_kind_is_a_few_words, _WHICH + "{a} or {b} holds the same few words in every row."),
    (pairs.one_of_three_kinds_is_odd, _WHICH + "{a} and {b} share no name, and more names follow."),
]


def find_ends(table: Table, headings: list[str], rows: list[Row], options: Options) -> Listing:
    t = Listing(table, headings, rows, _given_ends(headings, rows, options) or named_ends(headings))
    is_open = options.columns is None and options.format != "edgelist" and rows and t.width > 1
    for rule, cause, *readings in _doubts(t) if is_open else ():
        if rule(t):
            cause = cause.format(a=t.a.title, b=t.b.title)
            readings = readings or [_LISTS] * _has_only_names(t)
            raise Question(cause, *readings, remedy=NAME_THE_ENDS)
    note = f"Took the ends from {t.a.title} and {t.b.title}; dropped weights and other columns."
    if is_open and not named_ends(headings) and pairs.more_names_follow(t):
        note = Caution(f"{note} If two others hold them, name those with {option_name('columns')}.")
    if t.width > 2:
        table.notes.append(note)
    return t


def _has_only_names(t: Listing) -> bool:
    """Whether no heading, number or repeated relation rules out lists of neighbours."""
    is_varied = 2 * len(t.b.names) > len(t.rows) or any(overlap(t.b, c) for c in (t.a, *t.rest))
    is_worded = not any(c.numeric or c.measured for c in t.columns)
    return not t.headings and bool(t.rest) and is_worded and is_varied


def _given_ends(headings: list[str], rows: list[Row], options: Options) -> tuple[int, int] | None:
    if options.columns is None:
        return None
    known = headings + [""] * (max((len(cells) for _, cells in rows), default=0) - len(headings))
    source, target = (position(name, known, "column") for name in options.columns)
    if source == target:
        raise InputError("columns must name two different columns.")
    return source, target


def _doubts(t: Listing) -> Iterator[Doubt]:
    yield _SEVERAL
    if named_ends(t.headings):
        yield from _IF_HEADED_AS_ENDS
        return
    yield _ONE_CELL
    yield layouts.lists_after_a_colon, _NEIGHBOURS, _LISTS
    if t.rest and not t.headings:
        yield from _IF_UNHEADED_AND_WIDE
    yield from _ALWAYS
    if t.is_contested:
        yield from _IF_CONTESTED
    if t.rest and not t.headings:
        yield layouts.has_further_names, _WHICH + "more names follow the first two.", _LISTS
