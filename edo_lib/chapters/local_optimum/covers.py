"""The paper's graph, its covers, and Lemmas 2 and 3."""

from collections.abc import Mapping
from itertools import combinations, combinations_with_replacement

import pandas as pd
import seaborn as sns
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from edo_lib.chapters.paper_covers import CORE, NAMES, as_set, describe, draw_cover, name_of
from edo_lib.paper.diversity import Individual, distance_matrix, total_hamming
from edo_lib.paper.instances import V1, V2, V3, V4
from edo_lib.paper.problem import CoverProblem
from edo_lib.presentation.outputs import Check
from edo_lib.presentation.style import INK, OPTIMUM, TRAP, new_figure, panels, styled
from edo_lib.presentation.text import listed


def named_covers(problem: CoverProblem) -> list[Individual]:
    return sorted(problem.covers(), key=list(NAMES).index)


@styled
def graph_figure() -> Figure:
    figure = new_figure(1.9)
    ax = figure.subplots()
    draw_cover(ax, frozenset(), "", diameter=24)
    ax.set_aspect(1)
    return figure


@styled
def all_covers(problem: CoverProblem) -> Figure:
    covers = named_covers(problem)
    figure, axes = panels(len(covers), columns=3, aspect=0.64)
    for ax, cover in zip(axes, covers, strict=True):
        draw_cover(ax, cover, f"{name_of(cover)} = {as_set(cover)}")
        ax.margins(x=0.3)
    return figure


@styled
def pair_heatmap(values: pd.DataFrame, label: str, number_format: str) -> Figure:
    """A value for each pair of covers, with the trap and the optimum framed."""
    figure = new_figure(3.6)
    ax = figure.subplots()
    sns.heatmap(
        values,
        annot=True,
        fmt=number_format,
        cmap=sns.light_palette(INK, as_cmap=True),
        norm=PowerNorm(2),  # pale enough in the middle for dark digits
        linewidths=1,
        cbar=False,
        ax=ax,
    )
    frames: Mapping[str, tuple[Individual, Individual]] = {TRAP: (V1, V2), OPTIMUM: (V3, V4)}
    for colour, pair in frames.items():
        i, j = (values.columns.get_loc(name_of(cover)) for cover in pair)
        for x, y in (i, j), (j, i):
            ax.bar(x, 1, 1, y, align="edge", fill=False, edgecolor=colour, linewidth=3)
    ax.tick_params(length=0, rotation=0)
    ax.set_title(label)
    return figure


def distances(problem: CoverProblem) -> pd.DataFrame:
    covers = named_covers(problem)
    names = list(map(name_of, covers))
    return pd.DataFrame(distance_matrix(covers), index=names, columns=names)


def _covers_by_brute_force(problem: CoverProblem) -> list[Individual]:
    sets = (x for size in range(problem.k + 1) for x in combinations(problem.graph, size))
    return [frozenset(x) for x in sets if all(u in x or v in x for u, v in problem.graph.edges)]


def check_lemma_2(problem: CoverProblem) -> Check:
    covers = _covers_by_brute_force(problem)
    small = [x for x in covers if len(x) <= 3]
    with_3, without_2 = [x for x in covers if 3 in x], [x for x in covers if 2 not in x]
    return Check(
        "exhaustive",
        "Every set of at most 4 vertices of the paper's graph.",
        f"{len(covers)} are covers. Of at most 3 vertices: {listed(map(as_set, small))}. "
        f"With vertex 3: {listed(map(as_set, with_3))}. "
        f"Without vertex 2: {listed(map(as_set, without_2))}.",
        (small, with_3, without_2) == ([CORE], [V3], [V4]) and {*covers} == {*problem.covers()},
    )


def check_lemma_3(problem: CoverProblem) -> Check:
    covers = _covers_by_brute_force(problem)
    pairs = list(combinations_with_replacement(covers, 2))
    best = max(map(total_hamming, pairs))
    optima = [pair for pair in pairs if total_hamming(pair) == best]
    after = max(len(x ^ kept) for kept, old in ((V1, V2), (V2, V1)) for x in covers if x != old)
    non_excessive = {V1, V2, V4} <= set(problem.search.non_excessive_covers())
    return Check(
        "exhaustive",
        f"All {len(pairs)} pairs of feasible covers.",
        f"The optimum is $D = {best}$, reached by {'; '.join(map(describe, optima))}. "
        f"The pair $V_1, V_2$ has $D = {len(V1 ^ V2)}$, and at most {after} after a replacement.",
        list(map(set, optima)) == [{V3, V4}] and after < len(V1 ^ V2) < best and non_excessive,
    )
