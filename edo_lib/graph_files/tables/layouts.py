"""Signs that a table is no list of edges, whichever columns are taken for the ends."""

import re
from itertools import chain

from edo_lib.graph_files.fields import is_number, is_whole
from edo_lib.graph_files.tables.cells import MISSING, PADDING, are_distinct, counts_up
from edo_lib.graph_files.tables.columns import Column, Listing, count_loops, overlap, survey_columns
from edo_lib.graph_files.tables.headings import plain, series

_BOTH_ENDS = re.compile(r"[^()]+ \([^()]+\) [^()]+|[^>]+->.+|.+ -- .+")
_OF_VERTICES = re.compile(
    r"id (label|name)|(id|node|node id|vertex|name) "
    r"(label|name|age|sex|gender|degree|community|cluster|size|x|lat|latitude|lon|longitude)"
)
_NOMINEE = re.compile("friend|pick|nom|choice|alter|neighbo|contact|target", re.IGNORECASE)


def lists_several_in_a_cell(t: Listing) -> bool:
    """Most cells with a separator are made of known names: `from,to` `a,"b,c"` `b,c`"""
    for mark in ";|, ":
        lists = [name.split(mark) for name in t.b.names if mark in name]
        if lists and not any(mark in name for name in t.a.names):
            known = ([part.strip("[]{}'\" ") in t.a.names for part in parts] for parts in lists)
            if 2 * sum(map(all if mark == " " else any, known)) >= len(lists):
                return True
    return False


def has_both_ends_in_a_cell(t: Listing) -> bool:
    """Cytoscape's edge table, or arrows: `a (pp) b,1` `b (pp) c,2`"""
    columns = [] if t.shared else [t.a, t.b, *t.rest]
    return any(all(map(_BOTH_ENDS.fullmatch, c.cells[1:] or c.cells)) for c in columns)


def lists_after_a_colon(t: Listing) -> bool:
    """Each row has a name of its own, with a colon: `a: b` `b: c`"""
    return not t.headings and t.a.unique and t.a.all(lambda name: ": " in name + " ")


def lies_in_two_rows(t: Listing) -> bool:
    """An edge in each column, as in PyTorch Geometric: `0 1 2` `1 2 0`"""
    if len(t.rows) != 2 or t.ragged:
        return False
    (_, top), (_, bottom) = t.rows
    whole, third = all(map(is_whole, top + bottom)), t.rest[0]
    is_chained = whole and third.unique and third.names <= t.a.names | t.b.names
    is_loopless = all(map(str.__ne__, top, bottom))
    is_long = len(top) > 4 or (is_loopless and (len(top) > 3 or is_chained))
    return is_long and (whole or not set(top).isdisjoint(bottom))


def lies_below_column_numbers(t: Listing) -> bool:
    """Two such rows, as pandas saves them: `0,1,2,3` `5,6,7,8` `6,7,8,9`"""
    return _has_three_long_rows(t, 4) and counts_up(t.rows[0][1])


def lies_in_three_rows(t: Listing) -> bool:
    """Two such rows above their weights: `2 1 3 4 5` `3 2 4 5 1` `7 7 2 1 9`"""
    return _has_three_long_rows(t, 5)


def _has_three_long_rows(t: Listing, least: int) -> bool:
    if len(t.rows) != 3:
        return False
    top, middle, bottom = (cells for _, cells in t.rows)
    are_alike = all(map(is_whole, top + middle)) or len({*top} & {*middle}) > 2
    return are_alike and len(middle) == len(bottom) >= least


def is_a_triangle(t: Listing) -> bool:
    """Rows of each length, whose numbers repeat: `1 0` `2 1 0` `3 0 0.5 0`"""
    entries = [cells[1:] for _, cells in t.rows]
    widths = sorted(map(len, entries))
    is_stepped = len(widths) > 2 and widths[0] < 2 and counts_up(list(map(str, widths)))
    are_entries = is_stepped and all(map(is_number, chain(*entries)))
    return are_entries and (t.b.measured or not all(map(are_distinct, entries)))


