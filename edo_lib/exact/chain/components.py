"""What follows from a chain's graph alone: where runs are trapped, and how long they can be."""

import numpy as np

from edo_lib.exact.chain.model import Chain
from edo_lib.exact.chain.sparse import Indices

States = Indices


def closed_sets(chain: Chain) -> list[States]:
    """Return each set of states that all reach each other, and that no run can leave."""
    transitions = chain.transitions
    components = transitions.strong_components
    component_of = np.zeros(len(transitions), dtype=np.int32)
    for number, states in enumerate(components):
        component_of[states] = number
    sources = component_of[transitions.entry_rows()]
    is_closed = np.ones(len(components), dtype=bool)
    is_closed[sources[sources != component_of[transitions.columns]]] = False
    is_closed[component_of[chain.to_target > 0]] = False
    return [components[number] for number in np.flatnonzero(is_closed)]


def longest_successful_run(chain: Chain) -> float:
    """Return the most iterations that a successful run can take, which may be infinite."""
    can_succeed = chain.can_succeed
    longest = np.zeros(len(can_succeed))
    for states in chain.transitions.strong_components:
        state = states[0]
        if can_succeed[state]:
            if len(states) > 1 or chain.staying[state]:
                return np.inf
            successors, _ = chain.transitions.row(state)
            longest[state] = 1 + longest[successors].max(initial=0)
    return int(longest[chain.start > 0].max())
