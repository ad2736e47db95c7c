"""Rewriting the links of a Markdown text for the place where it is shown."""

import posixpath
import re
from collections.abc import Callable

from edo_lib.builder.markup import FRONT_PAGE, outside_code
from edo_lib.builder.sources import Sources

LINK_END = re.compile(r"\]\((?P<path>[\w./-]*)(?P<fragment>#[^\s)]*)?\)")
# A link's text may hold code, so its end is first marked outside the code and then removed.
DEAD_END = "]\0"
DEAD_LINK = re.compile(r"(?<!\\)\[((?:\\.|[^\[\]\\]|\[[^\[\]]*\](?!\0))*)\]\0", re.DOTALL)


def rooted_links(text: str, folder: str, sources: Sources) -> str:
    """Make the links in a text from `folder` valid on any page of the staged book.

    There the front page stands at the top, so that it becomes `html/index.html`.
    """

    def from_root(link: re.Match[str]) -> str:
        path = posixpath.normpath(posixpath.join(folder, link["path"]))
        if path == f"{sources.documents[0]}.md":
            path = f"{FRONT_PAGE}.md"
        elif not (sources.root / path).is_file():
            return link[0]
        return f"](/{path}{link['fragment'] or ''})"

    return outside_code(text, lambda prose: LINK_END.sub(from_root, prose))


def without_links(text: str, is_dead: Callable[[str], bool]) -> str:
    """Replace each link whose path `is_dead` by the link's text. An anchor's path is empty.

    >>> without_links("[`a`](a.md#top), [b](b.md) and `[a](a.md)`", lambda path: path == "a.md")
    '`a`, [b](b.md) and `[a](a.md)`'
    """

    def mark(link: re.Match[str]) -> str:
        has_target = link["path"] or link["fragment"]
        return DEAD_END if has_target and is_dead(link["path"]) else link[0]

    marked = outside_code(text, lambda prose: LINK_END.sub(mark, prose))
    return DEAD_LINK.sub(r"\1", marked).replace(DEAD_END, "]")
