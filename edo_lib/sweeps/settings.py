"""The settings that a file records, and how they differ from those of a new call."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from edo_lib.sweeps.cells import Cell

Settings = dict[str, Any]
_AXES = ("instances", "k", "mu", "n", "algorithms")
_SHOWN = 12


def describe(
    cells: Sequence[Cell], runs: int, seed: int, max_evaluations: int, target: float | None
) -> Settings:
    """Plain values for JSON. The order of the grid is left out: it changes no result."""
    return {
        "runs": runs,
        "seed": seed,
        "max_evaluations": max_evaluations,
        "target": "default" if target is None else str(whole_if_possible(target)),
        "cells": sorted(([*cell.key, cell.fingerprint] for cell in cells), key=repr),
    }


def whole_if_possible(value: float) -> float:
    return int(value) if float(value).is_integer() else float(value)


def _listed(values: set[Any]) -> str:
    ordered = sorted(values, key=lambda value: (value is None, value))
    return ", ".join(map(repr, ordered[:_SHOWN])) + (", …" if len(ordered) > _SHOWN else "")


def differences(stored: Settings, wanted: Settings) -> Iterator[str]:
    """Each difference, in words.

    >>> stored = describe([], runs=10, seed=1, max_evaluations=100, target=None)
    >>> list(differences(stored, {**stored, "seed": 2}))
    ['seed is 1 in the file and 2 here']
    """
    for name in "runs", "seed", "max_evaluations", "target":
        if stored[name] != wanted[name]:
            yield f"{name} is {stored[name]!r} in the file and {wanted[name]!r} here"
    old = _fingerprints(stored)
    new = _fingerprints(wanted)
    axes = list(_other_axes(old, new))
    yield from axes
    resized = {key[0] for key in old.keys() ^ new.keys()}
    if resized and not axes:
        yield f"k, mu or n has changed for the instance {_listed(resized)}"
    changed = {key for key in old.keys() & new.keys() if old[key] != new[key]}
    if changed:
        yield (
            f"the instance {_listed({key[0] for key in changed})} or the algorithm "
            f"{_listed({key[-1] for key in changed})} has changed under the same name"
        )


def _fingerprints(settings: Settings) -> dict[tuple[Any, ...], str]:
    return {tuple(cell[:-1]): cell[-1] for cell in settings["cells"]}


def _other_axes(
    old: Collection[tuple[Any, ...]], new: Collection[tuple[Any, ...]]
) -> Iterator[str]:
    for place, name in enumerate(_AXES):
        before = {key[place] for key in old}
        now = {key[place] for key in new}
        if before != now:
            yield f"{name} is {_listed(before)} in the file and {_listed(now)} here"
