"""The paper's trap with more and more isolated vertices."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from edo_lib.analysis.broods import count_brood_parts
from edo_lib.analysis.exact import ExactRuntime, exact_runtime
from edo_lib.chapters.runtime.theorem import success_bound
from edo_lib.paper.algorithms import Algorithm, MuPlusLambda, OneMuPlusOneMu
from edo_lib.paper.diversity import Population
from edo_lib.paper.instances import paper_trap
from edo_lib.paper.multisets import count_multisets
from edo_lib.paper.problem import CoverProblem
from edo_lib.presentation.estimates import SIGNIFICANCE, Estimate, mean_runtime, share
from edo_lib.presentation.outputs import Check
from edo_lib.presentation.runtimes import (
    bound_key,
    keys_of,
    legend_below,
    log2_x,
    log2_y,
    plot_bound,
    plot_estimates,
    plot_exact,
)
from edo_lib.presentation.style import GREY, look_of, new_figure, styled
from edo_lib.simulation import sample_runtimes

# The chain is solved only where that takes about a second.
_QUICK_CASES, _QUICK_STATES = 600_000, 3_100


@dataclass(frozen=True)
class Setting:
    """One EA on the paper's trap at one k, μ and n."""

    algorithm: Algorithm
    k: int
    mu: int
    n: int
    exact: ExactRuntime | None
    runs: pd.DataFrame

    @property
    def p(self) -> float:
        return success_bound(self.k, self.mu, self.n)


def _exact_if_quick(
    algorithm: Algorithm, problem: CoverProblem, trap: Population
) -> ExactRuntime | None:
    mu, covers = len(trap), problem.search.count()
    # With μ = 2 few pairs are as diverse as the trap, however many covers there are.
    if mu > 2 and count_multisets(covers, mu) > _QUICK_STATES:
        return None
    if count_brood_parts(covers, mu, max(algorithm.brood_sizes(mu))) > _QUICK_CASES:
        return None
    return exact_runtime(algorithm, problem, trap)


def measure(k: int, mu: int, lam: int, n: int, *, runs: int, seed: int) -> list[Setting]:
    """Both EAs of the theorem."""
    problem, trap = paper_trap(mu, m=k - 4, isolated=n - 2 * k)
    settings = []
    for algorithm in OneMuPlusOneMu(), MuPlusLambda(lam):
        budget, own_seed = lam * 2 ** (k * mu + 10), (seed * 2**32 + n) * 2**16 + k * 2**8 + mu
        sample = sample_runtimes(
            algorithm, problem, trap, runs=runs, seed=own_seed, max_evaluations=budget
        )
        exact = _exact_if_quick(algorithm, problem, trap)
        settings.append(Setting(algorithm, k, mu, n, exact, sample))
    return settings


