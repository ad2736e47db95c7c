"""The code that a function holds in memory, in a form that can be compared with other code."""

import dis
import inspect
from bisect import bisect_left
from collections.abc import Iterator
from functools import lru_cache
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType
from typing import Any

_FILLERS = {"EXTENDED_ARG", "NOP", "PUSH_NULL"}
_JUMPS = {*dis.hasjrel, *dis.hasjabs}


def nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)


def _steps(code: CodeType) -> Iterator[tuple[str, object]]:
    """The same whether compiled in its file or alone, as IPython's autoreload does it."""
    steps = [step for step in dis.get_instructions(code) if step.opname not in _FILLERS]
    offsets = [step.offset for step in steps]
    for step in steps:
        argument = bisect_left(offsets, step.argval) if step.opcode in _JUMPS else step.argval
        if step.opcode in dis.hasconst:
            argument = code.co_consts[step.arg or 0]
        yield step.opname.replace("LOAD_METHOD", "LOAD_ATTR"), argument


def spelt(value: object) -> str:
    """The same text for the same code or constant, wherever it stands."""
    if isinstance(value, CodeType):
        return spelt([value.co_varnames, *_steps(value)])
    if isinstance(value, tuple | list):
        return f"({','.join(map(spelt, value))})"
    if isinstance(value, frozenset):
        return f"{{{','.join(sorted(map(spelt, value)))}}}"
    return hex(value) if type(value) is int else repr(value)  # repr refuses a very long number


@lru_cache(maxsize=16)
def _code_in(source: bytes) -> set[str]:
    """Cached, since a sweep asks about the same file for each part of each cell."""
    return set(map(spelt, nested(compile(source, "", "exec", dont_inherit=True))))


def outdated_code(thing: Any) -> list[str]:
    """The code of a function or class that its file no longer holds, as after an edit."""
    loader = getattr(inspect.getmodule(thing), "__loader__", None)
    if type(loader) is not SourceFileLoader:  # another, such as pytest's, may rewrite the code
        return []
    members = dict(inspect.getmembers_static(thing)).values() if inspect.isclass(thing) else [thing]
    functions = [inspect.unwrap(member) for member in members if inspect.isroutine(member)]
    codes = [function.__code__ for function in functions if hasattr(function, "__code__")]
    loaded = {spelt(code) for code in codes if code.co_filename == loader.path}
    return sorted(loaded - _code_in(Path(loader.path).read_bytes()))
