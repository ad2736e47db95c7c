"""From text to rows, without the frame, the comments, the title and the empty columns."""

import re
import unicodedata
from itertools import islice

from edo_lib.errors import InputError, counted
from edo_lib.graph_files.draft import MAX_EDGES, require_size
from edo_lib.graph_files.fields import quote
from edo_lib.graph_files.options import Options
from edo_lib.graph_files.tables.comment_counts import declared_edges
from edo_lib.graph_files.tables.comments import is_marked, marked_data
from edo_lib.graph_files.tables.delimiters import find_delimiter, split_rows
from edo_lib.graph_files.tables.table import SAMPLE, Table
from edo_lib.graph_files.tables.titles import title_rows

_NETWORKX_ATTRIBUTES = re.compile(r"[ \t,;|]\{(?:'[^\n]*)?\}[ \t]*$", re.MULTILINE)
_EXCEL_SEPARATOR = re.compile(r'\s*"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_FRAME = re.compile(r"[\s|+]*+(:?[-=]{2,}+:?[\s|+]*+)++|\(\d+ rows?\)")


def parse_table(text: str, options: Options) -> Table:
    declared_edges(text)  # refuses a size past the limit before any row is split
    if text.count("\n") > MAX_EDGES + SAMPLE:
        require_size(edges=text.count("\n"))
    notes: list[str] = []
    lines = _bare_lines(text, notes)
    delimiter = options.delimiter or ("\t" if options.format == "tsv" else None)
    if stated := _EXCEL_SEPARATOR.fullmatch(lines[0]):
        delimiter, lines[0] = delimiter or stated[1], ""
    marked = {i: line for i, line in enumerate(lines, 1) if is_marked(line)}
    table = Table(text, delimiter or find_delimiter(_sample(lines, marked)), [], notes)
    skip = set() if options.comments is False else set(marked)
    table.rows = list(split_rows(lines, table.delimiter, skip))
    if options.comments is None and (data := marked_data(table, marked)):
        table.rows = list(split_rows(lines, table.delimiter, skip.difference(data)))
    if not table.rows:
        raise InputError("It has no rows other than comments. Name the file that lists the edges.")
    _drop_empty_columns(table)
    if options.format not in ("adjlist", "edgerows") and (count := title_rows(table, options)):
        title = quote(" ".join(filter(None, table.first)))
        notes.append(f"Skipped {counted(count, 'title line')}, from {title}.")
        del table.rows[:count]
        _drop_empty_columns(table)
    return table


def _bare_lines(text: str, notes: list[str]) -> list[str]:
    bare = _NETWORKX_ATTRIBUTES.sub("", text) if "}" in text else text
    # A name is typed anew in every row, so spellings that look the same must be the same.
    lines = unicodedata.normalize("NFC", bare).split("\n")
    # Markdown and databases rule a table near its two ends.
    rim = {*range(len(lines))[:SAMPLE], *range(len(lines))[-SAMPLE:]}
    frame = [i for i in rim if _FRAME.fullmatch(lines[i])]
    for i in frame:
        lines[i] = ""
    if frame:
        notes.append(f"Skipped {counted(len(frame), 'line')} of the table's frame.")
    if "{'" in text and len(bare) < len(text):
        notes.append("Dropped the weights and other attributes of the edges.")
    return lines


def _sample(lines: list[str], marked: dict[int, str]) -> list[str]:
    unmarked = (line for i, line in enumerate(lines, 1) if line.strip() and i not in marked)
    return list(islice(unmarked, SAMPLE)) or list(marked.values())[-SAMPLE:]


def _drop_empty_columns(table: Table) -> None:
    """Spreadsheets save the empty columns beside a table too."""
    if table.spaced:
        return
    unused = set(range(max(len(cells) for _, cells in table.rows)))
    for _, cells in table.rows:
        unused.difference_update(i for i, cell in enumerate(cells) if cell)
        if not unused:
            return
    table.rows = [
        (line, [cell for i, cell in enumerate(cells) if i not in unused])
        for line, cells in table.rows
    ]
