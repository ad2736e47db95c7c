"""A table seen as a matrix: its column names, its row names and its entries."""

import re
from dataclasses import dataclass
from functools import cached_property

from edo_lib.graph_files.fields import Row, is_number, value
from edo_lib.graph_files.options import Options
from edo_lib.graph_files.tables.cells import MISSING, counts_up
from edo_lib.graph_files.tables.table import Table

CORNER = 30
_WORDS = dict.fromkeys(MISSING | {"0", "false"}, 0.0) | {"1": 1.0, "true": 1.0}


@dataclass
class Grid:
    """Absent names are an empty list. `corner` stands above the row names."""

    top: list[str]
    side: list[str]
    body: list[Row]
    corner: str

    @property
    def height(self) -> int:
        return len(self.body)

    @property
    def width(self) -> int:
        return len(self.body[0][1]) if self.body else 0

    @cached_property
    def sample(self) -> list[list[str]]:
        return [cells[:CORNER] for _, cells in self.body[:CORNER]]

    @cached_property
    def numbers(self) -> list[list[float]]:
        """The sample's entries, with 0 for any that is no number."""
        return [[entry(x, 0) if is_entry(x) else 0.0 for x in cells] for cells in self.sample]

    @cached_property
    def zeros(self) -> list[int]:
        """How many zeros each column of the sample has."""
        return [column.count(0) for column in zip(*self.numbers, strict=False)]


def as_grid(table: Table, options: Options) -> Grid:
    first, body = table.first, table.rows[1:]
    if options.header is not False and names_its_rows_last(first, body):
        side = [cells[-1] for _, cells in body]
        return Grid(first[:-1], side, [(line, cells[:-1]) for line, cells in body], first[0])
    header = _has_column_names(first, body) if options.header is None else options.header
    top, body = (first, body) if header else ([], table.rows)
    side = [cells[0] for _, cells in body]
    width = len(body[0][1]) if body else 0
    has_corner = bool(top) and (width > len(top) or not top[0] or top[1:] == side)
    if not has_corner and all(map(is_entry, side)):
        return Grid(top, [], body, first[0])
    entries = [(line, cells[1:]) for line, cells in body]
    return Grid(top[width <= len(top) :], side, entries, first[0])


def _has_column_names(first: list[str], body: list[Row]) -> bool:
    if not body or not all(map(is_entry, first[1:])):
        return bool(body)
    side = [cells[0] for _, cells in body]
    return numbers_stand_along_the_side(first, side) or numbers_count_the_columns(first, body)


def names_its_rows_last(first: list[str], body: list[Row]) -> bool:
    """A column of names was added to the matrix: `a,b,c,name` `0,1,0,a` `1,0,1,b` `0,1,0,c`"""
    if not len(first) - 1 == len(body) > 2 or all(map(is_number, first)):
        return False
    last = [cells[-1] for _, cells in body]
    return all(last) and sorted(last) == sorted(first[:-1])


def numbers_stand_along_the_side(first: list[str], side: list[str]) -> bool:
    """Names that are numbers, in both places: `id,5,7,9` `5,0,1,0` `7,1,0,1` `9,0,1,0`"""
    has_corner = not is_number(first[0]) and first[1:] == side and len(set(side)) > 1
    return has_corner or (bool(first[0]) and first == side)


def numbers_count_the_columns(first: list[str], body: list[Row]) -> bool:
    """As pandas heads them: `0,1,2` `0,1,0` `1,0,1` `0,1,0`"""
    if not first[0]:
        return counts_up(first[1:])
    is_square = len(body) == len(first) > 2
    are_bits = len(first) > 3 and all(set(cells) <= {"0", "1"} for _, cells in body)
    return counts_up(first) and (is_square or are_bits)


def loosely(name: str) -> str:
    """A name apart from case and from what R does to headings: 1 to X1, Ann Lee to Ann.Lee."""
    return re.sub(r"^x(?=[\d.])", "", re.sub(r"\W", ".", name.casefold()))


def is_entry(cell: str) -> bool:
    return cell.lower() in _WORDS or is_number(cell)


def entry(cell: str, line: int) -> float:
    if cell.lower() in _WORDS:
        return _WORDS[cell.lower()]
    return value(cell, line, "Write 1 for a tie and 0 for none.")
