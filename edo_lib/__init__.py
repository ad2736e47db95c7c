"""Evolutionary diversity optimisation on k-vertex cover.

The names in `__all__` are the public interface. Submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from edo_lib.errors import InputError
from edo_lib.paper.algorithms import MuPlusLambda, MuPlusOne, OneMuPlusOneMu, PowerLaw
from edo_lib.paper.diversity import total_hamming
from edo_lib.paper.evolution import run
from edo_lib.paper.instances import complete_bipartite, grid_trap, paper_graph, paper_trap
from edo_lib.paper.mutation import jump_and_repair, standard_bit_mutation
from edo_lib.paper.mutation_law import mutation_law
from edo_lib.paper.optimum import optimum
from edo_lib.paper.problem import CoverProblem, Problem

if TYPE_CHECKING:
    from edo_lib.analysis.exact import exact_runtime
    from edo_lib.analysis.landscape import escape_radius, local_optima
    from edo_lib.graph_files import read_graph
    from edo_lib.simulation import sample_runtimes
    from edo_lib.solver import most_diverse
    from edo_lib.sweeps import sweep

__all__ = [
    "CoverProblem",
    "InputError",
    "MuPlusLambda",
    "MuPlusOne",
    "OneMuPlusOneMu",
    "PowerLaw",
    "Problem",
    "complete_bipartite",
    "escape_radius",
    "exact_runtime",
    "grid_trap",
    "jump_and_repair",
    "local_optima",
    "most_diverse",
    "mutation_law",
    "optimum",
    "paper_graph",
    "paper_trap",
    "read_graph",
    "run",
    "sample_runtimes",
    "standard_bit_mutation",
    "sweep",
    "total_hamming",
]

# Loaded on first use, so that importing the package stays quick.
_LAZY = {
    "escape_radius": "analysis.landscape",
    "exact_runtime": "analysis.exact",
    "local_optima": "analysis.landscape",
    "most_diverse": "solver",
    "read_graph": "graph_files",
    "sample_runtimes": "simulation",
    "sweep": "sweeps",
}


def __getattr__(name: str) -> object:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_LAZY[name]}"), name)


def __dir__() -> list[str]:
    return __all__
