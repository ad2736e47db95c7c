"""Running CP-SAT on one core while a local search keeps the other busy."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from edo_lib.solver.budget import Budget
from edo_lib.solver.numbered import Ints

_POLL_SECONDS = 0.01
# CP-SAT's deterministic time is a count of its work, in units of very roughly a second.
_MIN_WORK = 1.0
_EVALUATIONS_PER_WORK = 1_000_000


class Finding(NamedTuple):
    """The bound on a model's maximum, and the best values of its variables if there are any."""

    bound: float = math.inf
    values: Ints | None = None


class _Listener(cp_model.CpSolverSolutionCallback):
    bound = math.inf
    values: Ints | None = None

    def on_solution_callback(self) -> None:
        self.values = np.array(self.response_proto.solution)

    def on_bound(self, bound: float) -> None:
        self.bound = min(self.bound, math.floor(bound + 1e-6))


def findings(
    model: cp_model.CpModel, budget: Budget, share: float, meanwhile: Iterator[None]
) -> Iterator[Finding]:
    """Maximise until `share` of the time has passed. Closing the iterator stops the solver.

    Under a clock alone, a step of `meanwhile` comes before each finding. With a limit on
    evaluations only the last finding is given, so that nothing depends on which thread is faster.
    """
    solver, listener = cp_model.CpSolver(), _Listener()
    solver.best_bound_callback = listener.on_bound
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.add_lp_constraints_lazily = False
    solver.parameters.root_lp_iterations = 100_000
    solver.parameters.catch_sigint_signal = False
    if budget.max_evaluations is not None:
        work = max(_MIN_WORK, budget.max_evaluations / _EVALUATIONS_PER_WORK)
        solver.parameters.max_deterministic_time = share * work
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(solver.solve, model, listener)
        try:
            while not solving.done() and not budget.late(share):
                if budget.max_evaluations is None:
                    next(meanwhile, None)
                    yield Finding(listener.bound, listener.values)
                else:
                    wait([solving], _POLL_SECONDS)
        finally:
            # A request that comes before the solver has started is lost, so it is repeated.
            while not solving.done():
                solver.stop_search()
                wait([solving], _POLL_SECONDS)
    if solving.result() == cp_model.OPTIMAL:
        listener.on_bound(solver.objective_value)
    yield Finding(listener.bound, listener.values)
