"""Estimates from samples, each with its 95% interval."""

import math
from dataclasses import dataclass

import pandas as pd
from scipy import stats


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Share(Estimate):
    """An estimate of a probability."""


def share(hits: int, trials: int) -> Share:
    """The share of hits, with Wilson's interval.

    >>> round(share(0, 100).high, 3)
    0.037
    """
    low, high = stats.binomtest(int(hits), int(trials)).proportion_ci(method="wilson")
    return Share(hits / trials, float(low), float(high))


def success_rate(runs: pd.DataFrame) -> Share:
    return share(runs["solved"].sum(), len(runs))


def mean_runtime(runs: pd.DataFrame, unit: str) -> Estimate | None:
    """The mean of a column, or None if a run hit its budget, since its runtime is then unknown.

    Runtimes are skewed, so Student's interval is formed for the mean's logarithm.
    """
    if not runs["solved"].all():
        return None
    mean = float(runs[unit].mean())
    margin = stats.t.ppf(0.975, len(runs) - 1) * runs[unit].sem() / mean if mean else 0
    return Estimate(mean, mean * math.exp(-margin), mean * math.exp(margin))
