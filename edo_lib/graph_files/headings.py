"""Recognise the headings of an edge list."""

import re

from edo_lib.errors import InputError
from edo_lib.graph_files.fields import Row, fault, is_number, quote
from edo_lib.graph_files.options import option

_ENDS = (
    ("source|src", "target|tgt|trg|dst|dest|destination"),
    ("from", "to"),
    ("origin", "destination|dest"),
    ("sender", "receiver|recipient"),
    ("node1|vertex1|nodea", "node2|vertex2|nodeb"),
    ("start", "end"),
    ("tail", "head"),
    ("parent", "child"),
)
_AFFIX = "(?:node|vertex|id|name|label)*"
_PATTERNS = [[re.compile(f"{_AFFIX}(?:{words}){_AFFIX}") for words in pair] for pair in _ENDS]
# Headings that differ only in their last character, such as gene_a and gene_b.
_TWINS = re.compile(r"(\w.*?)(?:1\n\1[2]|a\n\1b)", re.IGNORECASE)
MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "?", "inf"})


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
    if named_ends(first) or (len(first) > 2 and not first[0]):
        return True
    numbered = all(map(is_number, first[:2]))
    if numbered and first != list(map(str, range(len(first)))):
        return False
    if numbered:  # pandas heads unnamed columns 0, 1, ...
        return not any(map(is_number, names))
    if names.intersection(first[:2]):
        return False
    for i, heading in enumerate(first[:100]):
        if not is_number(heading) and heading.lower() not in MISSING:
            column = {cells[i] for cells in body if i < len(cells)} - {""}
            if column and all(map(is_number, column)):
                return True
    if first[:2] in (["u", "v"], ["i", "j"]) and all(len(name) > 1 for name in names):
        return True
    twins = _TWINS.fullmatch("\n".join(first[:2]))
    if twins and not any(name.startswith(twins[1]) for name in names):
        return True
    if spaced or twins or any(map(is_number, first)):
        return False
    raise _unclear(line, first, "appear nowhere else")


def _unclear(line: int, first: list[str], cause: str) -> InputError:
    return fault(
        line,
        f"{quote(first[0])} and {quote(first[1])} {cause}, so they could be headings or an edge. "
        f"Use {option('header', True)} or {option('header', False)}.",
    )
