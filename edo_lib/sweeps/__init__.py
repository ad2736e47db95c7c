"""Grids of simulations, in parallel and resumable."""

from edo_lib.sweeps.experiment import sweep

__all__ = ["sweep"]
