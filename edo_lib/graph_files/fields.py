"""Lines, numbers and complaints: the small parts that every format needs."""

import re
import shlex
from collections.abc import Iterator

from edo_lib.errors import InputError

Row = tuple[int, list[str]]
"""A line's number, from 1, and its fields."""

_CORRECT_IT = "Correct it, or export the graph again."
_NUMBER = re.compile(r"[-+−]?(\d+([.,]\d*)?|[.,]\d+)([eEdD][-+]?\d+)?", re.ASCII)


def fault(line: int | None, cause: str, remedy: str = _CORRECT_IT) -> InputError:
    place = f"Line {line:,}: {cause}" if line else cause[0].upper() + cause[1:]
    return InputError(f"{place} {remedy}")


def not_read(format: str) -> InputError:
    remedy = "Unpack it" if "archive" in format and "NumPy" not in format else "Export it"
    return InputError(
        f"It is {format}, which is not read. {remedy}, and name a file such as GraphML or CSV."
    )


def option(name: str, value: object) -> str:
    """An option as a message offers it, for the command line and for Python.

    >>> option("header", False), option("format", "gml")
    ('--no-header (header=False)', "--format gml (format='gml')")
    """
    if isinstance(value, bool):
        return f"--{'' if value else 'no-'}{name} ({name}={value})"
    word = shlex.quote(str(value)) if str(value).isprintable() else repr(value)
    return f"--{name} {word} ({name}={value!r})"


def option_name(name: str) -> str:
    """An option whose value only the user can know."""
    return f"the option {name} (--{name})"


def quote(text: str, most: int = 60) -> str:
    """A file's text for a message: short, and with control characters escaped."""
    return repr(text if len(text) <= most else text[: most - 1] + "…")


def split_lines(text: str, comments: str) -> Iterator[Row]:
    """The words of each line that is not blank and begins with none of the comment marks."""
    for line, content in enumerate(text.split("\n"), start=1):
        if (words := content.split()) and words[0][0] not in comments:
            yield line, words


def last_line(text: str) -> int:
    return text.rstrip().count("\n") + 1


def is_whole(field: str) -> bool:
    return field.isascii() and field.isdigit() and len(field) < 100


def is_number(field: str) -> bool:
    return _NUMBER.fullmatch(field) is not None


def is_zero(field: str) -> bool:
    return is_number(field) and value(field, 0) == 0


def whole(field: str, line: int) -> int:
    if not is_whole(field):
        raise fault(line, f"expected a whole number, but found {quote(field)}.")
    return int(field)


def vertex_number(field: str, count: int, line: int) -> int:
    number = whole(field, line)
    if not 1 <= number <= count:
        raise fault(line, f"{number} is outside the declared range, 1 to {count}.")
    return number


def value(field: str, line: int, remedy: str = _CORRECT_IT) -> float:
    """A matrix entry, with a decimal point or comma."""
    try:
        return float(field.lower().replace(",", ".").replace("d", "e").replace("−", "-"))
    except ValueError:
        raise fault(line, f"expected a number, but found {quote(field)}.", remedy) from None


def miscount(text: str, found: int, declared: int, things: str, line: int) -> InputError:
    """The complaint when a file holds more or less than `line` declares."""
    cause = "It looks cut short. If it is whole, correct" if found < declared else "Correct"
    return fault(
        last_line(text),
        f"the file ends after {found:,} {things}, but line {line:,} declares {declared:,}.",
        f"{cause} line {line:,}.",
    )
