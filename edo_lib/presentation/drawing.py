"""The public function `draw`, which shows a population of covers on its graph."""

from typing import TYPE_CHECKING, cast

import networkx as nx

from edo_lib.core.problems import CoverProblem, require_cover_problem
from edo_lib.paper.diversity import PopulationLike
from edo_lib.paper.instances import paper_graph
from edo_lib.presentation.cover_pictures import panel_title, require_drawable
from edo_lib.presentation.layout import PAPER_LAYOUT, layout_of
from edo_lib.presentation.svg_drawing import SvgPicture

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw(problem: CoverProblem, population: PopulationLike) -> "Figure":
    """Draw each cover of a population on the problem's graph.

    The layout depends only on the graph, so the pictures of two populations can be compared.

    Parameters
    ----------
    problem : CoverProblem
        The problem whose graph is drawn.
    population : sequence of sets
        The sets of vertices to draw, one in each panel. If a set is not feasible, the title of its
        panel says so.

    Returns
    -------
    matplotlib.figure.Figure
        The figure. A vertex is dark if it is in all the sets, blue if it is in this panel's set but
        not in all, and otherwise white. Jupyter displays the figure, and its method `savefig`
        writes it to a file. Without matplotlib, as :ref:`in the page <differences-in-the-page>`,
        the result is a picture that can only be displayed.

    Raises
    ------
    InputError
        If `problem` is not a `CoverProblem`, if the population is empty or contains a label that is
        not a vertex, or if the graph or the population exceeds the :ref:`limits <limits>`.

    Examples
    --------
    >>> from edo_lib import draw, paper_trap
    >>> problem, trap = paper_trap()
    >>> figure = draw(problem, trap)
    >>> [panel.get_title() for panel in figure.axes]
    ['cover 1, size 4', 'cover 2, size 4']
    """
    covers = require_cover_problem(problem, "draw").as_population(population)
    # The user may have edited `problem.graph` since the problem was created.
    graph = nx.from_dict_of_lists(problem.neighbours)
    require_drawable(graph, len(covers), "Draw a smaller graph, or fewer covers at a time.")
    is_paper_graph = nx.to_dict_of_dicts(graph) == nx.to_dict_of_dicts(paper_graph())
    layout = PAPER_LAYOUT if is_paper_graph else layout_of(graph, seed=0)
    titles = [
        panel_title(number, len(cover), is_feasible=problem.is_feasible(cover))
        for number, cover in enumerate(covers, start=1)
    ]
    try:
        from edo_lib.presentation.own_graph import covers_side_by_side
    except ModuleNotFoundError:
        return cast("Figure", SvgPicture(graph, covers, layout, titles))
    figure = covers_side_by_side(graph, covers, layout)
    for panel, title in zip(figure.axes, titles, strict=False):
        panel.title.set_text(title)
        if is_paper_graph:
            panel.margins(0.2)  # keeps the rows of neighbouring panels apart
    return figure
