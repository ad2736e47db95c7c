"""Compiled code is kept between processes, and a cache that fails costs only time."""

import errno
import re
import subprocess
import sys
from pathlib import Path

import numba
import pytest

import edo_lib
from edo_lib.compiling import IS_COMPILING, cached_njit

pytestmark = pytest.mark.skipif(not IS_COMPILING, reason="NUMBA_DISABLE_JIT is set")

SCRIPT = """
import edo_lib as edo
from edo_lib.solver.search import compile_kernels
from numba.core import event
with event.install_recorder("numba:compile") as compilations:
    edo.sample_runtimes(edo.MuPlusLambda(2), *edo.paper_trap(), runs=1)
    compile_kernels()
print(len(compilations.buffer))
"""


@pytest.mark.slow
def test_a_second_process_compiles_nothing():
    def compilations():
        return int(subprocess.check_output([sys.executable, "-c", SCRIPT]))

    # The first process may have to fill the cache.
    assert compilations() == 0 or compilations() == 0


def test_nothing_uses_numbas_own_cache():
    modules = set(Path(edo_lib.__file__).parent.rglob("*.py"))
    users = [path for path in modules if re.search(rb"cache ?= ?True", path.read_bytes())]
    assert users == [Path(edo_lib.compiling.__file__)]  # which mentions the option in a docstring


def double(x):
    return 2 * x


def loads_from_cache(*extra_sources):
    """Compile as a new process would, check the result, and return whether the cache was hit."""
    compiled = cached_njit(double, extra_sources)
    assert compiled(21) == 42
    return bool(compiled.stats.cache_hits)


@pytest.fixture
def folder(monkeypatch, tmp_path):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


DAMAGE = {
    "emptied": lambda content: b"",
    "cut short": lambda content: content[: len(content) // 2],
    "a block of zeros": lambda content: content[:500] + bytes(512) + content[1012:],
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_cache_file_is_rewritten(folder, damage):
    loads_from_cache()
    (file,) = folder.glob("*/*")
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert [loads_from_cache(), loads_from_cache()] == [False, True]


@pytest.mark.parametrize(
    "step", ["numba.core.caching._CacheLocator.ensure_cache_path", "pathlib.Path.write_bytes"]
)
def test_compiling_works_without_a_writable_folder_or_on_a_full_disk(folder, monkeypatch, step):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(step, refuse)
    assert [loads_from_cache(), loads_from_cache()] == [False, False]


def test_an_edit_to_any_source_causes_recompilation(folder, tmp_path):
    part = tmp_path / "part.py"
    part.write_text("before")
    assert [loads_from_cache(part), loads_from_cache(part)] == [False, True]
    part.write_text("after")
    assert not loads_from_cache(part)


def test_each_signature_has_its_own_code(folder):
    loads_from_cache()
    assert cached_njit(double)(1.25) == 2.5
    assert loads_from_cache()
