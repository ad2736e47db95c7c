"""Exact answers: optima, landscapes, the laws of plain functions, Markov chains and the census."""
