"""The figures of chapter 10: how deep traps are, and a trap among matchings."""

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter

from edo_lib.paper.diversity import Population, total_hamming
from edo_lib.presentation.graphs import draw_graph
from edo_lib.presentation.runtimes import bound_key, legend_below, plot_bound
from edo_lib.presentation.style import GREY, OPTIMUM, TRAP, new_figure, panels, styled


@styled
def depth_figure(census: pd.DataFrame, family: pd.DataFrame) -> Figure:
    """Both tables have the columns `mu` and `share`, and the family also has `t`."""
    figure = new_figure(3.8)
    ax = figure.subplots()
    mus = np.arange(2, max([*census["mu"], *family["mu"]]) + 1)
    between = np.linspace(1.9, mus[-1] + 0.1)
    plot_bound(ax, between, between / (between + 2))
    ax.fill_between(between, between / (between + 2), color="#eceef1", zorder=0)
    ax.text(mus[-1], 0.48, "no trap lies here", color=GREY, ha="right")
    for (mu, share), traps in census.value_counts().items():
        ax.plot(mu, float(share), "o", color=GREY, ms=3 + np.log2(traps), alpha=0.6, mew=0)
    for t, grids in family.groupby("t"):
        shares = grids["share"].astype(float)
        ax.plot(grids["mu"], shares, color=TRAP, marker="s", ms=4)
        ax.text(grids["mu"].iloc[-1] + 0.12, shares.iloc[-1], f"$t = {t}$", va="center")
    ax.set(xlabel=r"population size $\mu$", ylabel="diversity of the trap / optimum", xticks=mus)
    ax.set(xlim=(1.9, mus[-1] + 0.45), ylim=(0.45, 1))
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    keys = [
        Line2D([], [], color=GREY, marker="o", ls="", label="traps on small graphs"),
        Line2D([], [], color=TRAP, marker="s", ms=4, label="deep grids"),
        bound_key(r"Theorem H: $\mu/(\mu+2)$"),
    ]
    legend_below(figure, keys)
    return figure


@styled
def matchings_figure(graph: nx.Graph, trap: Population, best: Population) -> Figure:
    """The trap above an optimal population, one panel for each matching."""
    mu, layout = len(trap), nx.kamada_kawai_layout(graph)
    figure, axes = panels(2 * mu, columns=mu, aspect=0.2 * mu)
    views = ("a trap", trap, TRAP, axes[:mu]), ("an optimum", best, OPTIMUM, axes[mu:])
    for title, population, colour, row in views:
        row[0].set_title(f"{title}: $D = {total_hamming(population)}$", loc="left")
        for ax, matching in zip(row, population, strict=True):
            for edge in filter(matching.__contains__, graph.edges):
                ends = np.array([layout[v] for v in edge])
                ax.plot(*ends.T, color=colour, lw=6, zorder=0)
            draw_graph(ax, graph, layout, {}, diameter=8, labels={})
    return figure
