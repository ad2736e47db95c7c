"""Matrix Market, coordinate or array. An entry other than zero is an edge."""

import re
from collections.abc import Iterator

from edo_lib.errors import counted
from edo_lib.graph_files.draft import Draft, require_size
from edo_lib.graph_files.fields import (
    Row,
    fault,
    last_line,
    miscount,
    option,
    split_lines,
    value,
    vertex_number,
    whole,
)
from edo_lib.graph_files.options import Options

BANNER = re.compile(r"^[ \t]*%{1,2}[ \t]*MatrixMarket\b(.*)", re.IGNORECASE | re.MULTILINE)
_COMMENTED_SIZE = re.compile(r"^%+[ \t]*(\d+[ \t]+\d+[ \t]+(\d+))[ \t]*$", re.MULTILINE)


Entry = tuple[tuple[int, int], list[float]]


def read_matrix_market(text: str, options: Options) -> Draft:
    banner = BANNER.search(text)
    kind = banner[1].lower() if banner else ""
    dense = "array" in kind
    (start, size), *rows = _rows(text, may_hide_size=bool(banner) and not dense)
    height, width, stated = _size(size, start, kind)
    draft = Draft("mtx", notes=[] if banner else ["No banner, so read as a coordinate matrix."])
    if dense:
        entries = _array(text, start, rows, kind, height, width)
    elif len(rows) != stated:
        raise miscount(text, len(rows), stated, "entries", start)
    else:
        entries = _coordinates(_from_one(rows, height, width, draft), kind, height, width)
    keep_zeros = options.zeros and not dense
    for edge, numbers in entries:
        if any(numbers) or not numbers or keep_zeros:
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
    if not _is_mirrored(kind):
        draft.merge_mirrored()
    return draft


def _is_mirrored(kind: str) -> bool:
    return "symmetric" in kind or "hermitian" in kind


def _rows(text: str, may_hide_size: bool) -> list[Row]:
    """The size and then the entries. The Network Repository writes the size as a comment."""
    rows = list(split_lines(text, comments="%#"))
    size = _COMMENTED_SIZE.search(text, 0, 10_000) if may_hide_size else None
    if size and (size[2] == str(len(rows)) or (rows and len(rows[0][1]) == 2)):
        rows.insert(0, (text.count("\n", 0, size.start()) + 1, size[1].split()))
    return rows or [(last_line(text), [])]


def _size(words: list[str], line: int, kind: str) -> tuple[int, int, int]:
    expected = "ROWS COLUMNS" if "array" in kind else "ROWS COLUMNS ENTRIES"
    if len(words) != len(expected.split()):
        raise fault(line, f"expected the line '{expected}'.")
    height, width, *stated = (whole(word, line) for word in words)
    require_size(vertices=max(height, width), edges=sum(stated), line=line)
    if _is_mirrored(kind) and height != width:
        raise fault(line, "a symmetric matrix must be square.")
    return height, width, sum(stated)


def _array(
    text: str, start: int, rows: list[Row], kind: str, height: int, width: int
) -> Iterator[Entry]:
    triangle, mirrored = height * (height + 1) // 2, _is_mirrored(kind)
    # A skew-symmetric array leaves out its diagonal of zeros, though some writers keep it.
    skew = "skew" in kind and len(rows) != triangle
    declared = triangle - skew * height if mirrored else height * width
    if len(rows) != declared:
        raise miscount(text, len(rows), declared, "entries", start)
    cells = ((i + 1, j + 1) for j in range(width) for i in range((j + skew) * mirrored, height))
    for cell, (line, words) in zip(cells, rows, strict=True):
        if len(words) != (2 if "complex" in kind else 1):
            raise fault(line, "this entry has the wrong number of fields.")
        yield cell, [value(word, line) for word in words]


def _coordinates(rows: list[Row], kind: str, height: int, width: int) -> Iterator[Entry]:
    values = 2 if "complex" in kind else int("real" in kind or "integer" in kind)
    for line, words in rows:
        if len(words) < 2 + values:
            raise fault(line, "this entry has too few fields, as if it were cut short.")
        cell = vertex_number(words[0], height, line), vertex_number(words[1], width, line)
        yield cell, [value(word, line) for word in words[2:]]


def _from_one(rows: list[Row], height: int, width: int, draft: Draft) -> list[Row]:
    """Home-made files may count from 0, and so never reach the last row or column."""
    has_zero = any("0" in words[:2] for _, words in rows)
    if not has_zero or any(w[:1] == [str(height)] or w[1:2] == [str(width)] for _, w in rows):
        return rows
    draft.notes.append("The file counts from 0: added 1 to each vertex.")
    return [(line, [str(whole(x, line) + 1) for x in w[:2]] + w[2:]) for line, w in rows]
