"""The grid trap: its picture, and checks of its theorem."""

from collections.abc import Mapping
from itertools import product
from math import factorial, isclose

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from edo_lib.analysis.exact import exact_runtime
from edo_lib.analysis.landscape import Landscape
from edo_lib.paper.algorithms import MuPlusLambda, OneMuPlusOneMu, PowerLaw
from edo_lib.paper.diversity import Individual, total_hamming
from edo_lib.paper.instances import grid_lines, grid_trap
from edo_lib.presentation.outputs import Check
from edo_lib.presentation.runtimes import plot_bound
from edo_lib.presentation.style import INK, OPTIMUM, PALE, TRAP, new_figure, panels, styled
from edo_lib.presentation.text import listed, number

# The (μ+μ) EA's chain outgrows its limit beyond this.
_LARGEST_CHAIN = 6


def _layout(mu: int) -> dict[int, tuple[float, float]]:
    rows, columns = grid_lines(mu)
    place = {}
    for v in frozenset().union(*rows, *columns):
        across = [float(j) for j, column in enumerate(columns) if v in column] or [mu + 0.4]
        down = [float(i) for i, row in enumerate(rows) if v in row] or [mu + 0.2]
        place[v] = across[0], -sum(down) / len(down)
    return place


def _draw_lines(ax: Axes, mu: int, lines: list[Individual], colour: str) -> None:
    place = _layout(mu)
    for line in lines:
        x, y = zip(*(place[v] for v in sorted(line)), strict=True)
        ax.plot(x, y, color=colour, lw=105 / (mu + 1.5), solid_capstyle="round", zorder=1)


@styled
def grid_figure(mu: int) -> Figure:
    rows, columns = grid_lines(mu)
    place, everything = _layout(mu), frozenset().union(*rows, *columns)
    (shared,) = rows[0] & rows[1]
    figure, axes = panels(2, columns=2, aspect=1)
    views = (
        ("the rows, a trap", rows, columns, TRAP),
        ("the columns, optimal", columns, rows, OPTIMUM),
    )
    for ax, (title, lines, others, colour) in zip(axes, views, strict=True):
        _draw_lines(ax, mu, others, "#eceef1")
        _draw_lines(ax, mu, lines, colour)
        fills = [INK if v == shared else "white" for v in place]
        x, y = zip(*place.values(), strict=True)
        ax.scatter(x, y, (62 / (mu + 1.5)) ** 2, fills, edgecolors=INK, zorder=2)
        ax.set_title(f"{title}: $D = {total_hamming([everything - line for line in lines])}$")
        ax.set(xlim=(-0.6, mu + 1.6), ylim=(-mu - 0.8, 0.7), aspect=1)
    axes[0].text(place[shared][0] + 0.35, place[shared][1], "shared", va="center")
    return figure


def best_by_replacements(
    max_mu: int, universal: int = 0, isolated: int = 0
) -> dict[int, dict[int, int]]:
    """For each μ and each number of individuals replaced, the best D."""
    traps = {
        mu: grid_trap(mu, universal=universal, isolated=isolated) for mu in range(3, max_mu + 1)
    }
    return {mu: Landscape(p, mu).best_by_replacements(rows) for mu, (p, rows) in traps.items()}


@styled
def valley_figure(best: Mapping[int, Mapping[int, int]]) -> Figure:
    figure = new_figure(3.1)
    ax = figure.subplots()
    plot_bound(ax, [0, max(best)], [0, 0])
    shades = sns.blend_palette([PALE, INK], len(best) + 1)[1:]
    for (mu, values), shade in zip(best.items(), shades, strict=True):
        changes = [diversity - values[0] for diversity in values.values()]
        ax.plot(list(values), changes, color=shade, marker="o", markersize=4)
        ax.text(mu, changes[-1] + 0.6, rf"$\mu = {mu}$", ha="center", va="bottom")
    ax.set(xlabel="individuals replaced at once", ylabel="best change in $D$")
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set_xticks(range(max(best) + 1))
    ax.margins(y=0.15)
    ax.grid(True)
    return figure


