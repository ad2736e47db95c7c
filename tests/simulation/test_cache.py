"""Compiled code is kept between processes, and a cache that fails costs only time."""

import subprocess
import sys

import numba
import pytest

from edo_lib.simulation.kernel import cache

SCRIPT = """
import edo_lib as edo
from numba.core import event
with event.install_recorder("numba:compile") as compilations:
    edo.sample_runtimes(edo.MuPlusLambda(2), *edo.paper_trap(), runs=1)
print(len(compilations.buffer))
"""


def test_a_second_process_compiles_nothing():
    for _ in range(2):
        printed = subprocess.check_output([sys.executable, "-c", SCRIPT], text=True)
    assert printed == "0\n"


@pytest.fixture
def compile_stand_in(monkeypatch, tmp_path):
    """Compile a small function the way the kernel is compiled, with a cache in `tmp_path`."""

    def double(x):
        return 2 * x

    monkeypatch.setattr(cache, "advance", double)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    return lambda: cache._compile.__wrapped__((numba.int64,))


def test_a_damaged_cache(compile_stand_in, tmp_path):
    compile_stand_in()
    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(b"damaged")
    assert compile_stand_in()(21) == 42


def test_no_writable_folder(compile_stand_in, monkeypatch, tmp_path):
    def refuse(locator):
        raise PermissionError

    monkeypatch.setattr("numba.core.caching._CacheLocator.ensure_cache_path", refuse)
    assert compile_stand_in()(21) == 42
    assert not list(tmp_path.rglob("*.nbi"))


def test_an_edit_to_any_part_of_the_kernel_is_compiled_anew(compile_stand_in, monkeypatch):
    compile_stand_in()
    assert compile_stand_in().stats.cache_hits
    monkeypatch.setattr(cache, "_digest_of_sources", lambda: "edited")
    assert not compile_stand_in().stats.cache_hits
