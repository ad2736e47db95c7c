"""The CP-SAT models. Their first variables say, row by row, which vertices a cover leaves out."""

import numpy as np
from ortools.sat.python import cp_model

from edo_lib.solver.cliques import Cliques
from edo_lib.solver.numbered import Flags

MAX_TERMS = 120_000
MAX_COVERS = 100
_total = cp_model.LinearExpr.sum


def fits(cliques: Cliques, n: int, mu: int) -> bool:
    """Whether a model of μ covers is small enough to build and to stop promptly."""
    return mu <= MAX_COVERS and mu * (sum(map(len, cliques)) + 3 * n) <= MAX_TERMS


def _hinted(model: cp_model.CpModel, hint: Flags) -> list[cp_model.IntVar]:
    variables = [model.new_bool_var("") for _ in hint]
    for variable, value in zip(variables, hint.tolist(), strict=True):
        model.add_hint(variable, value)
    return variables


def _omissions(model: cp_model.CpModel, cliques: Cliques, hint: Flags) -> list[cp_model.IntVar]:
    out = _hinted(model, ~hint)
    for clique in cliques:
        model.add_at_most_one([out[v] for v in clique])
    return out


def cover_model(cliques: Cliques, hint: Flags) -> cp_model.CpModel:
    """Leave as many vertices as possible out of one cover."""
    model = cp_model.CpModel()
    model.maximize(_total(_omissions(model, cliques, hint)))
    return model


def population_model(cliques: Cliques, fewest: int, k: int, hint: Flags) -> cp_model.CpModel:
    """Maximise D over covers of `fewest` to k vertices, as many as `hint` has."""
    model, (mu, n) = cp_model.CpModel(), hint.shape
    rows = [_omissions(model, cliques, cover) for cover in hint]
    for out in rows:
        model.add_linear_constraint(_total(out), n - k, n - fewest)
    # A vertex's share of D is concave in its count, so steps of falling gain are taken in order.
    steps = []
    for column, count in zip(zip(*rows, strict=True), (~hint).sum(axis=0), strict=True):
        steps += _hinted(model, np.arange(mu) < count)
        model.add(_total(steps[-mu:]) == _total(column))
    gains = np.tile(mu - 1 - 2 * np.arange(mu), n).tolist()
    model.maximize(cp_model.LinearExpr.weighted_sum(steps, gains))
    return model
