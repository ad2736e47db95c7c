"""Running Jupyter Book on the staged folder."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import Self

from edo_lib.errors import BuildError

# There is no `python -m jupyter_book`, and the script need not be on the PATH. This one loads the
# slow imports first, and then waits for its arguments.
SCRIPT = """
import json, sys
import jupyter_book.sphinx, myst_nb.sphinx_ext, sphinx.builders.html, sphinx_book_theme
import edo_lib.builder.extension
from jupyter_book.cli.main import main
main(json.load(sys.stdin))
"""
OPTIONS = ["--warningiserror", "--keep-going", "--all", "-q"]
# myst-nb calls line 3 of cell 12 "line 120003".
NOTEBOOK_LINE = re.compile(r"\.ipynb:(\d+)\d{4}:")


class Renderer:
    """A Jupyter Book process for one rendering. It starts up while the notebooks are running."""

    def __enter__(self) -> Self:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", SCRIPT],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            env={**os.environ, "NO_COLOR": "1", "PYTHONUTF8": "1"},
        )
        return self

    def __exit__(self, *_: object) -> None:
        with self._process:
            self._process.kill()

    def render(self, stage: Path) -> Path:
        """Render the pages, with warnings as errors, and return their folder."""
        stdout, stderr = self._process.communicate(json.dumps(["build", str(stage), *OPTIONS]))
        if self._process.returncode:
            problems = (stderr or stdout).replace(f"{stage}{os.sep}", "").strip()
            problems = NOTEBOOK_LINE.sub(r".ipynb, cell \1:", problems)
            raise BuildError(f"Jupyter Book found problems in the pages:\n{problems}")
        return stage / "_build" / "html"
