"""Evolutionary diversity optimisation on k-vertex cover.

The names in `__all__` are public, and so are `notebook` and `figures`. The rest is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from edo_lib import errors as _errors
from edo_lib import source_hash as _source_hash  # noqa: F401 (hashes the sources now)
from edo_lib.core.algorithms import MuPlusLambda, MuPlusOne, OneMuPlusOneMu, PowerLaw
from edo_lib.core.instances import complete_bipartite, grid_trap, paper_trap, with_overlaps
from edo_lib.core.iteration import Iteration
from edo_lib.core.problems import CoverProblem, ListedProblem, Problem
from edo_lib.core.random_bits import bit_mutation, random_strings
from edo_lib.core.selections import best_subset, greedy_removal
from edo_lib.errors import InputError
from edo_lib.exact.distributions.exact_law import exact_law
from edo_lib.exact.distributions.operators import mutation_law
from edo_lib.exact.optimum import optimum
from edo_lib.paper.diversity import total_hamming
from edo_lib.paper.instances import paper_graph
from edo_lib.paper.mutation import jump_and_repair, standard_bit_mutation
from edo_lib.simulation.run import run

if TYPE_CHECKING:
    from edo_lib.exact.census import census
    from edo_lib.exact.landscape import dead_ends, escape_radius, local_optima
    from edo_lib.exact.runtime import exact_runtime, iteration_law
    from edo_lib.graph_files import read_graph
    from edo_lib.presentation.drawing import draw
    from edo_lib.simulation.runtimes import sample_runtimes
    from edo_lib.solver import heavy_tailed_run, most_diverse, smallest_cover
    from edo_lib.sweeps import sweep

__all__ = [
    "CoverProblem",
    "InputError",
    "Iteration",
    "ListedProblem",
    "MuPlusLambda",
    "MuPlusOne",
    "OneMuPlusOneMu",
    "PowerLaw",
    "Problem",
    "best_subset",
    "bit_mutation",
    "census",
    "complete_bipartite",
    "dead_ends",
    "draw",
    "escape_radius",
    "exact_law",
    "exact_runtime",
    "greedy_removal",
    "grid_trap",
    "heavy_tailed_run",
    "iteration_law",
    "jump_and_repair",
    "local_optima",
    "most_diverse",
    "mutation_law",
    "optimum",
    "paper_graph",
    "paper_trap",
    "random_strings",
    "read_graph",
    "run",
    "sample_runtimes",
    "smallest_cover",
    "standard_bit_mutation",
    "sweep",
    "total_hamming",
    "with_overlaps",
]

# Loaded on first use, so that importing the package stays quick.
_LAZY = {
    "census": "exact.census",
    "dead_ends": "exact.landscape",
    "draw": "presentation.drawing",
    "escape_radius": "exact.landscape",
    "exact_runtime": "exact.runtime",
    "heavy_tailed_run": "solver",
    "iteration_law": "exact.runtime",
    "local_optima": "exact.landscape",
    "most_diverse": "solver",
    "read_graph": "graph_files",
    "sample_runtimes": "simulation.runtimes",
    "smallest_cover": "solver",
    "sweep": "sweeps",
}


def __getattr__(name: str) -> object:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    try:
        return getattr(import_module(f"{__name__}.{_LAZY[name]}"), name)
    except ModuleNotFoundError as error:
        # Only a call fails, so that `from edo_lib import *` and `help` work in a browser too.
        return _errors.unavailable(f"edo.{name}", error)


def __dir__() -> list[str]:
    return __all__
