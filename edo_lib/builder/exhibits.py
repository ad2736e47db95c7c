"""The figures, tables and claims that the notebooks recorded, and the files made from them."""

import base64
import json
import re
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from edo_lib.builder.cache import NotebookRun, Output
from edo_lib.builder.drawing_pages import label
from edo_lib.builder.links import rooted_links, without_links
from edo_lib.builder.markup import box, directive, paragraphs
from edo_lib.builder.sources import Sources
from edo_lib.errors import BuildError, suggestion
from edo_lib.presentation.records import RECORD_MIME

NAME = re.compile(r"[a-z0-9]+(-[a-z0-9]+)*")


@dataclass(frozen=True)
class Exhibit:
    """A record, the output that carried it, and its notebook."""

    stem: str
    record: dict[str, Any]
    data: dict[str, Any]


def record_of(output: Output) -> dict[str, Any] | None:
    record: dict[str, Any] | None = output.get("data", {}).get(RECORD_MIME)
    return record


class Exhibits:
    """All the records of a book, in reading order.

    `absent_pages` are the documents that this build leaves out, so that no link may lead there.
    """

    def __init__(
        self, sources: Sources, runs: Mapping[str, NotebookRun], absent_pages: Container[str] = ()
    ) -> None:
        self._sources = sources
        self._absent_pages = absent_pages
        self._by_kind: dict[str, dict[str, Exhibit]] = {"figure": {}, "table": {}, "claim": {}}
        for stem, run in runs.items():
            for output in (output for cell in run.outputs for output in cell):
                record = record_of(output)
                if record and record["kind"] != "caption":
                    self._add(Exhibit(stem, record, output["data"]))

    def _add(self, exhibit: Exhibit) -> None:
        kind = exhibit.record["kind"]
        name = exhibit.record["name"]
        if not NAME.fullmatch(name):
            raise BuildError(f"{exhibit.stem}: name the {kind} {name!r} with a-z, 0-9 and - only.")
        if earlier := self._by_kind[kind].get(name):
            raise BuildError(f"{earlier.stem} and {exhibit.stem} both have a {kind} {name!r}.")
        self._by_kind[kind][name] = exhibit

    def all(self, kind: str) -> list[Exhibit]:
        return list(self._by_kind[kind].values())

    def get(self, kind: str, name: str) -> Exhibit:
        known = self._by_kind[kind]
        if name not in known:
            raise BuildError(f"There is no {kind} {name!r}. {suggestion(name, known)}")
        return known[name]

    def files(self) -> Iterator[tuple[str, bytes]]:
        """The path and content of each figure's and table's file."""
        for name, figure in self._by_kind["figure"].items():
            yield f"figures/{name}.svg", figure.data["image/svg+xml"].encode()
            yield f"figures/{name}.pdf", base64.b64decode(figure.record["pdf"])
        for name, table in self._by_kind["table"].items():
            yield f"tables/{name}.csv", table.record["csv"].encode()
            yield f"tables/{name}.tex", table.record["latex"].encode()

    def prose(self, markdown: str) -> str:
        """Markdown from a notebook, fit for any page."""
        return without_links(rooted_links(markdown, "notebooks", self._sources), self._is_absent)

    def _is_absent(self, path: str) -> bool:
        return path.removeprefix("/").rpartition(".")[0] in self._absent_pages

    def figure(self, name: str, *, again: bool = False) -> str:
        """The figure in its chapter, or `again` on another page with a link to the chapter."""
        record = self.get("figure", name).record
        links = [f"[{kind.upper()}](path:/figures/{name}.{kind})" for kind in ("svg", "pdf")]
        if drawn_by := record.get("drawn_by"):
            links.append(f"{{ref}}`Drawing code <{label(*drawn_by)}>`")
        alt = json.dumps(" ".join(record["alt"].split()), ensure_ascii=False)
        # Given a width, Sphinx links the image to its file, where a phone can enlarge it.
        options = {"alt": alt, "width": "100%"}
        if again:
            links.insert(0, f"{{numref}}`fig-{name}`")
        else:
            options["name"] = f"fig-{name}"
        # A caption that began with "1." or "-" would be read as a list.
        caption = "<span></span>" + self.prose(record["caption"])
        body = paragraphs([caption, box("edo-downloads", " ".join(links))])
        return directive("figure", f"/figures/{name}.svg", body, options)

    def table(self, name: str) -> str:
        table = self.get("table", name)
        caption = self.prose(table.record["caption"])
        rows = self.prose(table.data["text/markdown"])
        links = f"[CSV](path:/tables/{name}.csv) [LaTeX](path:/tables/{name}.tex)"
        parts = [
            directive("table", caption, rows, {"name": f"table-{name}"}),
            box("edo-downloads", links),
        ]
        return box("edo-table", paragraphs(parts))
