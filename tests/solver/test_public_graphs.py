import csv
from pathlib import Path

import pytest

from edo_lib import CoverProblem, read_graph
from edo_lib.solver.budget import Budget
from edo_lib.solver.diversify import Diversifier
from edo_lib.solver.numbered import NumberedGraph, labelled
from edo_lib.solver.smallest import CoverFinder

GRAPHS = Path(__file__).resolve().parents[3] / "shared" / "graphs"
if not GRAPHS.is_dir():
    pytest.skip("the published graphs are not beside the checkout", allow_module_level=True)
TABLE = (GRAPHS / "public.tsv").read_text(encoding="utf-8").splitlines()
ROWS = [row for row in csv.DictReader(TABLE, delimiter="\t") if row["k"]]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_the_local_search_alone_meets_the_reference_values(row, monkeypatch):
    for module in "smallest", "diversify":
        monkeypatch.setattr(f"edo_lib.solver.{module}.covering_cliques", lambda *_: None)
    problem = CoverProblem(read_graph(GRAPHS / "public" / row["file"], index=0), int(row["k"]))
    finder = CoverFinder(NumberedGraph.of(problem.neighbours), Budget(None, 200_000), seed=1)
    finder.require(problem.k)
    assert finder.lower_bound <= finder.size == int(row["min_cover"])
    best = Diversifier(finder, problem.k, mu=4)
    best.run()
    assert all(problem.is_feasible(labelled(x, problem.positions)) for x in best.population)
    assert best.upper_bound >= best.diversity >= int(row["found"] or 1)
    assert best.diversity <= int(row["bound"] or best.upper_bound)
