"""The rows of a text table, without its comments, title and empty columns."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice

from edo_lib.errors import InputError
from edo_lib.graph_files.delimiters import find_delimiter, split_rows, without_attributes
from edo_lib.graph_files.draft import MAX_EDGES, require_size
from edo_lib.graph_files.fields import Row, fault, is_number, plural, quote
from edo_lib.graph_files.headings import named_ends
from edo_lib.graph_files.options import Options, option

_MARKS = ("#", "%", "//")
_EXCEL_SEPARATOR = re.compile(r'\s*"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_SAMPLE = 50


@dataclass
class Table:
    text: str
    delimiter: str
    rows: list[Row]
    notes: list[str]


def parse_table(text: str, options: Options) -> Table:
    if text.count("\n") > MAX_EDGES + _SAMPLE:
        require_size(edges=text.count("\n"))
    bare = without_attributes(text)
    lines = bare.split("\n")
    delimiter = options.delimiter or ("\t" if options.format == "tsv" else None)
    if stated := _EXCEL_SEPARATOR.fullmatch(lines[0]):
        delimiter, lines[0] = delimiter or stated[1], ""
    marked = {i: line for i, line in enumerate(lines) if line.lstrip().startswith(_MARKS)}
    for i in marked:
        lines[i] = ""
    sample = list(islice(filter(str.strip, lines), _SAMPLE))
    delimiter = delimiter or find_delimiter(sample or list(marked.values())[-_SAMPLE:])
    table = Table(text, delimiter, [], [])
    if re.search(r"\{'", text) and len(bare) < len(text):
        table.notes.append("Dropped the attributes of the edges.")
    if marked and not options.comments:
        for i in marked if options.comments is False else _marked_data(table, lines, marked):
            lines[i] = marked[i]
    table.rows = list(split_rows(lines, delimiter))
    if not table.rows:
        raise InputError("It has no rows other than comments.")
    _drop_empty_columns(table)
    if options.format != "adjlist":
        _drop_title(table, options)
    return table


def _marked_data(table: Table, lines: list[str], marked: dict[int, str]) -> list[int]:
    """Those of the lines that begin like a comment which are data, such as `#tag,#other`."""
    rows = [cells for _, cells in islice(split_rows(lines, table.delimiter), _SAMPLE)]
    width = Counter(map(len, rows)).most_common(1)[0][0] if rows else None
    numbered = bool(rows) and all(map(is_number, rows[-1][:2]))
    candidates = {}
    for i, line in marked.items():
        try:
            _, cells = next(split_rows([line], table.delimiter))
        except (InputError, StopIteration):
            continue
        if len(cells) > 1 and len(cells) == (width or len(cells)):
            candidates[i] = cells
    first = next((i for i, line in enumerate(lines) if line.strip()), len(lines))
    data = [i for i, cells in candidates.items() if i < first and _is_header(table, cells)][-1:]
    if numbered or not candidates:
        return data
    others = {cell for _, cells in split_rows(lines, table.delimiter) for cell in cells[1:]}
    others.update(cell for cells in candidates.values() for cell in cells[1:])
    has_tags = any(re.match(r"(#|%|//)\w", name) for name in others)
    tags = []
    for i, cells in candidates.items():
        if i in data:
            continue
        if re.match(r"(#+|%+|//)(\W|$)", cells[0]) and cells[0] not in others:
            if i > first and table.delimiter != " ":
                table.notes.append(f"Took line {i + 1:,}, {quote(marked[i])}, for a comment.")
        elif has_tags or cells[0] in others or table.delimiter != " ":
            tags.append(i)
        else:
            raise fault(
                i + 1,
                f"{quote(marked[i])} could be a comment or an edge. "
                f"Use {option('comments', True)} or {option('comments', False)}.",
            )
    del table.notes[3:]
    if tags:
        table.notes.append(
            f"Took {plural(len(tags), 'line')} such as {quote(marked[tags[0]])} for data. "
            f"To skip them, use {option('comments', True)}."
        )
    return data + tags


def _is_header(table: Table, cells: list[str]) -> bool:
    """Whether a marked line is a row of headings, such as `#,Source,Target`."""
    return named_ends(cells) is not None and (table.delimiter != " " or len(cells[0]) > 1)


def _drop_empty_columns(table: Table) -> None:
    """Spreadsheets save the empty columns beside a table too."""
    if table.delimiter == " ":
        return
    width = max(len(cells) for _, cells in table.rows)
    unused = set(range(width))
    for _, cells in table.rows:
        unused -= {i for i, cell in enumerate(cells) if cell}
        if not unused:
            return
    table.rows = [
        (line, [cell for i, cell in enumerate(cells) if i not in unused])
        for line, cells in table.rows
    ]


def _drop_title(table: Table, options: Options) -> None:
    """Drop what stands above the headings, or above the data where it cannot be data."""
    rows = table.rows
    top = [cells for _, cells in rows[:10]]
    start = next((i for i, cells in enumerate(top) if named_ends(cells)), 0)
    later = {cell for _, cells in rows[start + 1 : _SAMPLE] for cell in cells[:2]}
    if options.header is False or any(later.intersection(top[i][:2]) - {""} for i in range(start)):
        start = 0
    while start < min(len(top), len(rows) - 1) and _is_title(table, start):
        start += 1
    if start:
        title = quote(" ".join(filter(None, top[0])))
        table.notes.append(f"Skipped {plural(start, 'title line')}, from {title}.")
        del rows[:start]
        _drop_empty_columns(table)


def _is_title(table: Table, position: int) -> bool:
    line, cells = table.rows[position]
    below = table.rows[position + 1 : position + _SAMPLE]
    if named_ends(cells) or all(map(is_number, filter(None, cells))):
        return False
    if sum(map(bool, cells)) == 1:
        name = "".join(cells)
        return not any(name in other for _, other in below)
    if len(cells) in (len(below[-1][1]), len(below[-1][1]) - 1) or is_number(cells[0]):
        return False
    numbered = all(map(is_number, below[-1][1][:2]))
    set_apart = below[0][0] > line + 1 and below[-1][0] - below[0][0] < 2 * len(below) - 2
    return numbered or set_apart
