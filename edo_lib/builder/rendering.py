"""Running Jupyter Book on the staged folder."""

import os
import re
import subprocess
import sys
from pathlib import Path

from edo_lib.errors import BuildError

# There is no `python -m jupyter_book`, and the script need not be on the PATH.
JUPYTER_BOOK = [sys.executable, "-P", "-c", "from jupyter_book.cli.main import main; main()"]
# myst-nb calls line 3 of cell 12 "line 120003".
NOTEBOOK_LINE = re.compile(r"\.ipynb:(\d+)\d{4}:")


def render_html(stage: Path) -> Path:
    """Render the pages, with warnings as errors, and return their folder."""
    finished = subprocess.run(
        [*JUPYTER_BOOK, "build", str(stage), "--warningiserror", "--keep-going", "--all", "-q"],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env={**os.environ, "NO_COLOR": "1", "PYTHONUTF8": "1"},
        stdin=subprocess.DEVNULL,
    )
    if finished.returncode:
        problems = (finished.stderr or finished.stdout).replace(f"{stage}{os.sep}", "").strip()
        problems = NOTEBOOK_LINE.sub(r".ipynb, cell \1:", problems)
        raise BuildError(f"Jupyter Book found problems in the pages:\n{problems}")
    return stage / "_build" / "html"
