"""Quick ways through many sets: the covers of a graph, populations, and the subsets of a pool."""
