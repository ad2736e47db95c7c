"""The trap explorer on the paper's graph, and the figure that stands in for it in print."""

from matplotlib.figure import Figure

from edo_lib.chapters.local_optimum.covers import named_covers
from edo_lib.chapters.paper_covers import draw_cover, name_of
from edo_lib.paper.diversity import Population
from edo_lib.paper.instances import V3, V4
from edo_lib.paper.problem import CoverProblem
from edo_lib.presentation.explorer import Explorer
from edo_lib.presentation.graphs import PAPER_LAYOUT
from edo_lib.presentation.style import new_figure, styled


def trap_explorer(problem: CoverProblem, trap: Population) -> Explorer:
    names = {cover: name_of(cover) for cover in named_covers(problem)}
    return Explorer(problem, trap, PAPER_LAYOUT, names)


@styled
def explorer_in_print(problem: CoverProblem, trap: Population) -> Figure:
    first, second = trap
    others = (x for x in named_covers(problem) if x != second)
    best_single = max(others, key=lambda x: len(x ^ first))
    pairs = {"the trap": trap, "best single change": (first, best_single), "both changed": (V3, V4)}
    figure = new_figure(2.9)
    columns = figure.subfigures(1, len(pairs), squeeze=False)[0]
    for column, (title, (x, y)) in zip(columns, pairs.items(), strict=True):
        column.suptitle(f"{title}: $D = {len(x ^ y)}$", size=10.5, weight="bold")
        for ax, cover in zip(column.subplots(2), (x, y), strict=True):
            draw_cover(ax, cover, name_of(cover))
            ax.margins(x=0.3)
    return figure
