"""Render the staged pages as HTML with Jupyter Book, and print the HTML as a PDF.

For the PDF, the rendered pages are joined into a single page, which Chrome or Chromium prints.
"""

import json
import os
import posixpath
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Self
from urllib.parse import urlsplit

from bs4 import BeautifulSoup, Tag

from edo_lib.builder.files import temporary_folder
from edo_lib.builder.markup import FRONT_PAGE, with_download_link
from edo_lib.builder.sources import Sources
from edo_lib.errors import BuildError, InputError

# There is no `python -m jupyter_book`, and the command `jupyter-book` may not be on the PATH. This
# script replaces it. It does the slow imports first, and then waits for its arguments on stdin.
JUPYTER_BOOK_SCRIPT = """
import json, sys
import jupyter_book.sphinx, myst_nb.sphinx_ext, sphinx.builders.html, sphinx_book_theme
import edo_lib.builder.extension
from jupyter_book.cli.main import main
main(json.load(sys.stdin))
"""
JUPYTER_BOOK_OPTIONS = ["--warningiserror", "--keep-going", "--all", "-q"]
# myst-nb calls line 3 of cell 12 "line 120003".
NOTEBOOK_LINE = re.compile(r"\.ipynb:(\d+)\d{4}:")

# The elements of a page that the PDF omits.
SCREEN_ONLY_SELECTOR = (
    ".edo-explorer, .edo-downloads, .edo-code, .edo-answer, .edo-not-live, .headerlink, "
    ".toctree-wrapper, script"
)
# The PDF omits the details of a check in its chapter, because the Claims page repeats them.
CHECK_DETAILS_SELECTOR = ".edo-check > :not(summary)"
PRINT_TEMPLATE = """<!DOCTYPE html>
<html lang="en" data-theme="light"><head><meta charset="utf-8"><title>{title}</title>
<link rel="stylesheet" href="_static/pygments.css">
<link rel="stylesheet" href="_static/book.css">
<link rel="stylesheet" href="_static/pdf.css">
<script>window.MathJax = {{options: {{enableMenu: false, enableAssistiveMml: false,
  ignoreHtmlClass: "edo-pdf", processHtmlClass: "math"}}}}</script>
<script src="_static/mathjax/tex-chtml.js"></script>
</head><body class="edo-pdf">
<header class="edo-cover"><p class="edo-title">{title}</p><p>{subtitle}</p>
<nav><ul>{contents}</ul></nav></header>
{articles}
</body></html>
"""

BROWSER_VARIABLE = "EDO_BROWSER"
BROWSER_CANDIDATES = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
)
OFFLINE_FLAGS = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
)
PRINT_TIMEOUT_SECONDS = 600


class Renderer:
    """A context manager for a Jupyter Book process that renders once.

    The process starts on entry, so that its slow imports overlap with the execution of the
    notebooks.
    """

    def __enter__(self) -> Self:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", JUPYTER_BOOK_SCRIPT],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            env={**os.environ, "NO_COLOR": "1", "PYTHONUTF8": "1"},
        )
        return self

    def __exit__(self, *_: object) -> None:
        with self._process:
            self._process.kill()

    def render(self, stage: Path) -> Path:
        """Render the staged folder, with warnings as errors, and return the folder of the HTML."""
        stdout, stderr = self._process.communicate(
            json.dumps(["build", str(stage), *JUPYTER_BOOK_OPTIONS])
        )
        if self._process.returncode:
            problems = (stderr or stdout).replace(f"{stage}{os.sep}", "").strip()
            problems = NOTEBOOK_LINE.sub(r".ipynb, cell \1:", problems)
            raise BuildError(f"Jupyter Book found problems in the pages:\n{problems}")
        return stage / "_build" / "html"


def add_pdf_link(stage: Path, name: str) -> None:
    """Add a link to the staged front page, for a PDF that will be copied beside that page."""
    page = stage / f"{FRONT_PAGE}.md"
    link = f'<a class="reference download" href="{name}">Download the book as a PDF</a>'
    page.write_text(with_download_link(page.read_text("utf-8"), link), "utf-8")


