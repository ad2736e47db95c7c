import os
import subprocess
import sys
from pathlib import Path

import pytest

from edo_lib import InputError
from edo_lib.builder.browser import find_browser

CHECKOUT = Path(__file__).parents[1]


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
def quick_build(tmp_path_factory):
    """A function that runs the real book's quick build, by default into the same folder."""
    shared = tmp_path_factory.mktemp("quick-book")

    def run(*options, root=CHECKOUT, out=shared):
        edo = [sys.executable, "-c", "from edo_lib.cli import main; main()"]
        command = [*edo, "build", "--profile", "quick", "--out", out, *options]
        finished = subprocess.run(command, cwd=root, capture_output=True, text=True)
        assert finished.returncode == 0, finished.stderr
        return out, finished

    return run


@pytest.fixture(scope="session")
def quick_book(quick_build):
    """The output folder of the real book's quick build."""
    return quick_build()[0]
