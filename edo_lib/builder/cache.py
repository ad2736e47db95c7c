"""The outputs of earlier runs, keyed by everything that a notebook's result depends on."""

import json
import os
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from edo_lib.builder.digests import digest, file_digest
from edo_lib.builder.plan import Job
from edo_lib.builder.sources import code_cells

Output = dict[str, Any]

# Enough that switching between the profiles and a trial of one's own executes nothing again.
RUNS_KEPT = 4


@dataclass(frozen=True)
class NotebookRun:
    """What a notebook gave: the outputs of each code cell, and the time it took."""

    outputs: list[list[Output]]
    seconds: float


class Cache:
    """Markdown cells are no part of a key: editing prose executes nothing."""

    def __init__(self, folder: Path, environment: str, jobs: Iterable[Job]) -> None:
        self._paths = {
            job.stem: folder / job.stem / f"{_key(job, environment)}.json" for job in jobs
        }

    def load(self, job: Job) -> NotebookRun | None:
        path = self._paths[job.stem]
        try:
            run = NotebookRun(**json.loads(path.read_text("utf-8")))
            path.touch()
        except (OSError, ValueError, TypeError):
            return None
        return run

    def store(self, job: Job, run: NotebookRun) -> None:
        path = self._paths[job.stem]
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(asdict(run)), "utf-8")
        for old in sorted(path.parent.glob("*.json"), key=os.path.getmtime)[:-RUNS_KEPT]:
            old.unlink()


def _key(job: Job, environment: str) -> str:
    code = [cell.source for cell in code_cells(job.notebook)]
    content = job.input_file and file_digest(job.input_file)
    return digest([environment, code, job.values, content])
