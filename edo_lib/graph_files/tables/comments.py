"""Lines that begin like a comment, but may be headings or data."""

import math
import re
from contextlib import suppress
from itertools import chain

from edo_lib.errors import InputError
from edo_lib.graph_files.fields import is_number, option, quote
from edo_lib.graph_files.questions import Question
from edo_lib.graph_files.tables.cells import ERRORS
from edo_lib.graph_files.tables.delimiters import split_rows
from edo_lib.graph_files.tables.headings import named_ends
from edo_lib.graph_files.tables.table import SAMPLE, Table

_TAG = re.compile(r"(#|%|//)\w")
_ERRORS = tuple(ERRORS)


class Surroundings:
    """What the other rows show, against which a marked line is judged."""

    def __init__(self, table: Table, fitting: dict[int, list[str]]) -> None:
        rows = [cells for _, cells in table.rows]
        self.spaced = table.spaced
        self.first_line = table.rows[0][0] if rows else math.inf
        self.numbered = bool(rows) and all(is_number(x) for cells in rows[-9:] for x in cells[:2])
        self.names = {name for cells in rows for name in cells[:2]}
        self.targets = {name for cells in chain(rows, fitting.values()) for name in cells[1:]}
        self.has_tags = any(map(_TAG.match, self.targets))


def is_marked(line: str) -> bool:
    start = line.lstrip()
    return start.startswith(("#", "%", "//")) and not start.startswith(_ERRORS)


def marked_data(table: Table, marked: dict[int, str]) -> list[int]:
    """Those of the marked lines that are headings or data."""
    if not (fitting := _fitting_lines(table, marked)):
        return []
    around = Surroundings(table, fitting)
    headings, data, remarks = [], [], []
    for line, cells in fitting.items():
        if line < around.first_line and is_marked_headings(cells, around):
            headings = [line]
        elif around.numbered or not begins_with_a_name(line, cells, around):
            remarks += [line] if line > around.first_line else []
        elif may_be_a_comment(cells, around):
            cause = f"Line {line:,}: {quote(marked[line])} could be a comment or an edge."
            raise Question(cause, {"comments": True}, {"comments": False})
        else:
            data.append(line)
    for lines, role, other in (data, "data", True), (remarks, "comments", False):
        if lines:
            table.notes.append(
                f"Took lines such as {quote(marked[lines[0]])} for {role}, {len(lines):,} in all. "
                f"If that is wrong, use {option('comments', other)}."
            )
    return headings + data


def _fitting_lines(table: Table, marked: dict[int, str]) -> dict[int, list[str]]:
    """The marked lines that have as many fields as a row."""
    widths = {len(cells) for _, cells in table.rows[:SAMPLE]}
    fitting = {}
    for line, content in marked.items():
        with suppress(InputError):
            for _, cells in split_rows([content], table.delimiter):
                if len(cells) > 1 and (len(cells) in widths or not widths):
                    fitting[line] = cells
    return fitting


def is_marked_headings(cells: list[str], around: Surroundings) -> bool:
    """Usual headings, or a tag above numbers: `#,Source,Target` `1,a,b` `2,b,c`"""
    is_tag = cells[0] in around.targets or bool(_TAG.match(cells[0]))
    if named_ends(cells):
        return is_tag or not around.spaced
    return is_tag and around.numbered and not around.spaced


def begins_with_a_name(line: int, cells: list[str], around: Surroundings) -> bool:
    """A hashtag, a known target, or the partner of a known vertex: `#a,#b` `#b,%c` `c,d`"""
    is_among_rows = line > around.first_line and not around.spaced
    is_joined = is_among_rows and cells[1] in around.names and not _unmarks_a_name(cells, around)
    return is_joined or cells[0] in around.targets or bool(_TAG.match(cells[0]))


def may_be_a_comment(cells: list[str], around: Surroundings) -> bool:
    """The only tag, in what may be a sentence or an edge commented out: `a,b` `#a,c` `b,c`"""
    has_its_like = around.has_tags or cells[0] in around.targets
    return not has_its_like and (around.spaced or _unmarks_a_name(cells, around))


def _unmarks_a_name(cells: list[str], around: Surroundings) -> bool:
    return cells[0].lstrip("#%/ ") in around.names
