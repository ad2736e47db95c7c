"""DIMACS and PACE: a line `p KIND n m`, then an edge a line, with or without a leading `e`."""

import re

import numpy as np

from edo_lib.errors import InputError
from edo_lib.graph_files.draft import Draft, require_size
from edo_lib.graph_files.fields import (
    fault,
    last_line,
    miscount,
    not_read,
    quote,
    split_lines,
    vertex_number,
    whole,
)
from edo_lib.graph_files.options import Options

_BINARY = re.compile(rb"(\d{1,7})\n(?=(?:[c\n].*+\n)*+p +[a-z]+ +(\d{1,30}) +(\d{1,30})\s)")
_NOT_READ = {"cnf": "a CNF formula", "wcnf": "a CNF formula", "hs": "a PACE hypergraph"}


def binary_as_text(data: bytes) -> bytes:
    """Binary DIMACS is the length of a text, that text, and a triangle of bits. Else `data`."""
    if not (match := _BINARY.match(data)):
        return data
    length, n, m = map(int, match.groups())
    require_size(vertices=n)
    bits = np.frombuffer(data[match.end() + length :], np.uint8)
    starts = np.cumsum([0, *(row // 8 + 1 for row in range(n))])
    if len(bits) < starts[-1] or data[match.end() + length + starts[-1] :].strip():
        raise InputError(
            f"As binary DIMACS it needs {starts[-1]:,} bytes after its text, but has {len(bits):,}."
            " Fetch it again."
        )
    require_size(edges=int(np.bitwise_count(bits).sum()))
    edges = [
        b"e %d %d\n" % (u + 1, v + 1)
        for u in range(n)
        for v in np.flatnonzero(np.unpackbits(bits[starts[u] : starts[u + 1]], count=u + 1))
    ]
    # Some generators count each edge twice.
    return b"p edge %d %d\n" % (n, m // 2 if m == 2 * len(edges) else m) + b"".join(edges)


def read_dimacs(text: str, options: Options) -> Draft:
    rows = split_lines(text, comments="cC#%")
    start, words = next(rows, (last_line(text), [""]))
    if words[0].lower() != "p" or len(words) < 4:
        raise fault(start, "expected the line 'p edge VERTICES EDGES' before the first edge.")
    if words[1].lower() in _NOT_READ:
        raise not_read(_NOT_READ[words[1].lower()])
    n, m = whole(words[2], start), whole(words[3], start)
    draft = Draft("pace" if words[1].lower() in ("td", "tw") else "dimacs")
    require_size(vertices=n, edges=m, line=start)
    line_with_zero = None
    for line, words in rows:
        kind = words[0].lower()
        if kind in ("n", "v", "d", "x", "f"):  # weights, coordinates, parameters and colours
            draft.weighted |= kind == "n"
            continue
        ends = words[1:] if kind in ("e", "a", "p") else words
        if len(ends) > 2 and draft.format == "pace":
            raise fault(
                line,
                "a PACE edge has two ends and no weight. Hypergraphs are not read.",
                "List two ends a line.",
            )
        if len(ends) < 2 or (kind not in ("e", "a") and len(ends) > 3):
            raise fault(line, f"expected an edge, but found {quote(' '.join(words))}.")
        u = 0 if ends[0] == "0" else vertex_number(ends[0], n, line)
        v = 0 if ends[1] == "0" else vertex_number(ends[1], n, line)
        draft.edges.append((u, v))
        if line_with_zero is None and 0 in (u, v):
            line_with_zero = line
        draft.directed |= kind == "a"
        draft.weighted |= len(ends) > 2
    _add_vertices(draft, n, line_with_zero)
    # Where edges are listed both ways, some files count the lines and some the edges.
    if len(draft.edges) != m and len(set(map(frozenset, draft.edges))) != m:
        raise miscount(text, len(draft.edges), m, "edges", start)
    return draft


def _add_vertices(draft: Draft, n: int, line_with_zero: int | None) -> None:
    """The format counts from 1, but some programs write the vertices 0 to n − 1."""
    if line_with_zero is None:
        draft.add_vertices(range(1, n + 1))
        return
    if n == 0 or any(n in edge for edge in draft.edges):
        raise fault(line_with_zero, f"0 is outside the declared range, 1 to {n}.")
    draft.add_vertices(range(n))
    draft.notes.append(f"The vertices are numbered from 0 to {n - 1}, not from 1.")
