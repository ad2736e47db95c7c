"""Sending custom code to another process, which must run it as the caller has it.

The user's own modules travel by value, with their present settings. If some part cannot, the
worker imports them all instead. Whatever it imports is compared with the caller's copy.
"""

import inspect
import io
import pickle
import sys
import threading
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import ExitStack, suppress
from copy import deepcopy
from functools import cache, lru_cache
from importlib import import_module
from types import CodeType
from typing import Any, NamedTuple, cast
from weakref import WeakValueDictionary

import cloudpickle

from edo_lib.simulation.engines import Engine
from edo_lib.simulation.layout import Outcome
from edo_lib.sweeps.cells import Cell
from edo_lib.sweeps.comparison import CallersModules, loaded_modules, package_of
from edo_lib.sweeps.loaded_code import names_used

_UNKNOWN = "."  # stands for whatever a failing import, or a look-up by name, may need
_LOOK_UPS_BY_NAME = {"eval", "exec", "globals", "import_module", "modules"}
_CACHED_FUNCTION = type(cache(len))
_this_thread = threading.local()
# For a worker that is a thread of the caller's: unpickling there would alter the user's classes.
_packed_here: WeakValueDictionary[bytes, Engine] = WeakValueDictionary()


class WorkerError(Exception):
    """The workers cannot go on."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy


class Parcel(NamedTuple):
    """An engine that the sweep packs and unpacks itself, so that a failure can name the cell."""

    name: str
    content: bytes
    modules: CallersModules

    def _opened(self) -> Engine:
        """Kept for the next batch, with whatever its functions have cached."""
        key = self.modules.sweep, self.content
        if getattr(_this_thread, "key", None) != key:
            original = _packed_here.get(self.content)
            _this_thread.engine = deepcopy(original) if original else pickle.loads(self.content)
            _this_thread.key = key
        return cast(Engine, _this_thread.engine)

    def outcomes(self, seed: int, runs: Sequence[int]) -> Iterator[list[Outcome]]:
        try:
            engine = self._opened()
        except Exception as error:
            raise WorkerError(
                f"{self.name} cannot be loaded by a worker ({error}).",
                "Use workers=1, or install what it needs on every worker.",
            ) from None
        for ended in engine.outcomes(seed, runs):
            if part := self.modules.difference():
                raise WorkerError(
                    f"{self.name} is not the same on a worker: {part} differs.",
                    "Save and reload that module, and restart any Dask workers with the same "
                    "copy. Or use workers=1.",
                )
            yield ended


class _SentModule:
    """Shares its names with its functions, which cloudpickle's copy of a module would not."""

    def __init__(self, names: dict[str, object]) -> None:
        self.__dict__ = names


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Notes the packages that a worker will import."""

    def __init__(self, file: io.BytesIO, imports: set[str]) -> None:
        super().__init__(file)
        self._imports = imports

    def reducer_override(self, thing: Any) -> Any:
        by_value = cloudpickle.list_registry_pickle_by_value
        if type(thing) is _CACHED_FUNCTION and thing.__module__ in by_value():
            return _cached_again, (thing.__wrapped__, thing.cache_parameters())
        reduced = super().reducer_override(thing)
        if isinstance(thing, CodeType):
            self._imports.update(map(_imported, names_used(thing, "IMPORT_NAME")))
            if _LOOK_UPS_BY_NAME.intersection(thing.co_names):
                self._imports.add(_UNKNOWN)
        elif inspect.ismodule(thing):
            if thing.__name__ in by_value():
                content = {name: v for name, v in vars(thing).items() if name != "__builtins__"}
                return _SentModule, (self.globals_ref.setdefault(id(vars(thing)), {}),), content
            self._imports.add(package_of(thing.__name__))
        elif reduced is NotImplemented and _goes_by_name(thing):
            self._imports.add(package_of(getattr(thing, "__module__", None)))
        return reduced


def _cached_again(function: Callable[..., object], options: dict[str, Any]) -> object:
    return lru_cache(**options)(function)


def _goes_by_name(thing: object) -> bool:
    return callable(thing) and hasattr(thing, "__qualname__") and not inspect.ismethod(thing)


def _imported(name: str) -> str:
    """Load a module that a function imports for itself, so that there is a copy to compare."""
    with suppress(Exception):  # a module may raise anything
        return package_of(import_module(name).__name__)
    return _UNKNOWN


def _pickled(engine: Engine, imports: set[str], by_value: Collection[str] = ()) -> bytes:
    with ExitStack() as registered:
        for name in set(by_value) - cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(sys.modules[name])
            registered.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        file = io.BytesIO()
        _Pickler(file, imports).dump(engine)
        return file.getvalue()


def _name(cell: Cell) -> str:
    return f"The code of {cell.key.algorithm!r} on {cell.key.instance!r}"


def _packed(cell: Cell, own: Collection[str]) -> tuple[bytes, set[str]]:
    """The cell's engine, and the packages that a worker will import for it."""
    own_packages = set(map(package_of, own))
    imports: set[str] = set()
    with suppress(Exception):  # an object's own way of pickling may raise anything
        content = _pickled(cell.engine, imports, by_value=own)
        # All or none: a class that came both ways would be two classes.
        if imports.isdisjoint({_UNKNOWN, *own_packages}):
            return content, imports
    try:
        content = _pickled(cell.engine, imports)
    except Exception as error:
        raise WorkerError(
            f"{_name(cell)} cannot be pickled for the workers ({error}).",
            "Use workers=1, or take that object out of your functions.",
        ) from None
    return content, imports | own_packages


def for_workers(cells: Sequence[Cell]) -> list[Engine | Parcel]:
    custom = [cell for cell in cells if cell.is_custom]
    if not custom:
        return [cell.engine for cell in cells]
    own = [name for name, owner in loaded_modules().items() if owner == "user"]
    contents, imports = {}, set()
    for cell in custom:
        contents[cell.key], more = _packed(cell, own)
        _packed_here[contents[cell.key]] = cell.engine
        imports |= more
    modules = CallersModules(imports)
    return [
        Parcel(_name(cell), contents[cell.key], modules) if cell.is_custom else cell.engine
        for cell in cells
    ]
