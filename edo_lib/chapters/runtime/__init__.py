"""Chapter 4: Theorem 1 and the runtimes behind it."""
