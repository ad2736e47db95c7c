"""The images of a Markdown cell: those pasted into it, and those in files beside the notebook."""

import base64
import mimetypes
import re
from collections.abc import Callable
from html import escape
from pathlib import Path
from urllib.parse import unquote

from nbformat import NotebookNode

from edo_lib.builder.markup import outside_code
from edo_lib.errors import BuildError

IMAGE = re.compile(
    r"""(?P<start>!\[[^\]]*\]\(\s*|<img\s[^>]*?src=["'])"""
    r"""(?P<target><[^>]+>|(?:[^\s"'()]|\([^\s()]*\))+)"""
)
ATTACHMENT = "attachment:"
INLINE_IMAGE = re.compile(r"!\[(?P<alt>[^\]]*)\]\(\s*(?P<address>data:[^\s)]+)[^)]*\)")


def _with_targets(text: str, replace: Callable[[str], str | None]) -> str:
    """Give each image the address that `replace` returns for its present one, if any."""

    def retarget(image: re.Match[str]) -> str:
        return image["start"] + (replace(unquote(image["target"].strip("<>"))) or image["target"])

    return outside_code(text, lambda prose: IMAGE.sub(retarget, prose))


def image_files(cell: NotebookNode, folder: Path) -> dict[str, Path]:
    """The files that a cell shows, by the addresses that it uses for them."""
    targets: list[str] = []
    if cell.cell_type == "markdown":
        _with_targets(cell.source, targets.append)
    paths = {target: folder / target for target in targets if ":" not in target}
    return {target: path for target, path in paths.items() if path.is_file()}


def attach_image_files(cell: NotebookNode, folder: Path) -> None:
    """Copy the image files into the cell, as if they had been pasted there."""
    addresses = {}
    for number, (target, path) in enumerate(image_files(cell, folder).items(), 1):
        name = f"image-file-{number}{path.suffix}"
        media_type = mimetypes.guess_type(name)[0] or "application/octet-stream"
        content = base64.b64encode(path.read_bytes()).decode()
        cell.setdefault("attachments", {})[name] = {media_type: content}
        addresses[target] = ATTACHMENT + name
    if addresses:
        cell.source = _with_targets(cell.source, addresses.get)


def with_inline_images(stem: str, cell: NotebookNode) -> str:
    """The cell's text, with the content of each pasted image in place of its name."""
    attachments = {unquote(name): data for name, data in cell.get("attachments", {}).items()}

    def data_address(target: str) -> str | None:
        if not target.startswith(ATTACHMENT):
            return None
        name = target.removeprefix(ATTACHMENT)
        if not attachments.get(name):
            raise BuildError(
                f"{stem}: a Markdown cell shows the image {name!r}, which is not attached to it. "
                "Paste the image into that cell again, or delete the reference."
            )
        media_type, content = next(iter(attachments[name].items()))
        return f"data:{media_type};base64,{''.join(content.split())}"

    text = _with_targets(cell.source, data_address)
    return outside_code(text, lambda prose: INLINE_IMAGE.sub(_as_html, prose))


def _as_html(image: re.Match[str]) -> str:
    """Markdown accepts only a few formats inline, and not SVG.

    Without the span, the lines after the image would be taken for HTML too.
    """
    return f'<span><img src="{escape(image["address"])}" alt="{escape(image["alt"])}"></span>'
