"""The source that a book was built from: as an archive, and as a link to its repository."""

import gzip
import os
import tarfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from io import BytesIO
from pathlib import Path
from urllib.parse import quote

from edo_lib.builder.cache import NotebookRun
from edo_lib.builder.files import LIBRARY, files_under, is_hidden
from edo_lib.builder.images import image_files
from edo_lib.builder.plan import FILE_PARAMETER, Job
from edo_lib.builder.sources import BUNDLED, Sources

TOP_FOLDER = "edo-book"
ARCHIVE = f"{TOP_FOLDER}.tar.gz"
# Only what is listed here is published, since a checkout may hold a user's private files.
BOOK_FILES = ("_config.yml", "_toc.yml", "book")
PROJECT_FILES = (
    ".ci",
    ".github",
    ".gitignore",
    "CONTRIBUTING.md",
    "LICENSE",
    "Makefile",
    "README.md",
    "benchmarks",
    "pyproject.toml",
    "requirements.txt",
    "requirements-dev.txt",
    "requirements-lab.txt",
    "tests",
)
# With one date for every file, the same sources always give the same archive.
DATE = 1_704_067_200  # 1 January 2024


def repository_link(sources: Sources) -> str:
    """A Markdown link to the repository, or nothing if its address is not known."""
    address = (sources.read_yaml("_config.yml").get("repository") or {}).get("url")
    if not address and (name := os.environ.get("GITHUB_REPOSITORY")):
        address = f"{os.environ.get('GITHUB_SERVER_URL', 'https://github.com')}/{name}"
    return f"[the repository]({quote(address, safe=':/%?=&')})" if address else ""


def local_inputs(sources: Sources, job: Job, run: NotebookRun) -> dict[str, Path]:
    """The files among the sources that a notebook read, except a graph that was passed to it."""
    paths = set(map(Path, run.inputs))
    if job.input_file and job.input_file != job.folder / str(_default_graph(job)):
        paths.discard(job.input_file)
    return _within(sources.root, paths)


def source_archive(sources: Sources, jobs: Sequence[Job], runs: Mapping[str, NotebookRun]) -> bytes:
    library = dict(_listed(LIBRARY.parent, [LIBRARY.name]))
    files = {name: path for name, path in library.items() if not path.is_relative_to(BUNDLED)}
    files |= _listed(_project_folder(sources), PROJECT_FILES)
    files |= _listed(sources.root, BOOK_FILES)
    for job in jobs:
        cells = job.notebook.cells
        images = [path for cell in cells for path in image_files(cell, job.folder).values()]
        files |= _within(sources.root, [job.folder / f"{job.stem}.ipynb", *images])
        files |= local_inputs(sources, job, runs[job.stem])
    return _packed(files)


def _default_graph(job: Job) -> object:
    return job.parameters[FILE_PARAMETER].default


def _project_folder(sources: Sources) -> Path:
    """The folder with the Makefile. A book that has none gets that of the library."""
    found = (folder for folder in (sources.root, BUNDLED) if (folder / "Makefile").is_file())
    return next(found, LIBRARY.parent)


def _listed(root: Path, names: Iterable[str]) -> Iterator[tuple[str, Path]]:
    """The files with these names, and those in the folders with these names."""
    for name in names:
        entry = root / name
        for path in [entry] if entry.is_file() else files_under(entry):
            yield path.relative_to(root).as_posix(), path


def _within(root: Path, paths: Iterable[Path]) -> dict[str, Path]:
    """Those of the paths that are visible files below `root`, by their names from there."""
    found = {}
    for path in sorted(Path(os.path.normpath(path)) for path in paths):
        if path.is_relative_to(root) and path.is_file():
            name = path.relative_to(root)
            if not any(map(is_hidden, name.parts)):
                found[name.as_posix()] = path
    return found


def _packed(files: Mapping[str, Path]) -> bytes:
    buffer = BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, path in sorted(files.items()):
            content = path.read_bytes()
            member = tarfile.TarInfo(f"{TOP_FOLDER}/{name}")
            member.size = len(content)
            member.mtime = DATE
            member.mode = 0o755 if content.startswith(b"#!") else 0o644
            archive.addfile(member, BytesIO(content))
    return gzip.compress(buffer.getvalue(), mtime=0)
