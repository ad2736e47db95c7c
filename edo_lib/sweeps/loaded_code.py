"""What a module holds in memory, in a form that can be compared between processes."""

import dis
import inspect
import sysconfig
from bisect import bisect_left
from collections import ChainMap
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

_STANDARD_LIBRARY = sysconfig.get_path("stdlib")
_PLAIN = type(None), bool, int, float, complex, str, bytes
_DEEPEST = 4
_FILLERS = {"EXTENDED_ARG", "NOP", "PUSH_NULL"}
_JUMPS = {*dis.hasjrel, *dis.hasjabs}


def source_file(module: object) -> Path | None:
    # Not getattr, which would make a lazy module load.
    name = inspect.getattr_static(module, "__file__", None)
    return Path(name) if isinstance(name, str) and name.endswith(".py") else None


def is_installed(file: Path) -> bool:
    return not {"site-packages", "dist-packages"}.isdisjoint(file.parts)


def is_standard(file: Path) -> bool:
    return file.is_relative_to(_STANDARD_LIBRARY) and not is_installed(file)


def nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)


def names_used(code: CodeType, operation: str) -> set[str]:
    """The arguments of one kind of instruction, in the code and in the functions inside it."""
    steps = (step for part in nested(code) for step in dis.get_instructions(part))
    return {step.argval for step in steps if step.opname == operation}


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
    """The same text for the same code or constant, wherever it stands. Else an empty one."""
    if isinstance(value, CodeType):
        return spelt([value.co_varnames, *_steps(value)])
    if isinstance(value, tuple | list):
        return f"({','.join(map(spelt, value))})"
    if isinstance(value, frozenset | set):
        return f"{{{','.join(sorted(map(spelt, value)))}}}"
    if type(value) is int:
        return hex(value)  # repr refuses a very long number
    return repr(value) if isinstance(value, _PLAIN) else ""


def members(
    namespace: Mapping[str, object], module: str, depth: int = _DEEPEST
) -> Iterator[tuple[str, object]]:
    """What the names stand for, down through decorators, dictionaries and the module's classes."""
    for name, value in list(namespace.items()):
        if type(name) is not str:
            continue
        value = _undecorated(value)
        yield name, value
        if depth and (inner := _inside(name, value, module)):
            for part, held in members(inner, module, depth - 1):
                yield f"{name}.{part}", held


def _undecorated(value: object) -> object:
    if type(value) is property:
        value = value.fget
    if type(value) is classmethod:
        value = value.__func__
    if callable(value) and not issubclass(type(value), type):
        with suppress(Exception):  # an object may answer a missing attribute with anything
            return inspect.unwrap(value)
    return value


def _inside(name: str, value: object, module: str) -> Mapping[str, object]:
    if issubclass(type(value), type) and vars(value).get("__module__") == module:
        return ChainMap(*map(vars, inspect.getmro(value)[:-1]))  # type: ignore[arg-type]
    return value if type(value) is dict and not name.startswith("__") else {}


def code_of(module: ModuleType) -> dict[str, CodeType]:
    held = members(vars(module), module.__name__)
    return {name: value.__code__ for name, value in held if type(value) is FunctionType}


def modules_used(module: ModuleType) -> Iterator[object]:
    """The names of the modules that it has imported, or taken a function or class from."""
    for value in map(_undecorated, list(vars(module).values())):
        if issubclass(type(value), ModuleType):
            yield inspect.getattr_static(value, "__name__", None)
        elif issubclass(type(value), type | FunctionType):
            yield value.__module__


def settings_of(module: ModuleType) -> dict[str, str]:
    """Its plain values, but for those that a function both reads and sets, such as a counter."""
    state: set[str] = set()
    for code in code_of(module).values():
        state |= names_used(code, "LOAD_GLOBAL") & names_used(code, "STORE_GLOBAL")
    return {
        name: spelt(value.__defaults__ if type(value) is FunctionType else value)
        for name, value in members(vars(module), module.__name__)
        if name not in state and not name.rpartition(".")[2].startswith("__")
    }


@lru_cache(maxsize=16)
def _code_in(source: bytes, file: Path) -> list[CodeType]:
    """Kept, since a sweep asks about the same file for each part of each cell."""
    return list(nested(compile(source, file, "exec", dont_inherit=True)))


def outdated_code(thing: object) -> list[str]:
    """The code of a function or class that its file no longer holds, as after an edit."""
    module = inspect.getmodule(thing)
    file = source_file(module)
    # Another loader, such as pytest's, may have rewritten the code.
    if module is None or file is None or type(module.__loader__) is not SourceFileLoader:
        return []
    held = members({"": getattr(thing, "__func__", thing)}, module.__name__)
    codes = [value.__code__ for _, value in held if type(value) is FunctionType]
    names = {code.co_name for code in codes}
    on_disk: set[str] = set()
    with suppress(OSError, SyntaxError):
        saved = _code_in(file.read_bytes(), file)
        on_disk = {spelt(code) for code in saved if code.co_name in names}
    return sorted({spelt(code) for code in codes if code.co_filename == str(file)} - on_disk)
