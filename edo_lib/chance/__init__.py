"""The exact law of a plain function that draws from its `rng`."""

from edo_lib.chance.walk import exact_law

__all__ = ["exact_law"]
