"""What the Reproducing page says about this very build."""

import platform
from collections.abc import Mapping, Sequence
from importlib.metadata import version

from joblib import cpu_count

from edo_lib.builder.cache import NotebookRun
from edo_lib.builder.markup import folded, paragraphs, pipe_table
from edo_lib.builder.parameters import literal
from edo_lib.builder.plan import Job
from edo_lib.presentation.text import escape

PACKAGES = (
    "edo-lib",
    "jupyter-book",
    "papermill",
    "numpy",
    "scipy",
    "pandas",
    "networkx",
    "numba",
    "ortools",
    "joblib",
    "matplotlib",
    "seaborn",
)


def colophon(profile: str, jobs: Sequence[Job], runs: Mapping[str, NotebookRun]) -> dict[str, str]:
    """The Markdown for each `{{build:NAME}}`."""
    times = [
        [
            f"[](/notebooks/{job.stem}.ipynb)",
            str(job.values.get("seed", "")),
            f"{runs[job.stem].seconds:.1f}",
        ]
        for job in jobs
    ]
    versions = [f"Python {platform.python_version()}", *(f"{p} {version(p)}" for p in PACKAGES)]
    return {
        "profile": escape(profile),
        "machine": escape(f"{platform.system()}, {platform.machine()}, {cpu_count()} cores"),
        "times": pipe_table(["Chapter", "Seed", "Seconds"], times),
        "versions": escape(", ".join(versions)),
        "parameters": paragraphs(_parameters(job) for job in jobs),
    }


def _parameters(job: Job) -> str:
    rows = [
        [
            f"`{name}`",
            escape(literal(job.shown_values[name])),
            escape(literal(parameter.default)),
            escape(parameter.description),
        ]
        for name, parameter in job.parameters.items()
    ]
    table = pipe_table(["Parameter", "This build", "Default", "Meaning"], rows)
    return folded(job.stem, "edo-parameter-table", table)
