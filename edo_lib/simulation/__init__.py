"""Running an EA: once, or many times and compiled where the problem is the paper's own."""
