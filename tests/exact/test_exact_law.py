import itertools
import math
import random
import types
from fractions import Fraction as F

import numpy as np
import pytest

import edo_lib as edo


def shuffled(rng):
    rng.shuffle(items := [1, 2, 3])
    return items


def compared_twice(rng):
    u = rng.random()
    return (u < 0.5) + (u < 0.2)


def uniform_over(outcomes):
    outcomes = list(outcomes)
    return dict.fromkeys(outcomes, F(1, len(outcomes)))


@pytest.mark.parametrize(
    ("function", "distribution"),
    [
        (lambda rng: 7, {7: 1}),
        (lambda rng: rng.choice("aab"), {"a": F(2, 3), "b": F(1, 3)}),
        (lambda rng: rng.randint(1, 3), uniform_over([1, 2, 3])),
        (lambda rng: rng.randrange(0, 6, 2), uniform_over([0, 2, 4])),
        (lambda rng: rng.getrandbits(2), uniform_over(range(4))),
        (shuffled, uniform_over(itertools.permutations([1, 2, 3]))),
        (lambda rng: rng.sample(range(30), 2), uniform_over(itertools.permutations(range(30), 2))),
        (lambda rng: rng.sample("ab", 1, counts=[30, 10])[0], {"a": F(3, 4), "b": F(1, 4)}),
        (lambda rng: rng.choices("ab", k=2), uniform_over(itertools.product("ab", repeat=2))),
        (lambda rng: rng.choices("abc", [1, 0, 2])[0], {"a": F(1, 3), "c": F(2, 3)}),
        (lambda rng: rng.choices("ab", iter([0, 0.5]), k=2), {("b", "b"): 1}),
        (lambda rng: rng.choices("ab", cum_weights=[0.1, 0.3])[0], {"a": F(1, 3), "b": F(2, 3)}),
        (lambda rng: rng.choices("ab", np.array([0.1, 0.2]))[0], {"a": F(1, 3), "b": F(2, 3)}),
        (lambda rng: rng.choices("abc", [0.5, 0.5, -1e-17])[0], uniform_over("ab")),
        (
            lambda rng: rng.choices("agb", [1, 2.0**-70, 1])[0],
            {"a": F(2**70, 2**71 + 1), "g": F(1, 2**71 + 1), "b": F(2**70, 2**71 + 1)},
        ),
        (lambda rng: rng.random() < 1 / 3, {True: F(1, 3), False: F(2, 3)}),
        (lambda rng: np.float64(0.25) > rng.random(), {True: F(1, 4), False: F(3, 4)}),
        (lambda rng: 1 - 2 * rng.random() >= 0.5, {True: F(1, 4), False: F(3, 4)}),
        (lambda rng: rng.uniform(2, 6) / 2 - 1 < 1.5, {True: F(3, 4), False: F(1, 4)}),
        (lambda rng: (rng.random() < 0, rng.random() < math.inf), {(False, True): 1}),
        (lambda rng: rng.random() < 2.0**-200, {True: F(1, 2**200), False: 1 - F(1, 2**200)}),
        (
            lambda rng: int(rng.uniform(-1.5, 2.5)),
            {-1: F(1, 8), 0: F(1, 2), 1: F(1, 4), 2: F(1, 8)},
        ),
        (compared_twice, {2: F(1, 5), 1: F(3, 10), 0: F(1, 2)}),
        (lambda rng: {rng.randrange(2), 0}, {frozenset({0}): F(1, 2), frozenset({0, 1}): F(1, 2)}),
    ],
)
def test_each_way_of_drawing(function, distribution):
    assert edo.exact_law(function) == distribution


def rejection_loop(rng):
    while (v := rng.randrange(6)) > 3:
        pass
    return v


def hides_its_refusal(rng):
    try:
        return math.log(rng.random()) < -1
    except ValueError:
        return False


