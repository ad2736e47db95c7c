"""What a search may still spend: seconds, evaluations or both."""

import math
from collections.abc import Iterator
from time import monotonic

from edo_lib.errors import InputError, require_int, require_number

MAX_SECONDS = 1_000_000
_FIRST_SLICE = 64
_SLICE_WITHOUT_CLOCK = 20_000
_SLICE_SECONDS = 0.01


class Budget:
    """A limit that is shared by the stages of a search. Without `seconds` it reads no clock."""

    def __init__(self, seconds: float | None, max_evaluations: int | None = None) -> None:
        if seconds is None and max_evaluations is None:
            raise InputError("The search needs a limit. Give seconds, max_evaluations or both.")
        if seconds is not None and not 0 < require_number("seconds", seconds) <= MAX_SECONDS:
            raise InputError(f"seconds must be above 0 and at most {MAX_SECONDS:,}, not {seconds}.")
        if max_evaluations is not None:
            max_evaluations = require_int("max_evaluations", max_evaluations, 0)
        self.seconds = None if seconds is None else float(seconds)
        self.max_evaluations = max_evaluations
        self._allowance = math.inf if max_evaluations is None else max_evaluations
        self.evaluations = 0
        self.interrupted = False
        self.start_clock()

    def start_clock(self) -> None:
        self._started = 0.0 if self.seconds is None else monotonic()

    @property
    def elapsed(self) -> float:
        return 0.0 if self.seconds is None else monotonic() - self._started

    @property
    def share_spent(self) -> float:
        """The share of the time or of the evaluations that is gone, whichever is greater."""
        counted = self.evaluations / self._allowance if self._allowance else 1
        return max(counted, self.elapsed / (self.seconds or math.inf))

    def late(self, share: float = 1) -> bool:
        """Whether this share of the time has passed, or the user has asked to stop."""
        return self.interrupted or self.elapsed >= min(share, 1) * (self.seconds or math.inf)

    def spent(self, share: float = 1) -> bool:
        """Whether this share of the time or of the evaluations is gone."""
        return self.interrupted or self.share_spent >= min(share, 1)

    def slices(self, evaluations: float) -> Iterator[int]:
        """Charge for up to so many evaluations, in pieces short enough to stop between."""
        size = _FIRST_SLICE
        while evaluations > 0 and not self.spent():
            piece = int(min(size, evaluations, self._allowance - self.evaluations))
            evaluations -= piece
            self.evaluations += piece
            before = self.elapsed
            yield piece
            if self.seconds is None:
                size = min(2 * size, _SLICE_WITHOUT_CLOCK)
            elif self.elapsed - before < _SLICE_SECONDS:
                size *= 2
            else:
                size = max(_FIRST_SLICE, size // 2)
