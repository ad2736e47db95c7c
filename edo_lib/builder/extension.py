"""The Sphinx extension of the staged book."""

import re

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util.typing import ExtensionMetadata

from edo_lib.builder.exhibits import PRINT_ONLY_FIGURE

AFTER_SPHINX = 900
API_PAGE = "book/api"
PUNCTUATION = re.compile(r"[.,;:?!)]+")


def setup(app: Sphinx) -> ExtensionMetadata:
    app.connect("env-get-updated", _number_by_chapter, priority=AFTER_SPHINX)
    app.connect("env-get-updated", _labels_as_anchors)
    app.connect("doctree-resolved", _keep_punctuation_with_maths)
    app.connect("doctree-resolved", _dashes_in_the_api)
    return {"parallel_read_safe": True}


def _number_by_chapter(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Figure 3.2 is the second in notebook 03. Prose pages number nothing."""
    for document, kinds in env.toc_fignumbers.items():
        chapter = re.match(r"notebooks/(\d+)", document)
        for kind, numbers in kinds.items():
            # A number would leave a gap on the screen.
            numbers.pop(f"fig-{PRINT_ONLY_FIGURE}", None)
            ordered = enumerate(sorted(numbers, key=numbers.__getitem__), 1)
            kinds[kind] = {name: (int(chapter[1]), n) for n, name in ordered} if chapter else {}
    return []


def _labels_as_anchors(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Let `page.md#label` reach a figure, table or claim as it reaches a heading."""
    for label, (document, anchor) in env.domaindata["std"]["anonlabels"].items():
        if document in env.all_docs:
            slugs = env.metadata[document].setdefault("myst_slugs", {})
            slugs.setdefault(label, (0, anchor, label))
    return []


def _keep_punctuation_with_maths(app: Sphinx, doctree: nodes.document, document: str) -> None:
    """A browser may break the line after any formula, and begin the next with a comma."""
    for formula in list(doctree.findall(nodes.math)):
        parent = formula.parent
        at = parent.index(formula)
        after = parent.children[at + 1 : at + 2]
        if after and isinstance(text := after[0], nodes.Text) and (mark := PUNCTUATION.match(text)):
            unbroken = nodes.inline("", "", formula, nodes.Text(mark[0]), classes=["edo-unbroken"])
            parent[at : at + 2] = [unbroken, nodes.Text(text[mark.end() :])]


def _dashes_in_the_api(app: Sphinx, doctree: nodes.document, document: str) -> None:
    """Sphinx leaves the dash after an argument's name to smartquotes, which is off."""
    for text in list(doctree.findall(nodes.Text)):
        if text == " -- " and document == API_PAGE:
            text.parent.replace(text, nodes.Text(" – "))
