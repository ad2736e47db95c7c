"""The CP-SAT models. Their first variables say, row by row, which vertices a cover leaves out."""

from collections.abc import Sequence

import numpy as np
from ortools.sat.python import cp_model

from edo_lib.solver.numbered import Flags

Cliques = Sequence[Sequence[int]]
total = cp_model.LinearExpr.sum

MAX_TERMS = 300_000


def fits(cliques: Cliques, n: int, rows: int, mu: int) -> bool:
    """Whether a model with so many rows is small enough to build and to stop promptly."""
    return rows * sum(map(len, cliques)) + 3 * mu * n <= MAX_TERMS


def _omissions(
    model: cp_model.CpModel, cliques: Cliques, hint: Sequence[int], covers: int
) -> list[cp_model.IntVar]:
    """For each vertex, how many of so many covers leave it out."""
    out = [model.new_int_var(0, covers, "") for _ in hint]
    for variable, value in zip(out, hint, strict=True):
        model.add_hint(variable, value)
    for clique in cliques:
        model.add(total([out[v] for v in clique]) <= covers)
    return out


def _maximise_diversity(
    model: cp_model.CpModel, omitted: Sequence[cp_model.LinearExprT], hint: Flags, bound: int
) -> None:
    """D is concave in each count, so unit steps of falling gain are taken in their order."""
    mu = len(hint)
    steps = []
    for count, hinted in zip(omitted, (~hint).sum(axis=0).tolist(), strict=True):
        own = [model.new_bool_var("") for _ in range(mu)]
        model.add(total(own) == count)
        for j, step in enumerate(own):
            model.add_hint(step, j < hinted)
        steps += own
    gains = np.tile(mu - 1 - 2 * np.arange(mu), len(omitted)).tolist()
    diversity = cp_model.LinearExpr.weighted_sum(steps, gains)
    model.add(diversity <= bound)
    model.maximize(diversity)


def cover_model(cliques: Cliques, hint: Flags) -> cp_model.CpModel:
    """Leave as many vertices as possible out of one cover."""
    model = cp_model.CpModel()
    model.maximize(total(_omissions(model, cliques, (~hint).astype(int).tolist(), covers=1)))
    return model


def count_model(cliques: Cliques, fewest: int, k: int, hint: Flags, bound: int) -> cp_model.CpModel:
    """A relaxation that knows only how many covers leave out each vertex, and not which."""
    model, (mu, n) = cp_model.CpModel(), hint.shape
    out = _omissions(model, cliques, (~hint).sum(axis=0).tolist(), covers=mu)
    model.add_linear_constraint(total(out), mu * (n - k), mu * (n - fewest))
    _maximise_diversity(model, out, hint, bound)
    return model


def population_model(
    cliques: Cliques, fewest: int, k: int, hint: Flags, bound: int
) -> cp_model.CpModel:
    """The problem itself."""
    model, n = cp_model.CpModel(), hint.shape[1]
    rows = [_omissions(model, cliques, row, covers=1) for row in (~hint).astype(int).tolist()]
    for out in rows:
        model.add_linear_constraint(total(out), n - k, n - fewest)
    _maximise_diversity(model, [total(column) for column in zip(*rows, strict=True)], hint, bound)
    return model
