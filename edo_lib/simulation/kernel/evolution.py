"""The loop of `edo_lib.paper.evolution.evolve`, compiled, and able to pause anywhere."""

from edo_lib.compiling import inlined
from edo_lib.simulation.kernel.mutation import mark_tail, mutate_head, mutate_tail, pad
from edo_lib.simulation.kernel.pool import copy_member, enter, load
from edo_lib.simulation.kernel.selection import select
from edo_lib.simulation.kernel.words import random_fraction, seed_run
from edo_lib.simulation.layout import Ints, Packed, Pool, Rules, Scratch, Words

RUN, ITERATIONS, EVALUATIONS, DIVERSITY = range(4)


@inlined
def _failures(instance: Packed, pool: Pool, rng: Words, limit: int) -> int:
    """Make iterations of the (1_μ+1_μ) EA, up to `limit`, for as long as a head is infeasible.

    An infeasible offspring settles its iteration, so the next offspring begins a new brood.
    Arithmetic takes the place of a branch, which would be mispredicted in every other iteration.
    """
    mu, failures, feasible = len(instance.start.heads), 0, 0
    while feasible < mu and failures < limit:
        fits = int(mutate_head(instance, pool, rng, mu + feasible))
        feasible = (feasible + 1) * fits
        failures += 1 - fits
    return failures


@inlined
def _finish_iteration(
    instance: Packed,
    rules: Rules,
    pool: Pool,
    scratch: Scratch,
    rng: Words,
    end: int,
    diversity: int,
) -> int:
    """Complete the offspring begun at μ..`end` − 1, select, and return the new diversity."""
    mu = size = len(instance.start.heads)
    for begun in range(mu, end):
        if mutate_tail(instance, pool, rng, begun, size):
            size += 1
        elif rules.all_or_nothing:
            return diversity
    added = 0
    for child in range(mu, size):
        mark_tail(pool, child, True)
        pad(instance, pool, rng, child)
        added += enter(pool, child, mu if rules.all_or_nothing else 0)
    if not rules.all_or_nothing:
        return diversity + added - select(pool, scratch, rng, mu, size) if size > mu else diversity
    if added < diversity:
        return diversity
    for parent in range(mu):
        copy_member(pool, mu + parent, parent)
    return added


@inlined
def _brood_size(rules: Rules, rng: Words) -> int:
    extra = 0
    if len(rules.brood_cdf) > 1:
        draw = random_fraction(rng)
        while draw >= rules.brood_cdf[extra]:
            extra += 1
    return rules.smallest_brood + extra


def feasible_offspring(instance: Packed, pool: Pool, rng: Words, brood: int) -> int:
    """Make `brood` offspring, put the feasible ones after the parents, and return their end."""
    end = len(instance.start.heads)
    for _ in range(brood):
        if mutate_head(instance, pool, rng, end) and mutate_tail(instance, pool, rng, end, end):
            mark_tail(pool, end, True)
            pad(instance, pool, rng, end)
            mark_tail(pool, end, False)
            end += 1
    return end


def advance(
    instance: Packed,
    rules: Rules,
    pool: Pool,
    scratch: Scratch,
    key: Words,
    rng: Words,
    rows: Ints,
    steps: int,
) -> int:
    """Work through `rows` for at most `steps` iterations, and return how many runs ended.

    A run with no iteration yet is started. Any other goes on from `pool` and `rng`.
    """
    mu = len(instance.start.heads)
    for row in range(len(rows)):
        if rows[row, ITERATIONS] == 0:
            seed_run(rng, key, rows[row, RUN])
            rows[row, DIVERSITY] = load(pool, instance.start)
        evaluations = rows[row, EVALUATIONS]
        diversity = rows[row, DIVERSITY]
        made = 0
        while made < steps and diversity < rules.goal:
            brood, end = _brood_size(rules, rng), mu
            if brood > rules.max_evaluations - evaluations:
                break
            if rules.all_or_nothing:
                limit = min(steps - made, (rules.max_evaluations - evaluations) // mu)
                failures = _failures(instance, pool, rng, limit)
                made += failures
                evaluations += mu * failures
                end = 2 * mu
                if failures == limit:
                    continue
            else:
                for _ in range(brood):
                    end += mutate_head(instance, pool, rng, end)
            if end > mu:
                diversity = _finish_iteration(instance, rules, pool, scratch, rng, end, diversity)
            made, evaluations = made + 1, evaluations + brood
        rows[row, ITERATIONS] += made
        rows[row, EVALUATIONS], rows[row, DIVERSITY] = evaluations, diversity
        if made == steps:
            return row
        steps -= made + 1
    return len(rows)
