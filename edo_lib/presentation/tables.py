"""A table as the page shows it, and as a CSV file with all its digits."""

from collections.abc import Iterable
from numbers import Real

import pandas as pd

from edo_lib.paper.algorithms import Algorithm
from edo_lib.presentation.estimates import Estimate, Share
from edo_lib.presentation.text import escape, number, percent, rounded, typeset

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def cell_text(value: object) -> str:
    """Markdown for one value. Strings are plain text, whoever wrote them."""
    if isinstance(value, Algorithm):
        return typeset(value)
    if isinstance(value, Estimate):
        write = percent if isinstance(value, Share) else rounded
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
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    is_formula = isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{value}" if is_formula else value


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
