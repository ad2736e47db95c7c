"""The range in square brackets that ends each line of a notebook's parameters cell.

It stands in the comment because papermill wants a plain literal as the value, and shows the
comment as the parameter's help.
"""

import re
from typing import Any

from edo_lib.errors import InputError, require_int, require_number

LINE = re.compile(r"^(?P<name>\w+) = .*  # .*\[(?P<range>[^\[\]]+)\] *$", re.MULTILINE)
_BOUND = r"\d+(?:\.\d+|\^\d+|(?:,\d{3})*)"
_RANGE = re.compile(
    rf"(?P<each>each )?(?P<even>even, )?(?P<low>{_BOUND}) (?:to (?P<high>{_BOUND})|or more)"
    r"(?:, or (?P<other>None|empty))?"
)


def check_ranges(namespace: dict[str, Any]) -> None:
    """Hold a notebook's parameters to their ranges, and give them their proper types.

    Pass `globals()`. The ranges are read from the parameters cell in IPython's history, so a
    notebook that was exported as a script goes unchecked.

    >>> namespace = {"In": ["seed = 1  # of the runs [0 to 10^6]"], "seed": 1e3}
    >>> check_ranges(namespace)
    >>> namespace["seed"]
    1000
    """
    for cell in reversed(namespace.get("In", [])):
        if "seed" in (ranges := dict(LINE.findall(cell))):
            namespace |= {name: within(name, namespace[name], ranges[name]) for name in ranges}
            return


def within(name: str, value: object, allowed: str) -> object:
    """The value in its proper type. A list loses its repeats.

    >>> within("mus", [2, 4.0, 2], "each even, 2 to 6"), within("k", None, "1 or more, or None")
    ([2, 4], None)
    >>> within("beta", 2, "0.0 to 10.0"), within("delimiter", 1, "text")
    (2.0, '1')
    """
    if allowed == "text":
        return str(value)
    if not (form := _RANGE.fullmatch(allowed)):
        raise InputError(
            f"Cannot read the range [{allowed}] of {name}. Write it like [2 to 10], "
            "[1 or more, or None], [each even, 2 to 6], [0.0 to 1.0] or [text]."
        )
    if value is None and form["other"] == "None":
        return None
    if not form["each"]:
        return _number(name, value, form)
    fewest = 0 if form["other"] == "empty" else 1
    if not isinstance(value, list | tuple) or len(value) < fewest:
        raise InputError(
            f"{name} must be a list{' of at least 1' * fewest}, not {value!r}. "
            f'With papermill, write -y "{name}: [2, 4]".'
        )
    return list(dict.fromkeys(_number(f"Each of {name}", item, form) for item in value))


def _number(name: str, value: object, form: re.Match[str]) -> float:
    low, high = form["low"], form["high"]
    if "." in low:
        if not float(low) <= (real := require_number(name, value)) <= float(high or "inf"):
            limits = f"between {low} and {high}" if high else f"at least {low}"
            raise InputError(f"{name} must be {limits}, not {value}.")
        return real
    whole = require_int(name, value, _whole(low), _whole(high) if high else None)
    if form["even"] and whole % 2:
        raise InputError(f"{name} must be even, not {whole}.")
    return whole


def _whole(bound: str) -> int:
    base, _, exponent = bound.replace(",", "").partition("^")
    return int(int(base) ** int(exponent or 1))
