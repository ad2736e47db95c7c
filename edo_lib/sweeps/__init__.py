"""Grids of simulations, in parallel and resumable."""
