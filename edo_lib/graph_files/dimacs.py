"""DIMACS and PACE: a line `p KIND n m`, then an edge a line, with or without a leading `e`."""

from edo_lib.graph_files.draft import Draft
from edo_lib.graph_files.fields import (
    fault,
    last_line,
    miscount,
    quote,
    split_lines,
    vertex_number,
    whole,
)
from edo_lib.graph_files.options import Options


def read_dimacs(text: str, options: Options) -> Draft:
    rows = split_lines(text, comments="cC#%")
    start, words = next(rows, (last_line(text), [""]))
    if words[0].lower() != "p" or len(words) < 4 or words[1].lower() in ("cnf", "wcnf", "hs"):
        raise fault(start, "expected the line 'p edge VERTICES EDGES' before the first edge.")
    n, m = whole(words[2], start), whole(words[3], start)
    draft = Draft("pace" if words[1].lower() in ("td", "tw") else "dimacs")
    draft.number_vertices(n, m, start)
    for line, words in rows:
        kind = words[0].lower()
        if kind in ("n", "v", "d", "x"):  # weights, coordinates and a generator's parameters
            draft.weighted |= kind == "n"
            continue
        ends = words[1:] if kind in ("e", "a") else words
        if len(ends) < 2 or kind == "p" or (ends is words and len(ends) > 3):
            raise fault(line, f"expected an edge, but found {quote(' '.join(words))}.")
        draft.edges.append((vertex_number(ends[0], n, line), vertex_number(ends[1], n, line)))
        draft.directed |= kind == "a"
        draft.weighted |= len(ends) > 2
    # Where edges are listed both ways, some files count the lines and some the edges.
    if len(draft.edges) != m and len(set(map(frozenset, draft.edges))) != m:
        raise miscount(text, len(draft.edges), m, "edges", start)
    return draft
