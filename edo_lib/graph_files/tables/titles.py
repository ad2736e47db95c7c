"""The rows above a table that are no part of it."""

from edo_lib.graph_files.fields import Row, is_number
from edo_lib.graph_files.options import Options
from edo_lib.graph_files.tables.cells import MISSING
from edo_lib.graph_files.tables.headings import named_ends
from edo_lib.graph_files.tables.table import SAMPLE, Table

_MOST = 10


def title_rows(table: Table, options: Options) -> int:
    """How many rows stand above the headings, or above the data and cannot be data."""
    rows = table.rows
    count = next((i for i, (_, cells) in enumerate(rows[:_MOST]) if _is_headings(table, cells)), 0)
    if options.header is False or names_come_up_below(rows, count):
        count = 0
    while not options.missing and count < min(_MOST, len(rows) - 2) and _is_title(table, count):
        count += 1
    return count


def _is_headings(table: Table, cells: list[str]) -> bool:
    return named_ends(cells) is not None and not is_a_sentence(table, cells)


def _is_title(table: Table, position: int) -> bool:
    (line, cells), *below = table.rows[position : position + SAMPLE]
    if _is_headings(table, cells) or all(map(is_number, filter(None, cells))):
        return False
    if sum(map(bool, cells)) == 1:
        return not is_a_lone_vertex(cells, below)
    if groups_the_headings(cells, below):
        return True
    if len(below[-1][1]) - len(cells) in (0, 1) or is_number(cells[0]):
        return False
    return stands_above_numbered_ends(below) or is_set_apart(line, below)


def names_come_up_below(rows: list[Row], headings: int) -> bool:
    """What looked like a title and headings is edges: `a b` `start end` `end c`"""
    later = {cell for _, cells in rows[headings + 1 : SAMPLE] for cell in cells[:2]} - {""}
    return any(later.intersection(cells[:2]) for _, cells in rows[: headings + 1])


def is_a_sentence(table: Table, cells: list[str]) -> bool:
    """Unlike headings, it is not as wide as the rows: `Flights from A to B` `1 2` `2 3`"""
    return table.spaced and len(table.rows[-1][1]) - len(cells) not in (0, 1)


def is_a_lone_vertex(cells: list[str], below: list[Row]) -> bool:
    """One cell that comes up again, or has its like at the end: `d,` `a,b` `b,c` `e,`"""
    name = "".join(cells)
    has_its_like = len(cells) == 2 and any(row[1:2] == [""] and row[0] for _, row in below[-3:])
    return has_its_like or any(name in row for _, row in below)


def groups_the_headings(cells: list[str], below: list[Row]) -> bool:
    """Merged cells, above words that head numbers: `Pair,,Tie` `who,whom,years` `a,b,1` `b,c,2`"""
    headings, *rows = (row for _, row in below)
    if cells[1] or not cells[0] or any(is_number(x) or x.lower() in MISSING for x in headings):
        return False
    return len(rows) > 1 and any(all(map(is_number, x)) for x in zip(*rows, strict=False))


def stands_above_numbered_ends(below: list[Row]) -> bool:
    """Words above edges between numbers: `Flights from A to B` `1 2` `2 3`"""
    return all(map(is_number, below[-1][1][:2]))


def is_set_apart(line: int, below: list[Row]) -> bool:
    """A blank line follows it, unlike the other rows: `My small network` `` `a b` `b c`"""
    top, bottom = below[0][0], below[-1][0]
    return top > line + 1 and bottom - top < 2 * len(below) - 2
