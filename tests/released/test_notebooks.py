"""A reader's copy of a released notebook keeps running.

The archive is `git archive 208f8d1 notebooks book/profiles.yml _toc.yml`.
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
    """Those that the quick build of today's book does not run as they are."""
    today = [work_of(job) for job in plan(Sources(HERE.parents[1]), "quick", [], {})]
    with TemporaryDirectory() as folder, zipfile.ZipFile(HERE / "notebooks_208f8d1.zip") as archive:
        archive.extractall(folder)
        jobs = plan(Sources(Path(folder)), "quick", [], {})
    return [job for job in jobs if work_of(job) not in today]


@pytest.mark.parametrize("job", released_jobs(), ids=lambda job: job.stem)
@pytest.mark.slow
def test_a_released_notebook_runs_to_its_end(job, capsys):
    """In this process, since a kernel for each would spend half of its time on imports."""
    run_here(job, code_cells(job.notebook))
    assert "'kind': 'figure'" in capsys.readouterr().out
