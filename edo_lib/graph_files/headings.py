"""What the headings of a table say, and whether it has any."""

import re
from collections import defaultdict
from itertools import chain, islice

from edo_lib.graph_files.fields import MISSING, MOMENT, PADDING, Row, counts_up, is_number, quote
from edo_lib.graph_files.options import Question

_ENDS = (
    ("source|src", "target|tgt|trg|dst|dest|destination"),
    ("from", "to"),
    ("origin", "destination|dest"),
    ("sender", "receiver|recipient"),
    ("node1|vertex1|nodea", "node2|vertex2|nodeb"),
    ("tail", "head"),
    ("start", "end"),
    ("parent", "child"),
    ("ego", "alter"),
)
_AFFIX = "(?:node|vertex|id|name|label)*"
_PATTERNS = [[re.compile(f"{_AFFIX}(?:{words}){_AFFIX}") for words in pair] for pair in _ENDS]
# Headings that differ only in their last character, such as gene_a and gene_b.
TWINS = re.compile(r"(\w.*?)(?:1\n\1[2]|a\n\1b)", re.IGNORECASE)
_COUNTING = re.compile(r"\d+(st|nd|rd|th)?|best|first|second|third|fourth|fifth|(?<=[ _.])[a-e]$")

# These match a heading as `plain` writes it.
WEIGHT = re.compile(
    r"(.* )?(weights?|ties?|strength|count|freq|frequency)( \d+)?|weight .*"
    r"|gewicht|poids|peso|wt|value|val|(is |has )?(edge|link|linked|connected|adjacent)"
)
TIME = re.compile(
    r"(.* )?(time|timestamp|datetime|date|day|week|month|year|hour|period|wave|round|step)"
    r"( (\d+|start|end|stamp|from|to))?|ts|stamp|timestep|onset|terminus|start|end|since|when|epoch"
    r"|frame|season|tick|snapshot|minute|quarter"
)
RELATION = re.compile(
    r"((edge|link|tie|relation|relationship|interaction) )?(type|kind)"
    r"|rel|relation(ship)?|predicate|(shared )?interaction|verb|action|effect|mode|sign|layer"
)
MEASURE = re.compile(r"(.* )?(distance|dist|length|cost|duration|delay|latency|price|[peq] ?value)")
_OTHER = re.compile(
    r"(.* )?(score|rating|stars|amount|capacity|role|title|comment|description|notes?"
    r"|age|sex|gender)"
)


def plain(heading: str) -> str:
    """
    >>> plain("startTime_2")
    'start time 2'
    """
    return " ".join(
        re.findall(r"[^\W\d_]+|\d+", re.sub("(?<=[a-z])(?=[A-Z])", " ", heading))
    ).lower()


def is_attribute(heading: str) -> bool:
    """Whether a heading is that of a property of an edge, and not of a vertex."""
    return any(kind.fullmatch(plain(heading)) for kind in (WEIGHT, TIME, RELATION, MEASURE, _OTHER))


def named_ends(cells: list[str]) -> tuple[int, int] | None:
    """The columns whose headings say that they hold the two ends of an edge.

    >>> named_ends(["Id", "To node", "FROM_NODE"]), named_ends(["Ann", "Bo"])
    ((2, 1), None)
    """
    words = [re.sub(r"[\W_]", "", cell[:40]).lower() for cell in cells[:100]]
    for patterns in _PATTERNS:
        source, target = ([i for i, w in enumerate(words) if p.fullmatch(w)] for p in patterns)
        if source and target:
            return source[0], target[0]
    return None


def series(headings: list[str]) -> list[int]:
    """The longest set of columns whose headings differ only by counting.

    >>> series(["id", "age", "friend1", "friend2"]), series(["who", "whom"])
    ([2, 3], [])
    """
    groups: dict[str, list[int]] = defaultdict(list)
    for i, heading in enumerate(headings):
        stem, counted = _COUNTING.subn("", heading.lower())
        if (stem := plain(stem)) != "unnamed" and plain(heading).strip("0123456789"):
            groups[stem] += [i] * bool((counted or not groups[stem]) and not is_attribute(heading))
    return max((group for group in groups.values() if len(group) > 1), key=len, default=[])


def has_header(rows: list[Row], spaced: bool) -> bool:
    """Whether the first row holds headings. Where nothing tells, ask."""
    (line, first), body = rows[0], [cells for _, cells in rows[1:]]
    if len(first) < 2 or not body:
        return named_ends(first) is not None
    repeat = first if named_ends(first) else None  # files joined end to end
    names = {name for cells in body if cells != repeat for name in cells[:2]}
    recurs = len(first) == 2 and names.intersection(first)
    if recurs and named_ends(first) and first[0].lower() != "source":
        raise _unclear(line, first, "are usual headings, but also name vertices")
    if named_ends(first):
        return True
    if len(first) > 2 and not first[0]:  # above row numbers, or an edge that lacks an end
        side = [cells[0] for cells in body]
        indexed = counts_up(side) or (counts_up(first[1:3]) and len(set(side)) == len(side))
        if not indexed and (first[1] in names or any(map(is_number, first[1:3]))):
            raise _unclear(line, first[1:], "follow an empty cell")
        return True
    numbered = all(map(is_number, first[:2]))
    if numbered and first != list(map(str, range(len(first)))):
        return False
    if numbered:  # pandas heads unnamed columns 0, 1, ...
        return not any(map(is_number, names))
    if names.intersection(first[:2]) or not first[1] or first[1] == "NA":
        return False
    turned = len(body) < 3 and len(set(first).intersection(body[0])) > 2  # edges as two rows
    if turned or any(map(MOMENT.fullmatch, first[:2])):
        return False
    for i, heading in enumerate(first[:100]):
        if not is_number(heading) and heading.lower() not in MISSING:
            column = {cells[i] for cells in body if i < len(cells)} - PADDING
            if column and all(map(is_number, column)):
                return True
            if len(first) > 2 and len(body) > 1 and is_attribute(heading) and heading not in column:
                return True
    if first[:2] in (["u", "v"], ["i", "j"]) and all(len(name) > 1 for name in names):
        return True
    if (counting := series(first))[:1] > [0]:
        heading, below = first[counting[0]], chain(*body[:50])
        if not any(x.startswith(heading[:-1]) or series([heading, x]) for x in islice(below, 999)):
            return True
    twins = TWINS.fullmatch("\n".join(first[:2]))
    if twins and not any(name.startswith(twins[1]) for name in names):
        return True
    unlike = len(body) > 2 and {*map(_case, names)}.isdisjoint(map(_case, first[:2]))
    if (spaced and not unlike) or twins or any(map(is_number, first)):
        return False
    raise _unclear(line, first, "appear nowhere else")


def _case(name: str) -> tuple[bool, bool]:
    return name.islower(), name.isupper()


def _unclear(line: int, first: list[str], cause: str) -> Question:
    return Question(
        f"Line {line:,}: {quote(first[0])} and {quote(first[1])} {cause}, "
        "so they could be headings or an edge.",
        {"header": True},
        {"header": False},
    )
