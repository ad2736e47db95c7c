"""Jump-and-repair: its steps, its law and Lemma 1."""

from collections import Counter
from fractions import Fraction
from random import Random

from matplotlib.figure import Figure
from scipy import stats

from edo_lib.chapters.paper_covers import CORE, as_set
from edo_lib.chapters.small_graphs import all_graphs
from edo_lib.paper.diversity import Individual
from edo_lib.paper.instances import V4, paper_trap
from edo_lib.paper.mutation import JumpAndRepairSteps, jump_and_repair_steps
from edo_lib.paper.mutation_law import mutation_law, repair_law
from edo_lib.paper.problem import CoverProblem
from edo_lib.presentation.estimates import SIGNIFICANCE, share
from edo_lib.presentation.graphs import PAPER_LAYOUT, draw_graph, filled
from edo_lib.presentation.outputs import Check
from edo_lib.presentation.runtimes import plot_estimates
from edo_lib.presentation.style import GREY, INK, OPTIMUM, TRAP, Look, new_figure, panels, styled

Draws = list[JumpAndRepairSteps]
_INFEASIBLE = "too large"
_MAX_N = 6


def draw_offspring(problem: CoverProblem, parent: Individual, runs: int, seed: int) -> Draws:
    rng = Random(seed)
    return [jump_and_repair_steps(problem, parent, rng) for _ in range(runs)]


@styled
def step_by_step(problem: CoverProblem, parent: Individual, draws: Draws) -> Figure:
    """The first draw that needed padding, and the first that came out too large."""
    padded = [d for d in draws if d.removed and d.repaired != d.offspring]
    too_large = [d for d in draws if len(d.offspring) > problem.k]
    shown = padded[:1] + too_large[:1] or draws[:1]
    figure, axes = panels(4 * len(shown), columns=4, aspect=0.85)
    for row, draw in enumerate(shown):
        kept = parent - draw.removed
        repaired = filled(kept) | dict.fromkeys(draw.repaired - kept, OPTIMUM)
        padding = dict.fromkeys(draw.offspring - draw.repaired, TRAP)
        missed = {edge for edge in problem.graph.edges if kept.isdisjoint(edge)}
        verdict = "feasible" if len(draw.offspring) <= problem.k else _INFEASIBLE
        steps = {
            f"parent, size {len(parent)}": (filled(parent), set()),
            f"jump: drop {len(draw.removed)}": (filled(kept), missed),
            f"repair: add {len(draw.repaired - kept)}": (repaired, set()),
            f"pad: add {len(padding)}, {verdict}": (repaired | padding, set()),
        }
        for ax, (title, (fills, uncovered)) in zip(axes[4 * row :], steps.items(), strict=False):
            draw_graph(ax, problem.graph, PAPER_LAYOUT, fills, uncovered=uncovered)
            ax.set_title(title)
    return figure


def _tally(
    problem: CoverProblem, parent: Individual, draws: Draws
) -> dict[str, tuple[Fraction, int]]:
    """Each outcome's exact probability and its count, with the infeasible ones lumped together."""

    def outcome(offspring: Individual) -> str:
        return as_set(offspring).replace(" ", "") if len(offspring) <= problem.k else _INFEASIBLE

    counts = Counter(outcome(draw.offspring) for draw in draws)
    exact = dict.fromkeys(counts, Fraction(0))
    for offspring, probability in mutation_law(problem, parent).items():
        exact[outcome(offspring)] = exact.get(outcome(offspring), 0) + probability
    return {
        name: (exact[name], counts[name]) for name in sorted(exact, key=lambda x: (-exact[x], x))
    }


@styled
def law_against_samples(problem: CoverProblem, parent: Individual, draws: Draws) -> Figure:
    tally = _tally(problem, parent, draws)
    places = range(len(tally))
    figure = new_figure(2.9)
    ax = figure.subplots()
    for place, (probability, _) in zip(places, tally.values(), strict=True):
        ax.hlines(float(probability), place - 0.38, place + 0.38, color=GREY)
        ax.text(place, 1.3 * probability, str(probability), ha="center", size=8.5)
    estimates = [share(count, len(draws)) for _, count in tally.values()]
    plot_estimates(ax, places, estimates, Look(INK, "o"))
    ax.set_yscale("log", base=2)
    ax.set_xticks(places, tally, rotation=90 * (problem.k > 4), size=8.5)
    ax.set(xlabel="offspring", ylabel="probability")
    ax.set_ylim(ax.get_ylim()[0] / 1.2, 2 * float(max(p for p, _ in tally.values())))
    return figure


def check_law_by_sampling(problem: CoverProblem, parent: Individual, draws: Draws) -> Check:
    tally = _tally(problem, parent, draws)
    least = min(stats.binomtest(count, len(draws), float(p)).pvalue for p, count in tally.values())
    return Check(
        "sampled",
        f"{len(draws):,} offspring of {as_set(parent)} with $k = {problem.k}$, "
        "and a binomial test for each outcome.",
        f"The smallest of the {len(tally)} p-values is {least:.2g}.",
        least * len(tally) > SIGNIFICANCE,
    )


def check_lemma_1() -> Check:
    pairs = wrong = 0
    for graph in all_graphs(_MAX_N):
        # The repair ignores k, so k = n takes in every smaller k.
        problem = CoverProblem(graph, len(graph))
        targets = problem.search.non_excessive_covers()
        for x in problem.covers():
            law = repair_law(problem, x)
            pairs += len(targets)
            wrong += sum(law.get(y) != Fraction(1, 2 ** len(x)) for y in targets)
    return Check(
        "exhaustive",
        f"Every graph on up to {_MAX_N} vertices, every cover $x$ and every non-excessive $y$.",
        rf"The probability differs from $2^{{-\lvert x\rvert}}$ for {wrong} of {pairs:,} pairs.",
        wrong == 0,
    )


def check_smaller_parent() -> Check:
    problem, _ = paper_trap()
    probability = repair_law(problem, CORE)[V4]
    return Check(
        "exact",
        r"The paper's graph with $k = 4$, from $x = \{1,2,4\}$ to $y = \{5,6,7,8\}$.",
        f"The probability is {probability}, where $2^{{-k}}$ is {Fraction(1, 2**problem.k)}.",
        probability > Fraction(1, 2**problem.k),
    )
