"""Store the outputs of executed notebooks, and reuse them while nothing relevant has changed."""

import json
import os
import sys
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

from edo_lib.builder.files import LIBRARY, digest, file_digests, files_under
from edo_lib.builder.inputs import Inputs, are_unchanged
from edo_lib.builder.plan import Job
from edo_lib.builder.sources import SKIP_TAG, code_cells, tags

Output = dict[str, Any]  # one output of a code cell, in the format of a notebook file

# Four runs of each notebook are enough for the three profiles and one set of the user's own values.
RUNS_KEPT = 4
# These tags change what is executed. No other tag affects a cell's outputs.
EXECUTION_TAGS = {"parameters", SKIP_TAG}


@dataclass(frozen=True)
class NotebookRun:
    """The outcome of executing one notebook.

    It holds the outputs of each code cell, the time taken, the files that the notebook read, and
    the folder in which it ran.
    """

    outputs: list[list[Output]]
    seconds: float
    inputs: Inputs = field(default_factory=dict)
    folder: str = ""

    def is_current(self, job: Job) -> bool:
        """Whether the job would read the same files, with the same content, as this run did."""
        # If the sources were copied or moved, the notebook would read other files than those whose
        # absolute paths were recorded.
        has_moved = bool(self.inputs) and self.folder != str(job.folder)
        return not has_moved and are_unchanged(self.inputs)


class Cache:
    """A folder with one JSON file for each stored run.

    The key of a run is a digest of the code cells, the parameter values and `environment`, which
    comes from `environment_digest`. Markdown cells are not part of the key, so editing prose
    executes nothing.

    Several commands may use one cache at the same time. A partly written file counts as a cache
    miss.
    """

    def __init__(self, folder: Path, environment: str) -> None:
        self._folder = folder
        self._environment = environment

    def _path(self, job: Job) -> Path:
        cells = code_cells(job.notebook)
        code = [(cell.source, sorted(EXECUTION_TAGS.intersection(tags(cell)))) for cell in cells]
        return self._folder / job.stem / f"{digest([self._environment, code, job.values])}.json"

    def load(self, job: Job) -> NotebookRun | None:
        """Return the stored run of this job, or None if there is none or its inputs changed."""
        path = self._path(job)
        try:
            run = NotebookRun(**json.loads(path.read_text("utf-8")))
            path.touch()
        except (OSError, ValueError, TypeError):
            return None
        return run if run.is_current(job) else None

    def store(self, job: Job, run: NotebookRun) -> None:
        """Store a run, and delete all but the `RUNS_KEPT` most recently used of its notebook."""
        path = self._path(job)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(asdict(run)), "utf-8")
        with suppress(FileNotFoundError):  # another command has removed the old run
            for old in sorted(path.parent.glob("*.json"), key=os.path.getmtime)[:-RUNS_KEPT]:
                old.unlink()


def environment_digest(library: Path = LIBRARY) -> str:
    """Return a digest of Python's version, the packages' versions and the library's files.

    Files of the library that cannot affect a notebook's outputs are left out.
    """
    paths = [path for path in files_under(library) if _affects_outputs(path.relative_to(library))]
    packages = sorted({f"{package.name} {package.version}" for package in distributions()})
    return digest([sys.version, packages, file_digests(library, paths)])


def _affects_outputs(path: Path) -> bool:
    """Whether a notebook's run may depend on this file, whose path is relative to the library."""
    is_build_tool_or_book = path.parts[0] in ("_book", "builder", "cli", "live")
    sets_up_kernel = path.name in ("execution.py", "inputs.py")
    return sets_up_kernel or not is_build_tool_or_book
