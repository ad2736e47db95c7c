"""Which two columns look like the ends of edges, measured against the first two."""

import math
from collections import Counter
from itertools import combinations, groupby

from edo_lib.graph_files.columns import Column
from edo_lib.graph_files.fields import counts_up, is_whole
from edo_lib.graph_files.headings import TWINS


def overlap(a: Column, b: Column) -> float:
    shared = len(a.names & b.names)
    return shared / (len(a.names) + len(b.names) - shared or 1)


def count_loops(a: Column, b: Column) -> int:
    return sum(map(str.__eq__, a.cells, b.cells))


def _is_simple(a: Column, b: Column) -> bool:
    return not count_loops(a, b) and len(set(zip(a.cells, b.cells, strict=True))) == len(a.cells)


def are_twins(a: Column, b: Column) -> bool:
    pair = f"{a.heading}\n{b.heading}"
    return bool(TWINS.fullmatch(pair)) or pair in ("u\nv", "i\nj", "a\nb")


def _chance_loops(a: Column, b: Column) -> float:
    """The loops to expect if the two columns had nothing to do with each other."""
    left, right = Counter(a.cells), Counter(b.cells)
    return sum(left[name] * right[name] for name in a.names & b.names) / len(a.cells)


def mean_span(a: Column, b: Column) -> float:
    """The mean gap over the range, if b is never below a, as with a start and an end."""
    if not all(map(is_whole, a.cells + b.cells)):
        return math.inf
    starts, ends = list(map(int, a.cells)), list(map(int, b.cells))
    if any(map(int.__gt__, starts, ends)):
        return math.inf
    return (sum(ends) - sum(starts)) / len(starts) / (max(ends) - min(starts) or 1)


def _describes(ends: list[str], others: list[str]) -> bool:
    return len(set(zip(ends, others, strict=True))) == len(set(ends))


def loop_free_pair(a: Column, b: Column, others: list[Column]) -> tuple[Column, ...]:
    """Two columns that share many names but never in one row, as ends do and measures do not."""
    if len(a.cells) < 4 or not (a.numeric and b.numeric):
        return ()
    shared, loops, span = overlap(a, b), count_loops(a, b), mean_span(a, b)
    for c, d in combinations([a, b, *others[:6]], 2):
        if d is b or (common := overlap(c, d)) < 0.25 or count_loops(c, d):
            continue
        # Large ids do not coincide by chance.
        ids = [int(name) for name in c.names & d.names if is_whole(name)]
        sparse = len(ids) > 2 and max(ids) - min(ids) > 10 * len(c.names | d.names)
        if c in (a, b):
            likelier = (loops and _chance_loops(c, d) > 3) or (sparse and not shared)
        elif shared and any(
            _describes(x.cells + y.cells, c.cells + d.cells) for x, y in ((a, b), (b, a))
        ):
            likelier = False  # the names or the classes of the ends
        elif c.numeric:
            likelier = span < mean_span(c, d) and (
                sparse or not _is_simple(a, b) or common > 2 * shared
            )
        else:
            likelier = span < math.inf or len(c.names | d.names) > 5
        if likelier:
            return c, d
    return ()


def better_pair(a: Column, b: Column, others: list[Column]) -> str | None:
    shared = overlap(a, b)
    for c, d in combinations([a, b, *others[:10]], 2):
        common = overlap(c, d)
        if are_twins(c, d) and (c is b or not shared or common > shared):
            return f"{c.title} and {d.title} are headed as a pair"
        if common <= shared:
            continue
        if not (c.numeric or d.numeric):
            better = not shared or c in (a, b)
        else:
            # Small numbers coincide, so the first two must also be odd as ends.
            few = min(len(c.names), len(d.names))
            clear = common > max(2 * shared, 0.24) and (not shared or len(a.cells) > 7)
            aside = all(_is_aside(x, few) for x in (a, b) if x is not c)
            odd = (clear and aside) or (
                count_loops(a, b) and not _is_aside(d, few) and _is_simple(c, d)
            )
            better = bool(odd) and few > 1 and count_loops(c, d) <= count_loops(a, b)
            better &= common > 0.7 or len(d.cells) < 8 or not counts_up(d.cells)  # edge ids
            better &= few > 5 or a.unique or _is_simple(c, d) or not _is_simple(a, b)  # ratings
        if better:
            return f"{c.title} and {d.title} share more names than the first two"
    return None


