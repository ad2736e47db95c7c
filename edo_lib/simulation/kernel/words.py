"""Bit operations on 64-bit words, and the kernel's random number generator.

The generator is SFC64, Chris Doty-Humphrey's Small Fast Chaotic generator, which numpy provides as
`numpy.random.SFC64`. Throughout the kernel, `rng` is its state: three words and a counter.
"""

from typing import Any, cast

import numpy as np

from edo_lib.compiling import IS_COMPILING, inlined
from edo_lib.simulation.arrays import Words

# These are unsigned so that the result of an operation with a word is again a word.
ONE = np.uint64(1)
LOW_8_BITS = np.uint64(255)
LOW_32_BITS = np.uint64(2**32 - 1)
_WARM_UP_DRAWS = 18


def popcount(word: np.uint64) -> int:
    """Return the number of bits that are set."""
    return int(word).bit_count()


def trailing_zeros(word: np.uint64) -> int:
    """Return the index of the lowest bit that is set. The word must not be zero."""
    return popcount(word ^ (word - ONE)) - 1


def _popcount_intrinsic(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return int64(uint64), generate


def _trailing_zeros_intrinsic(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        is_undefined_for_zero = context.get_constant(boolean, True)
        return builder.cttz(args[0], is_undefined_for_zero)

    return int64(uint64), generate


# In compiled code, each of the two functions becomes a single processor instruction.
if IS_COMPILING:
    from numba import boolean, int64, uint64
    from numba.extending import intrinsic

    popcount = cast(Any, intrinsic(_popcount_intrinsic))
    trailing_zeros = cast(Any, intrinsic(_trailing_zeros_intrinsic))


@inlined
def random_word(rng: Words) -> np.uint64:
    """Advance the generator, and return its next 64 random bits."""
    a, b, c, counter = rng[0], rng[1], rng[2], rng[3]
    word: np.uint64 = a + b + counter
    rng[0] = b ^ (b >> 11)
    rng[1] = c + (c << 3)
    rng[2] = ((c << 24) | (c >> 40)) + word
    rng[3] = counter + ONE
    return word


@inlined
def seed_run(rng: Words, seed_words: Words, run: int) -> None:
    """Seed the generator from the sample's three seed words and the number of a run.

    The initial states of consecutive runs differ in only a few bits, so the first outputs are
    discarded.
    """
    rng[0], rng[1], rng[2], rng[3] = seed_words[0], seed_words[1], seed_words[2], ONE
    rng[2] ^= np.uint64(run)
    for _ in range(_WARM_UP_DRAWS):
        random_word(rng)


@inlined
def random_below(rng: Words, bound: int) -> int:
    """Return an exactly uniform integer from 0 to `bound` − 1, for a bound below 2³².

    This is the multiply-and-reject method of D. Lemire, "Fast Random Integer Generation in an
    Interval", ACM Transactions on Modeling and Computer Simulation 29(1), 2019.
    """
    size = np.uint64(bound)
    while True:
        product = (random_word(rng) >> 32) * size
        low = product & LOW_32_BITS
        # The first test implies the second, and nearly always saves its division.
        if low >= size or low >= (LOW_32_BITS + ONE) % size:
            return int(np.int64(product >> 32))


@inlined
def random_float(rng: Words) -> float:
    """Return a uniform float in [0, 1), made from 53 random bits."""
    return float(np.int64(random_word(rng) >> 11)) * 2.0**-53
