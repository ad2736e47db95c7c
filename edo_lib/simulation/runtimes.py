"""Sample the runtime of an EA by simulating many independent runs."""

from itertools import chain
from random import Random
from typing import TYPE_CHECKING

from edo_lib.core.algorithms import Algorithm
from edo_lib.core.fast_paths import Setup
from edo_lib.core.problems import Problem
from edo_lib.core.running import Start, StartSampler
from edo_lib.errors import each_warning_once, require_int
from edo_lib.exact.targets import resolve_target, warn_if_target_needs_smaller_cover
from edo_lib.progress import tracked, with_progress
from edo_lib.simulation.engines import OUTCOME_COLUMNS, choose_engine, seed_of_run
from edo_lib.simulation.repeatability import RepeatChecker, warn_of_unrepeatable_run
from edo_lib.simulation.table import table_of

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_RUNS = 10_000_000
DEFAULT_SAMPLE_EVALUATIONS = 10**8


@with_progress("sample_runtimes")
@each_warning_once()
def sample_runtimes(
    algorithm: Algorithm,
    problem: Problem,
    start: Start,
    *,
    runs: int = 1000,
    seed: int = 1,
    max_evaluations: int | None = None,
    target: float | None = None,
) -> "DataFrame":
    """Simulate independent runs of an EA, and return the runtime of each.

    The runs have the same distribution as those of `run`. The three EAs run as compiled code if
    they use jump-and-repair and their default selection on a `CoverProblem` with the total Hamming
    distance. Anything else, including a subclass or a random start, runs in plain Python, which is
    typically at least a hundred times slower.

    Parameters
    ----------
    algorithm : MuPlusOne, MuPlusLambda, OneMuPlusOneMu or Iteration
        The EA to run.
    problem : Problem
        The problem, such as a `CoverProblem`.
    start : iterable of sets, or callable
        The initial population, whose size is μ. It may also be a function that takes a
        `random.Random` and returns a population. Each run then draws its own start.
    runs : int, default 1000
        The number of runs.
    seed : int, default 1
        The seed of the whole sample, at least 0. A run depends only on this seed and its own
        number, so a larger sample begins with the rows of a smaller one.
    max_evaluations : int, optional
        The budget of each run, by default 10^8. Every offspring costs one evaluation, whether it
        is feasible or not. A run ends before an iteration that would exceed the budget.
    target : float, optional
        A run stops once its population is feasible and has at least this diversity. The default is
        `optimum(problem, mu)`. With `math.inf` every run uses its whole budget.

    Returns
    -------
    pandas.DataFrame
        One row for each run, with these columns:

        - `run`: the number of the run, counted from 0.
        - `iterations`, `evaluations`: how many of each the run made.
        - `diversity`: the diversity of the final population.
        - `solved`: True if the run reached the target, and False if its budget ended first.

        Without pandas, as :ref:`in the page <differences-in-the-page>`, the result is a simpler
        table with the same columns.

    Raises
    ------
    InputError
        If an argument is invalid, the algorithm cannot work from this start, or `runs`, μ or exact
        selection is past its :ref:`limits <sweep-limits>`. Also if the default target is needed
        and the problem is past the :ref:`limits <limits>` of `optimum`.

    Warns
    -----
    UserWarning
        If one of your functions keeps state between calls or draws from a generator other than
        `rng`. To detect this, an early run is repeated after the last one.

        If no `target` is given and jump-and-repair cannot reach the optimum from this start.

        If you give `max_evaluations` but no `target` for any problem other than a `CoverProblem`.
        There is then no default target, and every run uses its whole budget.

        If your operator returns an object with attributes, since only its set of labels is kept.

    Examples
    --------
    >>> from edo_lib import OneMuPlusOneMu, paper_trap, sample_runtimes
    >>> sample = sample_runtimes(OneMuPlusOneMu(), *paper_trap(), runs=10_000)
    >>> bool(sample.solved.all()), bool(620 < sample.iterations.mean() < 660)  # exactly: 640
    (True, True)
    """
    runs = require_int("runs", runs, 1, MAX_RUNS)
    seed = require_int("seed", seed, 0)
    has_budget = max_evaluations is not None
    budget = require_int(
        "max_evaluations", max_evaluations if has_budget else DEFAULT_SAMPLE_EVALUATIONS, 0
    )
    start_sampler = StartSampler(algorithm, problem, start)
    first_start = start_sampler(Random(seed_of_run(seed, 0)))
    mu = len(first_start)
    resolved_target = resolve_target(problem, mu, target, has_budget=has_budget)
    setup = Setup(algorithm, problem, mu)
    if target is None:
        warn_if_target_needs_smaller_cover(setup, first_start, resolved_target)
    random_start = start_sampler if start_sampler.fixed is None else None
    engine = choose_engine(setup, first_start, budget, resolved_target, random_start)
    checker = RepeatChecker(engine)
    needs_check = setup.calls_user_code or random_start is not None
    runner = checker if needs_check else engine
    rows = chain.from_iterable(runner.outcomes(seed, range(runs)))
    sample = table_of(tracked(rows, "runs", total=runs), OUTCOME_COLUMNS)
    if not checker.runs_repeat():
        warn_of_unrepeatable_run(str(algorithm))
    return sample
