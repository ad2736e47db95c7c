"""Simulate an EA, either once (`run`) or many times (`sample_runtimes`).

- `run` makes a single run in plain Python and records its history.
- `runtimes` defines `sample_runtimes`, which leaves its runs to one of the `engines`, and
  returns a `table`.
- `arrays` and `kernel` are the compiled simulator for the paper's own problem and operators.
- `repeatability` checks that runs with a user's functions depend only on their seeds.
"""
