"""The figure of chapter 7: the smallest graphs that have a trap."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from edo_lib.presentation.layout import layout_of
from edo_lib.presentation.plotting import cover_fills, draw_graph, new_figure, styled

if TYPE_CHECKING:
    from edo_lib.exact.census import TrappedInstance


@styled
def gallery(examples: Mapping[tuple[str, int], TrappedInstance], seed: int) -> Figure:
    """Draw the first trap of each instance as a row of covers.

    Each key of `examples` is a pair of the rule for a cover's size ("at most k" or "exactly k") and
    μ. `seed` determines the layout of the graphs.
    """
    figure = new_figure(1.75 * len(examples))
    rows = figure.subfigures(len(examples), 1, squeeze=False)[:, 0]
    columns = max(4, *(mu for _, mu in examples))
    for row, ((size_rule, mu), instance) in zip(rows, examples.items(), strict=True):
        trap = instance.traps[0]
        layout = layout_of(instance.graph, seed)
        row.suptitle(
            rf"$\mu = {mu}$, covers of {size_rule} = {instance.k}:  "
            f"$D = {trap.diversity}$ against {instance.optimum}, escape radius {trap.radius}",
            size=10,
        )
        grid = row.add_gridspec(1, 2 * columns)
        for i, cover in enumerate(trap.population):
            left = columns - mu + 2 * i
            ax = row.add_subplot(grid[left : left + 2])
            draw_graph(ax, instance.graph, layout, cover_fills(cover), diameter=11, labels={})
            ax.set_aspect(1)
    return figure
