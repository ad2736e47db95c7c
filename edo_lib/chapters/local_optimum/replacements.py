"""Lemma 4, its extension, and the tables of local optima."""

from collections import Counter

import pandas as pd

from edo_lib.analysis.landscape import Landscape
from edo_lib.chapters.local_optimum.covers import named_covers
from edo_lib.chapters.paper_covers import copies_in, name_of
from edo_lib.paper.diversity import Individual, Population, total_hamming
from edo_lib.paper.instances import V3, V4, paper_graph, paper_trap
from edo_lib.paper.problem import CoverProblem
from edo_lib.presentation.outputs import Check
from edo_lib.presentation.text import listed, number

_CHECKED_MU = 100
_EXTENSION_MU, _EXTENSION_M = 10, 10


def _changes(problem: CoverProblem, trap: Population) -> dict[tuple[Individual, Individual], int]:
    """ΔD for each way to replace an old cover by a different new one."""
    before, covers = total_hamming(trap), problem.covers()
    return {
        (old, new): total_hamming([new, *(Counter(trap) - Counter([old])).elements()]) - before
        for old in set(trap)
        for new in covers
        if new != old
    }


def replacement_table(mu: int) -> pd.DataFrame:
    problem, trap = paper_trap(mu)
    changes = _changes(problem, trap)
    return pd.DataFrame(
        {"replace": name_of(old)}
        | {f"by {name_of(new)}": changes.get((old, new)) for new in named_covers(problem)}
        for old in copies_in(trap)
    )


def _check_traps(sizes: list[tuple[int, int]], scope: str) -> Check:
    """Each trap must resist every replacement, and lose to the population that it suggests."""
    changes: list[int] = []
    shortfalls = set()
    for mu, m in sizes:
        problem, trap = paper_trap(mu, m=m)
        changes += _changes(problem, trap).values()
        added = [x.difference(paper_graph()) for x in trap]
        better = (V3 | added[0], V4 | added[1], *trap[2:])
        problem.require_feasible(trap + better, "The check")
        shortfalls.add(total_hamming(better) - total_hamming(trap))
    return Check(
        "exhaustive",
        scope,
        f"Over {len(changes):,} replacements the largest change in $D$ is {number(max(changes))}. "
        f"Replacing $V_1, V_2$ by $V_3, V_4$ gains {listed(sorted(shortfalls))}.",
        max(changes) < 0 < min(shortfalls),
    )


def check_lemma_4() -> Check:
    sizes = [(mu, 0) for mu in range(4, _CHECKED_MU + 1, 2)]
    return _check_traps(sizes, rf"Every even $\mu$ from 4 to {_CHECKED_MU}, every replacement.")


def check_extension() -> Check:
    sizes = [(mu, m) for mu in range(2, _EXTENSION_MU + 1, 2) for m in range(1, _EXTENSION_M + 1)]
    scope = (
        rf"Every even $\mu \le {_EXTENSION_MU}$, every $m \le {_EXTENSION_M}$, every replacement."
    )
    return _check_traps(sizes, scope)


def _values(values: set[int]) -> int | str | None:
    return listed(sorted(values)) if len(values) > 1 else min(values, default=None)


def _survey(problem: CoverProblem, mu: int) -> dict[str, object]:
    landscape = Landscape(problem, mu)
    traps = landscape.local_optima()
    radii = {radius for trap in traps if (radius := landscape.escape_radius(trap))}
    return {
        "populations": len(landscape.rows),
        "optimum": landscape.optimum,
        "traps": len(traps),
        "their D": _values(set(map(total_hamming, traps))),
        "escape radius": _values(radii),
    }


def optima_by_mu(k: int, max_mu: int) -> pd.DataFrame:
    problem = CoverProblem(paper_graph(), k)
    return pd.DataFrame({"μ": mu} | _survey(problem, mu) for mu in range(2, max_mu + 1))


def optima_by_m(max_m: int) -> pd.DataFrame:
    problems = {m: paper_trap(m=m)[0] for m in range(max_m + 1)}
    return pd.DataFrame(
        {"μ": mu, "m": m, "covers": problem.search.count()} | _survey(problem, mu)
        for mu in (2, 4)
        for m, problem in problems.items()
    )