def write_pdf(browser: str, sources: Sources, html: Path, pdf: Path) -> None:
    """Print the rendered book in the folder `html` to the file `pdf`."""
    config = sources.read_yaml("_config.yml")
    page = html / "print.html"
    documents = [FRONT_PAGE, *sources.documents[1:]]
    page.write_text(single_page_html(html, documents, config["title"], config["author"]), "utf-8")
    print_to_pdf(browser, page, pdf)
    page.unlink()


def single_page_html(html: Path, documents: Sequence[str], title: str, subtitle: str) -> str:
    """Return one HTML page with a cover, a table of contents and the content of every document."""
    articles = [_article(html, document) for document in documents]
    contents = [
        f'<li><a href="#{article["id"]}">{article.select("h1")[0].decode_contents()}</a></li>'
        for article in articles[1:]
    ]
    return PRINT_TEMPLATE.format(
        title=escape(title),
        subtitle=escape(subtitle),
        contents="".join(contents),
        articles="\n".join(map(str, articles)),
    )


def _anchor(document: str, fragment: str = "") -> str:
    """Return an HTML id for a document or one of its anchors that is unique in the whole book."""
    return f"{document.replace('/', '-')}--{fragment}"


def _article(html: Path, document: str) -> Tag:
    """Return the content of a rendered page, with its ids and links adapted to the single page."""
    soup = BeautifulSoup((html / f"{document}.html").read_text("utf-8"), "html.parser")
    article = soup.select("article.bd-article")[0]
    folder = posixpath.dirname(document)
    for element in article.select(f"{SCREEN_ONLY_SELECTOR}, {CHECK_DETAILS_SELECTOR}"):
        element.extract()
    for element in article.select("details"):
        element["open"] = ""
    for element in article.select("[id]"):
        element["id"] = _anchor(document, str(element["id"]))
    for image in article.select("img:not([src^='data:'])"):
        image["src"] = posixpath.normpath(posixpath.join(folder, str(image["src"])))
    for link in article.select("a[href]"):
        target = urlsplit(str(link["href"]))
        if target.scheme:
            continue
        path = posixpath.join(folder, target.path) if target.path else f"{document}.html"
        if path.endswith(".html"):
            page = posixpath.normpath(path).removesuffix(".html")
            link["href"] = f"#{_anchor(page, target.fragment)}"
        else:
            # A link to a file would lead to the machine that built the book.
            link.unwrap()
    article["id"] = _anchor(document)
    return article


def find_browser() -> str:
    """Return the path of the browser that EDO_BROWSER names, or else of the first one found."""
    if named := os.environ.get(BROWSER_VARIABLE):
        if found := shutil.which(os.path.expanduser(named)):
            return found
        raise InputError(
            f"{BROWSER_VARIABLE} is {named!r}, which is no program. Set it to Chrome's path."
        )
    for candidate in BROWSER_CANDIDATES:
        if found := shutil.which(candidate):
            return found
    raise InputError(
        "Found no Chrome or Chromium on the PATH. "
        f"Install one, or set {BROWSER_VARIABLE} to its path."
    )


def print_to_pdf(browser: str, page: Path, pdf: Path) -> None:
    """Print an HTML file to a PDF file with a headless browser."""
    # Chromium refuses to start as root with its sandbox on.
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with temporary_folder() as scratch:
        command = [
            browser,
            "--headless",
            *OFFLINE_FLAGS,
            *(["--no-sandbox"] if as_root else []),
            f"--user-data-dir={Path(scratch, 'profile')}",
            "--no-pdf-header-footer",
            "--generate-pdf-document-outline",
            # Virtual time pauses while files load, so MathJax finishes before the page is printed.
            "--virtual-time-budget=120000",
            f"--print-to-pdf={pdf}",
            page.as_uri(),
        ]
        try:
            log = subprocess.run(
                command,
                capture_output=True,
                timeout=PRINT_TIMEOUT_SECONDS,
                env={**os.environ, "TMPDIR": scratch},
            ).stderr
        except (OSError, subprocess.TimeoutExpired) as error:
            raise BuildError(f"{browser} could not print the book: {error}") from None
    if not pdf.is_file():
        details = log.decode(errors="replace")[-1000:]
        raise BuildError(f"{browser} wrote no PDF. Is it Chrome or Chromium?\n{details}".strip())
