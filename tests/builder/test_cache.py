from copy import deepcopy
from dataclasses import replace

import pytest

from edo_lib.builder.cache import RUNS_KEPT, Cache, NotebookRun
from edo_lib.builder.plan import plan
from edo_lib.builder.sources import Sources
from tests.builder.tiny_book import write_tiny_book

RUN = NotebookRun([[{"name": "stdout", "text": "μ"}]], 1.5)


@pytest.fixture
def job(tmp_path):
    """A job whose run is in the cache."""
    (tmp_path / "g.txt").write_text("1 2")
    sources = Sources(write_tiny_book(tmp_path / "book"))
    job = plan(sources, "full", [], {"graph": str(tmp_path / "g.txt")})[1]
    Cache(tmp_path / "cache", "environment", [job]).store(job, RUN)
    return job


@pytest.fixture
def load(tmp_path):
    return lambda job, env="environment": Cache(tmp_path / "cache", env, [job]).load(job)


def edited(job, cell):
    notebook = deepcopy(job.notebook)
    notebook.cells[cell].source += "\n# more"
    return replace(job, notebook=notebook)


def test_prose_is_no_part_of_the_key(job, load):
    assert load(job) == load(edited(job, 0)) == RUN


def test_code_values_environment_and_the_graph_file_are(job, load):
    assert load(edited(job, -1)) is None
    assert load(replace(job, values={**job.values, "seed": 2})) is None
    assert load(job, "another environment") is None
    job.input_file.write_text("1 3")
    assert load(job) is None


def test_a_damaged_entry_is_a_miss(job, load, tmp_path):
    next(tmp_path.glob("cache/*/*.json")).write_text('{"outputs": [')
    assert load(job) is None


def test_only_the_latest_runs_are_kept(job, tmp_path):
    for environment in "abcdefg":
        Cache(tmp_path / "cache", environment, [job]).store(job, RUN)
    assert len(list(tmp_path.glob("cache/*/*.json"))) == RUNS_KEPT
