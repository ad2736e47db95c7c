"""An EA as an absorbing Markov chain.

A *state* of the chain is a population that has not reached the target, together with the state of
the algorithm if that has one. A *step* is one iteration of the EA. All populations that have
reached the target form one absorbing state.

- `model` defines the chain, the other shared types and the limits. Start reading there.
- `building` explores the states that can be reached from the `starts`, one step at a time.
  `lookahead` notices early if there are too many.
- `generic_steps` computes a step from the definitions, and `symmetric` does so up to a renaming of
  the positions.
- `absorption` solves the finished chain for the success probability and the expected runtime.
  `cdf`, `statistics` and `components` compute the rest of the result. All use the `sparse` matrix.
- `validation` tests on real runs that the user's own functions can be modelled in this way.

The remaining modules are fast paths for computing a step. `multiset_steps` joins `offspring`, for
the distribution of one offspring, with `selection` and `large_lambda`, for the library's
selections. `bit_strings` is for the (1+λ) EA with bit mutation.
"""
