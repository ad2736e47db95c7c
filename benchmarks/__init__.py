"""Speed and memory measurements. `python -m benchmarks` writes them into the book."""
