"""Chapter 3: the trap on the graph of Figure 1."""
