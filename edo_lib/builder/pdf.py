"""The whole book as one page, which a browser prints."""

import posixpath
from collections.abc import Sequence
from html import escape
from pathlib import Path
from urllib.parse import urlsplit

from bs4 import BeautifulSoup, Tag

from edo_lib.builder.browser import print_to_pdf
from edo_lib.builder.markup import FRONT_PAGE, with_download
from edo_lib.builder.sources import Sources

SCREEN_ONLY = ".edo-explorer, .edo-downloads, .edo-code, .headerlink, .toctree-wrapper, script"
# The Claims page has them in full.
DETAILS_OF_CHECKS = ".edo-check > :not(summary)"
TEMPLATE = """<!DOCTYPE html>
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


def offer_pdf(stage: Path, name: str) -> None:
    """Link the staged front page to a PDF that will stand beside it."""
    page = stage / f"{FRONT_PAGE}.md"
    link = f'<a class="reference download" href="{name}">Download the book as a PDF</a>'
    page.write_text(with_download(page.read_text("utf-8"), link), "utf-8")


def write_pdf(browser: str, sources: Sources, html: Path, pdf: Path) -> None:
    config = sources.read_yaml("_config.yml")
    page = html / "print.html"
    documents = [FRONT_PAGE, *sources.documents[1:]]
    page.write_text(one_page(html, documents, config["title"], config["author"]), "utf-8")
    print_to_pdf(browser, page, pdf)
    page.unlink()


def one_page(html: Path, documents: Sequence[str], title: str, subtitle: str) -> str:
    """The rendered pages' articles, one after another behind a table of contents."""
    articles = [_article(html, document) for document in documents]
    contents = [
        f'<li><a href="#{article["id"]}">{article.select("h1")[0].decode_contents()}</a></li>'
        for article in articles[1:]
    ]
    return TEMPLATE.format(
        title=escape(title),
        subtitle=escape(subtitle),
        contents="".join(contents),
        articles="\n".join(map(str, articles)),
    )


def _anchor(document: str, fragment: str = "") -> str:
    """An id that is unique in the whole book."""
    return f"{document.replace('/', '-')}--{fragment}"


def _article(html: Path, document: str) -> Tag:
    soup = BeautifulSoup((html / f"{document}.html").read_text("utf-8"), "html.parser")
    article = soup.select("article.bd-article")[0]
    folder = posixpath.dirname(document)
    for element in article.select(f"{SCREEN_ONLY}, {DETAILS_OF_CHECKS}"):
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
