import json
import re

import pytest
from pypdf import PdfReader


@pytest.fixture(scope="module")
def book(quick_build):
    return quick_build("--pdf")[0]


@pytest.fixture(scope="module")
def pages(book):
    return PdfReader(book / "book.pdf").pages


@pytest.fixture(scope="module")
def text(pages):
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def test_every_figure_table_and_claim_is_there(book, text):
    for kind, files in [("Figure", "figures/*.svg"), ("Table", "tables/*.csv")]:
        numbers = set(re.findall(rf"{kind} ?(\d\.\d+)", text))
        assert len(numbers) == sum(file.stem != "explorer-static" for file in book.glob(files))
    assert "Changing both gains" in text  # the explorer's stand-in, which has no number
    claims = json.loads((book / "claims.json").read_text())["claims"]
    assert len(re.findall("Verdict ?Holds", text)) == 2 * len(claims)


def test_the_maths_is_set(pages, text):
    # Chromium embeds MathJax's fonts, and no others, as Type 3.
    with_maths = [
        page
        for page in pages
        if any(f.get_object()["/Subtype"] == "/Type3" for f in page["/Resources"]["/Font"].values())
    ]
    assert len(with_maths) > len(pages) / 4
    assert "\\(" not in text
    assert "\\frac" not in text


def test_solutions_are_open_and_downloads_are_gone(text):
    assert "Solution" in text
    assert "Download this chapter" not in text


def test_no_link_leads_to_the_machine_that_built_it(pages):
    links = [note.get_object() for page in pages for note in page.get("/Annots", [])]
    addresses = [link["/A"]["/URI"] for link in links if "/URI" in link.get("/A", {})]
    assert len(links) > len(addresses) > 0
    assert [address for address in addresses if not address.startswith("http")] == []


def test_the_first_page_offers_it(book, text):
    assert 'href="book.pdf"' in (book / "html/index.html").read_text()
    assert (book / "html/book.pdf").read_bytes() == (book / "book.pdf").read_bytes()
    assert "Download the book" not in text
