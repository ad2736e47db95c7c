"""A text table, split into rows."""

from dataclasses import dataclass

from edo_lib.graph_files.fields import Row
from edo_lib.graph_files.tables.headings import named_ends

SAMPLE = 50
"""How many rows show what the others are like."""


@dataclass
class Table:
    text: str
    delimiter: str
    rows: list[Row]
    notes: list[str]

    @property
    def first(self) -> list[str]:
        return self.rows[0][1]

    @property
    def spaced(self) -> bool:
        return self.delimiter == " "


class Top:
    """The first row, the rows below it, and the names in their first two columns."""

    def __init__(self, table: Table) -> None:
        self.line, self.first = table.rows[0]
        self.body = [cells for _, cells in table.rows[1:]]
        self.repeat = self.first if named_ends(self.first) else None  # files joined end to end
        self.names = {name for cells in self.body if cells != self.repeat for name in cells[:2]}
