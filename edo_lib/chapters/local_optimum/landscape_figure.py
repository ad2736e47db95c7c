"""The landscape of pairs, drawn with each pair as high as it is diverse."""

from collections import defaultdict

from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from edo_lib.analysis.landscape import Landscape
from edo_lib.chapters.paper_covers import NAMES, name_of
from edo_lib.paper.problem import CoverProblem
from edo_lib.presentation.style import GREY, OPTIMUM, PALE, TRAP, new_figure, styled

Node = tuple[int, ...]


@styled
def landscape_figure(problem: CoverProblem) -> Figure:
    landscape = Landscape(problem, mu=2)
    graph = landscape.as_graph()
    height = dict(graph.nodes(data="diversity"))
    pairs = {node: [landscape.covers[i] for i in node] for node in graph}
    trapped = [set(trap) for trap in landscape.local_optima()]
    traps = [node for node in graph if set(pairs[node]) in trapped]
    levels: defaultdict[int, list[Node]] = defaultdict(list)
    # Sorting by name puts the pairs with V1 or V2 on the left, under the trap.
    ranks = {node: sorted(map(list(NAMES).index, pairs[node])) for node in graph}
    for node in sorted(graph, key=ranks.__getitem__):
        levels[height[node]].append(node)
    place = {
        node: ((i + 0.5) / len(level), height[node])
        for level in levels.values()
        for i, node in enumerate(level)
    }
    figure = new_figure(4.6)
    ax = figure.subplots()
    for edges, colour, width in (graph.edges, PALE, 0.4), (graph.edges(traps), TRAP, 1.2):
        segments = [(place[a], place[b]) for a, b in edges]
        ax.add_collection(LineCollection(segments, colors=colour, linewidths=width))
    for node in graph:
        fill = TRAP if node in traps else OPTIMUM if height[node] == landscape.optimum else "white"
        box = {"boxstyle": "round,pad=0.25", "facecolor": fill, "edgecolor": GREY, "lw": 0.6}
        text = "".join(name_of(list(NAMES)[rank]) for rank in ranks[node])
        size = 8 if fill == "white" else 11
        ax.text(*place[node], text, ha="center", va="center", size=size, bbox=box)
    ax.set(xlim=(-0.01, 1.01), ylim=(-0.5, landscape.optimum + 0.5), xticks=[])
    ax.set_ylabel("diversity $D$")
    ax.spines["bottom"].set_visible(False)
    return figure
