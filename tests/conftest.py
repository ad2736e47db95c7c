import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from filelock import FileLock

from benchmarks.published import GRAPHS_VARIABLE, find_graph_files
from edo_lib import InputError
from edo_lib.builder.rendering import find_browser

CHECKOUT = Path(__file__).parents[1]
SLOW_FIXTURES = {"browser_path", "quick_book", "built"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark every test that needs a browser or a built book as slow."""
    for item in items:
        if SLOW_FIXTURES.intersection(getattr(item, "fixturenames", ())):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def browser_path():
    """Chrome or Chromium. Without one the test is skipped, unless EDO_REQUIRE_BROWSER is set."""
    try:
        return find_browser()
    except InputError as error:
        if os.environ.get("EDO_REQUIRE_BROWSER"):
            raise
        pytest.skip(f"This test needs a browser. {error}")


@pytest.fixture(scope="session")
def published():
    """A function that gives the path of a published graph file, or skips the test."""
    paths = find_graph_files()
    return lambda name: (
        paths.get(name) or pytest.skip(f"{GRAPHS_VARIABLE} does not lead to its file.")
    )


def build_quickly(out, *options, root=CHECKOUT):
    edo = [sys.executable, "-c", "from edo_lib.cli import main; main()"]
    command = [*edo, "build", "--profile", "quick", "--out", out, *options]
    finished = subprocess.run(command, cwd=root, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
    return finished


@pytest.fixture(scope="session")
def quick_book(tmp_path_factory):
    """The real book's quick build. All pytest workers share it, so tests must not change it."""
    own = tmp_path_factory.getbasetemp()
    common = own.parent if os.environ.get("PYTEST_XDIST_WORKER") else own
    book = common / "quick-book"
    with FileLock(common / "quick-book.lock"):
        if not (book / "claims.json").exists():
            build_quickly(book)
    return book


@pytest.fixture(scope="session")
def live_book(quick_book):
    """The quick book, if it has its live cells. With EDO_REQUIRE_LIVE_CELLS it always has."""
    if not (quick_book / "html/_static/live").is_dir():
        pytest.skip("This test needs a book that was built with npm and the network.")
    return quick_book


@pytest.fixture(scope="session")
def rebuild(quick_book, tmp_path_factory):
    """A function that builds into a copy of the quick book. It returns the copy and the process."""

    def run(*options, root=CHECKOUT):
        out = shutil.copytree(quick_book, tmp_path_factory.mktemp("rebuilt") / "book")
        return out, build_quickly(out, *options, root=root)

    return run
