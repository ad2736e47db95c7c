"""Test that a function depends only on the values of its arguments and on its draws from `rng`.

Every exact distribution rests on that assumption, and a function that breaks it would silently get
a wrong one. The tests do not inspect the function's code. They record some real calls and replay
them with the same draws, in order to detect three things:

- state that is kept between calls, which changes a result when the calls are reordered;
- a dependence on the identity, the attributes or the iteration order of a set, which changes a
  result when the arguments are replaced by equal copies;
- draws from another generator, which change the state of that generator.
"""

import gc
import math
import pickle
import time
from collections.abc import Callable, Hashable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import chain
from numbers import Number
from random import Random, SystemRandom
from reprlib import Repr
from typing import Any, NamedTuple

import numpy as np

from edo_lib.exact.distributions.enumeration import (
    SAMPLING_ADVICE,
    BranchChooser,
    Enumerator,
    ScriptedRandom,
    Trace,
    weighted_chooser,
)

_MAX_PATHS_COMPARED = 30_000
_ROUNDS_TO_CONFIRM_DRAWS = 8
# The arguments of an operator or a measure, each of which is an individual, a population or
# a state.
Arguments = tuple[Any, ...]


class _RecordedCall(NamedTuple):
    arguments: Arguments
    trace: Trace


class Recorder:
    """Calls a `function(*arguments, rng)`, records the calls, and replays them as a test.

    A function that fails a test is refused with an `InputError`, which holds its `name` and the
    `advice`. If it seems to keep state, the message also suggests the `remedy_for_state`. With
    `is_measure`, the function is a fitness or a diversity, whose results may differ by rounding.
    """

    def __init__(
        self,
        name: str,
        function: Callable[..., Hashable],
        *,
        is_measure: bool = False,
        remedy_for_state: str = "",
        advice: str = SAMPLING_ADVICE,
    ) -> None:
        self._function = function
        self._is_measure = is_measure
        self._remedy_for_state = remedy_for_state
        self.enumerator = Enumerator[Hashable](name, advice)
        self._calls: list[_RecordedCall] = []
        # A replay may make more draws than the recorded call. These take random branches, because
        # a loop might never end if it always took the first.
        self._extra_draw_chooser = weighted_chooser(Random(0))

    def call(self, chooser: BranchChooser, *arguments: Any) -> Any:
        """Record one call, with the branches that `chooser` picks, and return its result."""
        trace = self.enumerator.rng.trace(partial(self._function, *arguments), [], chooser)
        self._calls.append(_RecordedCall(arguments, trace))
        return trace.outcome

    def require_repeatable(self, generators: list[object]) -> None:
        """Replay the recorded calls in shuffled order.

        Raise `InputError` if a call behaves differently, or draws from one of the `generators`.
        """
        if _draws_from_any(generators, self._replay_shuffled):
            self.enumerator.rng.refuse(
                "it draws from a generator other than its rng, such as the module random or "
                "numpy's. Draw from the argument rng alone"
            )

    def _replay_shuffled(self) -> None:
        for arguments, recorded in Random(0).sample(self._calls, len(self._calls)):
            replayed = self._replay(arguments, recorded, self._refuse_as_unrepeatable)
            if difference := self._describe_difference(recorded, replayed):
                self._refuse_as_unrepeatable(difference)

    def require_same_on_copies(self, copy: Callable[[Any], Any]) -> None:
        """Replay each call on a `copy` of its arguments. Raise `InputError` if that matters.

        A different result is not yet a fault. For example, `rng.choice(list(x))` returns another
        element of a reordered set, but has the same distribution. So the two distributions are
        compared, for as long as the enumerator has visited fewer than `_MAX_PATHS_COMPARED` paths.
        """
        compared = set()
        for arguments, recorded in self._calls:
            copies = tuple(map(copy, arguments))
            replayed = self._replay(copies, recorded, self._refuse_as_changed_by_copying)
            difference = self._describe_difference(recorded, replayed)
            if not difference or _order_and_identity(arguments) in compared:
                continue
            if not recorded.draws and not replayed.draws:
                self._refuse_as_changed_by_copying(difference)
            if self.enumerator.path_count < _MAX_PATHS_COMPARED:
                compared.add(_order_and_identity(arguments))
                self._require_same_distribution(arguments, copies)

    def _require_same_distribution(self, arguments: Arguments, copies: Arguments) -> None:
        on_originals = self.enumerator.distribution(partial(self._function, *arguments))
        on_copies = self.enumerator.distribution(partial(self._function, *copies))
        for outcome in chain(on_originals, on_copies):
            p = on_originals.get(outcome, Fraction(0))
            q = on_copies.get(outcome, Fraction(0))
            if not math.isclose(p, q):
                self._refuse_as_changed_by_copying(
                    f"returned {_short_repr(outcome)} with probability {float(q):.4g} "
                    f"and not {float(p):.4g}"
                )

    def _replay(
        self, arguments: Arguments, recorded: Trace, refuse: Callable[[str], None]
    ) -> Trace:
        """Call the function with the recorded draws, and `refuse` it if it raises an error."""
        try:
            function = partial(self._function, *arguments)
            return self.enumerator.rng.trace(function, recorded.branches, self._extra_draw_chooser)
        except Exception as error:
            refuse(f"raised {error!r}")
            raise

    def _describe_difference(self, recorded: Trace, replayed: Trace) -> str | None:
        """Say what the replay did differently, or return None if it did the same."""
        if not self._are_same_results(recorded.outcome, replayed.outcome):
            return (
                f"returned {_short_repr(replayed.outcome)} and not {_short_repr(recorded.outcome)}"
            )
        if replayed.draws != recorded.draws:
            return "drew with other probabilities"
        return None

    def _are_same_results(self, a: Any, b: Any) -> bool:
        # A measure may sum over a set, and the last digits of a sum depend on its order.
        if self._is_measure and isinstance(a, Number) and isinstance(b, Number) and a != b:
            return math.isclose(a, b, abs_tol=1e-12)  # type: ignore[arg-type]
        return bool(a == b)

    def _refuse_as_unrepeatable(self, observation: str) -> None:
        self.enumerator.rng.refuse_as_unrepeatable(observation, self._remedy_for_state)

    def _refuse_as_changed_by_copying(self, observation: str) -> None:
        self.enumerator.rng.refuse(
            f"given copies of the sets that it had in a real run, it {observation}. So it depends "
            "on the order within a set, on which sets are one object, or on an attribute. Iterate "
            "over sorted(x), and tell individuals apart by their indices, not with `is`"
        )


