"""Chapter 5: what the three EAs cost with a trap and without one."""

from math import comb, isclose

import pandas as pd
from matplotlib.figure import Figure

from edo_lib.analysis.exact import exact_runtime
from edo_lib.paper.algorithms import MuPlusLambda, MuPlusOne, OneMuPlusOneMu
from edo_lib.paper.instances import complete_bipartite, paper_trap
from edo_lib.presentation.estimates import mean_runtime
from edo_lib.presentation.outputs import Check
from edo_lib.presentation.runtimes import key, legend_below, log2_y, plot_estimates, plot_exact
from edo_lib.presentation.style import (
    ONE_OFFSPRING,
    SEVERAL_OFFSPRING,
    WHOLE_POPULATION,
    new_figure,
    styled,
)
from edo_lib.simulation import sample_runtimes

TRAPPED, TRAP_FREE = "the paper's trap", "K(k,k), no trap"
_LOOKS = {
    r"$(\mu+1)$ EA": ONE_OFFSPRING,
    r"$(\mu+\mu)$ EA": SEVERAL_OFFSPRING,
    r"$(1_\mu+1_\mu)$ EA": WHOLE_POPULATION,
}
_WORTH_SIMULATING = 2**21


def costs(k: int, max_mu: int, *, runs: int, seed: int) -> pd.DataFrame:
    """Expected evaluations for each even μ: exact, and simulated where that is quick."""
    rows = []
    for mu in range(2, max_mu + 1, 2):
        algorithms = MuPlusOne(), MuPlusLambda(mu), OneMuPlusOneMu()
        for graph, instance in (TRAPPED, paper_trap(mu)), (TRAP_FREE, complete_bipartite(k, mu)):
            for name, algorithm in zip(_LOOKS, algorithms, strict=True):
                exact, mean = exact_runtime(algorithm, *instance).expected_evaluations, None
                if exact < _WORTH_SIMULATING:
                    sample = sample_runtimes(algorithm, *instance, runs=runs, seed=seed)
                    mean = mean_runtime(sample, "evaluations")
                rows.append((graph, name, mu, exact, mean))
    return pd.DataFrame(rows, columns=["graph", "algorithm", "mu", "exact", "simulated"])


@styled
def cost_figure(table: pd.DataFrame) -> Figure:
    figure = new_figure(3.3)
    graphs = table.groupby("graph", sort=False)
    for ax, (graph, rows) in zip(figure.subplots(1, 2, sharey=True), graphs, strict=True):
        for name, series in rows.groupby("algorithm", sort=False):
            plot_exact(ax, series["mu"], series["exact"], _LOOKS[name])
            plot_estimates(ax, series["mu"], series["simulated"], _LOOKS[name])
            if (series["exact"] == float("inf")).all():
                colour = _LOOKS[name].colour
                ax.text(0.03, 0.93, f"{name}: never", color=colour, transform=ax.transAxes)
        log2_y(ax, "expected evaluations")
        ax.set(title=graph, xlabel=r"population size $\mu$", xticks=rows["mu"].unique())
        ax.label_outer()
    legend_below(figure, [key(name, look) for name, look in _LOOKS.items()])
    return figure


def check_bipartite() -> Check:
    sizes = [(k, mu) for k in range(1, 9) for mu in range(2, 8)]
    wrong = 0
    for k, mu in sizes:
        formulas = {
            MuPlusOne(): mu // 2 * 2**k,
            OneMuPlusOneMu(): 2 ** (k * mu) / (comb(mu, mu // 2) * (1 + mu % 2)),
        }
        for algorithm, expected in formulas.items():
            exact = exact_runtime(algorithm, *complete_bipartite(k, mu))
            wrong += not isclose(exact.expected_iterations, expected, rel_tol=1e-9)
    return Check(
        "exact",
        r"The Markov chains of both EAs, for every $k \le 8$ and $\mu$ from 2 to 7.",
        f"{wrong} of {2 * len(sizes)} expectations differ from the formulas within nine digits.",
        wrong == 0,
    )
