"""The columns of a table, and what their headings and cells say about them."""

import re
from collections.abc import Callable
from functools import cached_property

from edo_lib.graph_files.fields import Row, is_number, is_whole, quote
from edo_lib.graph_files.tables.cells import MISSING, MOMENT
from edo_lib.graph_files.tables.headings import TWINS, is_attribute, series
from edo_lib.graph_files.tables.table import Table

_ROW_NUMBER = re.compile(
    r"(?i:|#|no\.?|row|index|level_0|(edge.?)?id|unnamed: 0(\.\d)*|\.\.\.\d)|X(\.\d)?"
)
_FRACTION = re.compile(r"-?\d*[.,]\d*[1-9]0*")
_YEAR = re.compile(r"(19|20)\d\d([01]\d[0-3]\d)?|1\d{9}(\d{3})?")


class Column:
    def __init__(self, index: int, headings: list[str], rows: list[Row]) -> None:
        self.index, self.heading = index, "".join(headings[index : index + 1])
        self.title = quote(self.heading) if self.heading else f"column {index}"
        self.cells = [cells[index] if index < len(cells) else "" for _, cells in rows]

    @cached_property
    def names(self) -> set[str]:
        return {cell for cell in set(self.cells) if cell.lower() not in MISSING}

    def all(self, test: Callable[[str], object]) -> bool:
        return bool(self.names) and all(map(test, self.names))

    @cached_property
    def numeric(self) -> bool:
        return self.all(is_number)

    @cached_property
    def whole_numbers(self) -> list[int]:
        """Its numbers in their order, or none unless all are whole."""
        return [int(cell) for cell in self.cells if is_whole(cell)] if self.all(is_whole) else []

    @cached_property
    def unique(self) -> bool:
        return len(self.names) == len(self.cells)

    @cached_property
    def measured(self) -> bool:
        """Whether it holds dates or fractions."""
        fractions = self.numeric and any(map(_FRACTION.fullmatch, self.names))
        return fractions or self.all(MOMENT.fullmatch)

    @cached_property
    def timed(self) -> bool:
        """Whether its whole numbers could be years, days or Unix times."""
        return self.all(_YEAR.fullmatch)

    @cached_property
    def may_be_end(self) -> bool:
        return bool(self.names) and not (is_attribute(self.heading) or self.measured)


class Listing:
    """The rows of an edge list below its headings, with `a` and `b` taken for the ends."""

    def __init__(
        self, table: Table, headings: list[str], rows: list[Row], ends: tuple[int, int] | None
    ) -> None:
        self.table, self.headings, self.rows = table, headings, rows
        self.width = max([len(headings), *(len(cells) for _, cells in rows)])
        least = max(ends or (1,)) + 1
        count = max(least, min(self.width, 100 if headings else 30))
        self.columns = [Column(i, headings, rows) for i in range(count)]
        self.row_numbers = row_numbers(self.columns)
        self.a, self.b = (self.columns[i] for i in ends or (self.row_numbers, self.row_numbers + 1))

    def only(self, rows: list[Row]) -> "Listing":
        if len(rows) == len(self.rows):
            return self
        return Listing(self.table, self.headings, rows, (self.a.index, self.b.index))

    @cached_property
    def rest(self) -> list[Column]:
        """The further columns that hold anything."""
        further = [c for c in self.columns[self.row_numbers :] if c not in (self.a, self.b)]
        return [c for c in further if c.names]

    @cached_property
    def rivals(self) -> list[Column]:
        """The further columns that could hold vertices."""
        return [c for c in self.rest if c.may_be_end]

    @property
    def is_contested(self) -> bool:
        return bool(self.rivals) and not are_twins(self.a, self.b)

    @cached_property
    def shared(self) -> float:
        return overlap(self.a, self.b)

    @cached_property
    def ragged(self) -> bool:
        return len({len(cells) for _, cells in self.rows}) > 1


def overlap(a: Column, b: Column) -> float:
    """The share of their names that two columns have in common."""
    shared = len(a.names & b.names)
    return shared / (len(a.names) + len(b.names) - shared or 1)


def are_twins(a: Column, b: Column) -> bool:
    pair = f"{a.heading}\n{b.heading}"
    return bool(TWINS.fullmatch(pair)) or pair in ("u\nv", "i\nj", "a\nb")


def count_loops(a: Column, b: Column) -> int:
    return sum(map(str.__eq__, a.cells, b.cells))


def survey_columns(columns: list[Column]) -> list[Column]:
    """In a table such as `id, age, friend1, friend2`: who names, and then those named."""
    named = [columns[i] for i in series([c.heading for c in columns])]
    names = set().union(*(c.names for c in named))
    others = [c for c in columns if c not in named and c.heading and c.may_be_end]
    if not named or not others:
        return []
    return [max(others, key=lambda c: (c.unique, len(c.names & names))), *named]


def row_numbers(columns: list[Column]) -> int:
    """How many columns at the left only number the rows. Each saving by pandas or R adds one."""
    for i, column in enumerate(columns[:-2]):
        match = any(c.heading for c in columns) and _ROW_NUMBER.fullmatch(column.heading)
        again = i and column.unique and column.numeric and columns[i + 2].may_be_end
        if not match or (not again if i else column.heading == "X"):
            return i
    return max(len(columns) - 2, 0)
