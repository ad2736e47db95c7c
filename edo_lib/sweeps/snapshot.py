"""Hashes of all the code and values that a run can reach, for comparison between processes.

The search follows objects to what they hold, and the user's functions to the global names that
they read. Python's own modules, edo_lib and large installed packages count by name only.
"""

import dis
import inspect
import marshal
import sys
import threading
from collections import Counter, defaultdict
from functools import cached_property, partial
from hashlib import sha256
from pathlib import Path
from sysconfig import get_path
from types import CellType, FunctionType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

from edo_lib.sweeps.loaded_code import nested, spelt

_MODULES_OF_A_LARGE_PACKAGE = 20
_PLAIN = {type(None), bool, int, float, complex, str, bytes}
_LOCKS = type(threading.Lock()), type(threading.RLock())
_LOOK_UPS = {"eval", "exec", "globals"}


def skipped_packages() -> set[str]:
    skipped = {"edo_lib", *sys.builtin_module_names}
    installed = Counter[str]()
    for name, module in list(sys.modules.items()):
        file = Path(str(inspect.getattr_static(module, "__file__", "")))  # loads no lazy module
        is_pythons = file.suffix != ".py" or file.is_relative_to(get_path("stdlib"))
        if not {"site-packages", "dist-packages"}.isdisjoint(file.parts):
            installed[_package(name)] += 1
        elif is_pythons and name in sys.stdlib_module_names:
            skipped.add(name)
    large = {name for name, count in installed.items() if count > _MODULES_OF_A_LARGE_PACKAGE}
    return (skipped | large) - {"__main__"}


class Snapshot:
    """`hashes` has the hash of each part by its name, and `modules` names those searched whole."""

    def __init__(self, engine: object, skipped: set[str]) -> None:
        self._skipped = skipped
        self._globals: list[tuple[dict[str, Any], str]] = []
        self._seen: dict[int, tuple[object, bytes]] = {}  # holding an object reserves its id
        self.modules: list[str] = []
        # Functions from before and after a reload may have two values for one name.
        self.hashes = defaultdict[str, set[bytes]](set)
        self.hashes["a value that your functions or objects hold"].add(self._hash(engine))
        for namespace, name in self._globals:  # grows
            if name in namespace and not name.startswith("__"):
                self.hashes[f"{namespace.get('__name__')}.{name}"].add(self._hash(namespace[name]))

    def _hash(self, thing: Any) -> bytes:
        if set(map(type, thing if type(thing) in (tuple, list) else [thing])) <= _PLAIN:
            return sha256(marshal.dumps(thing, 2)).digest()  # later versions mark interned strings
        if id(thing) not in self._seen:
            self._seen[id(thing)] = thing, b"a cycle"
            parts = b"".join(map(self._hash, self._parts(thing)))
            self._seen[id(thing)] = thing, sha256(parts).digest()
        return self._seen[id(thing)][1]

    def _is_followed(self, module: object) -> bool:
        return _package(module) not in self._skipped

    def _parts(self, thing: Any) -> list[object]:
        kind = type(thing)
        if kind in (tuple, list):
            return [kind, *thing]
        if kind is dict:
            return [list(thing), list(thing.values()), _finds_its_keys(thing)]
        if issubclass(kind, set | frozenset):
            return [
                kind,
                sorted(map(self._hash, thing)),
                object.__getstate__(thing),
                _finds_its_keys(thing),
            ]
        if kind is np.ndarray and not thing.dtype.hasobject:
            return [str(thing.dtype), thing.shape, sha256(thing.ravel().view(np.uint8)).digest()]
        if issubclass(kind, ModuleType):
            self._follow_module(thing.__name__, thing)
            return [thing.__name__]
        if issubclass(kind, type):
            return self._of_class(thing)
        return self._of_function(thing) if kind is FunctionType else self._of_object(thing)

    def _follow_module(self, name: str, module: ModuleType) -> None:
        if self._is_followed(name) and name not in self.modules:
            self.modules.append(name)
            self._globals += [(vars(module), member) for member in vars(module)]

    def _of_class(self, kind: type) -> list[object]:
        if not self._is_followed(kind.__module__):
            return [kind.__name__]
        members = [
            (name, value)
            for name, value in sorted(vars(kind).items())
            if type(value) is FunctionType or not name.startswith(("__", "_abc_"))
            if not inspect.ismemberdescriptor(value)
        ]
        return [kind.__name__, kind.__bases__, members]

    def _of_function(self, function: FunctionType) -> list[object]:
        namespace, code, cells = function.__globals__, function.__code__, function.__closure__
        if not self._is_followed(namespace.get("__name__")):
            return [code.co_name, getattr(function, "__wrapped__", cells)]
        names = defaultdict[str, set[Any]](set)
        for step in (step for part in nested(code) for step in dis.get_instructions(part)):
            if step.opcode in dis.hasname:
                names[step.opname].add(step.argval)
        if {"__import__", "import_module", "modules"} & set().union(*names.values()):
            raise LookupError(f"{code.co_name} may look up a module by its name")
        read = namespace if names["LOAD_GLOBAL"] & _LOOK_UPS else names["LOAD_GLOBAL"]
        self._globals += [(namespace, name) for name in sorted(read)]
        if imports := names["IMPORT_NAME"]:  # which may be relative to the function's package
            packages = set(map(_package, [*imports, namespace.get("__package__")]))
            for name in [name for name in list(sys.modules) if _package(name) in packages]:
                self._follow_module(name, sys.modules[name])
        return [spelt(code), function.__defaults__, function.__kwdefaults__, cells, vars(function)]

    def _of_object(self, thing: Any) -> list[object]:
        """What pickle would store. That fails for an open file or a generator, for instance."""
        kind = type(thing)
        if kind in _LOCKS:
            return []
        if kind is CellType:
            return [thing.cell_contents]
        if reducer := cloudpickle.Pickler.dispatch_table.get(kind):
            return [reducer(thing)]
        is_users = self._is_followed(kind.__module__)
        if not is_users and kind is not partial and hasattr(thing, "__wrapped__"):
            return [thing.__wrapped__]  # as under functools.cache or numba.njit
        stored = thing.__reduce_ex__(4)
        if isinstance(stored, str):
            return [stored]
        rebuild, arguments, state, items, entries = (*stored, None, None, None)[:5]
        # A class's own way of pickling may leave attributes out.
        states = [state, object.__getstate__(thing)] if is_users else [state]
        states = [_attributes(kind, state) for state in states]
        return [rebuild, arguments, states, list(items or ()), list(entries or ())]


def _package(module: object) -> str:
    return str(module).partition(".")[0]


def _finds_its_keys(container: Any) -> bool:
    """Unpickling may hash a key before the key's class has got its own `__hash__`."""
    return all(map(container.__contains__, container))


def _attributes(kind: type, state: Any) -> object:
    """Without cached properties, such as a graph's `edges`, which appear only on first use."""
    if type(state) is tuple and list(map(type, state)) in ([dict, dict], [type(None), dict]):
        state = (state[0] or {}) | state[1]  # cloudpickle turns a class's slots into attributes
    if type(state) is not dict:
        return state
    cached = {name for name in state if type(getattr(kind, str(name), None)) is cached_property}
    return [(name, state[name]) for name in sorted(state.keys() - cached, key=str)] or None
