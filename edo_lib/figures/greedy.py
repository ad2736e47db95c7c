"""The figures of chapter 9: a trap for greedy removal, and the steps of one selection in it.

A line is the set of vertices that a feasible cover leaves out. The lines t₁, …, t_μ belong to the
trap, and b₁, …, b_μ to the optimum.
"""

from collections.abc import Sequence
from itertools import combinations

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from edo_lib.paper.diversity import Individual
from edo_lib.presentation.colours import ALERT, GREY, INK, OPTIMUM, PALE, TRAP
from edo_lib.presentation.plotting import new_figure, panels, styled


def _line_name(line: int, mu: int) -> str:
    """Return the name of the line with this index, where the μ lines of the trap come first."""
    letter = "t" if line < mu else "b"
    return f"${letter}_{line % mu + 1}$"


@styled
def lines_figure(ts: Sequence[Individual], bs: Sequence[Individual]) -> Figure:
    """Draw a row for each line, and a column for each vertex that several lines share.

    `ts` are the lines of the trap, and `bs` those of the optimum.
    """
    lines = [*ts, *bs]
    mu = len(ts)
    rows_of_each_vertex = [
        [i for i, line in enumerate(lines) if v in line] for v in frozenset().union(*lines)
    ]
    shared = sorted(rows for rows in rows_of_each_vertex if len(rows) > 1)
    figure = new_figure(0.5 + 0.3 * len(lines))
    ax = figure.subplots()
    for row in range(len(lines)):
        columns = [x for x, rows in enumerate(shared) if row in rows]
        ax.axhline(row, color=PALE, lw=0.6, zorder=0)
        ax.bar(columns, 0.7, 0.8, row - 0.35, color=TRAP if row < mu else OPTIMUM)
        unshared_count = rows_of_each_vertex.count([row])
        ax.text(len(shared) + 0.3, row, f"and {unshared_count} of its own", va="center")
    for x, rows in enumerate(shared):
        ax.plot([x, x], rows, color=INK, lw=0.8, marker=".", ms=5)
    ax.set_xticks([])
    ax.set_yticks(range(len(lines)), [_line_name(row, mu) for row in range(len(lines))])
    ax.set(xlim=(-1, len(shared)), ylim=(len(lines) - 0.4, -0.6))
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    return figure


def _draw_pool(
    ax: Axes, overlaps: Sequence[Sequence[int]], pool: Sequence[int], removed: set[int]
) -> None:
    """Draw the covers as circles, joined by links that are as thick as their lines' overlap.

    Each cover in `pool` shows its load, which is its total overlap with the others in the pool.
    Those in `removed` are about to be removed, and are highlighted.
    """
    mu = len(overlaps) // 2
    positions = {i: (i // mu, -(i % mu)) for i in range(2 * mu)}
    for i, j in combinations(pool, 2):
        if overlaps[i][j]:
            ax.plot(
                *zip(positions[i], positions[j], strict=True), color=GREY, lw=0.7 * overlaps[i][j]
            )
    for i, (x, y) in positions.items():
        if i in pool:
            fill = TRAP if i < mu else OPTIMUM
            outline = ALERT if i in removed else INK
        else:
            fill = "white"
            outline = PALE
        ax.plot(x, y, "o", ms=20, mfc=fill, mec=outline, mew=3 if i in removed else 0.8)
        ax.text(1.8 * x - 0.4, y, _line_name(i, mu), ha="center", va="center")
        if i in pool:
            load = sum(overlaps[i][j] for j in pool if j != i)
            ax.text(x, y, str(load), ha="center", va="center_baseline")
    ax.set(xlim=(-0.65, 1.65), ylim=(0.55 - mu, 0.45))


@styled
def steps_figure(overlaps: Sequence[Sequence[int]], pools: Sequence[Sequence[int]]) -> Figure:
    """Draw the steps of greedy removal, with one panel for each pool of remaining covers.

    `overlaps[i][j]` is the number of vertices that the lines i and j share, where the lines of the
    trap come first. Each pool is a list of such indices.
    """
    mu = len(overlaps) // 2
    columns = len(pools) if len(pools) <= 4 else 3
    figure, axes = panels(len(pools), columns=columns, aspect=(0.3 + 0.55 * mu) * columns / 7)
    for ax, pool, next_pool in zip(axes, pools, [*pools[1:], pools[-1]], strict=True):
        removed = set(pool) - set(next_pool)
        _draw_pool(ax, overlaps, pool, removed)
        ax.set_title(f"remove {_line_name(min(removed), mu)}" if removed else "the survivors")
    return figure
