"""Whether the first row of an edge list is headings, counts or an edge."""

import re
from itertools import chain, islice

from edo_lib.graph_files.draft import Draft
from edo_lib.graph_files.fields import Row, is_number, is_whole, option, quote
from edo_lib.graph_files.options import Options
from edo_lib.graph_files.questions import Question
from edo_lib.graph_files.tables.cells import MISSING, MOMENT, PADDING, are_distinct, counts_up
from edo_lib.graph_files.tables.counts import possible_counts, take_counts, warn_of_possible_counts
from edo_lib.graph_files.tables.headings import TWINS, is_attribute, named_ends, series
from edo_lib.graph_files.tables.table import SAMPLE, Table, Top


def split_first_row(table: Table, options: Options, draft: Draft) -> tuple[list[str], list[Row]]:
    """The headings, if there are any, and the rows of edges."""
    top, body = Top(table), table.rows[1:]
    counts = None if options.header is False else possible_counts(top, table)
    if options.header is not False and take_counts(top, counts, options, draft):
        return [], body
    header = options.header
    if header is None:
        header = _is_named_by_option(top.first, options) or _has_headings(top, table.spaced)
        if not header and _is_strange(top):
            remedy = f"If it is headings, use {option('header', True)}."
            draft.notes.append(f"Took line {top.line:,} for an edge. {remedy}")
    if not header:
        if counts:
            warn_of_possible_counts(counts, draft)
        return [], table.rows
    shown = quote(table.delimiter.join(top.first))
    draft.notes.append(f"Took line {top.line:,}, {shown}, for headings.")
    headings = [""] * leaves_row_names_unheaded(top, table, options) + top.first
    return headings, [row for row in body if row[1] != top.repeat]


def _is_named_by_option(first: list[str], options: Options) -> bool:
    named = map(str, [*(options.columns or ()), *str(options.weight or "").split(",")])
    return any(name in first for name in named if name and not is_whole(name))


def _is_strange(top: Top) -> bool:
    is_worded = bool(top.body) and not any(map(is_number, top.first))
    return is_worded and set(top.first).isdisjoint(chain.from_iterable(top.body))


def leaves_row_names_unheaded(top: Top, table: Table, options: Options) -> bool:
    """R's write.table, which quotes them: `"V1" "V2"` `"1" "a" "b"` `"2" "b" "c"`"""
    is_meant = [*map(str, options.columns or ())] == ["1", "2"]
    is_quoted = bool(re.search(r'\n"\d+"', table.text[:5000]))
    return (is_meant or is_quoted) and all(len(cells) == len(top.first) + 1 for cells in top.body)


def _has_headings(top: Top, spaced: bool) -> bool:
    """The first rule that holds decides. Where none does, ask."""
    first = top.first
    if len(first) < 2 or not top.body:
        return named_ends(first) is not None
    if named_ends(first):
        if headings_name_vertices(top):
            raise _headings_or_edge(top, first, "name vertices too")
        return True
    if len(first) > 2 and not first[0]:
        if may_lack_its_source(top):
            raise _headings_or_edge(top, first[1:], "follow an empty cell")
        return True
    if all(map(is_number, first[:2])):
        return is_numbered_by_pandas(top)
    if any(rule(top) for rule in _SIGNS_OF_AN_EDGE):
        return False
    if any(rule(top) for rule in _SIGNS_OF_HEADINGS):
        return True
    if is_like_the_other_rows(top, spaced):
        return False
    raise _headings_or_edge(top, first, "appear nowhere else")


def _headings_or_edge(top: Top, cells: list[str], cause: str) -> Question:
    return Question(
        f"Line {top.line:,}: {quote(cells[0])} and {quote(cells[1])} {cause}, "
        "so they could be headings or an edge.",
        {"header": True},
        {"header": False},
    )


def headings_name_vertices(top: Top) -> bool:
    """Usual headings, but one comes up again: `start end` `end a`"""
    recurs = len(top.first) == 2 and not top.names.isdisjoint(top.first)
    return recurs and top.first[0].lower() != "source"


