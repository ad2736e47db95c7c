"""A text table, split into rows."""

from dataclasses import dataclass

from edo_lib.graph_files.fields import Row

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
