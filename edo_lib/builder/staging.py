"""The folder that Jupyter Book renders: pages with every result filled in."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import nbformat
import yaml
from nbformat import NotebookNode

from edo_lib.builder import claims
from edo_lib.builder.archive import ARCHIVE, repository_link, source_archive
from edo_lib.builder.cache import NotebookRun
from edo_lib.builder.chapter import chapter_page
from edo_lib.builder.colophon import colophon
from edo_lib.builder.downloads import downloadable_notebook, executed_notebook
from edo_lib.builder.drawing_pages import drawing_pages
from edo_lib.builder.exhibits import Exhibits
from edo_lib.builder.files import files_under
from edo_lib.builder.links import rooted_links
from edo_lib.builder.markup import FRONT_PAGE, outside_code
from edo_lib.builder.plan import Job
from edo_lib.builder.sources import Sources
from edo_lib.errors import BuildError

PLACEHOLDER = re.compile(r"\{\{ *(\w+): *([^{}\s]*) *\}\}")
# The extension that stops a plain `jupyter-book build .`, and the one that takes its place here.
GUARD, EXTENSION = "make_book_first", "edo_lib.builder.extension"
# Sphinx puts each file that a page offers in `_downloads/DIGEST/`.
SITE_FROM_A_DOWNLOAD = "../.."
INSTRUCTIONS = "book/reproducing"


class Stage:
    """`files` go to Jupyter Book, and `results` are published beside the pages."""

    def __init__(
        self, sources: Sources, profile: str, jobs: Sequence[Job], runs: Mapping[str, NotebookRun]
    ) -> None:
        self._sources = sources
        runs_in_order = {job.stem: runs[job.stem] for job in jobs}
        self._exhibits = Exhibits(sources, runs_in_order, self._absent_pages(jobs))
        claims.require_all_hold(self._exhibits)
        self.files = dict(self._exhibits.files())
        claims_file = claims.claims_json(self._exhibits, profile, jobs, site="html")
        self.results = {**self.files, "claims.json": claims_file.encode()}
        self.files["_config.yml"] = yaml.safe_dump(self._config()).encode()
        drawn_by = [figure.record.get("drawn_by") for figure in self._exhibits.all("figure")]
        self.files |= drawing_pages(module for module, _ in filter(None, drawn_by))
        pages = {f"{document}.md" for document in sources.documents}
        for path in files_under(sources.root / "book"):
            if (name := path.relative_to(sources.root).as_posix()) not in pages:
                self.files[name] = path.read_bytes()

    def _absent_pages(self, jobs: Sequence[Job]) -> set[str]:
        return set()

    def _config(self) -> dict[str, Any]:
        config = self._sources.read_yaml("_config.yml")
        del config["sphinx"]["local_extensions"][GUARD]
        extensions = config["sphinx"]["config"]["extensions"]
        extensions[extensions.index(GUARD)] = EXTENSION
        return config


class BookStage(Stage):
    """The whole book."""

    def __init__(
        self, sources: Sources, profile: str, jobs: Sequence[Job], runs: Mapping[str, NotebookRun]
    ) -> None:
        super().__init__(sources, profile, jobs, runs)
        self._about_the_build = {**colophon(profile, jobs, runs), "source": self._source_links()}
        toc = {**sources.read_yaml("_toc.yml"), "root": FRONT_PAGE}
        self.files["_toc.yml"] = yaml.safe_dump(toc).encode()
        claims_file = claims.claims_json(self._exhibits, profile, jobs, SITE_FROM_A_DOWNLOAD)
        self.files["claims.json"] = claims_file.encode()
        self.files[f"downloads/{ARCHIVE}"] = source_archive(sources, jobs, runs)
        self.files |= self._prose()
        for job in jobs:
            self._add_chapter(job, runs[job.stem])

    def _source_links(self) -> str:
        archive = f"[`{ARCHIVE}`](path:/downloads/{ARCHIVE})"
        repository = repository_link(self._sources)
        return f"{archive} (or see {repository})" if repository else archive

    def _add_chapter(self, job: Job, run: NotebookRun) -> None:
        download = f"downloads/{job.stem}.ipynb"
        self.files[download] = _serialised(downloadable_notebook(self._sources, job, run))
        offer = f"[Download this chapter as a notebook](path:/{download})"
        if INSTRUCTIONS in self._sources.documents:
            offer += f" [Run it with your own parameters](/{INSTRUCTIONS}.md)"
        page = chapter_page(job, run, self._exhibits, offer)
        self.files[f"notebooks/{job.stem}.ipynb"] = _serialised(page)

    def _prose(self) -> Iterator[tuple[str, bytes]]:
        for document in self._sources.documents:
            name = f"{document}.md"
            if (self._sources.root / name).is_file():
                is_front = document == self._sources.documents[0]
                yield f"{FRONT_PAGE}.md" if is_front else name, self._page(name).encode()

    def _page(self, name: str) -> str:
        text = (self._sources.root / name).read_text("utf-8")
        text = rooted_links(text, name.rpartition("/")[0], self._sources)
        try:
            return outside_code(text, lambda prose: PLACEHOLDER.sub(self._fill, prose))
        except BuildError as error:
            raise BuildError(f"{name}: {error}") from None

    def _fill(self, placeholder: re.Match[str]) -> str:
        match placeholder.groups():
            case ("found" | "scope") as field, name:
                return self._exhibits.prose(self._exhibits.get("claim", name).record[field])
            case "figure", name:
                return self._exhibits.figure(name, again=True)
            case "claims", "tally":
                return claims.tally(self._exhibits)
            case "claims", source:
                return claims.listing(self._exhibits, source)
            case "build", name if name in self._about_the_build:
                return self._about_the_build[name]
        raise BuildError(f"The placeholder {placeholder[0]} means nothing.")


class ChapterStage(Stage):
    """One chapter as a site of its own, in which the links to other pages are plain text."""

    def __init__(
        self, sources: Sources, profile: str, jobs: Sequence[Job], runs: Mapping[str, NotebookRun]
    ) -> None:
        super().__init__(sources, profile, jobs, runs)
        (job,) = jobs
        document = f"notebooks/{job.stem}"
        self.files["_toc.yml"] = yaml.safe_dump({"format": "jb-book", "root": document}).encode()
        notebook = _serialised(executed_notebook(sources, job, runs[job.stem]))
        self.results[f"{job.stem}.ipynb"] = notebook
        self.files[f"downloads/{job.stem}.ipynb"] = notebook
        offer = f"[Download the executed notebook](path:/downloads/{job.stem}.ipynb)"
        page = chapter_page(job, runs[job.stem], self._exhibits, offer)
        self.files[f"{document}.ipynb"] = _serialised(page)

    def _absent_pages(self, jobs: Sequence[Job]) -> set[str]:
        return {FRONT_PAGE, *self._sources.documents} - {f"notebooks/{job.stem}" for job in jobs}

    def _config(self) -> dict[str, Any]:
        config = super()._config()
        # The book's other files serve only as styles, extensions and downloads.
        config["exclude_patterns"] = [*config.get("exclude_patterns", []), "book"]
        return config


def _serialised(notebook: NotebookNode) -> bytes:
    return f"{nbformat.writes(notebook)}\n".encode()
