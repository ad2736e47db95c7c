"""Iterations against evaluations as λ grows."""

import pandas as pd
from matplotlib.figure import Figure

from edo_lib.analysis.exact import exact_runtime
from edo_lib.paper.algorithms import MuPlusLambda, OneMuPlusOneMu
from edo_lib.paper.instances import paper_trap
from edo_lib.presentation.runtimes import key, keys_of, legend_below, log2_y, plot_exact
from edo_lib.presentation.style import SEVERAL_OFFSPRING, WHOLE_POPULATION, new_figure, styled

_UNITS = "iterations", "evaluations"


def cost_by_lambda(mu: int, max_lam: int) -> pd.DataFrame:
    """Exact expectations from the paper's trap, by λ."""
    lams = range(2, max_lam + 1)
    times = [exact_runtime(MuPlusLambda(lam), *paper_trap(mu)) for lam in lams]
    rows = [(time.expected_iterations, time.expected_evaluations) for time in times]
    return pd.DataFrame(rows, index=lams, columns=_UNITS)


@styled
def cost_figure(costs: pd.DataFrame, mu: int) -> Figure:
    whole = exact_runtime(OneMuPlusOneMu(), *paper_trap(mu))
    levels = whole.expected_iterations, whole.expected_evaluations
    figure = new_figure(3)
    for ax, unit, level in zip(figure.subplots(1, 2, sharey=True), _UNITS, levels, strict=True):
        plot_exact(ax, costs.index, costs[unit], SEVERAL_OFFSPRING)
        plot_exact(ax, costs.index, [level] * len(costs), WHOLE_POPULATION)
        log2_y(ax, f"expected {unit}")
        ax.set(xlabel=r"offspring $\lambda$", xticks=costs.index)
    several = key(r"$(\mu+\lambda)$ EA", SEVERAL_OFFSPRING)
    legend_below(figure, [several, *keys_of([OneMuPlusOneMu()])])
    return figure
