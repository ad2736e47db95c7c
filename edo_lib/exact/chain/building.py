"""The Markov chain over the populations that an EA can reach."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy.sparse import csr_array

from edo_lib.exact.chain.broods import Floats
from edo_lib.exact.chain.limits import CASES_A_MOVE, CASES_A_STATE, FLOOR, MAX_CASES, too_large
from edo_lib.exact.chain.steps import Steps
from edo_lib.exact.chain.successors import DONE
from edo_lib.paper.diversity import Population
from edo_lib.progress import tracked


@dataclass(frozen=True)
class Chain:
    """The states that are short of the target."""

    moves: csr_array  # [from, to], with no diagonal: staying put is left implicit
    success: Floats  # the probability of reaching the target in one iteration
    start: Floats  # the probability of starting in each
    done_at_once: float  # the probability of starting at the target


def build_chain(steps: Steps, starts: Mapping[Population, Fraction]) -> Chain:
    """Explore everything that the starts can reach. Some start is short of the target."""
    first_states = np.array(list(map(steps.number, starts)))
    first_chances = np.maximum(list(map(float, starts.values())), FLOOR)
    success, targets, chances, spent = [], [], [], 0
    for state, _ in enumerate(tracked(steps.states, "populations")):  # grows as new ones turn up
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
    moves = csr_array(entries, shape=(len(success),) * 2)
    is_done = first_states == DONE
    start = np.zeros(len(success))
    np.add.at(start, first_states[~is_done], first_chances[~is_done])
    return Chain(moves, np.array(success), start, float(first_chances[is_done].sum()))
