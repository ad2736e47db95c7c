"""What each way of working out a step returns."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edo_lib.exact.chain.broods import Floats

DONE = -1


class Successors(NamedTuple):
    states: NDArray[np.int64]  # or DONE; one may appear more than once
    probability: Floats
    cases: int
