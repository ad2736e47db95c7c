"""The runtime against 2^(kμ), over three families of graphs."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats

from edo_lib.analysis.broods import count_brood_parts
from edo_lib.analysis.exact import ExactRuntime, exact_runtime
from edo_lib.paper.diversity import Population
from edo_lib.paper.problem import CoverProblem
from edo_lib.presentation.estimates import SIGNIFICANCE, Estimate, mean_runtime
from edo_lib.presentation.outputs import Check
from edo_lib.presentation.runtimes import (
    bound_key,
    key,
    label_lines,
    legend_below,
    log2_x,
    log2_y,
    plot_bound,
    plot_estimates,
    plot_exact,
)
from edo_lib.presentation.style import SEVERAL_OFFSPRING, WHOLE_POPULATION, Look, new_figure, styled
from edo_lib.sweeps.instances import FAMILIES
from edo_lib.sweeps.names import parse_algorithm

Instance = tuple[CoverProblem, Population]
ALGORITHMS = {
    "1mu+1mu": (r"$(1_\mu+1_\mu)$ EA", WHOLE_POPULATION._replace(width=2.6)),
    "mu+mu": (r"$(\mu+\mu)$ EA", SEVERAL_OFFSPRING),
}
BIPARTITE, PAPER, GRID = "K(k,k)", "paper's + K(m,m)", "grid trap"
_BUILDERS = {BIPARTITE: FAMILIES["bipartite"], PAPER: FAMILIES["paper"], GRID: FAMILIES["grid"]}
# The paper's graph gains covers with m, and its chain is followed only while it stays quick.
_QUICK_CHAIN = 700_000


class Case(NamedTuple):
    family: str
    mu: int
    k: int

    def __str__(self) -> str:
        return f"{self.family}, μ = {self.mu}, k = {self.k}"

    def build(self) -> Instance:
        return _BUILDERS[self.family](self.k, self.mu)


def _smallest_k(family: str, mu: int) -> int:
    return {BIPARTITE: 2, PAPER: 4, GRID: mu * mu + mu - 2}[family]


def _cases(mus: Sequence[int], largest: int) -> Iterator[Case]:
    """Every family at each μ that it has, with k rising until kμ passes `largest`."""
    sizes = {
        BIPARTITE: mus,
        PAPER: [mu for mu in mus if mu % 2 == 0],
        GRID: [mu for mu in mus if mu >= 3],
    }
    for family, own in sizes.items():
        for mu in own:
            yield from (
                Case(family, mu, k) for k in range(_smallest_k(family, mu), largest // mu + 1)
            )


def instances(mus: Sequence[int], largest: int) -> dict[str, Instance]:
    """What to simulate: for small μ only every other k, counted down from the largest."""
    cases = (c for c in _cases(mus, largest) if c.mu > 3 or (largest // c.mu - c.k) % 2 == 0)
    return {str(case): case.build() for case in cases}


class Scaling:
    """Exact runtimes up to kμ = `largest`, beside the runs of a sweep over `instances`."""

    def __init__(self, mus: Sequence[int], largest: int, sample: pd.DataFrame) -> None:
        runs = dict(list(sample.groupby(["instance", "algorithm"])))
        self.pairs: list[tuple[ExactRuntime, pd.DataFrame]] = []
        rows, simulated = [], (sample["k"] * sample["mu"]).max()
        for case in _cases(mus, largest):
            # Far out the lines are straight, and every fourth k draws them as well.
            far = case.k > _smallest_k(case.family, case.mu) + 2 and case.k * case.mu > simulated
            if far and (largest // case.mu - case.k) % 4:
                continue
            problem, start = case.build()
            effort = count_brood_parts(problem.search.count(), case.mu, case.mu)
            for name in ALGORITHMS:
                row: dict[str, object] = {**case._asdict(), "algorithm": name}
                own = runs.get((str(case), name))
                row["simulated"] = None if own is None else mean_runtime(own, "iterations")
                row["exact"] = np.nan
                if effort <= _QUICK_CHAIN:
                    exact = exact_runtime(parse_algorithm(name, case.mu), problem, start)
                    row["exact"] = exact.expected_iterations
                    self.pairs += [] if own is None else [(exact, own)]
                rows.append(row | {"bound": 2.0 ** (case.k * case.mu)})
        self.table = pd.DataFrame(rows)

    def largest_simulated(self) -> pd.DataFrame:
        simulated = self.table.dropna(subset="simulated")
        last = simulated.groupby(["family", "mu", "algorithm"], sort=False).tail(1)
        return pd.DataFrame(
            {
                "graph": row.family,
                "μ": row.mu,
                "k": row.k,
                "algorithm": parse_algorithm(row.algorithm, row.mu),
                "exact": row.exact,
                "simulated": row.simulated,
            }
            for row in last.itertuples()
        )

    def check_simulation(self, seed: int) -> Check:
        """Under its own exact law, a runtime's quantile is uniform."""
        rng, quantiles = np.random.default_rng(seed), []
        for exact, runs in self.pairs:
            times, solved = runs["iterations"].to_numpy(), runs["solved"].to_numpy()
            before, after = np.split(exact.cdf([*(times - solved), *times]), 2)
            quantiles += list(rng.uniform(before, np.where(solved, np.maximum(before, after), 1)))
        p_value = stats.kstest(quantiles, "uniform").pvalue
        return Check(
            "sampled",
            f"{len(quantiles):,} runs in {len(self.pairs)} settings, each placed in its exact "
            "distribution, and one Kolmogorov–Smirnov test of them all.",
            f"The p-value is {p_value:.2g}.",
            p_value > SIGNIFICANCE,
        )


