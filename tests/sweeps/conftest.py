import pytest

import edo_lib as edo


@pytest.fixture
def small_sweep():
    """Run a sweep of 4 cells with 5 runs each in this process, with any settings changed."""

    def sweep(instances=("paper", "bipartite"), **changes):
        settings = {"k": 4, "mu": 2, "algorithms": ["mu+1", "1mu+1mu"], "runs": 5, "seed": 3}
        settings |= {"max_evaluations": 1000, "workers": 1, "progress": False}
        return edo.sweep(instances, **settings | changes)

    return sweep


@pytest.fixture
def out(tmp_path):
    return tmp_path / "runs.csv"
