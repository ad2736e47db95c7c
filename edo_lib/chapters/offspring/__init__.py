"""Chapter 6: how many offspring are needed."""
