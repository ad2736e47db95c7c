"""What a cell of a table may hold, other than a name."""

import re
from collections.abc import Iterable

MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "?", "inf"})
NO_NAME = frozenset({"NA", "N/A", "#N/A", "<NA>", "NaN", "NULL", "\\N", "n/a"})
PADDING = frozenset({"", "NA"})  # what spreadsheets and R fill a short row with
ERRORS = frozenset(
    {"#REF!", "#N/A", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"}
)
TOTAL = re.compile("totals?|sum|grand total", re.IGNORECASE)
MOMENT = re.compile(
    r"(\d{4}-\d\d(-\d\d)?|\d\d?[./-]\d\d?[./-]\d{4}|\d+/\d+/\d+|\d\d?:\d\d)([ T:].*)?"
)


def counts_up(cells: list[str]) -> bool:
    return any(all(x == str(i) for i, x in enumerate(cells, start)) for start in (0, 1))


def are_distinct(cells: Iterable[object]) -> bool:
    listed = list(cells)
    return len(set(listed)) == len(listed)
