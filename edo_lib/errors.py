"""The library's exceptions and warnings, argument checks, and helpers that word their messages."""

import inspect
import math
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from difflib import get_close_matches
from functools import partial
from numbers import Integral, Real
from pathlib import Path
from typing import NoReturn

SAMPLE_INSTEAD = "Use sample_runtimes instead, or a smaller instance."
INSTALL_INSTEAD = 'Install the library as the book describes under "Installing".'


class InputError(ValueError):
    """The error for bad input, and for input past a limit. It is a `ValueError`.

    The message names the cause and, where there is one, the remedy.

    Examples
    --------
    >>> from edo_lib import InputError, paper_trap
    >>> try:
    ...     paper_trap(mu=3)
    ... except InputError as error:
    ...     print(error)
    ...
    Lemma 4's population needs an even μ, not 3. Try mu = 4.
    """

    def _render_traceback_(self) -> list[str]:
        """Return what IPython shows in place of a traceback."""
        return [f"InputError: {self}"]


class TooLargeError(InputError):
    """Input past a stated limit. A caller that knows a better remedy can give that instead."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy

    def __str__(self) -> str:
        return " ".join(self.args)


@contextmanager
def with_remedy(remedy: str) -> Iterator[None]:
    """Replace the remedy of any `TooLargeError` that the block raises."""
    try:
        yield
    except TooLargeError as error:
        raise TooLargeError(error.cause, remedy) from None


class BitListError(InputError):
    """An individual was given as a list of bits, and not as the set of positions with a one."""

    def __str__(self) -> str:
        return (
            f"{self.args[0]} is a list of bits, but an individual is the set of positions that "
            "hold a one. Write {v for v, bit in zip(positions, bits) if bit}."
        )


class BuildError(Exception):
    """The book's build failed on good input: a cell, a claim or a page. The message says which."""


_WARNED: ContextVar[set[str]] = ContextVar("warned")


@contextmanager
def each_warning_once() -> Iterator[None]:
    """Make `warn` issue each message only once in this block or decorated function."""
    token = _WARNED.set(_WARNED.get(set()))
    try:
        yield
    finally:
        _WARNED.reset(token)


def warn(message: str) -> None:
    """Issue a warning that points at the user's line: the first frame outside the library."""
    warned = _WARNED.get(set())
    if message in warned:
        return
    warned.add(message)
    library = Path(__file__).parent
    frame = inspect.currentframe()
    level = 1
    while frame and (
        Path(frame.f_code.co_filename).is_relative_to(library)
        or frame.f_globals.get("__name__") == "contextlib"
    ):
        frame = frame.f_back
        level += 1
    warnings.warn(message, stacklevel=level)


def require_int(name: str, value: object, minimum: int, maximum: int | None = None) -> int:
    """Return `value` as an int in the range; a whole float such as 1e6 counts as one."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}.")
    number = int(value)
    if number < minimum:
        raise InputError(f"{name} must be at least {minimum:,}, not {number:,}.")
    if maximum is not None and number > maximum:
        raise InputError(f"{name} must be at most {maximum:,}, not {number:,}.")
    return number


def parse_integer(text: str) -> int:
    """Parse text such as 1000, 1_000 or 1e3 exactly. A float would round a number like 1e30."""
    try:
        number = Decimal(text)
        if number.adjusted() < 100 and number == int(number):
            return int(number)
    except (ArithmeticError, ValueError):
        pass
    raise InputError(f"{text!r} is not a whole number.")


def require_number(name: str, value: object) -> float:
    """Return `value` as a float; infinities pass, NaN does not."""
    if isinstance(value, bool) or not isinstance(value, Real) or math.isnan(value):
        raise InputError(f"{name} must be a number, not {value!r}.")
    return float(value)


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Return a hint that names the choice closest to a misspelt word, and lists all choices.

    >>> suggestion("sed", ["seed", "mu"])
    "Did you mean 'seed'? Choose from: mu, seed."
    """
    options = sorted(choices)
    nearest = get_close_matches(word.lower(), options, n=1, cutoff=0.5)
    hint = f"Did you mean {nearest[0]!r}? " if nearest else ""
    return f"{hint}Choose from: {', '.join(options)}."


def unavailable(tool: str, error: ModuleNotFoundError) -> Callable[..., NoReturn]:
    """Return a stand-in for a tool that needs a missing package, which says so when called."""
    package = str(error.name).partition(".")[0]
    cause = f"it needs packages that are not available, such as {package}"
    message = f"{tool} cannot run here, because {cause}. {INSTALL_INSTEAD}"

    def refuse(*args: object, **kwargs: object) -> NoReturn:
        raise ModuleNotFoundError(message, name=package)

    refuse.__doc__ = message
    return refuse


def function_name(function: object) -> str:
    if isinstance(function, partial):
        return function_name(function.func)
    return str(getattr(function, "__name__", type(function).__name__))


def format_count(count: int, *, hedge: str = "about ") -> str:
    """Format a count for a message, as a power of ten if it is very large.

    >>> format_count(12345), format_count(10**40)
    ('12,345', 'about 10^40')
    """
    return f"{count:,}" if count < 10**15 else f"{hedge}10^{math.log10(count):.0f}"


def counted(how_many: int, singular: str, plural: str | None = None) -> str:
    """Format a count with its noun in the singular or the plural.

    >>> counted(1, "run"), counted(2000, "vertex", "vertices")
    ('1 run', '2,000 vertices')
    """
    if how_many == 1:
        return f"{how_many:,} {singular}"
    return f"{how_many:,} {plural or singular + 's'}"
