"""No tie is no edge: the rows of an edge list whose weight is 0."""

import re
from collections.abc import Sequence
from typing import NoReturn

from edo_lib.graph_files.draft import Caution
from edo_lib.graph_files.fields import is_zero, option, option_name, quote, value
from edo_lib.graph_files.options import Options, position
from edo_lib.graph_files.questions import Question, Reading
from edo_lib.graph_files.tables.cells import MISSING, counts_up
from edo_lib.graph_files.tables.columns import Column, Listing
from edo_lib.graph_files.tables.comment_counts import KONECT, declared_edges
from edo_lib.graph_files.tables.headings import MEASURE, TIME, WEIGHT, plain
from edo_lib.graph_files.tables.table import Table

_NO, _YES = {"false", "no", "f", "n"}, {"true", "yes", "t", "y"}
_TAG = re.compile(r"(.* )?(id|key|index|type|kind|layer|class|colou?r|group|directed|lag)")
_CLOCK = re.compile(r"t|seconds?|secs?|ms|elapsed|offset")
_COORDINATE = re.compile(r"(.* )?(x|y|z|lat|lon)( \d)?")
_MATCH = re.compile(r"\b(home|away|team|goals?)\b")
_ZERO_ATTRIBUTE = re.compile(r"\{.*'weight': (np\.\w+\()?-?0(\.0*)?[,)}]")


def zero_lines(t: Listing, options: Options) -> set[int]:
    """The lines with 0 in the columns that are named as the tie, or shown to be. Others stay."""
    if options.zeros:
        return set()
    if "'weight': " in t.table.text:  # as networkx writes it
        lines = enumerate(t.table.text.split("\n"), start=1)
        return {line for line, text in lines if _ZERO_ATTRIBUTE.match(text, text.find("{"))}
    if options.weight is None and t.width < 3:
        return set()
    complete = lists_every_pair(t.a, t.b)
    if options.weight is not None:
        return _without_tie(t, _named(t, options.weight), complete)
    further = [c for c in t.rest if c.heading or c.index > max(t.a.index, t.b.index)]
    weights, is_shown = _weights(t, further, complete)
    if is_shown or options.zeros is False:
        found = _without_tie(t, weights, complete)
        if options.zeros is False or _are_ties(t, weights, found, complete):
            return found
    _note_kept_zeros(t.table, further)
    return set()


def _are_ties(t: Listing, weights: list[Column], found: set[int], complete: bool) -> bool:
    """Ask where the columns disagree, or have only blanks."""
    disagree = len(weights) > 1 and any(_without_tie(t, [c], complete) != found for c in weights)
    if disagree and tallies_other_things(t, weights, complete):
        return False
    if (disagree and (complete or found)) or (found and may_be_unknown(t, weights)):
        are_all_ties = disagree and all(map(is_headed_as_a_weight, weights))
        _ask(weights, *([] if complete and are_all_ties else [{"zeros": True}]))
    return bool(found)


def _named(t: Listing, given: Sequence[str | int] | int) -> list[Column]:
    names = given.split(",") if isinstance(given, str) else given
    chosen = names if isinstance(names, Sequence) and names else [names]
    headings = [c.heading for c in t.columns]
    return [t.columns[position(name, headings, "column")] for name in chosen]


def _weights(t: Listing, further: list[Column], complete: bool) -> tuple[list[Column], bool]:
    """The columns that may hold the ties, and whether the table shows that they do."""
    headed = [c for c in further if is_headed_as_a_weight(c)]
    plainest = [c for c in headed if plain(c.heading) == "weight"]
    if plainest and (not complete or _without_tie(t, plainest, complete)):
        return plainest, True
    if headed:
        return headed, True
    likely = [c for c in further if _may_be_weight(c, complete)]
    return likely if t.headings else likely[:1], complete and not counts_its_edges(t.table)


def _without_tie(t: Listing, weights: list[Column], complete: bool) -> set[int]:
    cells = {cell for c in weights for cell in c.cells}
    none = {x for x in cells if _says_no(x) or (complete and x.lower() in MISSING)}
    rows = zip(t.rows, *(c.cells for c in weights), strict=True) if none else ()
    return {line for (line, _), *entries in rows if none.issuperset(entries)}


def _says_no(cell: str) -> bool:
    return is_zero(cell) or cell.lower() in _NO


def _holds_answers(column: Column) -> bool:
    return column.all(lambda cell: cell.lower() in _NO | _YES)


def _may_be_weight(column: Column, complete: bool) -> bool:
    is_coordinate = not complete and _COORDINATE.fullmatch(plain(column.heading))
    if is_coordinate or is_headed_as_no_tie(column):
        return False
    if complete and _holds_answers(column):
        return len(set(column.cells)) > 1
    is_numeric = column.numeric and not column.all(is_zero)
    return is_numeric and not looks_like_times(column, complete)


