"""A table as the page shows it, and as a CSV file with all its digits."""

import re
from collections.abc import Iterable
from numbers import Real

import pandas as pd

from edo_lib.fronts.algorithms import Algorithm
from edo_lib.presentation.estimates import Estimate, Share
from edo_lib.presentation.text import escape, number, percent, rounded, typeset
from edo_lib.sweeps.csv_format import as_text

_HARMLESS = re.compile(r"|0|[1-9][0-9]{0,9}")


def cell_text(value: object) -> str:
    """Markdown for one value. Strings are plain text, whoever wrote them."""
    if isinstance(value, Algorithm):
        return typeset(value)
    if isinstance(value, Estimate):
        # Three digits are enough unless the interval is narrower than they can show.
        wide = value.high - value.low > abs(value.value) / 20
        write = percent if isinstance(value, Share) else rounded if wide else number
        return f"{write(value.value)} ({write(value.low)}\xa0to\xa0{write(value.high)})"
    if pd.isna(value):
        return "–"
    return number(float(value)) if isinstance(value, Real) else escape(value)


def as_markdown(table: pd.DataFrame) -> str:
    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    def alignment(column: pd.Series) -> str:
        words = any(isinstance(value, str | Algorithm) for value in column)
        return ":--" if words else "--:"

    head = [line(map(escape, table)), line(alignment(table[name]) for name in table)]
    return "\n".join(head + [line(map(cell_text, row)) for row in table.itertuples(index=False)])


def _inert(value: object) -> object:
    """Keep a spreadsheet from changing text. A plain whole number comes to no harm there."""
    return as_text(value) if isinstance(value, str) and not _HARMLESS.fullmatch(value) else value


def as_csv(table: pd.DataFrame) -> str:
    """An estimate takes three columns: its value and the ends of its interval."""
    columns = {}
    for name, column in table.items():
        if any(isinstance(value, Estimate) for value in column):
            for field, suffix in ("value", ""), ("low", ", 95% from"), ("high", ", 95% to"):
                columns[name + suffix] = [getattr(value, field, None) for value in column]
        else:
            columns[name] = list(map(_inert, column))
    csv: str = pd.DataFrame(columns).to_csv(index=False, float_format="%.12g", lineterminator="\n")
    return csv
