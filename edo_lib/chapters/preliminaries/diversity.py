"""Equation (1), and diversity optimisation on OneMax."""

from collections.abc import Iterator, Mapping
from itertools import combinations, combinations_with_replacement
from random import Random

import numpy as np
import seaborn as sns
from matplotlib.figure import Figure

from edo_lib.paper.algorithms import Algorithm
from edo_lib.paper.diversity import Population, distance_matrix, total_hamming
from edo_lib.paper.evolution import Run
from edo_lib.presentation.outputs import Check
from edo_lib.presentation.runtimes import bound_key, keys_of, legend_below, plot_progress
from edo_lib.presentation.style import INK, OPTIMUM, PALE, new_figure, styled

_LENGTH, _LARGEST_MU = 4, 5


def random_population(mu: int, n: int, seed: int) -> Population:
    rng = Random(seed)
    return tuple(frozenset(i for i in range(1, n + 1) if rng.random() < 0.5) for _ in range(mu))


@styled
def both_ways(population: Population, n: int) -> Figure:
    mu, positions = len(population), range(1, n + 1)
    bits = np.array([[i in x for i in positions] for x in population], dtype=int)
    ones = bits.sum(axis=0)
    terms, distances = ones * (mu - ones), distance_matrix(population)
    names = [f"$x_{{{i}}}$" for i in range(1, mu + 1)]
    figure = new_figure(2.2 + 0.25 * mu)
    axes = figure.subplot_mosaic(
        [["bits", "pairs"], ["terms", "."]], width_ratios=[2.4, 1], height_ratios=[mu, 4]
    )
    cells = {"annot": True, "cbar": False, "linewidths": 1.5, "yticklabels": names}
    sns.heatmap(bits, cmap=[PALE, INK], vmin=0, vmax=1, xticklabels=False, ax=axes["bits"], **cells)
    upper = np.triu(np.ones((mu, mu), dtype=bool))
    sns.heatmap(distances, mask=upper, cmap=[PALE], xticklabels=names, ax=axes["pairs"], **cells)
    for name in "bits", "pairs":
        axes[name].tick_params(length=0, rotation=0)
    axes["bits"].set_title("the population")
    axes["pairs"].set_title(f"sum over pairs: {np.tril(distances).sum()}")
    ax = axes["terms"]
    ax.bar_label(ax.bar(positions, terms, color=OPTIMUM))
    ax.set(xlim=(0.5, n + 0.5), ylim=(0, 1.35 * (mu * mu // 4)), xticks=positions, yticks=[])
    ax.set(xlabel="position $i$", ylabel=r"$n_i(\mu-n_i)$")
    ax.set_title(f"sum over positions: {terms.sum()}")
    return figure


def _small_populations() -> Iterator[Population]:
    strings = [frozenset(x) for r in range(_LENGTH + 1) for x in combinations(range(_LENGTH), r)]
    for mu in range(1, _LARGEST_MU + 1):
        yield from combinations_with_replacement(strings, mu)


def check_equation_1() -> Check:
    cases = list(_small_populations())
    wrong = sum(sum(len(x ^ y) for x, y in combinations(p, 2)) != total_hamming(p) for p in cases)
    return Check(
        "exhaustive",
        f"All {len(cases):,} populations of up to {_LARGEST_MU} strings of length {_LENGTH}.",
        f"The two sums differ in {wrong} of them.",
        wrong == 0,
    )


def check_gain() -> Check:
    """Adding a vertex that `holders` of the other individuals already have."""
    largest = 30
    cases = [(mu, holders) for mu in range(1, largest + 1) for holders in range(mu)]
    right = printed = 0
    for mu, holders in cases:
        before, after = ([{1}] * c + [set[int]()] * (mu - c) for c in (holders, holders + 1))
        gain = total_hamming(after) - total_hamming(before)
        right += gain == mu - 2 * holders - 1
        printed += gain == mu - 2 * holders
    return Check(
        "exhaustive",
        rf"Every $\mu \le {largest}$ and every $n_i < \mu$.",
        rf"The gain is $\mu-2n_i-1$ in {right} of {len(cases)} cases, and $\mu-2n_i$ in {printed}.",
        right == len(cases) and printed == 0,
    )


def onemax_optimum(n: int, threshold: int, mu: int) -> int:
    """Spread the zeros that the threshold allows evenly, with at most μ/2 in a position.

    >>> onemax_optimum(n=4, threshold=3, mu=2)
    2
    """
    each, extra = divmod(min(mu * (n - threshold), n * (mu // 2)), n)
    return sum(zeros * (mu - zeros) for zeros in [each + 1] * extra + [each] * (n - extra))


@styled
def progress(runs: Mapping[Algorithm, Run], optimum: int) -> Figure:
    figure = new_figure(3)
    ax = figure.subplots()
    plot_progress(ax, runs, optimum)
    legend_below(figure, [*keys_of(runs), bound_key("optimum")])
    return figure
