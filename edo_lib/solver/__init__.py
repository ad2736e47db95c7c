"""Diverse covers of graphs that are far too large to enumerate."""

from edo_lib.solver.ea_run import heavy_tailed_run
from edo_lib.solver.search import most_diverse
from edo_lib.solver.smallest import smallest_cover

__all__ = ["heavy_tailed_run", "most_diverse", "smallest_cover"]
