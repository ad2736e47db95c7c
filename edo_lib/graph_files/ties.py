"""No tie is no edge: the rows of an edge list with a weight of 0, or without a partner."""

import re
from collections import Counter
from collections.abc import Sequence

from edo_lib.errors import counted
from edo_lib.graph_files.columns import Column, columns_of, row_numbers
from edo_lib.graph_files.comment_counts import KONECT, declared_edges
from edo_lib.graph_files.fields import (
    MISSING,
    TOTAL,
    Row,
    counts_up,
    is_number,
    is_whole,
    is_zero,
    quote,
    value,
)
from edo_lib.graph_files.headings import MEASURE, TIME, WEIGHT, plain
from edo_lib.graph_files.options import Options, Question, option, position
from edo_lib.graph_files.pairs import mean_span
from edo_lib.graph_files.table import Table

Pair = tuple[str, str]
NO_NAME = frozenset({"NA", "N/A", "#N/A", "<NA>", "NaN", "NULL", "\\N", "n/a"})
_PERHAPS_NO_NAME = frozenset({"nan", "None", "none", "null", "-", "?"})
_NO, _YES = {"false", "no", "f", "n"}, {"true", "yes", "t", "y"}
_TAG = re.compile(r"(.* )?(id|key|index|type|kind|layer|class|colou?r|group|directed|lag)")
_CLOCK = re.compile(r"t|seconds?|secs?|ms|elapsed|offset")
_COORDINATE = re.compile(r"(.* )?(x|y|z|lat|lon)( \d)?")
_ZERO_ATTRIBUTE = re.compile(r"\{.*'weight': (np\.\w+\()?-?0(\.0*)?[,)}]")


def zero_lines(
    table: Table, headings: list[str], rows: list[Row], ends: tuple[int, int], options: Options
) -> set[int]:
    """The lines whose weight is 0. A time or an id of 0 is no weight."""
    if options.zeros:
        return set()
    if "'weight': " in table.text:  # as networkx writes it
        lines = enumerate(table.text.split("\n"), start=1)
        return {line for line, text in lines if _ZERO_ATTRIBUTE.match(text, text.find("{"))}
    if options.weight is None and all(len(cells) < 3 for _, cells in rows):
        return set()
    columns = columns_of(headings, rows, max(100 if headings else 12, *ends) + 1)
    a, b = (columns[i] for i in ends)
    complete = _lists_every_pair(a, b)

    def zeros(*weights: Column) -> set[int]:
        none = {x for c in weights for x in set(c.cells) if _is_no_tie(x, complete)}
        cells = zip(rows, *(c.cells for c in weights), strict=True)
        return {row[0] for row, *entries in cells if none.issuperset(entries)}

    if (given := options.weight) is not None:
        names = given.split(",") if isinstance(given, str) else given
        known = [c.heading for c in columns]
        chosen = names if isinstance(names, Sequence) and names else [names]
        return zeros(*(columns[position(name, known, "column")] for name in chosen))
    after = [c for c in columns[row_numbers(columns) :] if c.index not in ends]
    after = [c for c in after if c.names and (c.heading or c.index > max(ends))]
    headed = [c for c in after if WEIGHT.fullmatch(plain(c.heading)) or c.heading == "w"]
    weights = [c for c in headed if plain(c.heading) == "weight"] or headed
    if not headed or (complete and not zeros(*weights)):
        weights = [c for c in after if _may_be_weight(c, complete)][: None if headings else 1]
        declared = KONECT.match(table.text) or declared_edges(table.text)[0]
        # A start is followed closely by its end, as a weight is not by a time.
        spells = not headings and after[1:] and rows[5:] and mean_span(*after[:2]) < 0.25
        if options.zeros is None and (declared or not weights or (spells and not complete)):
            _note_kept_zeros(table, after)
            return set()
        headed = []
    found = zeros(*weights) if weights else set()
    mixed = [c for c in weights if zeros(c) != found and (complete or found)]
    # With each pair listed once, a blank may as well be a weight that nobody knows.
    blanks = not any(_is_no_tie(name, False) for c in weights for name in c.names)
    sure = (headed or complete) and not (blanks and a.names != b.names)
    if options.zeros is None and (mixed or (found and not sure)):
        names = [c.heading if c.heading.isidentifier() else str(c.index) for c in weights]
        choices = dict.fromkeys([",".join(names), *names[:4]])
        titles = " or ".join(c.title for c in weights[:5])
        raise Question(
            f"A {'blank' if blanks else 0} in {titles} may mean that there is no tie.",
            *({"weight": choice} for choice in choices),
            *([] if complete and sure else [{"zeros": True}]),
        )
    return found


