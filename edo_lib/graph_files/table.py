"""The rows of a text table, without its comments, title and empty columns."""

import math
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice

from edo_lib.errors import InputError, counted
from edo_lib.graph_files.comment_counts import declared_edges
from edo_lib.graph_files.delimiters import find_delimiter, split_rows, without_attributes
from edo_lib.graph_files.draft import MAX_EDGES, require_size
from edo_lib.graph_files.fields import Row, is_number, quote
from edo_lib.graph_files.headings import named_ends
from edo_lib.graph_files.options import Options, Question, option

_MARKS = ("#", "%", "//")
_TAG = re.compile(r"(#|%|//)\w")
_EXCEL_SEPARATOR = re.compile(r'\s*"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_RULE = re.compile(r"[\s|+]*+(:?[-=]{2,}+:?[\s|+]*+)++|\(\d+ rows?\)")
_SAMPLE = 50


@dataclass
class Table:
    text: str
    delimiter: str
    rows: list[Row]
    notes: list[str]


def parse_table(text: str, options: Options) -> Table:
    declared_edges(text)  # refuses a size past the limit before any row is split
    if text.count("\n") > MAX_EDGES + _SAMPLE:
        require_size(edges=text.count("\n"))
    bare = without_attributes(text)
    # A name is typed anew in every row, so spellings that look the same must be the same.
    lines = unicodedata.normalize("NFC", bare).split("\n")
    delimiter = options.delimiter or ("\t" if options.format == "tsv" else None)
    if stated := _EXCEL_SEPARATOR.fullmatch(lines[0]):
        delimiter, lines[0] = delimiter or stated[1], ""
    # Markdown and databases rule a table near its two ends.
    rim = {*range(len(lines))[:_SAMPLE], *range(len(lines))[-_SAMPLE:]}
    rules = [i for i in rim if _RULE.fullmatch(lines[i])]
    for i in rules:
        lines[i] = ""
    marked = {i: line for i, line in enumerate(lines, 1) if line.lstrip().startswith(_MARKS)}
    unmarked = (line for i, line in enumerate(lines, 1) if line.strip() and i not in marked)
    sample = list(islice(unmarked, _SAMPLE)) or list(marked.values())[-_SAMPLE:]
    table = Table(text, delimiter or find_delimiter(sample), [], [])
    if rules:
        table.notes.append(f"Skipped {counted(len(rules), 'line')} of the table's frame.")
    if "{'" in text and len(bare) < len(text):
        table.notes.append("Dropped the weights and other attributes of the edges.")
    skip = set() if options.comments is False else set(marked)
    table.rows = list(split_rows(lines, table.delimiter, skip))
    if options.comments is None and (data := _marked_data(table, marked)):
        table.rows = list(split_rows(lines, table.delimiter, skip.difference(data)))
    if not table.rows:
        raise InputError("It has no rows other than comments.")
    _drop_empty_columns(table)
    if options.format not in ("adjlist", "edgerows"):
        _drop_title(table, options)
    return table


def _marked_data(table: Table, marked: dict[int, str]) -> list[int]:
    """Those of the lines that begin like a comment which are data, such as `#tag,#other`."""
    fitting = _fitting_lines(table, marked)
    if not fitting:
        return []
    spaced = table.delimiter == " "
    first = table.rows[0][0] if table.rows else math.inf
    numbered = bool(table.rows) and all(map(is_number, chain(*(c[:2] for _, c in table.rows[-9:]))))
    targets = {name for _, cells in chain(table.rows, fitting.items()) for name in cells[1:]}
    names = {name for _, cells in table.rows for name in cells[:2]}
    has_tags = any(map(_TAG.match, targets))
    headings, tags, remarks = [], [], []
    for line, cells in fitting.items():
        known = cells[0] in targets
        disabled = cells[0].lstrip("#%/ ") in names  # as if an edge had been commented out
        joined = not spaced and not disabled and line > first and cells[1] in names
        tag = known or joined or _TAG.match(cells[0])
        heads = (tag or not spaced) if named_ends(cells) else (tag and numbered and not spaced)
        if line < first and heads:
            headings = [line]
        elif numbered or not tag:
            remarks += [line] if line > first else []
        elif known or has_tags or not (spaced or disabled):
            tags.append(line)
        else:
            raise Question(
                f"Line {line:,}: {quote(marked[line])} could be a comment or an edge.",
                {"comments": True},
                {"comments": False},
            )
    for lines, role, other in (tags, "data", True), (remarks, "comments", False):
        if lines:
            table.notes.append(
                f"Took lines such as {quote(marked[lines[0]])} for {role}, {len(lines):,} in all. "
                f"If that is wrong, use {option('comments', other)}."
            )
    return headings + tags


def _fitting_lines(table: Table, marked: dict[int, str]) -> dict[int, list[str]]:
    """The marked lines that have as many fields as a row."""
    widths = {len(cells) for _, cells in table.rows[:_SAMPLE]}
    fitting = {}
    for line, content in marked.items():
        with suppress(InputError):
            for _, cells in split_rows([content], table.delimiter):
                if len(cells) > 1 and (len(cells) in widths or not widths):
                    fitting[line] = cells
    return fitting


def _drop_empty_columns(table: Table) -> None:
    """Spreadsheets save the empty columns beside a table too."""
    if table.delimiter == " ":
        return
    width = max(len(cells) for _, cells in table.rows)
    unused = set(range(width))
    for _, cells in table.rows:
        unused.difference_update(i for i, cell in enumerate(cells) if cell)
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
    start = next((i for i in range(len(top)) if _is_headings(table, i)), 0)
    later = {cell for _, cells in rows[start + 1 : _SAMPLE] for cell in cells[:2]} - {""}
    if options.header is False or any(later.intersection(c[:2]) for c in top[: start + 1]):
        start = 0
    while not options.missing and start < min(len(top), len(rows) - 2) and _is_title(table, start):
        start += 1
    if start:
        title = quote(" ".join(filter(None, top[0])))
        table.notes.append(f"Skipped {counted(start, 'title line')}, from {title}.")
        del rows[:start]
        _drop_empty_columns(table)


def _is_headings(table: Table, position: int) -> bool:
    """Unlike headings, a sentence such as `Flights from A to B` is not as wide as the rows."""
    cells = table.rows[position][1]
    fits = table.delimiter != " " or len(table.rows[-1][1]) - len(cells) in (0, 1)
    return fits and named_ends(cells) is not None


def _is_title(table: Table, position: int) -> bool:
    line, cells = table.rows[position]
    below = table.rows[position + 1 : position + _SAMPLE]
    if _is_headings(table, position) or all(map(is_number, filter(None, cells))):
        return False
    if sum(map(bool, cells)) == 1:
        # Beside other rows without a partner, this one is a vertex too.
        name, lone = "".join(cells), any(row[1:2] == [""] and row[0] for _, row in below[-3:])
        return not any(name in other for _, other in below) and not (lone and len(cells) == 2)
    if len(cells) in (len(below[-1][1]), len(below[-1][1]) - 1) or is_number(cells[0]):
        return False
    numbered = all(map(is_number, below[-1][1][:2]))
    set_apart = below[0][0] > line + 1 and below[-1][0] - below[0][0] < 2 * len(below) - 2
    return numbered or set_apart