def has_rows_of_many_lengths(t: Listing) -> bool:
    """Whole numbers or words, perhaps padded to one length: `1 2 3` `2 3`"""
    filled = [[cell for cell in cells if cell not in PADDING] for _, cells in t.rows if t.a.unique]
    is_padded = len(set(map(len, filled))) > 2 and all(map(are_distinct, filled))
    are_names = _has_loose_words(t) or all(c.whole_numbers for c in (t.a, t.b, *t.rest))
    return are_names and (t.ragged or is_padded)


def has_further_names(t: Listing) -> bool:
    """Words after worded ends, between spaces or among the ends: `a b x` `b c y` `a c x`"""
    is_known = not _further_words(t).isdisjoint(t.a.names | t.b.names)
    is_unclear = is_known or t.table.spaced or len(t.rows) == 1 or counts_up(t.a.cells)
    return is_unclear and _has_loose_words(t)


def _further_words(t: Listing) -> set[str]:
    return {name for c in t.rest if not c.measured for name in c.names if not is_number(name)}


def _has_loose_words(t: Listing) -> bool:
    return not (t.a.numeric and t.b.numeric) and bool(_further_words(t))


def heads_further_targets(t: Listing) -> bool:
    """Only the target's heading begins a series: `ego,alter,alter2` `a,b,c` `b,c,`"""
    source, target = (any(series([end.heading, c.heading]) for c in t.rest) for end in (t.a, t.b))
    return target and not source


def heads_nominations(t: Listing) -> bool:
    """A survey's counted headings: `name,best friend,second friend` `a,b,c` `b,c,d`"""
    owner, *named = survey_columns(t.columns) or [t.a]
    if not named or not (t.b in named or overlap(owner, named[0])):
        return False
    is_hinted = PADDING.intersection(named[-1].cells) or _NOMINEE.search(named[0].heading)
    return (len(named) > 2 and t.b in named) or bool(owner.unique and is_hinted)


def names_known_vertices_again(t: Listing) -> bool:
    """A row for each vertex, and a third column of the same words:
    `who,best,next,age` `a,b,c,9` `b,a,c,9` `c,a,,8` `d,c,,8` `e,a,c,9`
    """
    if not (t.a.unique and t.shared) or _owner(t) is not t.a:
        return False
    ends = t.a.names | t.b.names
    known = [c for c in t.rivals if not c.numeric and 2 * len(c.names & ends) > len(c.names)]
    return any(not (count_loops(t.a, c) or count_loops(t.b, c)) for c in known)


def picks_from_the_first_column(t: Listing) -> bool:
    """A row for each vertex, which names others of them: `1 2 4` `2 1 3` `3 2 4` `4 3 1`"""
    owner = _owner(t)
    named = [c for c in t.columns[owner.index + 1 :] if c.may_be_end]
    if len(named) < 2 or not owner.unique:
        return False
    rows = zip(owner.cells, *(c.cells for c in named), strict=True)
    if not all(are_distinct(x for x in row if x.lower() not in MISSING) for row in rows):
        return False
    share = min(len(c.names & owner.names) / len(c.names) for c in named)
    # Small numbers coincide by chance, unless padding shows that they are lists.
    enough = 0.5 if not owner.numeric or (named[2:] and "" in named[-1].cells) else 1
    picked = set().union(*(c.names for c in named))
    return share >= enough and 3 * len(picked) > 2 * len(owner.names)


def _owner(t: Listing) -> Column:
    """Whose row it would be: here a first column headed id need not number the rows."""
    return t.columns[0] if plain(t.columns[0].heading) == "id" else t.a


def heads_vertices(t: Listing) -> bool:
    """The file that goes with a list of edges: `Id,Label` `1,a` `2,b`"""
    is_headed = _OF_VERTICES.fullmatch(plain(" ".join(t.headings[:2])))
    return bool(is_headed) and (t.row_numbers > 0 or not t.shared)


def has_numbers_beside_each_name(t: Listing) -> bool:
    """A matrix or a table of vertices, with a row for each: `who,x,y` `a,2,0` `b,1,3`"""
    numbers_follow = all(c.numeric for c in [t.b, *t.rivals])
    is_named = t.a.unique and not t.a.numeric and not t.shared
    return is_named and numbers_follow and not t.b.timed and t.is_contested