def _note_kept_zeros(table: Table, columns: list[Column]) -> None:
    for c in columns:
        answers = c.all(lambda cell: cell.lower() in _NO | _YES)
        if none := [x for x in c.names if is_zero(x) or (answers and x.lower() in _NO)]:
            shown = quote(min(none)) if answers else 0
            table.notes.append(
                f"Kept the rows with {shown} in {c.title}, which seems to be no weight. "
                f"If it is one, use {option('weight', str(c.index))}."
            )
            return


def _is_no_tie(cell: str, complete: bool) -> bool:
    return is_zero(cell) or cell.lower() in _NO or (complete and cell.lower() in MISSING)


def _lists_every_pair(a: Column, b: Column) -> bool:
    n, crossed = len(a.names | b.names), len(a.names) * len(b.names)
    if len(a.cells) < 6 or len(a.cells) < min(n * (n - 1) // 2, crossed):
        return False
    pairs = set(zip(a.cells, b.cells, strict=True))
    unordered = {frozenset(pair) for pair in pairs if pair[0] != pair[1]}
    both_sides = len(pairs) == crossed and min(len(a.names), len(b.names)) > 1
    return len(pairs) >= 6 and (2 * len(unordered) >= n * (n - 1) or both_sides)


def _may_be_weight(column: Column, complete: bool) -> bool:
    heading = plain(column.heading)
    timed = any(TIME.fullmatch(word) or _CLOCK.fullmatch(word) for word in heading.split())
    if timed or MEASURE.fullmatch(heading) or _TAG.fullmatch(heading):
        return False
    if _COORDINATE.fullmatch(heading) and not complete:
        return False
    if complete and column.all(lambda cell: cell.lower() in _NO | _YES):
        return len(set(column.cells)) > 1
    if not column.numeric:
        return False
    numbers = [value(cell, 0) for cell in column.cells if cell in column.names]
    # Times and ids rise from row to row, or are large and all but distinct.
    rising = len(column.names) > 2 and numbers == sorted(numbers) and (numbers[1] or not complete)
    stamps = max(numbers) > 1000 and 2 * len(column.names) > len(numbers) and not complete
    return any(numbers) and not (not heading and (rising or stamps))


def without_missing(
    table: Table, headings: list[str], rows: list[Row], ends: tuple[int, int], options: Options
) -> list[Pair]:
    """The ends of each row, with "" for one such as NA, unless the file uses that as a name."""
    a, b = (Column(i, headings, rows) for i in ends)
    pairs, names = list(zip(a.cells, b.cells, strict=True)), {*a.cells, *b.cells}
    marks = set() if options.missing is False else names & (NO_NAME | _PERHAPS_NO_NAME)
    if options.missing is not False and _marks_roots(a, b):
        if not options.missing:
            raise _name_or_none("-1")
        marks.add("-1")
    if marks and (real := names - marks - {""}):
        text = table.text.split("\n")
        sure = options.missing or all(map(is_number, real))
        # R quotes every name, so that a bare NA is none.
        quoting = all(f'"{name}"' in text[rows[0][0] - 1] for name in pairs[0] if name in real)
        quoting = quoting and '"' in text[rows[0][0] - 1] and marks <= NO_NAME
        networkx = text[rows[0][0] - 1].endswith("}")  # writes nothing but edges
        weight = Column(max(ends) + 1, headings, rows)
        if sure or quoting or (not networkx and _marks_gaps(a, b, weight, marks, real)):
            for i, (line, _) in enumerate(rows):
                u, v = (
                    x * (x not in marks or (not sure and f'"{x}"' in text[line - 1]))
                    for x in pairs[i]
                )
                pairs[i] = u, v
        kept = any(map(marks.intersection, pairs))
        role, other = ("a name", "marks a missing partner") if kept else ("no vertex", "is a name")
        table.notes.append(
            f"Took {quote(min(marks))} for {role}. If it {other}, use {option('missing', kept)}."
        )
    lone = [(row[0], u or v) for row, (u, v) in zip(rows, pairs, strict=True) if not (u and v)]
    if lone and not options.missing:
        _doubt_lone_names(lone, pairs)
    if lone:
        table.notes.append(f"Took {counted(len(lone), 'row')} without a partner for no edge.")
    return pairs


def _marks_gaps(a: Column, b: Column, weight: Column, marks: set[str], real: set[str]) -> bool:
    """Whether words such as NA, among names that are words too, stand for no vertex."""
    rows = list(zip(a.cells, b.cells, weight.cells, strict=True))
    gaps = [(u, w) for u, v, w in rows if v in marks and u not in marks]
    codes = "NA" in marks and all(re.fullmatch("[A-Z]{2}", name) for name in real)
    weighed = WEIGHT.fullmatch(plain(weight.heading or "weight"))
    tied = weighed and all(is_number(w) and not is_zero(w) for _, w in gaps)
    if codes or tied or any(u in marks and v not in ("", u) for u, v, _ in rows):
        return False
    counts = Counter(a.cells)
    # A row that only declares a vertex is that vertex's one row; a survey gives each as many.
    declares = all(counts[u] == 1 for u, _ in gaps) or len(set(counts.values())) == 1 < len(counts)
    unknown = any(counts[u] == 1 and u not in b.names for u, _ in gaps)
    if declares and marks <= NO_NAME:
        return True
    if unknown and (declares or marks & NO_NAME):
        raise _name_or_none(min(marks))
    return False


def _marks_roots(a: Column, b: Column) -> bool:
    """Whether -1 stands as in a list of parents: the one negative number, beside single rows."""
    if "-1" not in b.names or not all(map(is_whole, a.names | (b.names - {"-1"}))):
        return False
    counts = Counter(a.cells)
    roots = [counts[u] for u, v in zip(a.cells, b.cells, strict=True) if v == "-1"]
    return max(roots) == 1 and (len(roots) > 1 or counts_up(a.cells))


def _name_or_none(mark: str) -> Question:
    cause = f"{quote(mark)} could mark a missing partner, or be a name."
    return Question(cause, {"missing": True}, {"missing": False})


def _doubt_lone_names(lone: list[tuple[int, str]], pairs: list[Pair]) -> None:
    """A row with one end may also be a remark, a total, or go on with the source above it."""
    numbered = all(is_number(u) for u, v in pairs if u and v) and len(lone) < len(pairs)
    numbered = numbered and all(is_number(v) for u, v in pairs if u and v)
    for line, name in lone:
        remark = TOTAL.fullmatch(name) or ": " in name or name.count(" ") > 3
        if name and (remark or (numbered and not is_number(name))):
            cause = (
                f"Line {line:,}: an edge needs two ends. If {quote(name)} is a remark, delete it."
            )
            raise Question(cause, otherwise=f"If it is a vertex, use {option('missing', True)}.")
    sources = [u for u, _ in pairs if u]
    gap = next((i for i, (u, v) in enumerate(pairs) if v and not u), 0)
    if 0 < gap < len(sources) == len(set(sources)):
        raise Question(
            "Some rows have no source. If they go on with the one above, fill it in.",
            otherwise=f"If they are vertices without edges, use {option('missing', True)}.",
        )
