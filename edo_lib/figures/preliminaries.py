"""The figures of chapter 2: the paper's equation (1), jump-and-repair, and runs on OneMax."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np
import seaborn as sns
from matplotlib.figure import Figure

from edo_lib.core.algorithms import Algorithm
from edo_lib.core.problems import CoverProblem
from edo_lib.figures.paper_covers import as_set
from edo_lib.paper.diversity import Individual, Population
from edo_lib.presentation.colours import GREY, INK, OPTIMUM, PALE, TRAP
from edo_lib.presentation.estimates import Estimate
from edo_lib.presentation.layout import PAPER_LAYOUT
from edo_lib.presentation.plotting import (
    SeriesStyle,
    algorithm_handles,
    bound_handle,
    cover_fills,
    draw_graph,
    legend_below,
    new_figure,
    panels,
    plot_estimates,
    plot_progress,
    styled,
)
from edo_lib.presentation.text import listed
from edo_lib.simulation.run import Run


@styled
def both_ways(
    population: Population, distances: Sequence[Sequence[int]], terms: Mapping[int, int]
) -> Figure:
    """Show the total Hamming distance as a sum over pairs and as a sum over bit positions.

    `distances` is the matrix of the individuals' pairwise Hamming distances. `terms` maps each
    position i to its term nᵢ(μ − nᵢ) in equation (1).
    """
    mu = len(population)
    positions = list(terms)
    bits = np.array([[i in x for i in positions] for x in population], dtype=int)
    names = [f"$x_{{{i}}}$" for i in range(1, mu + 1)]
    figure = new_figure(2.2 + 0.25 * mu)
    axes = figure.subplot_mosaic(
        [["bits", "pairs"], ["terms", "."]], width_ratios=[2.4, 1], height_ratios=[mu, 4]
    )
    heatmap_options = {"annot": True, "cbar": False, "linewidths": 1.5, "yticklabels": names}
    sns.heatmap(
        bits,
        cmap=[PALE, INK],
        vmin=0,
        vmax=1,
        xticklabels=False,
        ax=axes["bits"],
        **heatmap_options,
    )
    upper = np.triu(np.ones((mu, mu), dtype=bool))
    sns.heatmap(
        distances, mask=upper, cmap=[PALE], xticklabels=names, ax=axes["pairs"], **heatmap_options
    )
    for name in "bits", "pairs":
        axes[name].tick_params(length=0, rotation=0)
    axes["bits"].set_title("the population")
    axes["pairs"].set_title(f"sum over pairs: {np.tril(distances).sum()}")
    ax = axes["terms"]
    ax.bar_label(ax.bar(positions, list(terms.values()), color=OPTIMUM))
    ax.set(xlim=(0.5, len(terms) + 0.5), ylim=(0, 1.35 * (mu * mu // 4)))
    ax.set(xticks=positions, yticks=[], xlabel="position $i$", ylabel=r"$n_i(\mu-n_i)$")
    ax.set_title(f"sum over positions: {sum(terms.values())}")
    return figure


def _describe_vertices(vertices: Individual) -> str:
    if not vertices:
        return "nothing"
    return f"{'vertex' if len(vertices) == 1 else 'vertices'} {listed(sorted(vertices))}"


@styled
def step_by_step(
    problem: CoverProblem, parent: Individual, rows: Sequence[Sequence[Individual]]
) -> Figure:
    """Draw the steps of jump-and-repair on the paper's graph, with one mutation in each row.

    Each item of `rows` holds three sets: the vertices dropped from `parent`, the repaired cover,
    and the offspring after padding.
    """
    figure, axes = panels(4 * len(rows), columns=4, aspect=0.95)
    for row, (dropped, repaired, offspring) in enumerate(rows):
        kept = parent - dropped
        repaired_fills = cover_fills(kept) | dict.fromkeys(repaired - kept, OPTIMUM)
        padded_fills = repaired_fills | dict.fromkeys(offspring - repaired, TRAP)
        uncovered_edges = {edge for edge in problem.graph.edges if kept.isdisjoint(edge)}
        too_large = ": too large" if len(offspring) > problem.k else ""
        # Each panel's title, with the colours of its vertices and its highlighted edges.
        steps = {
            f"the parent\nhas {len(parent)} vertices": (cover_fills(parent), set()),
            f"the jump drops\n{_describe_vertices(dropped)}": (cover_fills(kept), uncovered_edges),
            f"the repair adds\n{_describe_vertices(repaired - kept)}": (repaired_fills, set()),
            f"the padding adds\n{_describe_vertices(offspring - repaired)}{too_large}": (
                padded_fills,
                set(),
            ),
        }
        for ax, (title, (fills, uncovered)) in zip(axes[4 * row :], steps.items(), strict=False):
            draw_graph(ax, problem.graph, PAPER_LAYOUT, fills, uncovered=uncovered)
            ax.set_title(title, size=9)
    return figure


@styled
def law_against_samples(
    law: Mapping[Individual | str, Fraction], shares: Mapping[Individual | str, Estimate]
) -> Figure:
    """Plot the exact distribution `law` of an offspring against the sampled frequencies `shares`.

    Each key is either an offspring or a text that stands for several, such as "too large".
    """
    names = {y: y if isinstance(y, str) else as_set(y).replace(" ", "") for y in law}
    outcomes = sorted(law, key=lambda y: (-law[y], names[y]))
    labels = [names[y] for y in outcomes]
    positions = range(len(outcomes))
    figure = new_figure(2.9)
    ax = figure.subplots()
    for position, y in enumerate(outcomes):
        ax.hlines(float(law[y]), position - 0.38, position + 0.38, color=GREY)
        ax.text(position, 1.3 * law[y], str(law[y]), ha="center", size=8.5)
    plot_estimates(ax, positions, [shares[y] for y in outcomes], SeriesStyle(INK, "o"))
    ax.set_yscale("log", base=2)
    is_crowded = len("".join(labels)) > 85
    ax.set_xticks(positions, labels, rotation=90 if is_crowded else 0, size=8.5)
    ax.set(xlabel="offspring", ylabel="probability")
    ax.set_ylim(ax.get_ylim()[0] / 1.2, 2 * float(max(law.values())))
    return figure


@styled
def progress(runs: Mapping[Algorithm, Run], optimum: int) -> Figure:
    """Plot the diversity during one run of each algorithm, with the optimum as a dashed line."""
    figure = new_figure(3)
    ax = figure.subplots()
    plot_progress(ax, runs, optimum)
    legend_below(figure, [*algorithm_handles(runs), bound_handle("optimum")])
    return figure
