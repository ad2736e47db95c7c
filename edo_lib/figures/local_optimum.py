"""The figures of chapter 3: the paper's graph, its covers, and the landscape of their pairs."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction

import networkx as nx
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from edo_lib.core.problems import CoverProblem
from edo_lib.figures.paper_covers import CORE, as_set, draw_cover, in_named_order, name_of
from edo_lib.paper.diversity import Individual, Population, total_hamming
from edo_lib.paper.instances import V1, V2, V3, V4
from edo_lib.presentation.colours import GREY, INK, OPTIMUM, PALE, TRAP
from edo_lib.presentation.explorer import Explorer
from edo_lib.presentation.layout import PAPER_LAYOUT
from edo_lib.presentation.plotting import new_figure, panels, styled


@styled
def graph_figure() -> Figure:
    """Draw the graph of the paper's Figure 1."""
    figure = new_figure(1.9)
    ax = figure.subplots()
    draw_cover(ax, frozenset(), "", diameter=24)
    ax.set_aspect(1)
    return figure


@styled
def all_covers(covers: Sequence[Individual]) -> Figure:
    """Draw each of these covers of the paper's graph, titled with its name and its vertices."""
    figure, axes = panels(len(covers), columns=3, aspect=0.64)
    for ax, cover in zip(axes, covers, strict=True):
        draw_cover(ax, cover, f"{name_of(cover)} = {as_set(cover)}")
        ax.margins(x=0.3)
    return figure


@styled
def pair_heatmap(
    values: Mapping[Population, float], label: str, *, trap: Population, optimum: Population
) -> Figure:
    """Draw a heat map, with the title `label`, of a value for each unordered pair of covers.

    The cells of the pairs `trap` and `optimum` are framed.
    """
    covers = in_named_order({x for pair in values for x in pair})
    names = list(map(name_of, covers))
    figure = new_figure(3.6)
    ax = figure.subplots()
    sns.heatmap(
        [[values[(x, y) if (x, y) in values else (y, x)] for y in covers] for x in covers],
        annot=True,
        fmt="d" if all(isinstance(value, int) for value in values.values()) else ".2f",
        cmap=sns.light_palette(INK, as_cmap=True),
        norm=PowerNorm(2),  # keeps medium values pale enough for dark digits
        linewidths=1,
        cbar=False,
        xticklabels=names,
        yticklabels=names,
        ax=ax,
    )
    for colour, pair in (TRAP, trap), (OPTIMUM, optimum):
        i, j = map(covers.index, pair)
        for x, y in (i, j), (j, i):
            ax.bar(x, 1, 1, y, align="edge", fill=False, edgecolor=colour, linewidth=3)
    ax.tick_params(length=0, rotation=0)
    ax.set_title(label)
    return figure


def trap_explorer(
    problem: CoverProblem, trap: Population, covers: Sequence[Individual]
) -> Explorer:
    """Return the interactive widget that starts in `trap` and offers `covers` as replacements."""
    return Explorer(problem, trap, PAPER_LAYOUT, {cover: name_of(cover) for cover in covers})


@styled
def pairs_side_by_side(pairs: Mapping[str, Population]) -> Figure:
    """Draw each pair of covers as a column, titled with its key in `pairs` and its diversity."""
    figure = new_figure(2.9)
    columns = figure.subfigures(1, len(pairs), squeeze=False)[0]
    for column, (title, (x, y)) in zip(columns, pairs.items(), strict=True):
        column.suptitle(f"{title}: $D = {len(x ^ y)}$", size=10.5, weight="bold")
        for ax, cover in zip(column.subplots(2), (x, y), strict=True):
            draw_cover(ax, cover, name_of(cover))
            ax.margins(x=0.3)
    return figure


