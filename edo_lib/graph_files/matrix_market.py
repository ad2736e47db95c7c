"""Matrix Market, coordinate or array. An entry other than zero is an edge."""

import re
from collections.abc import Iterator

from edo_lib.errors import counted
from edo_lib.graph_files.draft import Draft, require_size
from edo_lib.graph_files.fields import (
    fault,
    last_line,
    miscount,
    split_lines,
    value,
    vertex_number,
    whole,
)
from edo_lib.graph_files.options import Options

BANNER = re.compile(r"^[ \t]*%{1,2}[ \t]*MatrixMarket\b(.*)", re.IGNORECASE | re.MULTILINE)


def read_matrix_market(text: str, options: Options) -> Draft:
    banner = BANNER.search(text)
    kind = banner[1].lower() if banner else ""
    dense = "array" in kind
    mirrored = "symmetric" in kind or "hermitian" in kind
    rows = split_lines(text, comments="%#")
    start, words = next(rows, (last_line(text), []))
    if len(words) != 3 - dense:
        raise fault(start, f"expected the line 'ROWS COLUMNS{'' if dense else ' ENTRIES'}'.")
    height, width, *stated = (whole(word, start) for word in words)
    require_size(vertices=max(height, width), edges=sum(stated), line=start)
    if mirrored and height != width:
        raise fault(start, "a symmetric matrix must be square.")
    skew = "skew" in kind
    full = height * (height + 1) // 2 - skew * height if mirrored else height * width
    declared = full if dense else stated[0]
    cells = _cells(height, width, mirrored, skew)
    values = 2 if "complex" in kind else int(dense or "real" in kind or "integer" in kind)

    draft = Draft("mtx", notes=[] if banner else ["No banner, so read as a coordinate matrix."])
    found = 0
    for found, (line, words) in enumerate(rows, start=1):
        if found > declared:
            continue
        if len(words) < values + (0 if dense else 2) or (dense and len(words) > values):
            raise fault(line, "this entry has the wrong number of fields. Is it cut short?")
        if dense:
            edge, numbers = next(cells), [value(word, line) for word in words]
        else:
            edge = vertex_number(words[0], height, line), vertex_number(words[1], width, line)
            numbers = [value(word, line) for word in words[2:]]
        if any(numbers) or not numbers:
            draft.edges.append(edge)
            draft.weighted |= numbers not in ([], [1])
    if found != declared:
        raise miscount(text, found, declared, "entries", start)
    if not dense and (zeros := found - len(draft.edges)):
        draft.notes.append(f"Took {counted(zeros, 'stored zero')} for no edge.")
    if height != width:
        draft.separate_sides(("row", "column"), (height, width))
        return draft
    draft.number_vertices(height, len(draft.edges), start)
    if not mirrored:
        draft.merge_mirrored()
    return draft


def _cells(height: int, width: int, mirrored: bool, skew: bool) -> Iterator[tuple[int, int]]:
    """An array's positions in the order stored: by column, and only one half if mirrored."""
    for column in range(1, width + 1):
        for row in range(column + skew if mirrored else 1, height + 1):
            yield row, column
