"""The loop of `edo_lib.paper.evolution.run`, compiled, and able to pause anywhere."""

from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

from numba import njit

from edo_lib.simulation.kernel.mutation import jump_and_repair, mark_tail, pad
from edo_lib.simulation.kernel.pool import copy_member, enter, load
from edo_lib.simulation.kernel.selection import select
from edo_lib.simulation.kernel.words import inlined, random_fraction, seed_run
from edo_lib.simulation.layout import Instance, Ints, Pool, Rules, Search, Words

RUN, ITERATIONS, EVALUATIONS, DIVERSITY = range(4)


@inlined
def _complete(instance: Instance, pool: Pool, rng: Words, first: int, end: int, base: int) -> int:
    """Pad the offspring `first`..`end` − 1, and return what they add to D from `base` on."""
    added = 0
    for child in range(first, end):
        mark_tail(pool, child, True)
        pad(instance, pool, rng, child)
        added += enter(pool, child, base)
    return added


@inlined
def _all_or_nothing(instance: Instance, pool: Pool, rng: Words, diversity: int) -> int:
    """One iteration of the (1_μ+1_μ) EA. An infeasible offspring settles it at once."""
    mu = len(instance.start.heads)
    for child in range(mu, 2 * mu):
        if not jump_and_repair(instance, pool, rng, child):
            return diversity
    challenger = _complete(instance, pool, rng, mu, 2 * mu, mu)
    if challenger < diversity:
        return diversity
    for parent in range(mu):
        copy_member(pool, mu + parent, parent)
    return challenger


@inlined
def _plus(instance: Instance, pool: Pool, search: Search, rng: Words, brood: int) -> int:
    """One iteration of the (μ+λ) EA. Returns the gain in diversity."""
    mu = size = len(instance.start.heads)
    for _ in range(brood):
        size += jump_and_repair(instance, pool, rng, size)
        if mu == 1 and size == 2:
            break  # a lone parent gives way to any one feasible offspring
    if size == mu:
        return 0
    return _complete(instance, pool, rng, mu, size, 0) - select(pool, search, rng, mu, size)


@inlined
def _brood_size(rules: Rules, rng: Words) -> int:
    extra = 0
    if len(rules.brood_cdf) > 1:
        draw = random_fraction(rng)
        while draw >= rules.brood_cdf[extra]:
            extra += 1
    return rules.smallest_brood + extra


def _compile(sources: str) -> Callable[..., int]:
    def advance(
        instance: Instance,
        rules: Rules,
        pool: Pool,
        search: Search,
        key: Words,
        rng: Words,
        rows: Ints,
        row: int,
        steps: int,
    ) -> int:
        """Work on `rows` from `row` for at most `steps` iterations; return the first unfinished.

        A run with no iteration yet is started. Any other goes on from `pool` and `rng`.
        """
        _ = sources  # numba's cache watches this file and this closure, but no other file
        while row < len(rows) and steps > 0:
            if rows[row, ITERATIONS] == 0:
                seed_run(rng, key, rows[row, RUN])
                rows[row, DIVERSITY] = load(pool, instance.start)
            evaluations, diversity, made = rows[row, EVALUATIONS], rows[row, DIVERSITY], 0
            while made < steps and diversity < rules.goal:
                brood = _brood_size(rules, rng)
                if brood > rules.max_evaluations - evaluations:
                    break
                if rules.all_or_nothing:
                    diversity = _all_or_nothing(instance, pool, rng, diversity)
                else:
                    diversity += _plus(instance, pool, search, rng, brood)
                made, evaluations = made + 1, evaluations + brood
            rows[row, ITERATIONS] += made
            rows[row, EVALUATIONS], rows[row, DIVERSITY] = evaluations, diversity
            row += made < steps
            steps -= made + 1
        return row

    options: dict[str, Any] = {"_nrt": False, "nogil": True, "error_model": "numpy"}
    compiled: Any = njit(**options)(advance)
    with suppress(RuntimeError):  # no folder is writable, so each process compiles for itself
        compiled.enable_caching()
    return compiled  # type: ignore[no-any-return]


def _digest_of_sources() -> str:
    package = Path(__file__).parent.parent
    paths = [package / "layout.py", *sorted(package.glob("kernel/*.py"))]
    return sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


advance = _compile(_digest_of_sources())
