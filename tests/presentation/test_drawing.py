import sys
from xml.etree import ElementTree

import networkx as nx
import pytest
from IPython.core.formatters import DisplayFormatter
from matplotlib.colors import to_hex

import edo_lib as edo


def filled(panel):
    colours = map(to_hex, panel.collections[-1].get_facecolors())
    pairs = zip(panel.texts, colours, strict=True)
    return {label.get_text() for label, colour in pairs if colour != "#ffffff"}


def test_each_cover_is_filled_in_on_the_graph_that_the_problem_read():
    graph = nx.path_graph("abc")
    problem = edo.CoverProblem(graph, 2)
    graph.add_edge("c", "d")
    figure = edo.draw(problem, [{"b"}, {"a", "c"}, {"a"}])
    panels = figure.axes[:3]
    assert list(map(filled, panels)) == [{"b"}, {"a", "c"}, {"a"}]
    assert [len(panel.texts) for panel in panels] == [3, 3, 3]
    assert ["not feasible" in panel.get_title() for panel in panels] == [False, False, True]


def test_jupyter_shows_it_without_pyplot():
    formats, _ = DisplayFormatter().format(edo.draw(*edo.paper_trap()))
    assert "<svg" in formats["image/svg+xml"]


@pytest.mark.parametrize(
    ("problem", "population", "message"),
    [
        (edo.ListedProblem([{1}]), [{1}], "draw needs a CoverProblem"),
        (edo.paper_trap()[0], [{9}], "not a vertex"),
        (*edo.paper_trap(mu=14), "up to 12 covers"),
        (*edo.paper_trap(isolated=3000), "2,000 vertices"),
    ],
)
def test_input_that_cannot_be_drawn_is_refused(problem, population, message):
    with pytest.raises(edo.InputError, match=message):
        edo.draw(problem, population)


@pytest.fixture
def svg_of(monkeypatch):
    """Return a function that draws as if matplotlib were missing, and parses the result."""

    def draw(problem, population):
        with monkeypatch.context() as patch:
            patch.setitem(sys.modules, "edo_lib.presentation.own_graph", None)
            return ElementTree.fromstring(edo.draw(problem, population)._repr_svg_())

    return draw


def test_without_matplotlib_the_panels_have_the_same_titles_and_colours(svg_of):
    problem, trap = edo.paper_trap()
    population = [*trap, {2, 3}]
    panels = [g for g in svg_of(problem, population) if "transform" in g.attrib]
    figure = edo.draw(problem, population)
    for panel, axes in zip(panels, figure.axes, strict=False):
        title, *labels = (text.text for text in panel.findall("{*}text"))
        assert title == axes.get_title()
        assert labels == [text.get_text() for text in axes.texts]
        fills = [to_hex(circle.get("fill")) for circle in panel.findall("{*}circle")]
        assert fills == list(map(to_hex, axes.collections[-1].get_facecolors()))
        assert panel.find("{*}path").get("d").count("L") == problem.graph.number_of_edges()
    assert len(panels) == 3


def test_without_matplotlib_a_label_stays_text(svg_of):
    problem = edo.CoverProblem(nx.Graph([("<b>&", "a\0")]), 1)
    texts = [text.text for text in svg_of(problem, [{"<b>&"}]).findall(".//{*}text")]
    assert {"<b>&", r"a\x00"} <= set(texts)
