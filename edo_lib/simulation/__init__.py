"""Many runs of one EA, compiled where the problem is the paper's own."""

from edo_lib.simulation.runtimes import sample_runtimes

__all__ = ["sample_runtimes"]
