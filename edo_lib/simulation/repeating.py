"""Testing what a sample assumes of a user's functions: that a run depends only on its seed."""

from collections.abc import Iterable, Iterator, Sequence
from collections.abc import Set as AbstractSet
from dataclasses import replace
from random import Random
from reprlib import repr as shortened
from zlib import crc32

from edo_lib.errors import InputError, warn
from edo_lib.paper.diversity import Individual, Vertex
from edo_lib.paper.evolution import Generation
from edo_lib.simulation.engines import Engine, Readable, outcome_of, seed_of_run
from edo_lib.simulation.layout import Outcome
from edo_lib.simulation.run import Run
from edo_lib.simulation.watched_random import WatchedRandom

_TELLING_ITERATIONS = 30
_PROBE_RUNS = 10
_PROBE_EVALUATIONS = 200


def nine_digits(value: float) -> str:
    """A fitness or a diversity without its last digits, which depend on the order of a set."""
    try:
        return f"{float(value):.9g}"
    except (TypeError, ValueError):
        raise InputError(
            f"The fitness and the diversity measure must return a number, not {shortened(value)}."
        ) from None


def traced_run(engine: Readable, seed: int) -> tuple[Run, str]:
    """Make a run, and sum up its offspring, populations and probabilities in a short text.

    Labels count by their positions, so an equal run gives an equal text in any process.
    """
    index = engine.problem.index
    checksum = 0

    def include(individuals: Iterable[Iterable[Vertex]]) -> None:
        nonlocal checksum
        checksum = hash((checksum, *(frozenset(index.get(v, -1) for v in x) for x in individuals)))

    def observe(event: Individual | Generation) -> Individual | Generation:
        if isinstance(event, Generation):
            include(event.population)
        elif isinstance(event, AbstractSet):  # a subclass may hand its own `select` anything
            include([event])
        return event

    rng = WatchedRandom(seed)
    end = engine.run(rng, observe)
    include(end.history[0].population)
    return end, repr((checksum, end.evaluations, end.diversity, crc32(repr(rng.bounds).encode())))


def probe(engine: Engine) -> list[object]:
    """The traces of a few short seeded runs, with the fitness at the end of each.

    The compiled engines call no function of the user's, so their list is empty.
    """
    if not isinstance(engine, Readable):
        return []
    assert not callable(engine.start)
    smallest = min(engine.algorithm.brood_sizes(len(engine.start)))
    budget = min(engine.max_evaluations, max(_PROBE_EVALUATIONS, 2 * smallest))
    seen: list[object] = []
    for seed in range(_PROBE_RUNS):
        end, trace = traced_run(replace(engine, max_evaluations=budget), seed)
        budget -= end.evaluations
        seen += [trace, [nine_digits(engine.problem.fitness(x)) for x in end.population]]
        if not end.solved:
            break
    return seen


class RepeatTest:
    """An engine that remembers its first run, so that it can make that run again.

    A very short run shows little, so the next ones are then remembered too. A compiled engine
    calls no function of the user's, and passes without a further run.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._remembered: list[tuple[int, Run, str]] = []
        self._iterations_wanted = _TELLING_ITERATIONS
        self._longest = 0

    def outcomes(self, seed: int, runs: Sequence[int]) -> Iterator[list[Outcome]]:
        """Yield nothing once ready, then each run as it ends."""
        if not isinstance(self._engine, Readable):
            yield from self._engine.outcomes(seed, runs)
            return
        yield []
        for number in runs:
            own_seed = seed_of_run(seed, number)
            if self._iterations_wanted > 0:
                end, trace = traced_run(self._engine, own_seed)
                self._remembered.append((own_seed, end, trace))
                self._iterations_wanted -= max(end.iterations, 1)
            else:
                end = self._engine.run(Random(own_seed))
            self._longest = max(self._longest, end.evaluations)
            yield [outcome_of(number, end)]

    def runs_repeat(self) -> bool:
        """Make the remembered runs again, with no more evaluations than the longest run took."""
        budget = self._longest
        for seed, end, trace in self._remembered:
            budget -= end.evaluations
            if budget < 0:
                break
            assert isinstance(self._engine, Readable)
            engine = replace(self._engine, max_evaluations=end.evaluations)
            try:
                if traced_run(engine, seed)[1] != trace:
                    return False
            except Exception:  # it raised nothing the first time, and the sample must not be lost
                return False
        return True


def warn_of_unrepeatable_run(subject: str) -> None:
    warn(
        f"A run of {subject} did not repeat from its seed, so one of your functions keeps state "
        "between calls or draws from another generator than its rng. If it keeps state, such as a "
        "temperature, each run began in the state that the one before left, and the rows are no "
        "sample of your algorithm: reset the state in a start function, which sample_runtimes "
        "calls before each run. If it uses another generator, such as the module random, the rows "
        "are a valid sample, but the seed does not reproduce them: draw from rng alone."
    )
