"""How likely the (μ+1) EA is to end in the trap, and that no other mutation helps."""

import pandas as pd

from edo_lib.analysis.exact import exact_runtime
from edo_lib.chapters.local_optimum.covers import named_covers
from edo_lib.chapters.paper_covers import name_of
from edo_lib.paper.algorithms import MuPlusLambda, MuPlusOne
from edo_lib.paper.diversity import Population
from edo_lib.paper.instances import paper_trap
from edo_lib.paper.mutation import jump_and_repair, standard_bit_mutation
from edo_lib.paper.problem import CoverProblem
from edo_lib.presentation.estimates import success_rate
from edo_lib.presentation.outputs import Check
from edo_lib.presentation.text import listed, number
from edo_lib.simulation import sample_runtimes

_MUTATIONS = {"jump-and-repair": jump_and_repair, "standard bit": standard_bit_mutation}


def trapping_probabilities(problem: CoverProblem) -> pd.DataFrame:
    """For each starting pair, the probability that the (2+1) EA never reaches the optimum."""
    covers = named_covers(problem)
    names = list(map(name_of, covers))
    failure = [
        [1 - exact_runtime(MuPlusOne(), problem, (x, y)).success_probability for y in covers]
        for x in covers
    ]
    return pd.DataFrame(failure, index=names, columns=names)


def escapes(
    problem: CoverProblem, trap: Population, *, lam: int, runs: int, evaluations: int, seed: int
) -> pd.DataFrame:
    rows = []
    for name, mutation in _MUTATIONS.items():
        for algorithm in MuPlusOne(mutation=mutation), MuPlusLambda(lam, mutation=mutation):
            exact = exact_runtime(algorithm, problem, trap)
            sample = sample_runtimes(
                algorithm, problem, trap, runs=runs, seed=seed, max_evaluations=evaluations
            )
            rows.append(
                {
                    "mutation": name,
                    "algorithm": algorithm,
                    "ever escapes": exact.success_probability,
                    "expected evaluations": exact.expected_evaluations,
                    "runs that escaped": success_rate(sample, evaluations),
                }
            )
    return pd.DataFrame(rows)


def check_no_mutation_helps() -> Check:
    mus = 2, 4, 6, 8

    def probabilities(lam: int) -> set[float]:
        algorithm = MuPlusLambda(lam, mutation=standard_bit_mutation)
        return {exact_runtime(algorithm, *paper_trap(mu)).success_probability for mu in mus}

    one, two = probabilities(1), probabilities(2)
    return Check(
        "exact",
        rf"The Markov chain from the trap under standard bit mutation, for $\mu$ = {listed(mus)}.",
        f"The probability of ever reaching the optimum is {listed(map(number, sorted(one)))} "
        f"with one offspring and {listed(map(number, sorted(two)))} with two.",
        one == {0} and two == {1},
    )
