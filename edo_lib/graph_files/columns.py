"""The columns of a table, and what their headings and cells say about them."""

import re
from collections.abc import Callable
from functools import cached_property

from edo_lib.graph_files.fields import MISSING, MOMENT, Row, is_number, quote
from edo_lib.graph_files.headings import is_attribute, series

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


def columns_of(headings: list[str], rows: list[Row], most: int = 30) -> list[Column]:
    width = max([len(headings), *(len(cells) for _, cells in rows)])
    return [Column(i, headings, rows) for i in range(min(width, most))]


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
        again = column.unique and column.numeric and columns[i + 2].may_be_end
        if not match or (not again if i else column.heading == "X"):
            return i
    return max(len(columns) - 2, 0)