def _ask(weights: list[Column], *others: Reading) -> NoReturn:
    titles = " or ".join(c.title for c in weights[:5])
    raise Question(
        f"A 0 or a blank in {titles} may mean that there is no tie.",
        {"weight": ",".join(map(_name, weights))},
        *others,
        remedy=f"For fewer columns, name them with {option_name('weight')}." * bool(weights[1:]),
    )


def _name(column: Column) -> str:
    return column.heading if column.heading.isidentifier() else str(column.index)


def _note_kept_zeros(table: Table, further: list[Column]) -> None:
    """Say which zeros stay, and warn unless the table shows that they are something else."""
    holding = [c for c in further if any(map(_says_no if _holds_answers(c) else is_zero, c.names))]
    doubtful = [c for c in holding if _may_mean_no_tie(c) and not counts_its_edges(table)]
    if not (columns := doubtful or holding):
        return
    word = min(filter(_says_no, columns[0].names))
    titles = " or ".join(c.title for c in columns[:5])
    note = (
        f"Kept the rows with {0 if is_zero(word) else quote(word)} in {titles} as edges. If that "
        f"means no tie, name the column, as in {option('weight', str(columns[0].index))}."
    )
    table.notes.append(Caution(note) if doubtful else note)


def _may_mean_no_tie(column: Column) -> bool:
    is_constant = len(set(column.cells)) == 1
    numbers_the_rows = len(column.cells) > 5 and counts_up(column.cells)
    return not (is_constant or numbers_the_rows or is_headed_as_no_tie(column))


def is_headed_as_a_weight(column: Column) -> bool:
    """A weight, a tie, a count or the like: `from,to,weight` `a,b,2` `b,c,0`"""
    return bool(WEIGHT.fullmatch(plain(column.heading))) or column.heading == "w"


def lists_every_pair(a: Column, b: Column) -> bool:
    """A survey's full grid, in which a 0 can only mean no tie:
    `1,2,1` `1,3,0` `2,1,1` `2,3,1` `3,1,0` `3,2,1`
    """
    n, crossed = len(a.names | b.names), len(a.names) * len(b.names)
    if len(a.cells) < 6 or len(a.cells) < min(n * (n - 1) // 2, crossed):
        return False
    pairs = set(zip(a.cells, b.cells, strict=True))
    unordered = {frozenset(pair) for pair in pairs if pair[0] != pair[1]}
    has_two_sides = len(pairs) == crossed and min(len(a.names), len(b.names)) > 1
    return len(pairs) >= 6 and (2 * len(unordered) >= n * (n - 1) or has_two_sides)


def is_headed_as_no_tie(column: Column) -> bool:
    """A time, an id or a distance, in which 0 is a value like any other:
    `from,to,day` `a,b,0` `a,c,0` `b,a,1` `b,c,1` `c,a,0` `c,b,1`
    """
    heading = plain(column.heading)
    is_time = any(TIME.fullmatch(word) or _CLOCK.fullmatch(word) for word in heading.split())
    return is_time or bool(MEASURE.fullmatch(heading) or _TAG.fullmatch(heading))


def looks_like_times(column: Column, complete: bool) -> bool:
    """Unheaded numbers that rise from row to row, or are large and all but distinct:
    `1,2,0` `1,3,4` `1,4,5` `2,3,7` `2,4,7` `3,4,9`
    """
    if column.heading:
        return False
    numbers = [value(cell, 0) for cell in column.cells if cell in column.names]
    rise = len(column.names) > 2 and numbers == sorted(numbers)
    if complete:
        return rise and numbers[1] != 0
    return rise or (max(numbers) > 1000 and 2 * len(column.names) > len(numbers))


def counts_its_edges(table: Table) -> bool:
    """In KONECT and SNAP every row is an edge:
    `% asym signed` `1 2 1` `1 3 0` `2 1 1` `2 3 1` `3 1 0` `3 2 1`
    """
    return bool(KONECT.match(table.text) or declared_edges(table.text)[0])


def tallies_other_things(t: Listing, weights: list[Column], complete: bool) -> bool:
    """Several counts, or the goals of a league in which all meet, and none is the tie:
    `from,to,like_count,reply_count` `a,b,0,0` `b,c,3,0`
    """
    if complete:
        return any(_MATCH.search(plain(c.heading)) for c in (t.a, t.b, *weights))
    return all(plain(c.heading).endswith("count") for c in weights)


def may_be_unknown(t: Listing, weights: list[Column]) -> bool:
    """Blanks but no 0, where each pair is listed once:
    `u,v,weight` `1,2,` `1,3,5` `1,4,5` `2,3,5` `2,4,5` `3,4,5`
    """
    has_zeros = any(_says_no(name) for c in weights for name in c.names)
    return not has_zeros and t.a.names != t.b.names
