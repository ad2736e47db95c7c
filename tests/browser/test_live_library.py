"""The library in the page gives what it gives on CPython."""

import re
from pathlib import Path

import pytest

from edo_lib.builder.sources import Sources, code_cells, tags
from edo_lib.live.cells import run_cell
from tests.browser.cells import Cell
from tests.browser.visiting import visit

SOURCES = Sources(Path(__file__).parents[2])
LISTINGS = re.findall(
    r"```python\n(.*?)```", (SOURCES.root / "book/variation.md").read_text("utf-8"), re.DOTALL
)
LIVE_CODE = {"book/variation": LISTINGS} | {
    f"notebooks/{stem}": sources
    for stem, notebook in SOURCES.notebooks.items()
    if (sources := [cell.source for cell in code_cells(notebook) if "live" in tags(cell)])
}
# Each line takes another path through the library, and several need integers of more than 32 bits.
TOUR = """
import math
import networkx as nx
import edo_lib as edo

flip = {"mutation": edo.standard_bit_mutation}
families = edo.CoverProblem(nx.florentine_families_graph(), 9)
padded = edo.paper_trap(4, isolated=90)
onemax = edo.Problem(range(8), fitness=len, threshold=8)
wide = edo.Problem(range(40), fitness=len, threshold=38, symmetric=True)


def exact(*arguments, **options):
    result = edo.exact_runtime(*arguments, **options)
    return result.success_probability, result.expected_iterations, result.cdf(20)


def sampled(*arguments, **options):
    table = edo.sample_runtimes(*arguments, runs=3, seed=2**40, **options)
    return table.to_numpy().tolist(), (table.evaluations**4).sum(), (table.solved * 2**30).sum()


for ea in edo.MuPlusOne(), edo.MuPlusLambda(edo.PowerLaw(1.5, 6)), edo.OneMuPlusOneMu():
    print(exact(ea, *padded))
    print(sampled(ea, *padded, max_evaluations=2000))
    run = edo.run(ea, families, families.covers()[:1] * 3, max_evaluations=300, target=math.inf)
    print([sorted(x) for x in run.population])
sampled(edo.MuPlusLambda(1500), *edo.grid_trap(3), max_evaluations=2**40)
sampled(edo.MuPlusLambda(3, selection=edo.greedy_removal), *edo.paper_trap())
exact(edo.MuPlusLambda(10_000), *edo.grid_trap(3))
exact(edo.OneMuPlusOneMu(), *edo.complete_bipartite(10, mu=4))
exact(edo.MuPlusOne(**flip), onemax, [set()])
exact(edo.MuPlusLambda(2, **flip), wide, [range(40)] * 3)
edo.exact_runtime(edo.MuPlusLambda(2), *edo.paper_trap(6)).variance
edo.exact_runtime(edo.OneMuPlusOneMu(), *edo.complete_bipartite(10, mu=4)).quantile(0.5) / 2**30
edo.optimum(edo.Problem(range(1000), fitness=len, threshold=0, symmetric=True), mu=999)
len(edo.local_optima(families, 2)), len(edo.dead_ends(edo.paper_trap()[0], 6))
edo.escape_radius(*edo.grid_trap(3))
[(found.k, found.optimum, *found.graph.edges) for found in edo.census(5, 2)]
"""

pytestmark = pytest.mark.usefixtures("live_book")


def on_cpython(source):
    """Return the text that the code shows, and its number of pictures."""
    outputs = []
    assert run_cell(source, lambda kind, text, svg: outputs.append((kind, text)))
    text = "".join(text for kind, text in outputs if kind != "picture")
    return text, sum(kind == "picture" for kind, _ in outputs)


def assert_same_but_for_last_digits(found, expected):
    floats = re.compile(r"\d+\.\d+(?:e[+-]\d+)?")
    assert floats.split(found) == floats.split(expected)
    numbers = [list(map(float, floats.findall(text))) for text in (found, expected)]
    assert numbers[0] == pytest.approx(numbers[1], rel=1e-11, abs=0)


@pytest.mark.parametrize("name", LIVE_CODE)
def test_every_cell_as_it_stands_shows_what_cpython_does(page, base_url, name):
    faults = visit(page, base_url, name)
    cells = [Cell(page, index) for index in range(page.locator(".edo-live-ready").count())]
    solutions = [source for source in LIVE_CODE[name] if "# Solution" in source]
    assert len(cells) == len(LIVE_CODE[name]) + len(solutions)
    assert {source.strip() for source in LIVE_CODE[name]} <= {cell.code.strip() for cell in cells}
    for cell in cells:
        text, pictures = on_cpython(cell.code)
        assert_same_but_for_last_digits(cell.run(), text)
        widths = cell.output.locator("img").evaluate_all(
            "all => Promise.all(all.map(image => image.decode().then(() => image.naturalWidth)))"
        )
        assert len(widths) == pictures
        assert all(widths)
    assert faults == []


@pytest.mark.parametrize("base_url", ["file"], indirect=True)
def test_exact_and_seeded_results_are_those_of_cpython(page, base_url):
    visit(page, base_url, "book/variation")
    cell = Cell(page)
    assert_same_but_for_last_digits(cell.run(TOUR), on_cpython(TOUR)[0])
    assert cell.run("import numpy as np\nprint(np.array([2**20]) ** 2)") == "[0]\n"
    assert "32 bits" in page.locator(".edo-live-introduction").inner_text()
