"""What a function could use in place of its `rng`: another generator, or a memory.

Repeating a call shows most of these, but not one that seldom changes the outcome.
"""

import inspect
import itertools
import pickle
import random
from collections import deque
from collections.abc import Hashable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from numbers import Number
from types import CodeType
from typing import Any

import numpy as np

from edo_lib.errors import InputError, warn

_GENERATORS = random.Random, np.random.Generator, np.random.RandomState
_MAX_THINGS = 2000
_MAX_ITEMS = 20


def _names(code: CodeType) -> list[str]:
    inner = [name for c in code.co_consts if isinstance(c, CodeType) for name in _names(c)]
    return [*code.co_names, *inner]


def _held_by(thing: Any) -> dict[Hashable, object]:
    """What a function of the caller's can name, or what an object holds."""
    if isinstance(thing, partial):
        return dict(enumerate([thing.func, *thing.args, *thing.keywords.values()]))
    if isinstance(thing, tuple | list | deque):
        return {"length": len(thing), **dict(enumerate(itertools.islice(thing, _MAX_ITEMS)))}
    if isinstance(thing, dict):
        return dict(itertools.islice(thing.items(), _MAX_ITEMS))
    if isinstance(thing, itertools.count):
        return {"count": hash(repr(thing))}
    if inspect.ismethod(thing) or inspect.isbuiltin(thing):
        return {"self": thing.__self__, "function": getattr(thing, "__func__", None)}
    if inspect.ismodule(thing) or inspect.isclass(thing) or isinstance(thing, _GENERATORS):
        return {}
    held = dict(getattr(thing, "__dict__", {}))
    if inspect.isfunction(thing) and not str(thing.__module__).startswith("edo_lib."):
        held |= {name: thing.__globals__.get(name) for name in _names(thing.__code__)}
        held |= {"defaults": thing.__defaults__, **(thing.__kwdefaults__ or {})}
        for name, cell in zip(thing.__code__.co_freevars, thing.__closure__ or (), strict=True):
            with suppress(ValueError):  # not yet assigned
                held[name] = cell.cell_contents
    return held


def _reachable(function: object) -> list[object]:
    things, seen = [function], {id(function)}
    for thing in itertools.islice(things, _MAX_THINGS):  # grows
        new = {id(x): x for x in _held_by(thing).values() if id(x) not in seen}
        seen.update(new)
        things += [
            x for x in new.values() if not isinstance(x, str | int | float | frozenset | None)
        ]
    return things[:_MAX_THINGS]


@contextmanager
def no_other_chance(name: str, *functions: object) -> Iterator[None]:
    """Refuse if a generator within reach has moved by the end, and warn if a number has."""
    things = _reachable(functions)
    generators = [x for x in things if isinstance(x, _GENERATORS)]
    generators = [x for x in generators if not isinstance(x, random.SystemRandom)]

    def states() -> tuple[object, ...]:
        return random.getstate(), pickle.dumps([np.random.get_state(), generators])

    def numbers() -> dict[tuple[int, Hashable], str]:
        held = ((id(x), *item) for x in things for item in _held_by(x).items())
        return {(owner, key): repr(x) for owner, key, x in held if isinstance(x, Number)}

    before, remembered = states(), numbers()
    yield
    if states() != before:
        raise InputError(
            f"The exact law of {name} cannot be derived: it draws from a generator other than "
            "its rng, such as the module random or numpy's. Draw from the argument rng alone."
        )
    changed = [
        key
        for (owner, key), value in numbers().items()
        if remembered.get((owner, key), value) != value
    ]
    if changed:
        warn(
            f"Calls of {name} change a value that it keeps ({changed[0]!r}). "
            "The result is right only if that value never affects what it returns."
        )