@styled
def landscape(graph: nx.Graph, height: Mapping[Population, int], trap: Population) -> Figure:
    """Draw the graph whose nodes are pairs of covers, with each pair at its diversity `height`.

    Pairs of equal diversity appear from left to right in the order of `height`. The trap, its edges
    and the optimal pairs are highlighted.
    """
    levels: defaultdict[int, list[Population]] = defaultdict(list)
    for pair, level in height.items():
        levels[level].append(pair)
    positions = {
        pair: ((i + 0.5) / len(pairs), level)
        for level, pairs in levels.items()
        for i, pair in enumerate(pairs)
    }
    figure = new_figure(4.6)
    ax = figure.subplots()
    for edges, colour, width in (graph.edges, PALE, 0.4), (graph.edges([trap]), TRAP, 1.2):
        segments = [(positions[a], positions[b]) for a, b in edges]
        ax.add_collection(LineCollection(segments, colors=colour, linewidths=width))
    for pair in height:
        if pair == trap:
            fill = TRAP
        elif height[pair] == max(levels):
            fill = OPTIMUM
        else:
            fill = "white"
        box = {"boxstyle": "round,pad=0.25", "facecolor": fill, "edgecolor": GREY, "lw": 0.6}
        size = 8 if fill == "white" else 11
        text = "".join(map(name_of, pair))
        ax.text(*positions[pair], text, ha="center", va="center", size=size, bbox=box)
    ax.set(xlim=(-0.01, 1.01), ylim=(-0.5, max(levels) + 0.5), xticks=[])
    ax.set_ylabel("diversity $D$")
    ax.spines["bottom"].set_visible(False)
    return figure


@styled
def three_states(moves: Mapping[tuple[str, str], Fraction]) -> Figure:
    """Draw the Markov chain of the (μ+2) EA on the states "trap", "ledge" and "optimum".

    The ledge stands for the four pairs of V₄ and a padded copy of C, which are as diverse as the
    trap. `moves` maps (from, to) to the transition probability, and contains no self-loops.
    """
    # The position, the text and the colour of each state.
    states = {
        "trap": ((0.0, 0.0), f"$V_1, V_2$\n$D = {total_hamming([V1, V2])}$", TRAP),
        "ledge": ((2.0, 0.0), f"$V_4, C_v$\n$D = {total_hamming([V4, CORE | {5}])}$", "white"),
        "optimum": ((1.0, 1.0), f"$V_3, V_4$\n$D = {total_hamming([V3, V4])}$", OPTIMUM),
    }
    figure = new_figure(2.7)
    ax = figure.subplots()
    boxes = {}
    positions = {}
    for name, (position, text, fill) in states.items():
        box = {"boxstyle": "round,pad=0.5", "facecolor": fill, "edgecolor": GREY}
        label = ax.text(*position, f"the {name}\n{text}", ha="center", va="center", bbox=box)
        boxes[name] = label.get_bbox_patch()
        positions[name] = position
    for (start, end), probability in moves.items():
        x0, y0 = positions[start]
        x1, y1 = positions[end]
        # Arrows in opposite directions run side by side.
        shift = 0.05 * (x1 - x0) if (end, start) in moves else 0
        arrow = {"arrowstyle": "-|>", "color": INK, "patchA": boxes[start], "patchB": boxes[end]}
        ax.annotate("", (x1, y1 + shift), (x0, y0 + shift), arrowprops=arrow)
        middle = (x0 + x1) / 2, (y0 + y1) / 2 + shift
        white_background = {"facecolor": "white", "edgecolor": "none"}
        ax.text(*middle, str(probability), ha="center", va="center", bbox=white_background)
    ax.set(xlim=(-0.6, 2.6), ylim=(-0.3, 1.3))
    ax.set_axis_off()
    return figure


@styled
def population_figure(population: Population) -> Figure:
    """Draw each individual on the paper's graph, above a bar chart of each vertex's count."""
    mu = len(population)
    rows = math.ceil(mu / 4)
    heights = [1.25 * rows, 1.6]
    figure = new_figure(sum(heights))
    individuals, counts = figure.subfigures(2, height_ratios=heights, squeeze=False)[:, 0]
    axes = individuals.subplots(rows, min(mu, 4), squeeze=False).flatten()
    for ax in axes:
        ax.set_axis_off()
    for ax, cover in zip(axes, population, strict=False):
        draw_cover(ax, cover, name_of(cover), diameter=14)
        ax.margins(x=0.22, y=0.2)
    _draw_counts(counts.subplots(), population)
    return figure


def _draw_counts(ax: Axes, population: Population) -> None:
    """Plot how many individuals contain each vertex, and highlight the counts other than μ/2."""
    half = len(population) / 2
    vertices = list(PAPER_LAYOUT)
    counts = [sum(v in cover for cover in population) for v in vertices]
    colours = [PALE if count == half else TRAP for count in counts]
    bars = ax.bar(vertices, counts, width=0.6, color=colours)
    ax.bar_label(bars, padding=2, bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.5})
    ax.axhline(half, color=INK, linestyle="--", linewidth=0.8)
    ax.set(xticks=vertices, xlabel="vertex $i$", ylabel="count $n_i$")
    ax.set_yticks([0, half], ["0", r"$\mu/2$"])
    ax.margins(y=0.25)
