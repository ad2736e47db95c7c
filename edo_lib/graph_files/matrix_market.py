"""Matrix Market, coordinate or array. An entry other than zero is an edge."""

import re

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
from edo_lib.graph_files.options import Options, option

BANNER = re.compile(r"^[ \t]*%{1,2}[ \t]*MatrixMarket\b(.*)", re.IGNORECASE | re.MULTILINE)
_COMMENTED_SIZE = re.compile(r"^%+[ \t]*(\d+[ \t]+\d+[ \t]+(\d+))[ \t]*$", re.MULTILINE)


def read_matrix_market(text: str, options: Options) -> Draft:
    banner = BANNER.search(text)
    kind = banner[1].lower() if banner else ""
    dense = "array" in kind
    mirrored = "symmetric" in kind or "hermitian" in kind
    rows = list(split_lines(text, comments="%#"))
    size = _COMMENTED_SIZE.search(text, 0, 10_000) if banner and not dense else None
    if size and (size[2] == str(len(rows)) or (rows and len(rows[0][1]) == 2)):
        rows.insert(0, (text.count("\n", 0, size.start()) + 1, size[1].split()))
    start, words = rows.pop(0) if rows else (last_line(text), [])
    if len(words) != 3 - dense:
        raise fault(start, f"expected the line 'ROWS COLUMNS{'' if dense else ' ENTRIES'}'.")
    height, width, *stated = (whole(word, start) for word in words)
    require_size(vertices=max(height, width), edges=sum(stated), line=start)
    if mirrored and height != width:
        raise fault(start, "a symmetric matrix must be square.")
    # A skew-symmetric array leaves out its diagonal of zeros, though some writers keep it.
    skew = "skew" in kind and len(rows) != height * (height + 1) // 2
    full = height * (height + 1) // 2 - skew * height if mirrored else height * width
    if len(rows) != (declared := full if dense else stated[0]):
        raise miscount(text, len(rows), declared, "entries", start)
    cells = ((i + 1, j + 1) for j in range(width) for i in range((j + skew) * mirrored, height))
    values = 2 if "complex" in kind else int(dense or "real" in kind or "integer" in kind)

    draft = Draft("mtx", notes=[] if banner else ["No banner, so read as a coordinate matrix."])
    from_zero = not dense and any("0" in words[:2] for _, words in rows)
    if from_zero and not any(w[:1] == [str(height)] or w[1:2] == [str(width)] for _, w in rows):
        rows = [(line, [str(whole(x, line) + 1) for x in w[:2]] + w[2:]) for line, w in rows]
        draft.notes.append("The file counts from 0: added 1 to each vertex.")
    for line, words in rows:
        if len(words) < values + (0 if dense else 2) or (dense and len(words) > values):
            raise fault(line, "this entry has the wrong number of fields. Is it cut short?")
        if dense:
            edge, numbers = next(cells), [value(word, line) for word in words]
        else:
            edge = vertex_number(words[0], height, line), vertex_number(words[1], width, line)
            numbers = [value(word, line) for word in words[2:]]
        if any(numbers) or not numbers or (options.zeros and not dense):
            draft.edges.append(edge)
            draft.weighted |= numbers not in ([], [1])
    if not dense and (zeros := len(rows) - len(draft.edges)):
        draft.notes.append(
            f"Took {counted(zeros, 'stored zero')} for no edge, unlike {option('zeros', True)}."
        )
    if height != width:
        draft.separate_sides(("row", "column"), (height, width))
        return draft
    draft.number_vertices(height, len(draft.edges), start)
    if not mirrored:
        draft.merge_mirrored()
    return draft
