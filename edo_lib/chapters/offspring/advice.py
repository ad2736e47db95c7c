"""What the comparison of brood sizes advises, in words that follow its numbers."""

from collections.abc import Iterator, Sequence

from edo_lib.chapters.offspring.power_law import BIPARTITE, GRID, PAPER, Comparison
from edo_lib.paper.algorithms import Algorithm, MuPlusLambda, MuPlusOne, OneMuPlusOneMu
from edo_lib.presentation.text import listed, rounded, typeset


def _span(values: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys(rounded(v) for v in (min(values), max(values))))


def _ratios(
    data: Comparison, graph: str, these: Sequence[Algorithm], that: Algorithm
) -> list[float]:
    return [data.cost(graph, algorithm) / data.cost(graph, that) for algorithm in these]


def _reach(data: Comparison) -> str:
    stuck = [a for a in data.algorithms if data.exact[GRID][a].success_probability == 0]
    names = listed(f"the {typeset(algorithm)}" for algorithm in stuck)
    return (
        rf"**Let $\lambda$ reach $\mu$.** The grid holds {names} for ever. "
        "Every other EA in the comparison leaves it."
    )


def _evaluations(data: Comparison) -> str:
    largest = MuPlusLambda(data.upper)
    paper, grid = (_ratios(data, graph, data.power_laws, largest) for graph in (PAPER, GRID))
    (price,) = _ratios(data, BIPARTITE, [largest], MuPlusOne())
    if min(paper + grid) > 1 and price < 1.25:
        lead = "If evaluations are what you pay for, use a large fixed brood."
    elif min(paper + grid) > 1:
        lead = "A large fixed brood is faster in a trap, at a price elsewhere."
    else:
        lead = "A large fixed brood is not always the fastest."
    return (
        rf"**{lead}** Against a fixed $\lambda = {data.upper}$, the power law needs {_span(paper)} "
        f"times the evaluations on the paper's trap and {_span(grid)} times on the grid. Without a "
        f"trap, that fixed brood needs {price:.2f} times the evaluations of a single offspring."
    )


def _against_mu(data: Comparison) -> str:
    paper, grid, free = (
        _span(_ratios(data, graph, data.power_laws, MuPlusLambda(data.mu)))
        for graph in (PAPER, GRID, BIPARTITE)
    )
    return (
        r"**Against $\lambda = \mu$ it depends on $\beta$ and the graph.** The power law needs "
        f"{paper} times the evaluations on the paper's trap, {grid} times on the grid, and {free} "
        "times without a trap."
    )


def _selection(data: Comparison) -> str:
    full = data.subsets_per_offspring(MuPlusLambda(data.upper))
    savings = [full / data.subsets_per_offspring(a) for a in data.power_laws]
    return (
        "**The power law saves on selection.** For each offspring, the fixed "
        rf"$\lambda = {data.upper}$ compares {_span(savings)} times as many subsets. So a power "
        r"law is a fair hedge when selection is the expensive part. A larger $\beta$ saves more "
        "there, and is slower in a trap."
    )


def _all_or_nothing(data: Comparison) -> str:
    whole, subset = [OneMuPlusOneMu()], MuPlusLambda(data.mu)
    paper, grid, free = (_span(_ratios(data, g, whole, subset)) for g in (PAPER, GRID, BIPARTITE))
    return (
        f"**Select a subset if you can.** The {typeset(whole[0])} needs {paper} times the "
        f"evaluations of the {typeset(subset)} on the paper's trap and {free} times without "
        f"a trap. On the grid, where nothing can be kept, the factor is {grid}."
    )


def advice(data: Comparison) -> Iterator[str]:
    for paragraph in _reach, _evaluations, _against_mu, _selection, _all_or_nothing:
        yield paragraph(data)
