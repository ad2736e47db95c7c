"""The finite ranges of graphs over which statements are checked."""

from collections.abc import Iterator

import networkx as nx


def all_graphs(max_n: int) -> Iterator[nx.Graph]:
    """Every graph on 1 to `max_n` vertices, up to isomorphism."""
    return (graph for graph in nx.graph_atlas_g() if 1 <= len(graph) <= max_n)


def minimum_cover_size(graph: nx.Graph) -> int:
    return len(graph) - max(map(len, nx.find_cliques(nx.complement(graph))))
