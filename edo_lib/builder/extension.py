"""The Sphinx extension of the staged book."""

import re

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util.typing import ExtensionMetadata

AFTER_SPHINX = 900


def setup(app: Sphinx) -> ExtensionMetadata:
    app.connect("env-get-updated", _number_by_chapter, priority=AFTER_SPHINX)
    app.connect("env-get-updated", _labels_as_anchors)
    return {"parallel_read_safe": True}


def _number_by_chapter(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Figure 3.2 is the second in notebook 03. Prose pages number nothing."""
    for document, kinds in env.toc_fignumbers.items():
        chapter = re.match(r"notebooks/(\d+)", document)
        for kind, numbers in kinds.items():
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
