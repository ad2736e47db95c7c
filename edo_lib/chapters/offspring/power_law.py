"""A power-law λ against fixed ones, on two traps and on a graph without any."""

from collections.abc import Sequence
from math import comb, fsum, inf, nan

import pandas as pd
from matplotlib.figure import Figure

from edo_lib.analysis.broods import count_brood_parts
from edo_lib.analysis.exact import exact_runtime
from edo_lib.analysis.transitions import MAX_BROODS
from edo_lib.paper.algorithms import Algorithm, MuPlusLambda, MuPlusOne, OneMuPlusOneMu, PowerLaw
from edo_lib.paper.diversity import Population
from edo_lib.paper.instances import complete_bipartite, grid_trap, paper_trap
from edo_lib.paper.problem import CoverProblem
from edo_lib.presentation.estimates import mean_runtime, success_rate
from edo_lib.presentation.runtimes import (
    key,
    keys_of,
    label_lines,
    legend_below,
    log2_x,
    log2_y,
    plot_ecdf,
    plot_estimates,
    plot_exact,
)
from edo_lib.presentation.style import POWER_LAW, SEVERAL_OFFSPRING, look_of, new_figure, styled
from edo_lib.simulation import sample_runtimes

PAPER, GRID, BIPARTITE = "paper's trap", "grid trap", "K(k,k)"
_QUICK_CHAIN = 1_300_000


def instances(mu: int, k: int) -> dict[str, tuple[CoverProblem, Population]]:
    """The paper's trap needs an even size, so an odd μ is rounded down for it."""
    return {
        PAPER: paper_trap(mu - mu % 2),
        GRID: grid_trap(mu),
        BIPARTITE: complete_bipartite(k, mu),
    }


def largest_upper(mu: int, cases: int = MAX_BROODS) -> int:
    """The largest λ, from μ on, for which a step of each exact chain has at most so many cases."""
    sizes = [(problem.search.count(), len(start)) for problem, start in instances(mu, 1).values()]
    lam = mu
    while all(count_brood_parts(*size, lam + 1) <= cases for size in sizes):
        lam += 1
    return lam


def default_upper(mu: int) -> int:
    return min(2 * mu, largest_upper(mu, _QUICK_CHAIN))


class Comparison:
    """Exact expectations on all three instances, and runs on the two that can be simulated."""

    def __init__(
        self,
        mu: int,
        k: int,
        betas: Sequence[float],
        upper: int,
        *,
        runs: int,
        evaluations: int,
        seed: int,
    ) -> None:
        self.mu, self.upper, self.betas = mu, upper, sorted(betas)
        self.fixed = sorted({2, mu, upper})
        self.power_laws = [MuPlusLambda(PowerLaw(beta, upper)) for beta in self.betas]
        self.algorithms = [
            MuPlusOne(),
            *map(MuPlusLambda, self.fixed),
            *self.power_laws,
            OneMuPlusOneMu(),
        ]
        named = instances(mu, k)
        self.exact = {
            name: {a: exact_runtime(a, *instance) for a in self.algorithms}
            for name, instance in named.items()
        }
        self.runs = {
            name: {
                a: sample_runtimes(
                    a, *named[name], runs=runs, seed=seed, max_evaluations=evaluations
                )
                for a in self.algorithms
            }
            for name in (PAPER, BIPARTITE)
        }

    def cost(self, instance: str, algorithm: Algorithm) -> float:
        return self.exact[instance][algorithm].expected_evaluations

    def subsets_per_offspring(self, algorithm: Algorithm) -> float:
        """What selection compares when every offspring is feasible."""
        if isinstance(algorithm, OneMuPlusOneMu):
            return nan
        sizes = algorithm.brood_sizes(self.mu).items()
        subsets = fsum(p * comb(self.mu + lam, lam) for lam, p in sizes)
        return subsets / fsum(p * lam for lam, p in sizes)

    def cost_table(self) -> pd.DataFrame:
        return pd.DataFrame(
            {"algorithm": a}
            | {name: self.cost(name, a) for name in self.exact}
            | {"subsets per offspring": self.subsets_per_offspring(a)}
            for a in self.algorithms
        )

    def success_table(self, deadline: int) -> pd.DataFrame:
        return pd.DataFrame(
            {"algorithm": a}
            | {f"ever: {name}": own[a].success_probability for name, own in self.exact.items()}
            | {
                f"in time: {name}": success_rate(own[a], deadline)
                for name, own in self.runs.items()
            }
            for a in self.algorithms
        )


@styled
def cost_by_beta(comparison: Comparison) -> Figure:
    """Each cost as a multiple of the fixed λ = μ's."""
    figure, betas, mu = new_figure(3.5), comparison.betas, comparison.mu
    left, right = betas[0] - 0.1, betas[-1] + 0.1
    line_ends = {}
    for ax, name in zip(figure.subplots(1, 3, sharey=True), comparison.exact, strict=True):
        unit = comparison.cost(name, MuPlusLambda(mu))
        levels = {1: comparison.cost(name, MuPlusOne()) / unit}
        levels |= {lam: comparison.cost(name, MuPlusLambda(lam)) / unit for lam in comparison.fixed}
        for lam, level in levels.items():
            plot_exact(ax, [left, right], [level] * 2, look_of(MuPlusLambda(lam)))
        ends = line_ends[ax] = {lam: (right, level) for lam, level in levels.items() if level < inf}
        costs = [comparison.cost(name, a) / unit for a in comparison.power_laws]
        plot_exact(ax, betas, costs, POWER_LAW)
        if runs := comparison.runs.get(name):
            means = (mean_runtime(runs[a], "evaluations") for a in comparison.power_laws)
            plot_estimates(ax, betas, (mean and mean / unit for mean in means), POWER_LAW)
        log2_y(ax, rf"evaluations relative to $\lambda = {mu}$")
        never = ", ".join(str(lam) for lam in levels if lam not in ends)
        ax.set_title(f"{name}\n" + (f"never with λ = {never}" if never else "no trap"))
        ax.set(
            xlabel=r"exponent $\beta$",
            xlim=(left, right + 0.45 * (right - left)),
            xticks=betas[::2],
        )
        ax.label_outer()
    for ax, ends in line_ends.items():
        label_lines(ax, "λ", ends, SEVERAL_OFFSPRING)
    keys = [key(r"fixed $\lambda$", SEVERAL_OFFSPRING), key("power law", POWER_LAW)]
    legend_below(figure, [*keys_of([MuPlusOne()]), *keys])
    return figure


@styled
def success_by_budget(comparison: Comparison) -> Figure:
    middle = comparison.power_laws[len(comparison.power_laws) // 2]
    shown = [MuPlusOne(), MuPlusLambda(comparison.mu), middle, OneMuPlusOneMu()]
    figure = new_figure(3)
    axes = figure.subplots(1, 2, sharex=True, sharey=True)
    for ax, (name, runs) in zip(axes, comparison.runs.items(), strict=True):
        for algorithm in shown:
            plot_ecdf(ax, runs[algorithm], "evaluations", look_of(algorithm))
        log2_x(ax, "evaluations")
        ax.set(title=name, ylabel="share of runs at the optimum")
        ax.label_outer()
    legend_below(figure, keys_of(shown))
    return figure
