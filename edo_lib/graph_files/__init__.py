"""Read a graph from a file in any of the common formats."""

from edo_lib.graph_files.options import FORMATS
from edo_lib.graph_files.reading import GraphFile, load_graph, read_graph

__all__ = ["FORMATS", "GraphFile", "load_graph", "read_graph"]
