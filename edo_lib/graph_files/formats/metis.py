"""METIS: a line `n m [fmt [ncon]]`, then the neighbours of each vertex on a line of its own."""

import re

from edo_lib.graph_files.draft import Draft
from edo_lib.graph_files.fields import fault, last_line, miscount, split_lines, vertex_number, whole
from edo_lib.graph_files.options import Options


def read_metis(text: str, options: Options) -> Draft:
    start, header = next(split_lines(text, comments="%#"), (last_line(text), []))
    flags = header[2].zfill(3) if len(header) > 2 else "000"
    if not 2 <= len(header) <= 4 or not re.fullmatch("[01]{3}", flags):
        raise fault(start, "expected the line 'VERTICES EDGES [FMT [NCON]]'.")
    n, m = whole(header[0], start), whole(header[1], start)
    has_size, has_weights, has_edge_weights = map(int, flags)
    skip = has_size + has_weights * (max(whole(header[3], start), 1) if header[3:] else 1)
    step = 1 + has_edge_weights
    draft = Draft("metis", weighted=flags != "000")
    draft.number_vertices(n, m, start)

    lines = enumerate(text.rstrip().split("\n")[start:], start=start + 1)
    rows = [(line, row) for line, row in lines if not row.lstrip().startswith(("%", "#"))]
    # A blank line is an isolated vertex, unless every vertex has another line.
    filled = [(line, row) for line, row in rows if row.strip()]
    rows = filled if len(filled) == n else rows
    if len(rows) > n or (len(rows) < n and skip):
        raise miscount(text, len(rows), n, "vertex lines", start)
    for u, (line, row) in enumerate(rows, start=1):
        words = row.split()
        if len(words) < skip or (len(words) - skip) % step:
            raise fault(line, f"a weight is missing, given the format {header[2]} on line {start}.")
        draft.edges.extend((u, vertex_number(word, n, line)) for word in words[skip::step])

    entries = len(draft.edges)
    one_way = draft.merge_mirrored()
    if entries != 2 * m and len(draft.edges) != m:
        raise miscount(text, len(draft.edges), m, "edges", start)
    if one_way:
        a, b = one_way[0]
        raise fault(rows[int(a) - 1][0], f"vertex {a} lists {b}, but {b} does not list {a}.")
    return draft
