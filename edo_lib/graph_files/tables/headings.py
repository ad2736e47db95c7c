"""What the headings of a table say."""

import re
from collections import defaultdict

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
