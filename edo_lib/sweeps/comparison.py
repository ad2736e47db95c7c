"""Comparing the modules that a worker imports with the caller's copies."""

import inspect
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Literal
from uuid import UUID, uuid4

from edo_lib.sweeps import loaded_code
from edo_lib.sweeps.fingerprints import digest

Owner = Literal["user", "installed", "library"]
# The library accepts a range of versions of these, so they may differ between machines.
_EXEMPT = {"cloudpickle", "matplotlib", "networkx", "numba", "numpy", "ortools", "pandas", "scipy"}


def package_of(module: object) -> str:
    return str(module).partition(".")[0]


def loaded_modules() -> dict[str, Owner]:
    """Whose each module is, leaving out the main program and Python's own."""
    owners: dict[str, Owner] = {}
    for name, module in list(sys.modules.items()):
        file = loaded_code.source_file(module)
        is_alias = inspect.getattr_static(module, "__name__", None) != name
        if file is None or is_alias or name.startswith("__") or loaded_code.is_standard(file):
            continue
        if package_of(name) == "edo_lib":
            owners[name] = "library"
        else:
            owners[name] = "installed" if loaded_code.is_installed(file) else "user"
    return owners


def _reached(packages: set[str], modules: Mapping[str, Owner]) -> set[str]:
    """The modules of these packages, and of those that they use in turn."""
    reached: set[str] = set()
    seen = set(_EXEMPT)
    while new := packages - seen:
        seen |= new
        names = {name for name in modules if package_of(name) in new}
        reached |= names
        others = (sys.modules[name] for name in names if modules[name] != "library")
        packages = {package_of(name) for one in others for name in loaded_code.modules_used(one)}
    return reached


@lru_cache(maxsize=4096)
def _contents(name: str, owner: Owner, sweep: UUID) -> dict[str, str]:
    """A digest of each part of a module, as this process first had it in this sweep."""
    module = sys.modules[name]
    code = loaded_code.code_of(module)
    if owner == "library":  # its edition vouches for all but a function that has been replaced
        return {part: value.co_qualname for part, value in code.items()}
    parts = loaded_code.settings_of(module) if owner == "user" else {}
    for part, value in code.items():
        # An installed module's imported and inherited functions are compared where they stand.
        if owner == "user" or value.co_filename == module.__file__:
            parts[part] = parts.get(part, "") + loaded_code.spelt(value)
    with suppress(OSError), open(str(module.__file__), encoding="latin-1") as file:
        parts["__file__"] = file.read()
    return {part: digest(text) for part, text in parts.items()}


class CallersModules:
    """Made in the caller's process, and asked in a worker's."""

    def __init__(self, packages: Iterable[str]) -> None:
        self.sweep = uuid4()
        owners = loaded_modules()
        self._owners = {name: owners[name] for name in sorted(_reached(set(packages), owners))}
        self._contents = {name: self._here(name) for name in self._owners}
        self._loaded = 0

    def _here(self, name: str) -> dict[str, str]:
        return _contents(name, self._owners[name], self.sweep)

    def difference(self) -> str | None:
        """A part that differs in this process. It looks again only after a further import."""
        if self._loaded == len(sys.modules):
            return None
        self._loaded = len(sys.modules)
        for name in filter(sys.modules.get, self._contents):
            found = self._here(name)
            for part, expected in self._contents[name].items():
                if found.get(part, expected) != expected:
                    return f"the file of {name}" if part == "__file__" else f"{name}.{part}"
        return None