def large_graphs(n: int, max_simulated: int, *, runs: int, seed: int) -> list[Setting]:
    """Several k and μ at one n. Each costs more than a point of the sweep, so they stop earlier."""
    sizes = [(k, mu) for mu in (2, 4) for k in range(4, 21, 4 // mu) if n >= 2 * k * mu]
    quick = [(k, mu) for k, mu in sizes if k * mu <= max(max_simulated - 4, 8)]
    return [s for k, mu in quick for s in measure(k, mu, mu, n, runs=runs, seed=seed)]


def mean_iterations(setting: Setting) -> float | Estimate | None:
    """Exact if known, and otherwise estimated."""
    if setting.exact:
        return setting.exact.expected_iterations
    return mean_runtime(setting.runs, "iterations")


def sizes_up_to(k: int, largest: int) -> list[int]:
    """From the bare graph in ever longer strides."""
    padding = [0, 1, 2, 4, 8, 24, *(8 * 4**i - 2 * k for i in range(2, 12))]
    return sorted(
        {2 * k + extra for extra in padding if 0 <= extra < largest / 2 - 2 * k} | {largest}
    )


@styled
def approach_figure(settings: Sequence[Setting]) -> Figure:
    k, mu = settings[0].k, settings[0].mu
    smallest, largest = settings[0].n, settings[-1].n
    figure = new_figure(3.5)
    ax = figure.subplots()
    algorithms = list(dict.fromkeys(s.algorithm for s in settings))
    for algorithm in algorithms:
        own = [s for s in settings if s.algorithm == algorithm]
        sizes, look = [s.n for s in own], look_of(algorithm)
        plot_exact(
            ax, sizes, [s.exact.expected_iterations if s.exact else np.nan for s in own], look
        )
        plot_estimates(ax, sizes, [mean_runtime(s.runs, "iterations") for s in own], look)
    log2_x(ax, "vertices $n$")
    log2_y(ax, "expected iterations")
    limit = 2.0 ** (k * mu)
    ax.set_ylim(min(ax.get_ylim()[0], limit / 2), max(ax.get_ylim()[1], 8 * limit))
    grid = np.geomspace(2 * k * mu, max(largest, 4 * k * mu), 200).tolist()
    plot_bound(ax, grid, [1 / success_bound(k, mu, n) for n in grid])
    ax.axhline(limit, color=GREY, linestyle=":")
    ax.annotate(
        r"$2^{k\mu}$", (0.995, 0.9 * limit), xycoords=ax.get_yaxis_transform(), ha="right", va="top"
    )
    ax.axvspan(smallest * 0.8, (k * mu) ** 2, color=GREY, alpha=0.12, linewidth=0)
    ax.text(0.01, 0.97, r"$k\mu \geq \sqrt{n}$", transform=ax.transAxes, va="top")
    ax.set_xlim(left=smallest * 0.8)
    legend_below(figure, [*keys_of(algorithms), bound_key("the bound $1/p$")])
    return figure


@styled
def distribution_figure(settings: Sequence[Setting]) -> Figure:
    p = settings[0].p
    times, marks = (np.linspace(0, 3 / p, count).astype(int) for count in (120, 16))
    figure = new_figure(3.2)
    ax = figure.subplots()
    plot_bound(ax, times, np.exp(times * np.log1p(-p)))
    for s in settings:
        if s.exact:
            plot_exact(ax, times, 1 - s.exact.cdf(times.tolist()), look_of(s.algorithm))
        running = [share((s.runs["iterations"] > t).sum(), len(s.runs)) for t in marks]
        plot_estimates(ax, marks, running, look_of(s.algorithm))
    ax.set(xlabel="iterations $t$", ylabel="share still running, $\\Pr(T > t)$")
    ax.grid(True)
    legend_below(
        figure, [*keys_of(s.algorithm for s in settings), bound_key("the bound $(1-p)^t$")]
    )
    return figure


def large_n_table(settings: Sequence[Setting]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "k": s.k,
            "μ": s.mu,
            "kμ/√n": round(s.k * s.mu / math.sqrt(s.n), 3),
            "algorithm": s.algorithm,
            "mean iterations": mean_runtime(s.runs, "iterations"),
            "bound 1/p": 1 / s.p,
        }
        for s in settings
    )


def check_domination(settings: Sequence[Setting]) -> Check:
    """A one-sided Kolmogorov–Smirnov test against the geometric law, by the DKW inequality."""
    worst, holds = -1.0, True
    for s in settings:
        times = np.sort(s.runs["iterations"].to_numpy())
        # Just before the i-th run ends, only i − 1 are done.
        lag = (-np.expm1((times - 1) * np.log1p(-s.p)) - np.arange(len(times)) / len(times)).max()
        holds &= lag <= math.sqrt(math.log(len(settings) / SIGNIFICANCE) / (2 * len(times)))
        worst = max(worst, s.runs["iterations"].mean() * s.p)
    return Check(
        "sampled",
        f"{sum(len(s.runs) for s in settings):,} runs in {len(settings)} settings on the paper's "
        f"trap with up to $n$ = {max(s.n for s in settings):,} vertices, and a one-sided "
        "Kolmogorov–Smirnov test for each.",
        f"{'No' if holds else 'A'} sample lags behind the geometric law by more than chance "
        f"allows. The largest mean is {worst:.2f} times $1/p$.",
        holds,
    )
