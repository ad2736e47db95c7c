"""With NUMBA_DISABLE_JIT=1 every kernel runs as Python, and gives the same results."""

import os
import subprocess
import sys

import pytest

SCRIPT = """
import networkx as nx, edo_lib as edo

# More than 64 vertices, so that covers have tails.
graph = nx.gnm_random_graph(150, 170, seed=1)
cover = edo.smallest_cover(graph, seed=1).cover
wide = edo.CoverProblem(graph, len(cover) + 30), [cover] * 2
for lam in 1, 9, edo.PowerLaw(2, 8), 1500, None:
    algorithm = edo.MuPlusLambda(lam) if lam else edo.OneMuPlusOneMu()
    for instance in edo.paper_trap(), edo.paper_trap(isolated=200), wide:
        table = edo.sample_runtimes(algorithm, *instance, runs=1, max_evaluations=1500, target=999)
        print(table.values.tolist())
print([(found.k, found.optimum, *found.graph.edges) for found in edo.census(5, 2)])
print(edo.most_diverse(wide[0], 5, seconds=None, max_evaluations=12_000))
print(edo.smallest_cover(nx.gnm_random_graph(40, 200, seed=1), seed=1, max_evaluations=500))
"""


@pytest.mark.slow
def test_the_results_are_those_of_the_compiled_code():
    def printed(is_disabled):
        environment = os.environ | {"NUMBA_DISABLE_JIT": is_disabled}
        command = [sys.executable, "-W", "error::RuntimeWarning", "-c", SCRIPT]
        return subprocess.check_output(command, env=environment, text=True).splitlines()

    plain = printed("1")
    assert len(plain) == 18
    assert plain == printed("0")