COUNTER = itertools.count()
PRIVATE = random.Random(1)
NUMPY = np.random.default_rng(1)
# The next two generators are not in a function's globals, and the second is called from C.
OTHER_MODULE = types.ModuleType("other_module")
OTHER_MODULE.generator = np.random.RandomState(1)
STREAM = iter(random.Random(1).random, None)


@pytest.mark.parametrize(
    ("function", "reason"),
    [
        (rejection_loop, "draws until it succeeds"),
        (lambda rng: rng.gauss(0, 1) > 0, "continuous random number"),
        (lambda rng: rng.expovariate(1) > 1, "continuous random number"),
        (lambda rng: rng.random(), "continuous random number"),
        (lambda rng: rng.random() ** 2 < 0.5, "in a power"),
        (lambda rng: round(rng.random()), "round"),
        (lambda rng: bool(np.exp(rng.random()) > 2), "continuous random number"),
        (lambda rng: rng.random() < rng.random(), "another random number"),
        (lambda rng: max("ab", key=lambda _: (0, rng.random())), "breaks ties"),
        (hides_its_refusal, "continuous random number"),
        (lambda rng: random.Random(rng.random()).random() < 0.5, "needs a float"),
        (lambda rng: F(rng.random()) < 0.5, "needs a float|as_integer_ratio"),
        (lambda rng: rng.choices("ab", [rng.random(), 1])[0], "continuous random number"),
        (lambda rng: rng.seed(1), "state of its rng"),
        (lambda rng: next(COUNTER) % 2, "keeps state"),
        (lambda rng: rng.random() < 1 / (2 + next(COUNTER)), "keeps state"),
        (lambda rng: random.SystemRandom().getrandbits(9), "source of chance"),
        (lambda rng: random.random() < 1e-9, "generator other than its rng"),
        (lambda rng: np.random.random() < 1e-9, "generator other than its rng"),
        (lambda rng: PRIVATE.random() < 1e-9, "generator other than its rng"),
        (lambda rng: NUMPY.random() < 1e-9, "generator other than its rng"),
        (lambda rng: OTHER_MODULE.generator.rand() < 1e-9, "generator other than its rng"),
        (lambda rng: next(STREAM) < 1e-9, "generator other than its rng"),
        (lambda rng: rng.getrandbits(32), "4,294,967,296"),
        (lambda rng: sum(rng.random() < 0.1 for _ in range(30)), "past the limit of 100,000"),
    ],
)
def test_a_function_without_a_derivable_distribution_is_refused_with_the_reason(function, reason):
    with pytest.raises(edo.InputError, match=reason):
        edo.exact_law(function)


@pytest.mark.parametrize(
    ("function", "error"),
    [
        (lambda rng: (rng.random() < 0.5) + "a", TypeError),
        (lambda rng: rng.choices("ab", [1]), ValueError),
        (lambda rng: rng.choices("ab", [0, 0]), ValueError),
    ],
)
def test_a_functions_own_error_is_raised_as_it_is(function, error):
    with pytest.raises(error) as raised:
        edo.exact_law(function)
    assert not isinstance(raised.value, edo.InputError)


def test_a_generator_whose_seed_was_rejected_does_not_disturb_later_calls():
    with pytest.raises(TypeError) as keeps_it_alive:
        random.Random([])
    assert edo.exact_law(lambda rng: rng.randrange(2)) == {0: 0.5, 1: 0.5}
    assert keeps_it_alive.traceback


@pytest.mark.parametrize("weight", [1e-15, 1e-17, 1e-200])
def test_a_small_weight_gives_its_waiting_time(weight):
    def rarely(problem, x, rng):
        return {0} if rng.choices("ag", weights=[1, weight]) == ["g"] else x

    problem = edo.Problem(range(2), fitness=len, threshold=1)
    runtime = edo.exact_runtime(edo.MuPlusOne(mutation=rarely), problem, [set()])
    assert runtime.expected_iterations == pytest.approx(1 + 1 / weight, rel=1e-9)
