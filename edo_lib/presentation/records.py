"""What a notebook hands to the book's build: records that travel inside its outputs.

A notebook writes no files. Each figure, table and claim is an ordinary output that JupyterLab
shows, with one more representation under `RECORD_MIME` from which the build makes the files and
the page. Every record has a `kind`; a `name` is unique in the book and is made of a-z, 0-9 and -.
"""

from typing import Literal, TypedDict

RECORD_MIME = "application/vnd.edo+json"

Source = Literal["paper", "correction", "book"]
ProvedIn = Literal["paper", "book"] | None
Method = Literal["exhaustive", "exact", "sampled"]


class FigureRecord(TypedDict):
    """Its SVG is the same output's `image/svg+xml`."""

    kind: Literal["figure"]
    name: str
    caption: str  # Markdown
    alt: str  # plain text
    pdf: str  # base64
    drawn_by: tuple[str, str] | None  # the module and the function, if they are in the library


class TableRecord(TypedDict):
    """The table as the page shows it is the same output's `text/markdown`."""

    kind: Literal["table"]
    name: str
    caption: str  # Markdown
    csv: str
    latex: str


class CaptionRecord(TypedDict):
    """A caption for JupyterLab. The book drops it, and captions the figure or table itself."""

    kind: Literal["caption"]


class ClaimRecord(TypedDict):
    """One statement and its check. All the text is Markdown, each field on one line."""

    kind: Literal["claim"]
    name: str
    title: str  # such as "Lemma 3"
    statement: str
    source: Source  # the paper's statement, our correction of one, or this book's own result
    proved_in: ProvedIn  # where a proof stands beside the check, if anywhere
    method: Method  # every case in a finite range, exact probabilities there, or random samples
    scope: str  # the range that was checked
    found: str  # what the computation gave
    holds: bool
