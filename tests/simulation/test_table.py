"""Without pandas, a sample's table gives the same numbers or says that it cannot."""

import sys

import numpy as np
import pytest

import edo_lib as edo


def sample():
    return edo.sample_runtimes(edo.MuPlusLambda(2), *edo.paper_trap(), runs=30, max_evaluations=200)


@pytest.fixture
def simple(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "pandas", None)
        return sample()


@pytest.mark.parametrize(
    "expression",
    [
        *(f"t.iterations.{name}()" for name in ("mean", "std", "var", "sem", "median", "max")),
        "t.iterations.quantile(0.9)",
        "t.iterations.std(ddof=0), np.std(t.iterations), np.median(t.iterations)",
        "(t.evaluations / 2).std(), np.log(t.iterations).var(), (t.iterations**4).sum()",
        "t.solved.mean(), t.solved.all(), t['solved'].sum()",
        "t[t.solved].iterations.std(), len(t[~t.solved]), len(t.head())",
        "t.iterations[t.solved].to_numpy().tolist()",
        "t[t.solved].iterations[20], t[t.solved].iterations[3:9].tolist(), 3 in t.iterations",
        "np.sort(t.iterations).std(), t.iterations.quantile([0.1, 0.9])[0.9], max(t.iterations)",
        "(t.solved * 10**9).sum(), t.solved.sum() ** 10, np.sum(t.solved), np.max(t.run)",
        "(t.run / t.run).mean(), (t.run / t.run).sem(), t[t.solved & (t.run > 9)].run.min()",
        "t[['run', 'iterations']].to_numpy().std(), t[['run', 'solved']].to_numpy().tolist()",
        "list(t), list(t.columns), t.to_numpy().tolist()",
    ],
)
@pytest.mark.filterwarnings("ignore:invalid value")
def test_it_agrees_with_pandas(simple, expression):
    found, expected = (eval(expression, {"t": table, "np": np}) for table in (simple, sample()))
    assert repr(found) == repr(expected)


@pytest.mark.parametrize(
    "expression",
    ["t.describe()", "t.iterations.skew()", "t.run[[1]]", "t[t.solved].run[:9] - t.run[:9]"],
)
def test_anything_else_asks_for_an_installation(simple, expression):
    with pytest.raises(AttributeError, match=r"needs pandas.*Installing"):
        eval(expression, {"t": simple})


def test_a_long_table_shows_its_ends(simple):
    lines = [line.split() for line in repr(simple).splitlines()]
    assert lines[0] == list(simple.columns)
    assert [line[0] for line in lines[5:8]] == ["4", "...", "25"]
    assert lines[-1] == ["[30", "rows]"]
