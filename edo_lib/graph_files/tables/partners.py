"""The rows of an edge list in which an end is missing."""

import re
from collections import Counter
from itertools import chain, pairwise
from typing import NoReturn

from edo_lib.errors import counted
from edo_lib.graph_files.draft import Caution
from edo_lib.graph_files.fields import is_number, is_whole, is_zero, option, quote
from edo_lib.graph_files.options import Options
from edo_lib.graph_files.questions import Question
from edo_lib.graph_files.tables.cells import ERRORS, NO_NAME, TOTAL, are_distinct, counts_up
from edo_lib.graph_files.tables.columns import Column, Listing
from edo_lib.graph_files.tables.headings import WEIGHT, plain

Ends = list[tuple[str, str]]
_PERHAPS_NO_NAME = frozenset({"nan", "None", "none", "null", "-", "?"})


def without_missing(t: Listing, options: Options) -> Ends:
    """The ends of each row, with "" for one such as NA, unless the file uses that as a name."""
    ends = list(zip(t.a.cells, t.b.cells, strict=True))
    names = {*t.a.cells, *t.b.cells}
    marks = _marks(t, names, options)
    if marks and (real := names - marks - {""}):
        ends = _without_marks(t, ends, marks, real, options)
        kept = any(map(marks.intersection, ends))
        role, other = ("a name", "marks a missing partner") if kept else ("no vertex", "is a name")
        t.table.notes.append(
            f"Took {quote(min(marks))} for {role}. If it {other}, use {option('missing', kept)}."
        )
    if lone := sum(not (u and v) for u, v in ends):
        if not options.missing:
            _doubt_remarks(t, ends)
            _doubt_blank_sources(t, ends)
        t.table.notes.append(f"Took {counted(lone, 'row')} without a partner for no edge.")
    return ends


def _marks(t: Listing, names: set[str], options: Options) -> set[str]:
    """The cells that may stand for no vertex."""
    if options.missing is False:
        return set()
    roots = {"-1"} if marks_roots(t.a, t.b) else set()
    if roots and not options.missing:
        _ask_name_or_none("-1")
    errors = ERRORS if options.missing else frozenset()
    return roots | (names & (NO_NAME | _PERHAPS_NO_NAME | errors))


def _without_marks(
    t: Listing, ends: Ends, marks: set[str], real: set[str], options: Options
) -> Ends:
    if options.missing or all(map(is_number, real)):
        return [(u * (u not in marks), v * (v not in marks)) for u, v in ends]
    lines = t.table.text.split("\n")
    texts = [lines[line - 1] for line, _ in t.rows]
    is_from_r = marks <= NO_NAME and quotes_its_names(texts[0], real.intersection(ends[0]))
    is_from_networkx = texts[0].endswith("}")  # which writes nothing but edges
    if not is_from_r and (is_from_networkx or not _marks_gaps(t, marks, real)):
        return ends

    def name(cell: str, text: str) -> str:
        return "" if cell in marks and f'"{cell}"' not in text else cell

    return [(name(u, text), name(v, text)) for (u, v), text in zip(ends, texts, strict=True)]


def _marks_gaps(t: Listing, marks: set[str], real: set[str]) -> bool:
    """Whether words such as NA, among names that are words too, stand for no vertex."""
    if is_among_country_codes(marks, real) or has_a_weight(t, marks) or is_a_source(t, marks):
        return False
    counts = Counter(t.a.cells)
    rows = zip(t.a.cells, t.b.cells, strict=True)
    lone = [u for u, v in rows if v in marks and u not in marks]
    declares = only_declares_vertices(lone, counts)
    if declares and marks <= NO_NAME:
        return True
    is_only_mention = any(counts[u] == 1 and u not in t.b.names for u in lone)
    if is_only_mention and (declares or marks & NO_NAME):
        _ask_name_or_none(min(marks))
    return False


def _ask_name_or_none(mark: str) -> NoReturn:
    cause = f"{quote(mark)} could mark a missing partner, or be a name."
    raise Question(cause, {"missing": True}, {"missing": False})


def marks_roots(a: Column, b: Column) -> bool:
    """-1 as in a list of parents, beside single rows: `id,parent` `0,-1` `1,0` `2,0`"""
    if "-1" not in b.names or not all(map(is_whole, a.names | (b.names - {"-1"}))):
        return False
    counts = Counter(a.cells)
    roots = [counts[u] for u, v in zip(a.cells, b.cells, strict=True) if v == "-1"]
    return max(roots) == 1 and (len(roots) > 1 or counts_up(a.cells))