def _plot_series(
    ax: Axes, rows: pd.DataFrame, look: Look, *, relative: bool, labelled: bool
) -> None:
    """One line for each μ."""
    ends = {}
    for mu, series in rows.groupby("mu"):
        scale = series["bound"] ** relative
        exact = (series["exact"] / scale).dropna()
        plot_exact(ax, series["bound"][exact.index], exact, look)
        points = [
            e / by if isinstance(e, Estimate) else None
            for e, by in zip(series["simulated"], scale, strict=True)
        ]
        plot_estimates(ax, series["bound"], points, look)
        if len(exact) and labelled:
            ends[mu] = series["bound"][exact.index[-1]], exact.iloc[-1]
    label_lines(ax, "μ", ends, look)


@styled
def scaling_figure(table: pd.DataFrame, *, relative: bool) -> Figure:
    """With `relative`, only the (1_μ+1_μ) EA over the simulated range, divided by 2^(kμ)."""
    if relative:
        simulated = table["bound"] <= table.dropna(subset="simulated")["bound"].max()
        table = table[simulated & (table["algorithm"] == "1mu+1mu")]
    families = list(table.groupby("family", sort=False))
    figure = new_figure(3.1 if relative else 3.8)
    axes = figure.subplots(1, len(families), sharex=True, sharey=True, squeeze=False)[0]
    ends = np.array([table["bound"].min(), table["bound"].max()])
    last = int(np.log2(ends[1]))
    ticks = 2.0 ** np.arange(0, last + 1, 4 * math.ceil(last / (24 if relative else 16)))
    for ax, (family, rows) in zip(axes, families, strict=True):
        log2_x(ax, r"$2^{k\mu}$")
        log2_y(ax, r"expected iterations / $2^{k\mu}$" if relative else "expected iterations")
        plot_bound(ax, ends, ends ** (not relative))
        for name, series in rows.groupby("algorithm"):
            # Unless divided, only the lines of a selecting EA are far enough apart for labels.
            labelled = relative or (name == "mu+mu" and family != GRID)
            _plot_series(ax, series, ALGORITHMS[name][1], relative=relative, labelled=labelled)
        ax.set_xticks(ticks)
        if not relative:
            ax.set_yticks(ticks)
        ax.set(title=family, xlim=(ends[0] / 4, ends[1] * (ends[1] / ends[0]) ** 0.28))
        ax.label_outer()
    keys = [key(*ALGORITHMS[name]) for name in table["algorithm"].unique()]
    legend_below(figure, [*keys, bound_key(r"$2^{k\mu}$")])
    return figure
