"""The figures of chapter 11: the cost in evaluations against λ, and against the temperature."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from edo_lib.presentation.colours import INK
from edo_lib.presentation.estimates import Estimate
from edo_lib.presentation.plotting import (
    ONE_OFFSPRING,
    SEVERAL_OFFSPRING,
    new_figure,
    plot_bound,
    plot_estimates,
    plot_exact,
    set_log2_x,
    set_log2_y,
    styled,
)

if TYPE_CHECKING:
    import pandas as pd


@styled
def brood_figure(exact: pd.Series, means: Mapping[int, Estimate | None], floor: float) -> Figure:
    """Plot the expected number of evaluations against the number λ of offspring.

    `exact` holds the exact values, indexed by λ from λ = μ upwards, and `means` the simulated ones
    by λ. `floor` is drawn as a dashed line. It is the expected number of evaluations until every
    cover of the optimum has been created.
    """
    figure = new_figure(3.6)
    ax = figure.subplots()
    plot_exact(ax, exact.index, exact, SEVERAL_OFFSPRING)
    plot_estimates(ax, means, means.values(), SEVERAL_OFFSPRING)
    plot_bound(ax, exact.index[[0, -1]], [floor] * 2)
    ax.text(exact.index[0], 1.25 * floor, "the wait until every column has been created", color=INK)
    best = rf"$\lambda$ = {exact.idxmin():,}, the best"
    annotations = [
        # λ, its name, and the offset of the text in points
        (exact.index[0], r"$\lambda = \mu$", (60, -6)),
        (exact.idxmin(), best, (0, 42)),
    ]
    for lam, name, offset in annotations:
        ax.annotate(
            f"{exact[lam]:,.0f} with {name}",
            (lam, exact[lam]),
            offset,
            textcoords="offset points",
            ha="left" if offset[0] else "center",
            arrowprops={"arrowstyle": "-", "color": INK, "lw": 0.7},
        )
    set_log2_x(ax, r"offspring $\lambda$")
    set_log2_y(ax, "expected evaluations")
    return figure


@styled
def metropolis_figure(walks: pd.DataFrame, elitist: Mapping[str, pd.Series]) -> Figure:
    """Compare the Metropolis algorithm with the elitist (μ+λ) EA, in one panel for each trap.

    `walks` holds the expected evaluations of the Metropolis algorithm, with a row for each
    temperature and a column for each trap. `elitist` maps each trap to the EA's evaluations, which
    are numbers or estimates indexed by λ. The first of these, for λ = μ, and the smallest are drawn
    as horizontal lines.
    """
    figure = new_figure(3.3)
    for ax, name in zip(figure.subplots(1, len(elitist)), elitist, strict=True):
        costs = elitist[name]
        style = SEVERAL_OFFSPRING
        plot_exact(ax, walks.index, walks[name], ONE_OFFSPRING)
        values = costs.map(lambda cost: cost.value if isinstance(cost, Estimate) else cost)
        levels = {
            rf"$\lambda = \mu = {costs.index[0]}$": costs.iloc[0],
            rf"$\lambda$ = {values.idxmin():,}": costs[values.idxmin()],
        }
        for label, level in levels.items():
            if isinstance(level, Estimate):
                ax.axhspan(level.low, level.high, color=style.colour, alpha=0.15, lw=0)
                plot_estimates(ax, [walks.index[-1]], [level], style)
                level = level.low
            else:
                ax.axhline(level, color=style.colour)
            ax.annotate(
                label,
                (0.03, level),
                (0, -11),
                xycoords=("axes fraction", "data"),
                textcoords="offset points",
                color=style.colour,
            )
        end = walks.index[-1], walks[name].iloc[-1]
        ax.annotate(
            "Metropolis",
            end,
            (0, 6),
            textcoords="offset points",
            ha="right",
            color=ONE_OFFSPRING.colour,
        )
        ax.set_title(name)
        set_log2_x(ax, r"temperature $\tau$")
        set_log2_y(ax, "expected evaluations")
        ax.margins(y=0.12)
    return figure