def quotes_its_names(text: str, names: set[str]) -> bool:
    """R quotes every name, so that a bare NA is none: `"from","to"` `"a","b"` `NA,"c"`"""
    return '"' in text and all(f'"{name}"' in text for name in names)


def is_among_country_codes(marks: set[str], real: set[str]) -> bool:
    """NA is Namibia, or North America: `from,to` `ZA,BW` `AO,NA`"""
    return "NA" in marks and all(re.fullmatch("[A-Z]{2}", name) for name in real)


def has_a_weight(t: Listing, marks: set[str]) -> bool:
    """Every tie to it has one: `from,to,weight` `a,b,1` `c,NA,2`"""
    weight = Column(max(t.a.index, t.b.index) + 1, t.headings, t.rows)
    rows = zip(t.a.cells, t.b.cells, weight.cells, strict=True)
    entries = [entry for u, v, entry in rows if v in marks and u not in marks]
    is_weight = WEIGHT.fullmatch(plain(weight.heading or "weight"))
    return bool(is_weight) and all(is_number(x) and not is_zero(x) for x in entries)


def is_a_source(t: Listing, marks: set[str]) -> bool:
    """It has a partner of its own: `from,to` `NA,b` `c,NA`"""
    return any(u in marks and v not in ("", u) for u, v in zip(t.a.cells, t.b.cells, strict=True))


def only_declares_vertices(lone: list[str], counts: Counter[str]) -> bool:
    """Each such row is its vertex's only one, or all have as many: `from,to` `a,b` `c,NA`"""
    return all(counts[u] == 1 for u in lone) or len(set(counts.values())) == 1 < len(counts)


def _doubt_remarks(t: Listing, ends: Ends) -> None:
    tied = [pair for pair in ends if all(pair)]
    numbered = bool(tied) and all(is_number(u) and is_number(v) for u, v in tied)
    for (line, _), (u, v) in zip(t.rows, ends, strict=True):
        if bool(u) != bool(v) and is_a_remark(u or v, numbered):
            raise Question(
                f"Line {line:,}: an edge needs two ends.",
                {"missing": True},
                remedy=f"If {quote(u or v)} is a remark and no vertex, delete it.",
            )


def is_a_remark(name: str, numbered: bool) -> bool:
    """A total, a sentence, or a word among numbers: `from,to,weight` `a,b,1` `Total,,1`"""
    is_prose = ": " in name or name.count(" ") > 3
    return is_prose or bool(TOTAL.fullmatch(name)) or (numbered and not is_number(name))


def _doubt_blank_sources(t: Listing, ends: Ends) -> None:
    """A blank below a source may mean "as above", as under a merged cell."""
    start = next((i for i, (u, _) in enumerate(ends) if u), len(ends))
    blanks = [i for i, (_, v) in enumerate(ends) if i > start and v and not t.a.cells[i]]
    if not blanks or lists_each_parent(ends):
        return
    cause = f"Line {t.rows[blanks[0]][0]:,} has no source."
    remedy = "If a blank source means the one above, fill it in."
    if not (writes_out_repeats(ends, len(blanks)) or declares_new_names(t, ends, blanks)):
        raise Question(f"{cause} {remedy}", {"missing": True})
    t.table.notes.append(Caution(f"{cause} {remedy}"))


def lists_each_parent(ends: Ends) -> bool:
    """A row for each vertex, where only roots have none: `parent,child` `a,b` `,a` `b,c`"""
    children = [v for _, v in ends]
    return are_distinct(children) and {u for u, _ in ends if u} <= set(children)


def writes_out_repeats(ends: Ends, blanks: int) -> bool:
    """Sources stand again in the next row far more often than they are blank:
    `from,to` `a,b` `a,c` `a,d` `,e` `b,c` `b,d`
    """
    return sum(u == v != "" for (u, _), (v, _) in pairwise(ends)) > 2 * blanks


def declares_new_names(t: Listing, ends: Ends, blanks: list[int]) -> bool:
    """Rare rows or the last few, with only a name that no edge has: `from,to` `a,b` `b,c` `,d`"""
    tied = [pair for pair in ends if all(pair)]
    known = set(chain.from_iterable(tied))
    are_new = all(t.b.cells[i] not in known for i in blanks)
    have_more = any(c.cells[i] in c.names for c in t.rest for i in blanks)
    are_last = not any(map(all, ends[blanks[0] :]))
    return are_new and not have_more and len(blanks) * (1 if are_last else 10) <= len(tied)
