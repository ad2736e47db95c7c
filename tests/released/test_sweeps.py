"""A sweep that a release left half-finished resumes, and ends as that release would have."""

from functools import partial
from pathlib import Path

import pytest

from tests.released import own_iterations, own_operators

SWEEPS = {
    "f2fe43d": partial(own_operators.sweep, "f2fe43d"),
    "208f8d1": partial(own_operators.sweep, "208f8d1"),
    "bbe6fb6": partial(own_iterations.sweep, workers=2),
}


@pytest.mark.parametrize("release", SWEEPS)
def test_a_sweep_with_a_users_own_operators_resumes(release, tmp_path):
    whole = Path(__file__).with_name(f"sweep_{release}.csv").read_text("utf-8")
    header, *rows = whole.splitlines(keepends=True)
    out = tmp_path / "runs.csv"
    out.write_text("".join([header, *rows[::2]]), "utf-8")
    SWEEPS[release](out)
    assert out.read_text("utf-8") == whole
