"""Signs that the ends of the edges stand in other columns than the two that were taken."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import combinations, groupby

from edo_lib.graph_files.tables.cells import are_distinct, counts_up
from edo_lib.graph_files.tables.columns import Column, Listing, are_twins, count_loops, overlap
from edo_lib.graph_files.tables.headings import WEIGHT, is_attribute, plain

Pair = tuple[Column, Column]
_FEW_KINDS = 12


def _other_pairs(t: Listing, most: int) -> Iterator[Pair]:
    return ((c, d) for c, d in combinations([t.a, t.b, *t.rivals[:most]], 2) if d is not t.b)


def _repeats(a: Column, b: Column) -> bool:
    return not are_distinct(zip(a.cells, b.cells, strict=True))


def _is_simple(a: Column, b: Column) -> bool:
    return not (count_loops(a, b) or _repeats(a, b))


def _mean_span(a: Column, b: Column) -> float:
    """The mean gap over the range, if b is never below a, as with a start and an end."""
    starts, ends = a.whole_numbers, b.whole_numbers
    if not len(starts) == len(ends) == len(a.cells) or any(map(int.__gt__, starts, ends)):
        return math.inf
    return (sum(ends) - sum(starts)) / len(starts) / (max(ends) - min(starts) or 1)


def headed_ends_may_be_times(t: Listing) -> bool:
    """From and To above years, or before a better pair: `from,to,who,firm` `1990,1995,a,x`"""
    word = plain(t.a.heading)
    if word not in ("start", "from") or len(t.rivals) < 2:
        return False
    if all(c.measured or c.timed for c in (t.a, t.b)):
        return True
    pairs = combinations(t.rivals[:8], 2)
    has_rival = any(are_twins(*pair) or overlap(*pair) >= (t.shared or 0.1) for pair in pairs)
    return has_rival and _mean_span(t.a, t.b) < math.inf and (t.a.index > 0 or word == "start")


def an_end_is_headed_as_a_property(t: Listing) -> bool:
    """A weight, a time, a relation or an id: `who,age,whom` `1,2,2` `2,3,3`"""
    headings = [plain(t.a.heading), plain(t.b.heading)]
    is_property = any(is_attribute(c.heading) for c in (t.a, t.b))
    is_property = is_property or bool(t.rivals and headings[1] == "id")
    has_another = t.rivals or (t.rest and not are_twins(t.a, t.b))
    return any(map(WEIGHT.fullmatch, headings)) or bool(is_property and has_another)


def an_end_holds_dates_or_fractions(t: Listing) -> bool:
    """They are seldom vertices: `1 0.5 2` `2 0.25 3` `3 1.5 4`"""
    measured = [c for c in (t.a, t.b) if c.measured]
    is_odd = not t.shared and (t.rivals or any(c.numeric for c in measured))
    return bool(measured and (is_odd or t.rivals[1:]))


def a_later_heading_is_missing(t: Listing) -> bool:
    """The headings may have slipped: `who,whom,,n` `1,2,3,4` `2,3,5,4`"""
    return bool(t.a.heading) and len(t.rest) > 1 and not all(c.heading for c in t.rest)


def others_are_headed_as_a_pair(t: Listing) -> bool:
    """As in BioGRID, after an id: `code,gene1,gene2` `7,11,12` `9,13,14`"""
    twins = (pair for pair in _other_pairs(t, 10) if are_twins(*pair))
    return any(c is t.b or not t.shared or overlap(c, d) > t.shared for c, d in twins)


def other_words_share_more(t: Listing) -> bool:
    """A relation between the ends, or numbers before them: `1 3 b c` `5 9 c d` `6 4 d a`"""
    worded = (pair for pair in _other_pairs(t, 10) if not any(c.numeric for c in pair))
    return any(overlap(c, d) > t.shared and (c in (t.a, t.b) or not t.shared) for c, d in worded)


def other_numbers_share_more(t: Listing) -> bool:
    """Small numbers coincide, so the first two must be odd as ends too:
    `20 5 6` `40 6 7` `60 7 5`
    """
    pairs = (pair for pair in _other_pairs(t, 10) if any(c.numeric for c in pair))
    better = (pair for pair in pairs if overlap(*pair) > t.shared and _is_plausible(t, *pair))
    return any(_leaves_only_asides(t, c, d) or _avoids_the_loops(t, c, d) for c, d in better)


def _is_plausible(t: Listing, c: Column, d: Column) -> bool:
    few = min(len(c.names), len(d.names))
    are_edge_ids = len(d.cells) > 7 and overlap(c, d) <= 0.7 and counts_up(d.cells)
    are_ratings = few <= 5 and not t.a.unique and _is_simple(t.a, t.b) and not _is_simple(c, d)
    has_more_loops = count_loops(c, d) > count_loops(t.a, t.b)
    return few > 1 and not (are_edge_ids or are_ratings or has_more_loops)


def _leaves_only_asides(t: Listing, c: Column, d: Column) -> bool:
    is_clear = overlap(c, d) > max(2 * t.shared, 0.24) and (not t.shared or len(t.rows) > 7)
    return is_clear and all(_is_aside(end, (c, d)) for end in (t.a, t.b) if end is not c)


def _avoids_the_loops(t: Listing, c: Column, d: Column) -> bool:
    return count_loops(t.a, t.b) > 0 and not _is_aside(d, (c, d)) and _is_simple(c, d)


def _is_aside(column: Column, ends: Pair) -> bool:
    """Whether a column rises like times before the ends, or has few values like a relation."""
    few, numbers = min(len(end.names) for end in ends), column.whole_numbers
    if column.index or not numbers:
        return column.timed or len(column.names) < few + (not column.numeric)
    is_rare = 2 * len(column.names) < few
    return column.timed or (len(column.names) > 1 and (is_rare or numbers == sorted(numbers)))


def _are_whole_triples(t: Listing) -> bool:
    return len(t.rows) > 5 and all(c.whole_numbers for c in (t.a, t.b, t.rivals[0]))


def _ticks(column: Column) -> bool:
    """Whether it rises in steps of equal length, like times or row numbers."""
    numbers = column.whole_numbers
    *runs, _ = (len(list(run)) for _, run in groupby(numbers))
    return numbers == sorted(numbers) and len(set(runs)) == 1


def begins_with_ticks(t: Listing) -> bool:
    """Times or row numbers before the ends: `1,0,4` `2,1,2` `3,2,3` `4,2,5` `5,3,4` `6,4,5`"""
    a, b, c = t.a, t.b, t.rivals[0]
    if not (_are_whole_triples(t) and _ticks(a)) or c.unique or count_loops(b, c):
        return False
    if not a.unique:
        return overlap(b, c) > t.shared
    # A tree lists each vertex once too, but its numbers end where those of its parents do.
    goes_beyond = a.whole_numbers[-1] > 1.15 * max(b.whole_numbers + c.whole_numbers)
    return goes_beyond and (overlap(b, c) > t.shared or (overlap(b, c) > 0.25 and _is_simple(b, c)))


def only_the_first_two_repeat(t: Listing) -> bool:
    """A count before or between the ends, which alone make a simple graph:
    `1 3 2` `1 1 3` `1 2 4` `1 2 5` `2 1 4` `3 3 6` `4 1 5` `4 3 6`
    """
    if not _are_whole_triples(t) or _is_simple(t.a, t.b):
        return False
    third, ticks, repeats = t.rivals[0], _ticks(t.a), _repeats(t.a, t.b)
    for end, other in (t.b, t.a), (t.a, t.b):
        is_small = 3 * len(other.names) < 2 * len(end.names)
        is_odd = (repeats and (is_small or count_loops(t.a, t.b))) or (ticks and other is t.a)
        fits = not third.unique and (ticks or len(other.names) <= len(third.names))
        is_close = 2 * overlap(end, third) > max(t.shared, 0.4)
        if is_odd and fits and is_close and _is_simple(end, third):
            return True
    return False


def _loop_free_pairs(t: Listing) -> Iterator[Pair]:
    """Other pairs that share many names but never in one row, as ends do and measures do not."""
    if len(t.rows) > 3 and t.a.numeric and t.b.numeric:
        for c, d in _other_pairs(t, 6):
            if overlap(c, d) >= 0.25 and not count_loops(c, d):
                yield c, d


def _share_large_ids(c: Column, d: Column) -> bool:
    ids = set(c.whole_numbers) & set(d.whole_numbers)
    return len(ids) > 2 and max(ids) - min(ids) > 10 * len(c.names | d.names)


def _chance_loops(a: Column, b: Column) -> float:
    """The loops to expect if the two columns had nothing to do with each other."""
    left, right = Counter(a.cells), Counter(b.cells)
    return sum(left[name] * right[name] for name in a.names & b.names) / len(a.cells)


def one_end_pairs_off_better(t: Listing) -> bool:
    """With a later column it shares large ids, or has no loops where chance would give some:
    `3 501 502` `3 502 703` `1 703 904` `2 904 501` `4 501 703`
    """
    has_loops = count_loops(t.a, t.b) > 0
    return any(
        (has_loops and _chance_loops(c, d) > 3) or (not t.shared and _share_large_ids(c, d))
        for c, d in _loop_free_pairs(t)
        if c in (t.a, t.b)
    )


def a_later_pair_is_likelier(t: Listing) -> bool:
    """A start and an end, before the vertices: `3 5 a b` `1 3 b c` `5 9 c d` `2 5 d a` `1 2 a c`"""
    span = _mean_span(t.a, t.b)
    for c, d in _loop_free_pairs(t):
        if c in (t.a, t.b) or (t.shared and _describe_the_ends(t, c, d)):
            continue
        if not c.numeric and (span < math.inf or len(c.names | d.names) > 5):
            return True
        is_sound = (
            _share_large_ids(c, d) or not _is_simple(t.a, t.b) or overlap(c, d) > 2 * t.shared
        )
        if c.numeric and span < _mean_span(c, d) and is_sound:
            return True
    return False


def _describe_the_ends(t: Listing, c: Column, d: Column) -> bool:
    """Whether each vertex has one value in these columns, such as its name or its class."""
    orders = t.a.cells + t.b.cells, t.b.cells + t.a.cells
    return any(len(set(zip(x, c.cells + d.cells, strict=True))) == len(set(x)) for x in orders)


def one_kind_may_be_years(t: Listing) -> bool:
    """The first two share no name, and one holds years: `1999,1,101` `2004,2,102` `2001,1,103`"""
    return not t.shared and t.a.timed != t.b.timed


def one_kind_is_a_few_words(t: Listing) -> bool:
    """A relation between numbers, or a tag before them: `1,knows,7` `2,likes,8` `3,knows,9`"""
    words = t.b if t.a.numeric else t.a
    if t.shared or t.a.numeric == t.b.numeric or words.unique:
        return False
    numbers = [c for c in t.rivals if c.numeric and not c.timed]
    if len(words.names) > 1:
        are_ids = words.all(re.compile(r"\d").search)
        numbers = [c for c in numbers if not are_ids and (words is t.b or overlap(t.b, c))]
    return any(len(words.names) < min(6, len(c.names)) for c in numbers)


def more_names_follow(t: Listing) -> bool:
    """The first two share no name, and a third has too many for a category:
    `a,binds,x` `a,blocks,y` `b,binds,y`
    """
    a, b = t.a, t.b
    third = next((c for c in t.rivals if not c.numeric), None)
    if t.shared or third is None or (a.numeric and b.numeric) or are_twins(a, b):
        return False
    return len(third.names) > min(len(b.names) - 1, len(t.rows) // 2, max(len(a.names), 5))


def one_of_three_kinds_is_odd(t: Listing) -> bool:
    """More names follow, and one of the first two is like a relation or an id:
    `a,binds,x` `a,blocks,y` `b,binds,y`
    """
    fewer, more = sorted([len(t.a.names), len(t.b.names)])
    is_odd = t.a.unique or t.b.unique or fewer <= max(_FEW_KINDS, more // 10)
    return is_odd and more_names_follow(t)
