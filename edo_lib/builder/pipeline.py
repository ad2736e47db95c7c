"""Run the steps of a build, for the whole book or for one chapter.

The published files in the output folder change only after every step has succeeded.
"""

import hashlib
import os
import shutil
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from edo_lib.builder.cache import Cache, NotebookRun, environment_digest
from edo_lib.builder.execution import cell_warnings, execute, report, validate_parameters
from edo_lib.builder.files import LIBRARY, digest, file_digests, files_under, write_files
from edo_lib.builder.live_files import live_files
from edo_lib.builder.live_pages import STAGED_FOLDER, has_live_cells
from edo_lib.builder.output import OutputFolder
from edo_lib.builder.plan import Job, plan
from edo_lib.builder.rendering import Renderer, add_pdf_link, find_browser, write_pdf
from edo_lib.builder.sources import Sources
from edo_lib.builder.staging import BookStage, ChapterStage, Stage
from edo_lib.errors import InputError

# Paths relative to the output folder.
INDEX = "html/index.html"
PDF = "book.pdf"


def build(
    sources: Sources,
    out: Path,
    *,
    profile: str = "full",
    notebooks: Sequence[str] = (),
    overrides: Mapping[str, str] | None = None,
    pdf: bool = False,
) -> None:
    """Build the whole book into the folder `out`, with a PDF if `pdf` is true.

    `overrides` are parameter values as typed on the command line. They apply to the named
    `notebooks`, or to all notebooks if none is named.
    """
    jobs = plan(sources, profile, notebooks, overrides or {})
    browser = find_browser() if pdf else None
    _build(BookStage, sources, profile, jobs, _output_folder(sources, out), browser)


def build_chapter(
    sources: Sources, out: Path, notebook: str, *, profile: str, overrides: Mapping[str, str]
) -> Path:
    """Build one chapter in a folder of its own under `out`, and return that folder."""
    _reject_file_outside_book(sources, notebook)
    stem = sources.stem_for(notebook)
    jobs = [job for job in plan(sources, profile, [stem], overrides) if job.stem == stem]
    subfolder = Path("chapters", stem)
    book = _output_folder(sources, out)
    folder = OutputFolder(book.root / subfolder, cache=book.cache)
    _build(ChapterStage, sources, profile, jobs, folder, browser=None)
    return out.expanduser() / subfolder


def _reject_file_outside_book(sources: Sources, notebook: str) -> None:
    """Raise InputError if `notebook` is the path of a notebook that is not one of the chapters.

    A copy of a chapter has the same name as the original, but the build would execute the original.
    """
    path = Path(notebook)
    chapters = [sources.notebook_folder / f"{stem}.ipynb" for stem in sources.notebooks]
    if path.suffix == ".ipynb" and os.path.isfile(path) and not any(map(path.samefile, chapters)):
        raise InputError(
            f"{notebook!r} is not one of the book's chapters. To run it, put it in "
            f"{str(sources.notebook_folder)!r} and make sure that _toc.yml lists it."
        )


def _build(
    stage_type: type[Stage],
    sources: Sources,
    profile: str,
    jobs: Sequence[Job],
    folder: OutputFolder,
    browser: str | None,
) -> None:
    """Execute the jobs that are not cached, then stage, render and publish the result.

    A PDF is printed if `browser` is given.
    """
    for note in sources.notes:
        print(note, file=sys.stderr)
    needed = [INDEX, "claims.json"]
    if browser:
        needed.append(PDF)
    folder.require_no_conflicts(needed)
    environment = environment_digest()
    cache = Cache(folder.cache, environment)
    cached = {job.stem: cache.load(job) for job in jobs}
    runs = {stem: run for stem, run in cached.items() if run is not None}
    stale = [job for job in jobs if job.stem not in runs]
    # A single notebook needs no check in advance, since its kernel starts with the same cells.
    if len(stale) > 1:
        for job in stale:
            _reject_invalid_parameters(job)
    with folder.locked(), Renderer() as renderer:
        for stem in runs:
            report(f"{stem}: unchanged")
        if stale:
            report(f"Executing {', '.join(job.stem for job in stale)}")
            runs |= execute(stale, cache)
        _print_warnings(jobs, runs)
        stage = stage_type(sources, profile, jobs, runs)
        if has_live_cells(stage.files):
            files = live_files(folder.cache)
            stage.files |= {f"{STAGED_FOLDER}/{name}": content for name, content in files.items()}
        key = _stage_key(stage, environment)
        if folder.is_up_to_date(key, needed):
            report("The pages are up to date")
        else:
            folder.publish(_render(renderer, stage, sources, folder.work, browser), key)


def _reject_invalid_parameters(job: Job) -> None:
    """Raise InputError if the notebook's own checks reject the job's parameter values."""
    try:
        validate_parameters(job)
    except InputError:
        raise
    except Exception:
        # Leave any other error to the kernel, which runs these cells next. It either succeeds, as
        # with an IPython magic that plain Python rejects, or fails the build with a full report.
        return


def _output_folder(sources: Sources, out: Path) -> OutputFolder:
    """Return the output folder `out`. Raise InputError if it is inside `book` or the library."""
    root = out.expanduser().resolve()
    for source in (sources.root / "book", LIBRARY):
        if root.is_relative_to(source):
            raise InputError(f"--out must lie outside the sources in {str(source)!r}.")
    return OutputFolder(root)


def _print_warnings(jobs: Sequence[Job], runs: Mapping[str, NotebookRun]) -> None:
    for job in jobs:
        for warning in cell_warnings(job, runs[job.stem]):
            print(warning, file=sys.stderr)


def _stage_key(stage: Stage, environment: str) -> str:
    """Return a digest of the stage, the environment and the builder's code.

    If it equals the key of the previous build, rendering again would give the same pages.
    """
    contents = [
        {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
        for files in (stage.files, stage.published_files)
    ]
    return digest([contents, environment, file_digests(LIBRARY, files_under(LIBRARY / "builder"))])


def _render(
    renderer: Renderer, stage: Stage, sources: Sources, work: Path, browser: str | None
) -> Path:
    """Write all the files of the build under `work`, and return the folder that holds them."""
    book = work / "book"
    write_files(work / "stage", stage.files)
    write_files(book, stage.published_files)
    if browser:
        add_pdf_link(work / "stage", PDF)
    report("Rendering the pages")
    renderer.render(work / "stage").rename(book / "html")
    if browser:
        report("Printing the PDF")
        write_pdf(browser, sources, book / "html", book / PDF)
        shutil.copy(book / PDF, book / "html")
    return book
