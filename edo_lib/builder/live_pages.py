"""Mark the listings that become live cells, and add the script to the pages that have some.

The first half of this module writes Markdown for the stage. The second is a part of the book's
Sphinx extension.
"""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from edo_lib.builder.files import file_digest
from edo_lib.builder.markup import CODE, directive, div

LIVE_CLASS = "edo-live"
STAGED_FOLDER = "book/_static/live"  # Sphinx copies it to `_static/live`
# In a solution, this line ends the code that the reader is given to start from.
SOLUTION_MARKER = "# Solution"
MISSING_NOTE = (
    "This listing cannot be run in the page, because the packages for that could not be fetched "
    "when this copy of the book was built."
)
# The pages that the cells link to, by the name of the script's attribute.
LINKS = {"manual": ("book/live-cells", ""), "installing": ("book/reproducing", "#installing")}


def live_cell(source: str, outputs: str = "") -> str:
    """Return the Markdown of a live cell, with that of the outputs that the build stored."""
    listing = directive("code-block", "python", source.strip())
    return div(LIVE_CLASS, f"{listing}\n\n{outputs}")


def answer_cell(solution: str) -> str:
    """Return a live cell in which to work an exercise. It is shown only where it can run."""
    given, marker, _ = solution.partition(f"\n{SOLUTION_MARKER}\n")
    return div("edo-answer", live_cell(f"{given}\n# Write your answer here.")) if marker else ""


def with_live_listings(page: str) -> str:
    """Make each Python listing of a Markdown page a live cell."""

    def convert(code: re.Match[str]) -> str:
        return live_cell(code["body"]) if code["info"] == "python" else code[0]

    return CODE.sub(convert, page)


def has_live_cells(staged_files: Mapping[str, bytes]) -> bool:
    opening = f"{{div}} {LIVE_CLASS}".encode()
    pages = (content for name, content in staged_files.items() if name.endswith((".md", ".ipynb")))
    return any(opening in page for page in pages)


def is_live_cell(node: nodes.Node) -> bool:
    return isinstance(node, nodes.container) and LIVE_CLASS in node["classes"]


def note_if_missing(app: Sphinx, doctree: nodes.document, document: str) -> None:
    """If the live cells' files are missing, say so above the first cell that the page shows."""
    if Path(app.srcdir, STAGED_FOLDER).is_dir():
        return
    if first := doctree.next_node(is_live_cell):
        shown = first.parent if "edo-answer" in first.parent["classes"] else first
        note = nodes.paragraph(text=MISSING_NOTE, classes=["edo-not-live"])
        shown.parent.insert(shown.parent.index(shown), note)


def add_script(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """Add the script and the styles to a page with live cells, and give the script its paths."""
    folder = Path(app.srcdir, STAGED_FOLDER)
    if doctree is None or not doctree.next_node(is_live_cell) or not folder.is_dir():
        return
    attributes: dict[str, Any] = {}
    size = 0
    for name in "runtime", "library":
        path = folder / f"{name}.js"
        address = context["pathto"](f"_static/live/{path.name}", resource=True)
        # The digest keeps a browser from using its copy of an earlier build's file.
        attributes[f"data-{name}"] = f"{address}?v={file_digest(path)[:8]}"
        size += path.stat().st_size
    attributes["data-megabytes"] = f"{size / 1e6:.0f}"
    for name, (document, fragment) in LINKS.items():
        if document in app.env.all_docs:
            attributes[f"data-{name}"] = app.builder.get_relative_uri(page, document) + fragment
    app.add_js_file("live/cells.js", loading_method="defer", **attributes)
    app.add_css_file("live/live.css", priority=900)  # after book.css
