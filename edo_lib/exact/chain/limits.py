"""What a chain may cost, and how small its numbers may be."""

from edo_lib.errors import TooLargeError

MAX_CHAIN_MU = 100
MAX_INDIVIDUALS = 5_000
# Work is counted in cases: one entry of a table that numpy handles.
MAX_CASES = 1_000_000_000
MAX_CASES_A_STEP = 5_000_000
CASES_A_STATE = 10_000
MAX_STATES = MAX_CASES // CASES_A_STATE
CASES_A_MOVE = 20
CASES_A_CALL = 400  # of a plain function
MAX_CALLS_A_STEP = 500_000
# Doubles end at 10^-308, and a lost transition would look like a trap. So what can happen keeps
# at least this probability, and a result on which that could bear is refused.
FLOOR = 1e-300


def too_large(cause: str) -> TooLargeError:
    return TooLargeError(cause, "Use sample_runtimes instead, or a smaller instance.")


def require_few_individuals(count: int) -> None:
    if count > MAX_INDIVIDUALS:
        raise too_large(
            f"The chain would range over at least {count:,} feasible sets, past the limit of "
            f"{MAX_INDIVIDUALS:,}."
        )
