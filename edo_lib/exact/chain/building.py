"""The Markov chain over the populations that an EA can reach."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from edo_lib.exact.chain.broods import Floats
from edo_lib.exact.chain.limits import CASES_A_MOVE, CASES_A_STATE, FLOOR, MAX_CASES, too_large
from edo_lib.exact.chain.steps import DONE, Steps


@dataclass(frozen=True)
class Chain:
    """The states that are short of the target. The start comes first."""

    moves: csr_array  # [from, to], with no diagonal: staying put is left implicit
    success: Floats  # the probability of reaching the target in one iteration


def build_chain(steps: Steps) -> Chain:
    """Explore everything that the start can reach."""
    success, targets, chances, spent = [], [], [], 0
    for state, _ in enumerate(steps.states):  # grows as new populations turn up
        following, probability, cases = steps.step(state)
        reached, which = np.unique(following, return_inverse=True)
        merged = np.maximum(np.bincount(which, probability), FLOOR)
        moving = (reached != state) & (reached != DONE)
        success.append(merged[reached == DONE].sum())
        targets.append(reached[moving].astype(np.int32))
        chances.append(merged[moving])
        spent += CASES_A_STATE + cases + CASES_A_MOVE * len(reached)
        # The first states can be far dearer than the rest, so a forecast starts out lenient.
        each = spent // (state + 1)
        if each * len(steps.states) > MAX_CASES * (1 + 8 / (state + 1)):
            raise too_large(
                f"At least {len(steps.states):,} populations are reachable, with about {each:,} "
                f"cases each, past the limit of {MAX_CASES:,} cases in all."
            )
    offsets = np.cumsum([0, *map(len, targets)])
    entries = np.concatenate(chances), np.concatenate(targets), offsets
    return Chain(csr_array(entries, shape=(len(success),) * 2), np.array(success))
