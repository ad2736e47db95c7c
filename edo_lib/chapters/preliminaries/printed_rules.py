"""What Algorithms 2 and 3 would do if their pseudocode were followed to the letter."""

from itertools import product
from random import Random

from edo_lib.paper.diversity import total_hamming
from edo_lib.paper.instances import V1, V2, V3, V4, paper_trap
from edo_lib.paper.mutation_law import mutation_law
from edo_lib.paper.selection import all_or_nothing, best_subset
from edo_lib.presentation.outputs import Check
from edo_lib.presentation.text import percent


def check_algorithm_2(seed: int) -> Check:
    problem, _ = paper_trap()
    parents, offspring = (V3, V4), V3
    pool = [*parents, offspring]
    by_argmin = min(total_hamming(pool[:i] + pool[i + 1 :]) for i in range(len(pool)))
    by_argmax = total_hamming(best_subset(problem, parents, (offspring,), Random(seed)))
    return Check(
        "exact",
        "The paper's graph, the optimal pair $V_3, V_4$, and a second $V_3$ as the offspring.",
        f"From $D = {total_hamming(parents)}$, argmin leaves $D = {by_argmin}$ "
        f"and argmax leaves $D = {by_argmax}$.",
        by_argmin < by_argmax == total_hamming(parents),
    )


def check_algorithm_3() -> Check:
    problem, parents = paper_trap()
    offspring = [(y, p / 2) for x in (V1, V2) for y, p in mutation_law(problem, x).items()]
    as_printed = as_meant = 0.0
    for (y, p), (z, q) in product(offspring, repeat=2):
        if not (problem.is_feasible(y) and problem.is_feasible(z)):
            as_printed += float(p * q) * (total_hamming((y, z)) >= total_hamming(parents))
            as_meant += float(p * q) * (all_or_nothing(problem, parents, (y, z)) != parents)
    return Check(
        "exact",
        "The paper's graph, and one iteration from $V_1, V_2$ with jump-and-repair.",
        f"An infeasible population is accepted with probability {percent(as_printed)} if $P$ is "
        f"tested, and {percent(as_meant)} if $P'$ is.",
        as_printed > 0 == as_meant,
    )
