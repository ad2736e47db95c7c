import subprocess
import sys
from pathlib import Path

import edo_lib as edo

HEAVY = {"numba", "ortools", "dask", "distributed", "matplotlib", "IPython", "papermill", "sphinx"}


def test_importing_loads_nothing_heavy():
    script = "import sys, edo_lib as edo; edo.exact_runtime, edo.local_optima; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert HEAVY.isdisjoint(loaded)


def test_every_public_name_is_documented():
    page = (Path(__file__).parents[1] / "book" / "api.md").read_text(encoding="utf-8")
    for name in edo.__all__:
        assert getattr(edo, name).__doc__
        assert f":: edo_lib.{name}\n" in page
