"""The profiles of many populations at once, as the rows of NumPy arrays.

A *pool* is a population to which some offspring have been added.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edo_lib.errors import SAMPLE_INSTEAD, TooLargeError, format_count
from edo_lib.exact.distributions.counts import Counts, Floats, hypergeometric, sum_by_index
from edo_lib.exact.symmetry.patterns import Pattern, Profile

MAX_TABLE_ENTRIES = 20_000_000


class NewIndividuals(NamedTuple):
    """The distribution of a new individual, up to the renamings that leave a population as it is.

    Each row is possible, even if its probability has underflowed to 0.

    Attributes
    ----------
    profile
        The profile of that population.
    ones
        For each outcome and each pattern of the profile, how many of its positions hold a one.
    probabilities
        The probability of each outcome.
    """

    profile: Profile
    ones: Counts
    probabilities: Floats

    def where(self, is_kept: NDArray[np.bool_]) -> "NewIndividuals":
        return NewIndividuals(self.profile, self.ones[is_kept], self.probabilities[is_kept])


def merged(profile: Profile, parts: Iterable[tuple[Counts, Floats]]) -> NewIndividuals:
    """Join several tables of `ones` and probabilities into one, in which no row occurs twice."""
    ones, probabilities = map(np.concatenate, zip(*parts, strict=True))
    distinct, inverse = distinct_rows(ones)
    return NewIndividuals(profile, distinct, sum_by_index(inverse, probabilities))


class Pools(NamedTuple):
    """A distribution over pools. Pool r has `counts[r, c]` positions with pattern `patterns[c]`."""

    patterns: list[Pattern]
    counts: Counts
    probabilities: Floats

    @classmethod
    def of(cls, profile: Profile) -> "Pools":
        """Return the distribution in which this one profile is certain."""
        patterns, counts = zip(*profile, strict=True)
        return cls(list(patterns), np.array([counts], dtype=np.int64), np.ones(1))

    @property
    def bits(self) -> Counts:
        """The patterns as a table, with a row for each pattern and a column for each member."""
        return np.array(self.patterns, dtype=np.int64)

    def extended(self, members: Sequence[int], new: NewIndividuals) -> "Pools":
        """Add to each pool a new individual, which depends only on these members of the pool.

        In every pool, those members must have the profile `new.profile`. The other members split
        each of its patterns further, and the new ones fall into the parts uniformly at random.
        """
        width = 2 * len(self.patterns)
        require_small_table(len(self.counts) * len(new.ones), width)
        pool, outcome = np.indices((len(self.counts), len(new.ones))).reshape(2, -1)
        probabilities = self.probabilities[pool] * new.probabilities[outcome]
        ones = np.zeros((len(pool), len(self.patterns)), dtype=np.int64)
        seen_by_members = self._restricted_patterns(members)
        for index, (pattern, count) in enumerate(new.profile):
            *parts, last_part = (c for c, seen in enumerate(seen_by_members) if seen == pattern)
            ones_left = new.ones[outcome, index]
            positions_left = np.full(len(pool), count, dtype=np.int64)
            for part in parts:
                in_part = self.counts[pool, part]
                positions_left = positions_left - in_part
                source, taken, chances = _draw_from_part(in_part, positions_left, ones_left, width)
                pool = pool[source]
                outcome = outcome[source]
                probabilities = probabilities[source] * chances
                ones = ones[source]
                ones[:, part] = taken
                ones_left = ones_left[source] - taken
                positions_left = positions_left[source]
            ones[:, last_part] = ones_left
        patterns = [(*pattern, bit) for bit in (1, 0) for pattern in self.patterns]
        counts = np.hstack([ones, self.counts[pool] - ones])
        occurring = np.flatnonzero(counts.any(axis=0))
        return Pools([patterns[c] for c in occurring], counts[:, occurring], probabilities)

    def ones_of_last_member(self, profile: Profile) -> Counts:
        """Count the last member's ones in each pattern of the first members' profile."""
        is_counted = [
            [pattern[-1] and pattern[: len(prefix)] == prefix for prefix, _ in profile]
            for pattern in self.patterns
        ]
        return self.counts @ np.array(is_counted, dtype=np.int64).reshape(-1, len(profile))

    def profiles(
        self, members: Sequence[int], rows: NDArray[np.bool_] | slice = slice(None)
    ) -> tuple[list[Profile], Counts]:
        """Return the distinct profiles of these members in these rows, and each row's index."""
        seen_by_members = self._restricted_patterns(members)
        patterns = sorted(set(seen_by_members), reverse=True)
        column_of = {pattern: column for column, pattern in enumerate(patterns)}
        selected = self.counts[rows]
        counts = np.zeros((len(selected), len(patterns)), dtype=np.int64)
        for part, pattern in enumerate(seen_by_members):
            counts[:, column_of[pattern]] += selected[:, part]
        distinct, inverse = distinct_rows(counts)
        profiles = [
            tuple([entry for entry in zip(patterns, row, strict=True) if entry[1]])
            for row in distinct.tolist()
        ]
        return profiles, inverse

    def _restricted_patterns(self, members: Sequence[int]) -> list[Pattern]:
        return [tuple([pattern[member] for member in members]) for pattern in self.patterns]


