"""An order for labels that is the same in every process, which a set's own is not."""

from collections.abc import Iterable
from numbers import Real
from typing import Any

from edo_lib.errors import InputError


def sort_key(label: Any) -> tuple[Any, ...]:
    """Orders labels of any mix of types."""
    if isinstance(label, Real):
        return 0, label
    if isinstance(label, str):
        return 1, label
    if isinstance(label, tuple):
        return 2, [sort_key(part) for part in label]
    if isinstance(label, frozenset):
        return 3, sorted(map(sort_key, label))
    text = repr(label)
    if " at 0x" in text:
        raise InputError(
            f"Labels such as {text} have no order that is the same in every process. "
            "Give them in a list, or give their class a __repr__."
        )
    return 4, type(label).__name__, text


def _is_numeric(label: object) -> bool:
    if isinstance(label, tuple | frozenset):
        return all(map(_is_numeric, label))
    return isinstance(label, Real)


def repeatable(items: Iterable[Any]) -> Iterable[Any]:
    """A set is sorted, unless it holds only numbers, which hash alike in every process.

    >>> repeatable({"b", "a"}), repeatable(["b", "a"])
    (['a', 'b'], ['b', 'a'])
    """
    if isinstance(items, set | frozenset) and not all(map(_is_numeric, items)):
        return sorted(items, key=sort_key)
    return items
