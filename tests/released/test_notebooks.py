"""A reader's copy of a released notebook keeps running.

Each archive is `git archive RELEASE notebooks book/profiles.yml _toc.yml`.
"""

import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from edo_lib.builder.execution import run_here
from edo_lib.builder.plan import plan
from edo_lib.builder.sources import Sources, code_cells

HERE = Path(__file__).parent


def work_of(job):
    return [cell.source for cell in code_cells(job.notebook)], job.values


def released_jobs():
    """Each once, leaving out those that the quick build of today's book runs as they are."""
    seen = [work_of(job) for job in plan(Sources(HERE.parents[1]), "quick", [], {})]
    for path in sorted(HERE.glob("notebooks_*.zip")):
        with TemporaryDirectory() as folder, zipfile.ZipFile(path) as archive:
            archive.extractall(folder)
            jobs = plan(Sources(Path(folder)), "quick", [], {})
        for job in jobs:
            if work_of(job) not in seen:
                seen.append(work_of(job))
                yield pytest.param(job, id=f"{path.stem} {job.stem}")


@pytest.mark.parametrize("job", list(released_jobs()))
@pytest.mark.slow
def test_a_released_notebook_runs_to_its_end(job, capsys):
    """In this process, since a kernel for each would spend half of its time on imports."""
    run_here(job, code_cells(job.notebook))
    assert "'kind': 'figure'" in capsys.readouterr().out
