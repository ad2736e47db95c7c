"""The paper's EAs and the default method's EA, at equal numbers of evaluations."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import NDArray

from edo_lib.chapters.your_graph.source import Task
from edo_lib.paper.algorithms import Algorithm, MuPlusLambda, MuPlusOne, OneMuPlusOneMu
from edo_lib.presentation.estimates import mean_of, share
from edo_lib.presentation.runtimes import (
    bound_key,
    key,
    keys_of,
    legend_below,
    log2_x,
    plot_bound,
    plot_estimates,
)
from edo_lib.presentation.style import HEAVY_TAILED, look_of, new_figure, styled
from edo_lib.simulation import sample_runtimes
from edo_lib.solver import heavy_tailed_run

OWN_EA = "heavy-tailed EA"


@dataclass(frozen=True)
class Race:
    budgets: list[int]
    diversity: dict[Algorithm | str, NDArray[np.int64]]  # [budget, run]
    bound: int

    def means(self) -> dict[Algorithm | str, float]:
        return {who: float(values[-1].mean()) for who, values in self.diversity.items()}

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "algorithm": who,
                "mean D": mean_of(values[-1]),
                "best D": values[-1].max(),
                f"runs that reached {self.bound}": share(
                    (values[-1] >= self.bound).sum(), len(values[-1])
                ),
            }
            for who, values in self.diversity.items()
        )


def race(task: Task, mu: int, bound: int, *, runs: int, evaluations: int, seed: int) -> Race:
    """Everyone starts from copies of the smallest cover, and stops at `bound`."""
    problem, start = task.problem, [task.first_cover] * mu
    budgets = sorted({max(evaluations // 4**i, 1) for i in range(7)})
    diversity: dict[Algorithm | str, NDArray[np.int64]] = {}
    for algorithm in MuPlusOne(), MuPlusLambda(mu), OneMuPlusOneMu():
        samples = [
            sample_runtimes(
                algorithm, problem, start, runs=runs, seed=seed, max_evaluations=b, target=bound
            )
            for b in budgets
        ]
        diversity[algorithm] = np.array([sample["diversity"] for sample in samples])
    histories = [
        heavy_tailed_run(
            problem, start, seed=seed * runs + i, max_evaluations=evaluations, target=bound
        ).history
        for i in range(runs)
    ]
    diversity[OWN_EA] = np.array(
        [[max(d for at, d in history if at <= b) for history in histories] for b in budgets]
    )
    return Race(budgets, diversity, bound)


@styled
def race_figure(result: Race, *, proved: bool) -> Figure:
    figure = new_figure(3.3)
    ax = figure.subplots()
    plot_bound(ax, [result.budgets[0], result.budgets[-1]], [result.bound] * 2)
    for place, (who, values) in enumerate(result.diversity.items()):
        look = look_of(who) if isinstance(who, Algorithm) else HEAVY_TAILED
        # A small shift keeps equal results from hiding each other.
        shifted = np.array(result.budgets) * 1.07 ** (place - 1.5)
        ax.plot(shifted, values.mean(axis=1), color=look.colour, linestyle=":", linewidth=1)
        plot_estimates(ax, shifted, map(mean_of, values), look)
    log2_x(ax, "evaluations")
    ax.set_ylabel("mean diversity $D$")
    keys = keys_of(who for who in result.diversity if isinstance(who, Algorithm))
    top = bound_key("optimum" if proved else "upper bound")
    legend_below(figure, [*keys, key(OWN_EA, HEAVY_TAILED), top])
    return figure
