"""The paper: its problem, operators, algorithms and instances, in plain Python."""
