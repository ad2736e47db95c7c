"""What a cell of a table may hold, other than a name."""

import re
from collections.abc import Collection, Iterable

from edo_lib.graph_files.fields import is_whole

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
_FLOAT = re.compile(r"(0|[1-9]\d{0,14})(\.\d+)?([eE]\+(0\d|1[0-4]))?", re.ASCII)


def as_whole_numbers(names: Collection[str]) -> dict[object, str]:
    """Each name as a whole number, if all are whole and some are written as floats.

    numpy, pandas and spreadsheets write vertex 1 as 1.0 or 1e+00, often in one column only.
    """
    if all(map(is_whole, names)):
        return {}
    if not all(_FLOAT.fullmatch(name) and float(name).is_integer() for name in names):
        return {}
    return {name: str(int(float(name))) for name in names}


def counts_up(cells: list[str]) -> bool:
    return any(all(x == str(i) for i, x in enumerate(cells, start)) for start in (0, 1))


def are_distinct(cells: Iterable[object]) -> bool:
    listed = list(cells)
    return len(set(listed)) == len(listed)