def simpler_pair(a: Column, b: Column, c: Column) -> tuple[Column, ...]:
    """Among whole numbers, two columns that make a likelier graph than the first two."""
    if len(a.cells) < 6 or not all(x.all(is_whole) for x in (a, b, c)):
        return ()
    shared, common = overlap(a, b), overlap(b, c)
    numbers = [int(cell) for cell in a.cells if is_whole(cell)]
    *runs, _ = (len(list(run)) for _, run in groupby(numbers))
    ticks = numbers == sorted(numbers) and len(set(runs)) == 1  # like times or row numbers
    # A tree lists each vertex once too, but its numbers end where those of its parents do.
    beyond = a.unique and numbers[-1] > 1.15 * max(map(int, b.names | c.names))
    closer = common > shared or (beyond and common > 0.25 and _is_simple(b, c))
    if ticks and closer and (beyond or not a.unique) and not (count_loops(b, c) or c.unique):
        return b, c
    repeats = len(set(zip(a.cells, b.cells, strict=True))) < len(a.cells)
    for end, other in (b, a), (a, b):
        few = 3 * len(other.names) < 2 * len(end.names)
        odd = (repeats and (few or count_loops(a, b))) or (
            ticks and end is b and not _is_simple(a, b)
        )
        fits = len(other.names) <= len(c.names) < len(c.cells) or (ticks and not c.unique)
        if odd and fits and 2 * overlap(end, c) > max(shared, 0.4) and _is_simple(end, c):
            return end, c
    return ()


def _is_aside(column: Column, few: int) -> bool:
    """Whether a column rises like times before the ends, or has few values like a relation."""
    if column.index or not column.all(is_whole):
        return column.timed or len(column.names) < few + (not column.numeric)
    numbers = [int(cell) for cell in column.cells if is_whole(cell)]
    rare = 2 * len(column.names) < few
    return column.timed or (len(column.names) > 1 and (rare or numbers == sorted(numbers)))


def may_be_matrix(a: Column, b: Column, others: list[Column]) -> bool:
    """Each row has a name of its own, and then only numbers."""
    numbers_follow = all(column.numeric for column in [b, *others])
    return a.unique and not a.numeric and numbers_follow and a.timed == b.timed


def rival(a: Column, b: Column, others: list[Column]) -> str | None:
    """Two kinds of vertex share no name. Then no further column may look like vertices too."""
    numbers = max((len(c.names) for c in others if c.numeric and not c.timed), default=0)
    if a.timed != b.timed:
        return "one of the first two may hold times"
    words = b if a.numeric else a
    if a.numeric != b.numeric and not words.unique and len(words.names) < min(numbers, 6):
        return f"{words.title} holds the same few words in every row"
    # A category has few values.
    most = min(len(b.names) - 1, len(b.cells) // 2, max(len(a.names), 5))
    worded = [c for c in others if not c.numeric][:1]
    if not (a.numeric and b.numeric) and any(len(c.names) > most for c in worded):
        return f"the first two share no name, and {worded[0].title} could hold vertices as well"
    return None


def promise(pair: tuple[Column, ...]) -> tuple[object, ...]:
    c, d = pair
    words, common = not (c.numeric or d.numeric), overlap(c, d)
    # The classes of two ends share their names too, but are often equal.
    sound = are_twins(c, d), not (c.timed or d.timed), 2 * count_loops(c, d) <= _chance_loops(c, d)
    return (
        *sound,
        words * common,
        -count_loops(c, d),
        common,
        words,
        min(len(c.names), len(d.names)),
    )
