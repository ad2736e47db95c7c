"""Exact analysis: the landscape of populations, Markov chains and the census of traps."""
