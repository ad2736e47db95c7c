"""What SNAP and KONECT say about an edge list in its first comments."""

import re
from itertools import chain

from edo_lib.graph_files.draft import Draft, require_size
from edo_lib.graph_files.fields import miscount

KONECT = re.compile(
    r"\s*+% *(?P<kind>sym|asym|bip)\b.*\n\s*+"
    r"(% *(?P<m>\d{1,30})[ \t]+(?P<n>\d{1,30})[ \t]+(?P<right>\d{1,30})\s)?",
    re.IGNORECASE,
)
_SNAP = re.compile(r"(?im)^# *Nodes:\s+(?P<n>\d{1,30})\s+Edges:\s+(?P<m>\d{1,30})")


def declared_edges(text: str) -> tuple[int, int]:
    """The number of edges that a comment declares, and its line; zeros if there is none."""
    counts = KONECT.match(text) or _SNAP.search(text, 0, 5000)
    if not counts or not counts["m"]:
        return 0, 0
    line = text.count("\n", 0, counts.start("m")) + 1
    require_size(vertices=int(counts["n"]), edges=int(counts["m"]), line=line)
    return int(counts["m"]), line


def apply_comment_counts(draft: Draft, text: str) -> None:
    """Refuse a list that is short of its count, and add the vertices that KONECT declares."""
    edges, line = declared_edges(text)
    if len(draft.edges) < edges:
        raise miscount(text, len(draft.edges), edges, "edges", line)
    if konect := KONECT.match(text):
        kind, n = konect["kind"].lower(), int(konect["n"] or 0)
        draft.directed = kind == "asym"
        if kind == "bip":
            draft.separate_sides(("left", "right"), (n, int(konect["right"] or 0)))
        elif set(map(str, range(1, n + 1))).issuperset(chain.from_iterable(draft.edges)):
            draft.add_vertices(map(str, range(1, n + 1)))
    elif snap := _SNAP.search(text, 0, 5000):
        draft.directed = text[:100].lstrip("# ").lower().startswith("directed")
        if (unnamed := int(snap["n"]) - len(set(chain.from_iterable(draft.edges)))) > 0:
            draft.notes.append(f"Left out vertices that are counted but never named: {unnamed:,}.")