def may_lack_its_source(top: Top) -> bool:
    """An empty first cell, with no row numbers below it: `,Bo,x` `Bo,Cy,y` `Cy,Di,x`"""
    side, cells = [row[0] for row in top.body], top.first[1:3]
    is_indexed = counts_up(side) or (counts_up(cells) and are_distinct(side))
    return not is_indexed and (cells[0] in top.names or any(map(is_number, cells)))


def is_numbered_by_pandas(top: Top) -> bool:
    """Columns without names are headed 0, 1, …: `0,1` `a,b` `b,c`"""
    counts = top.first == list(map(str, range(len(top.first))))
    return counts and not any(map(is_number, top.names))


def names_a_vertex(top: Top) -> bool:
    """One of its first two cells comes up again: `a,b` `b,c`"""
    return not top.names.isdisjoint(top.first[:2])


def lacks_a_partner(top: Top) -> bool:
    """A vertex without edges comes first: `a,NA` `b,c` `c,d`"""
    return top.first[1] in PADDING


def is_one_of_two_long_rows(top: Top) -> bool:
    """Edges as columns, whose rows share their names: `a,b,c,d,e` `c,7,e,a,b` `2,1,2,7,3`"""
    return len(top.body) < 3 and len(set(top.first).intersection(top.body[0])) > 2


def begins_with_a_date(top: Top) -> bool:
    """No heading is a date or a time: `2020-01-02,a` `2020-01-03,b`"""
    return any(map(MOMENT.fullmatch, top.first[:2]))


def heads_a_measure(top: Top) -> bool:
    """A word above numbers, or a word such as Type above others: `user,friend` `1,2` `2,3`"""
    is_wide = len(top.first) > 2 and len(top.body) > 1
    for i, heading in enumerate(top.first[:100]):
        if not is_number(heading) and heading.lower() not in MISSING:
            column = {cells[i] for cells in top.body if i < len(cells)} - PADDING
            if column and all(map(is_number, column)):
                return True
            if is_wide and is_attribute(heading) and heading not in column:
                return True
    return False


def is_two_letters_above_names(top: Top) -> bool:
    """The usual letters for two vertices: `u,v` `Ann,Bo`"""
    return top.first[:2] in (["u", "v"], ["i", "j"]) and all(len(name) > 1 for name in top.names)


def heads_a_series(top: Top) -> bool:
    """Counted words after the first, unlike the cells below: `id n1 n2` `a b c`"""
    counted = series(top.first)
    if not counted or counted[0] == 0:
        return False
    heading, below = top.first[counted[0]], islice(chain(*top.body[:SAMPLE]), 999)
    return not any(cell.startswith(heading[:-1]) or series([heading, cell]) for cell in below)


def heads_twins(top: Top) -> bool:
    """Two words with one stem, which no name has: `gene_a,gene_b` `a,b` `b,c`"""
    twins = TWINS.fullmatch("\n".join(top.first[:2]))
    return twins is not None and not any(name.startswith(twins[1]) for name in top.names)


def is_like_the_other_rows(top: Top, spaced: bool) -> bool:
    """It has a number, the names' stem or, between spaces, their case: `v1,v2` `v3,v4`"""
    cases = {(name.islower(), name.isupper()) for name in top.names}
    is_alike = len(top.body) < 3 or any((x.islower(), x.isupper()) in cases for x in top.first[:2])
    has_their_stem = bool(TWINS.fullmatch("\n".join(top.first[:2])))
    return (spaced and is_alike) or has_their_stem or any(map(is_number, top.first))


_SIGNS_OF_AN_EDGE = names_a_vertex, lacks_a_partner, is_one_of_two_long_rows, begins_with_a_date
_SIGNS_OF_HEADINGS = heads_a_measure, is_two_letters_above_names, heads_a_series, heads_twins
