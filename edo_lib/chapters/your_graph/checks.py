"""The solver's answer, checked without the solver."""

from itertools import combinations

from edo_lib.errors import counted
from edo_lib.paper.problem import CoverProblem
from edo_lib.presentation.outputs import Check
from edo_lib.solver.search import DiverseCovers


def check_covers(problem: CoverProblem, best: DiverseCovers) -> Check:
    covers, edges = best.population, problem.graph.edges()
    missed = sum(u not in x and v not in x for x in covers for u, v in edges)
    diversity = sum(len(x ^ y) for x, y in combinations(covers, 2))
    largest = max(map(len, covers))
    return Check(
        "exhaustive",
        "Every edge against every cover, and every pair of covers, on chapter 8's graph.",
        f"The covers miss {counted(missed, 'edge')}, have at most {largest:,} vertices, and give "
        f"$D$ = {diversity:,} against an upper bound of {best.upper_bound:,}.",
        missed == 0 and largest <= problem.k and best.diversity == diversity <= best.upper_bound,
    )
