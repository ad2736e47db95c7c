"""Operations on 64-bit words, and random numbers."""

from typing import Any, cast

import numpy as np
from numba import boolean, int64, uint64
from numba.extending import intrinsic

from edo_lib.compiling import IS_COMPILING, inlined
from edo_lib.simulation.layout import Words

ONE = np.uint64(1)
BYTE = np.uint64(255)
LOW_HALF = np.uint64(2**32 - 1)


def popcount(word: np.uint64) -> int:
    return int(word).bit_count()


def lowest_bit(word: np.uint64) -> int:
    """Undefined for zero."""
    return popcount(word ^ (word - ONE)) - 1


def _popcount(typing_context: Any, word: Any) -> Any:
    return int64(uint64), lambda context, builder, signature, args: builder.ctpop(args[0])


def _lowest_bit(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], context.get_constant(boolean, True))

    return int64(uint64), generate


if IS_COMPILING:  # each is one instruction of the processor
    popcount = cast(Any, intrinsic(_popcount))
    lowest_bit = cast(Any, intrinsic(_lowest_bit))


@inlined
def random_word(rng: Words) -> np.uint64:
    """The next output of SFC64, as numpy's generator of that name gives it."""
    a, b, c, counter = rng[0], rng[1], rng[2], rng[3]
    word: np.uint64 = a + b + counter
    rng[0] = b ^ (b >> 11)
    rng[1] = c + (c << 3)
    rng[2] = ((c << 24) | (c >> 40)) + word
    rng[3] = counter + ONE
    return word


@inlined
def seed_run(rng: Words, key: Words, run: int) -> None:
    """Give a run a stream of its own. The discarded words separate neighbouring runs."""
    rng[0], rng[1], rng[2], rng[3] = key[0], key[1], key[2] ^ np.uint64(run), ONE
    for _ in range(18):
        random_word(rng)


@inlined
def random_below(rng: Words, bound: int) -> int:
    """Exactly uniform on 0..bound − 1, for a bound below 2³², by Lemire's multiplication."""
    size = np.uint64(bound)
    while True:
        product = (random_word(rng) >> 32) * size
        low = product & LOW_HALF
        if low >= size or low >= (LOW_HALF + ONE) % size:
            return int(np.int64(product >> 32))


@inlined
def random_fraction(rng: Words) -> float:
    return float(np.int64(random_word(rng) >> 11)) * 2.0**-53