def check_theorem(best: Mapping[int, Mapping[int, int]], universal: int, isolated: int) -> Check:
    padded = best_by_replacements(max(best), universal, isolated)
    losses = [values[0] - values[r] for mu, values in best.items() for r in range(1, mu)]
    gains = {values[mu] - values[0] for mu, values in best.items()}
    return Check(
        "exhaustive",
        rf"Every population for $\mu$ = {listed(best)}, on the bare grid and with "
        f"{universal:,} universal and {isolated:,} isolated vertices.",
        rf"Replacing fewer than $\mu$ individuals loses at least {number(min(losses))}, and "
        f"replacing all of them gains {listed(map(number, sorted(gains)))}. "
        f"The added vertices change {'nothing' if padded == best else 'this'}.",
        min(losses) > 0 and min(gains) > 0 and padded == best,
    )


def runtime_table(max_mu: int) -> pd.DataFrame:
    rows = []
    for mu in range(3, min(max_mu, _LARGEST_CHAIN) + 1):
        problem, trap = grid_trap(mu)
        algorithms = {
            "λ = μ − 1": MuPlusLambda(mu - 1),
            "λ = μ": MuPlusLambda(mu),
            "all or nothing": OneMuPlusOneMu(),
        }
        rows.append(
            {"μ": mu, "n": len(problem.graph), "k": problem.k}
            | {
                n: exact_runtime(a, problem, trap).expected_iterations
                for n, a in algorithms.items()
            }
            | {"formula": 2 ** (problem.k * mu) / factorial(mu)}
        )
    return pd.DataFrame(rows)


def check_corollary(table: pd.DataFrame) -> Check:
    error = (
        (table[["λ = μ", "all or nothing"]].div(table["formula"], axis=0) - 1).abs().max(axis=None)
    )
    return Check(
        "exact",
        rf"The Markov chains of both EAs for $\mu$ = {listed(table['μ'])}.",
        f"They {'agree with' if error < 1e-9 else 'differ from'} the formula to nine digits, up to "
        f"{number(table['formula'].max())} iterations.",
        error < 1e-9,
    )


def check_constant_mu() -> Check:
    mu, instances = 3, [grid_trap(3, universal=j, isolated=10_000) for j in range(6)]
    factors = []
    for algorithm in OneMuPlusOneMu(), MuPlusLambda(mu):
        times = pd.Series([exact_runtime(algorithm, *i).expected_iterations for i in instances])
        factors += list((times / times.shift()).dropna())
    return Check(
        "exact",
        rf"Both EAs on the grid with $\mu = {mu}$, $k$ from {instances[0][0].k} to "
        f"{instances[-1][0].k}, and 10,000 isolated vertices.",
        f"Each step in $k$ multiplies the runtime by {listed(sorted(set(map(number, factors))))}, "
        "where $O(2^k)$ would allow about 2.",
        all(isclose(factor, 2**mu) for factor in factors),
    )


def check_power_law() -> Check:
    mu, betas, uppers = 3, (1, 2, 3), range(1, 7)
    chances: dict[bool, set[float]] = {False: set(), True: set()}
    for beta, upper in product(betas, uppers):
        exact = exact_runtime(MuPlusLambda(PowerLaw(beta, upper)), *grid_trap(mu))
        chances[upper >= mu].add(exact.success_probability)
    below, above = (listed(map(number, sorted(values))) for values in chances.values())
    return Check(
        "exact",
        rf"The grid with $\mu = {mu}$, $\beta$ = {listed(betas)}, and limits up to {uppers[-1]}.",
        rf"The probability is {below} with a limit below $\mu$, and {above} otherwise.",
        chances == {False: {0}, True: {1}},
    )
