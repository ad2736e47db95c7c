"""Telling the library's own behaviour from a subclass's, so that no fast path ignores one."""

from functools import cache
from inspect import isfunction


@cache
def _methods(base: type) -> tuple[str, ...]:
    return tuple(n for n in dir(base) if not n.startswith("__") and isfunction(getattr(base, n)))


def inherits(thing: object, base: type, name: str) -> bool:
    """Whether `thing` has the method of `base`, replaced neither in a subclass nor on itself."""
    return getattr(getattr(thing, name), "__func__", None) is getattr(base, name)


def overridden(thing: object, base: type) -> set[str]:
    """The names of the methods of `base` that `thing` does not inherit."""
    return {name for name in _methods(base) if not inherits(thing, base, name)}