def _draw_from_part(
    in_part: Counts, elsewhere: Counts, ones: Counts, width: int
) -> tuple[Counts, Counts, Floats]:
    """List, for each row, how many of its randomly placed ones can fall into one part.

    The result has the row, the number of ones in the part, and the probability of that number.
    """
    fewest = np.maximum(ones - elsewhere, 0)
    source, taken = expand_ranges(fewest, np.minimum(in_part, ones), width)
    distinct, inverse = distinct_rows(np.column_stack([in_part, elsewhere, ones]))
    distributions = [hypergeometric(*row) for row in distinct.tolist()]
    offsets = np.cumsum([0, *map(len, distributions)])
    all_chances = np.concatenate([np.zeros(0), *distributions])
    return source, taken, all_chances[(offsets[inverse] - fewest)[source] + taken]


def expand_ranges(low: Counts, high: Counts, width: int) -> tuple[Counts, Counts]:
    """List each integer from `low[r]` to `high[r]`, with its row r, for a table of this width.

    >>> rows, values = expand_ranges(np.array([5, 9, 0]), np.array([6, 8, 0]), width=1)
    >>> rows.tolist(), values.tolist()
    ([0, 0, 2], [5, 6, 0])
    """
    lengths = np.maximum(high - low + 1, 0)
    require_small_table(int(lengths.sum()), width)
    rows = np.repeat(np.arange(len(low)), lengths.astype(np.intp))  # as a 32-bit platform requires
    first_index = np.cumsum(lengths) - lengths
    return rows, np.arange(len(rows)) + (low - first_index)[rows]


def distinct_rows(table: Counts) -> tuple[Counts, Counts]:
    """Return the distinct rows of a table of counts, and the index of each row among those."""
    # Comparing rows as bytes is several times faster than `np.unique` with an axis. A count fits
    # into 16 bits, because a symmetric problem has few enough positions.
    packed = np.ascontiguousarray(table, dtype=np.uint16)
    as_bytes = packed.view(np.dtype((np.void, packed.itemsize * table.shape[1]))).ravel()
    _, first, inverse = np.unique(as_bytes, return_index=True, return_inverse=True)
    return table[first], inverse


def require_small_table(rows: int, width: int) -> None:
    if rows * width > MAX_TABLE_ENTRIES:
        raise TooLargeError(
            f"Up to a renaming of positions, one step has at least {format_count(rows)} outcomes "
            f"of {format_count(width)} entries each, past the limit of "
            f"{MAX_TABLE_ENTRIES:,} in all.",
            SAMPLE_INSTEAD,
        )


def individuals_with(profile: Profile, is_allowed: NDArray[np.bool_]) -> Counts:
    """List the `ones` of all new individuals whose total number of ones is allowed."""
    allowed_totals = np.flatnonzero(is_allowed)
    ones = np.zeros((min(len(allowed_totals), 1), 0), dtype=np.int64)
    fewest = allowed_totals.min(initial=len(is_allowed))
    most = allowed_totals.max(initial=0)
    positions_left = len(is_allowed) - 1
    for _, count in profile:
        positions_left -= count
        so_far = ones.sum(axis=1)
        low = np.maximum(fewest - so_far - positions_left, 0)
        source, taken = expand_ranges(low, np.minimum(most - so_far, count), len(profile))
        ones = np.column_stack([ones[source], taken])
    allowed: Counts = ones[is_allowed[ones.sum(axis=1)]]
    return allowed