def individuals_in(arguments: Iterable[Any]) -> Iterator[frozenset[Any]]:
    for argument in arguments:
        if isinstance(argument, frozenset):
            yield argument
        elif isinstance(argument, tuple):
            yield from argument


def _order_and_identity(arguments: Arguments) -> Hashable:
    """Return a key for the arguments' sets, their iteration orders, and which are one object."""
    sets = list(individuals_in(arguments))
    identities = list(map(id, sets))
    return tuple((tuple(x), identities.index(id(x))) for x in sets)


class _ShortRepr(Repr):
    """Abbreviates long values for an error message, and writes a frozenset like a set."""

    def repr_frozenset(self, x: frozenset[Any], level: int) -> str:
        return self.repr_set(set(x), level)


_short_repr = _ShortRepr().repr


def all_generators() -> list[object]:
    """Return the random generators in this process, including those of `random` and NumPy.

    Replaying cannot reveal a test such as `random.random() < 1e-9`, because its result is nearly
    always the same. The draw does change the generator's state, so the generators are watched.

    They are found among the objects that the garbage collector tracks, because two simpler ways
    miss some. A user's generator may be held anywhere, such as by a class or another module, so it
    is not enough to search the function's closure and globals. And a `sys.setprofile` hook sees
    neither NumPy's methods nor calls made from C, and would displace a running profiler.

    The search misses a generator that the function creates during its call, a `SystemRandom`, a
    bare NumPy bit generator, and any object that `gc.freeze` has hidden. Draws from those are
    detected only if they change the result of a replay.
    """
    objects = gc.get_objects()
    # There are far fewer classes than objects, so each class is tested only once.
    classes = set(filter(_is_stateful_generator, set(map(type, objects))))
    return [candidate for candidate in objects if type(candidate) in classes]


def _is_stateful_generator(cls: type) -> bool:
    is_generator = issubclass(cls, Random | np.random.Generator | np.random.RandomState)
    return is_generator and not issubclass(cls, SystemRandom | ScriptedRandom)


def _draws_from_any(generators: list[object], action: Callable[[], None]) -> bool:
    """Whether `action` draws from one of the generators. It is called at least once.

    A generator may also change because another thread draws from it, which must not get the user's
    function refused. Such a generator is recognised in one of two ways: it also changes while this
    thread sleeps for as long as the action took, or it stays the same when the action is repeated.
    One round could mislead by coincidence, so a generator counts only if it changes with the action
    and not during the pause in every round. If no generator changes, which is the usual case, the
    action runs once and there is no pause.

    A generator that both the action and a busy thread draw from is not detected here.
    """
    suspects = generators
    for _ in range(_ROUNDS_TO_CONFIRM_DRAWS):
        began = time.perf_counter()
        suspects = _changed_during(action, suspects)
        if not suspects:
            return False
        pause = partial(time.sleep, time.perf_counter() - began)
        used_by_other_threads = _changed_during(pause, suspects)
        suspects = [generator for generator in suspects if generator not in used_by_other_threads]
    return bool(suspects)


def _changed_during(action: Callable[[], None], generators: list[object]) -> list[object]:
    """Call `action`, and return the generators whose state has changed meanwhile."""
    states = list(map(_state_of, generators))
    action()
    return [
        generator
        for generator, state in zip(generators, states, strict=True)
        if _state_of(generator) != state
    ]


def _state_of(generator: object) -> object:
    if isinstance(generator, Random):
        # `Random.getstate` fails if the seed was rejected. A traceback can hold such a generator.
        return super(Random, generator).getstate(), getattr(generator, "gauss_next", None)
    return pickle.dumps(generator)  # NumPy's states can hold arrays, which `!=` cannot compare
