"""The folder that Jupyter Book renders: pages with every result filled in."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import nbformat
import yaml

from edo_lib.builder import claims
from edo_lib.builder.cache import NotebookRun
from edo_lib.builder.chapter import chapter_page, runnable_notebook
from edo_lib.builder.colophon import colophon
from edo_lib.builder.drawing_pages import drawing_pages
from edo_lib.builder.exhibits import Exhibits
from edo_lib.builder.markup import FRONT_PAGE, outside_code, rooted_links
from edo_lib.builder.plan import Job
from edo_lib.builder.sources import Sources, files_under
from edo_lib.errors import BuildError

PLACEHOLDER = re.compile(r"\{\{ *(\w+): *([^{}\s]*) *\}\}")
# The extension that stops a plain `jupyter-book build .`, and the one that takes its place here.
GUARD, EXTENSION = "make_book_first", "edo_lib.builder.extension"


class Stage:
    """The files for Jupyter Book, and those that are published beside the pages."""

    def __init__(
        self, sources: Sources, profile: str, jobs: Sequence[Job], runs: Mapping[str, NotebookRun]
    ) -> None:
        self._sources = sources
        self._exhibits = Exhibits(sources, {job.stem: runs[job.stem] for job in jobs})
        claims.require_all_hold(self._exhibits)
        self._colophon = colophon(profile, jobs, runs)
        self.results = dict(self._exhibits.files())
        self.results["claims.json"] = claims.claims_json(self._exhibits, profile, jobs).encode()
        self.files = {**self.results, **dict(self._settings()), **dict(self._prose())}
        drawn_by = [figure.record.get("drawn_by") for figure in self._exhibits.all("figure")]
        self.files |= drawing_pages(module for module, _ in filter(None, drawn_by))
        for job in jobs:
            page = chapter_page(job, runs[job.stem], self._exhibits)
            for folder, notebook in [("notebooks", page), ("downloads", runnable_notebook(job))]:
                self.files[f"{folder}/{job.stem}.ipynb"] = f"{nbformat.writes(notebook)}\n".encode()

    def _settings(self) -> Iterator[tuple[str, bytes]]:
        config = self._sources.read_yaml("_config.yml")
        del config["sphinx"]["local_extensions"][GUARD]
        extensions = config["sphinx"]["config"]["extensions"]
        extensions[extensions.index(GUARD)] = EXTENSION
        yield "_config.yml", yaml.safe_dump(config).encode()
        toc = {**self._sources.read_yaml("_toc.yml"), "root": FRONT_PAGE}
        yield "_toc.yml", yaml.safe_dump(toc).encode()

    def _prose(self) -> Iterator[tuple[str, bytes]]:
        for path in files_under(self._sources.root / "book"):
            name = path.relative_to(self._sources.root).as_posix()
            if path.suffix == ".md" and name.removesuffix(".md") in self._sources.documents:
                is_front = name == f"{self._sources.documents[0]}.md"
                yield f"{FRONT_PAGE}.md" if is_front else name, self._page(name).encode()
            else:
                yield name, path.read_bytes()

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
            case "build", name if name in self._colophon:
                return self._colophon[name]
        raise BuildError(f"The placeholder {placeholder[0]} means nothing.")


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
