"""What a notebook shows: computed prose, figures, tables and claims."""

from base64 import b64encode
from dataclasses import dataclass

import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from edo_lib.presentation.records import (
    RECORD_MIME,
    CaptionRecord,
    ClaimRecord,
    FigureRecord,
    Method,
    ProvedIn,
    Source,
    TableRecord,
)
from edo_lib.presentation.style import render
from edo_lib.presentation.tables import as_csv, as_markdown


@dataclass(frozen=True)
class Check:
    """The outcome of testing a statement. The text is Markdown."""

    method: Method
    scope: str
    found: str
    holds: bool


def _one_line(text: str) -> str:
    return " ".join(text.split())


def say(markdown: str) -> None:
    """Show a paragraph whose numbers were computed."""
    display({"text/markdown": _one_line(markdown)}, raw=True)


def _show_caption(caption: str) -> None:
    display({"text/markdown": f"> {caption}", RECORD_MIME: CaptionRecord(kind="caption")}, raw=True)


def show_figure(name: str, figure: Figure, *, caption: str, alt: str) -> None:
    caption, alt = _one_line(caption), _one_line(alt)
    svg, pdf = render(figure, "svg").decode(), b64encode(render(figure, "pdf")).decode()
    record = FigureRecord(kind="figure", name=name, caption=caption, alt=alt, pdf=pdf)
    display({"image/svg+xml": svg, "text/plain": alt, RECORD_MIME: record}, raw=True)
    _show_caption(caption)


def show_table(name: str, table: pd.DataFrame, *, caption: str, rows: int | None = None) -> None:
    """The page shows the first `rows` rows, and the CSV file holds all of them."""
    record = TableRecord(kind="table", name=name, caption=_one_line(caption), csv=as_csv(table))
    _show_caption(record["caption"])
    display({"text/markdown": as_markdown(table.iloc[:rows]), RECORD_MIME: record}, raw=True)


class ClaimFailedError(AssertionError):
    """A check came out otherwise than the book says."""


def claim(
    name: str, check: Check, *, title: str, statement: str, source: Source, proved_in: ProvedIn
) -> None:
    """Show a statement's check, and stop the notebook if it failed."""
    record = ClaimRecord(
        kind="claim",
        name=name,
        title=title,
        statement=_one_line(statement),
        source=source,
        proved_in=proved_in,
        method=check.method,
        scope=_one_line(check.scope),
        found=_one_line(check.found),
        holds=bool(check.holds),
    )
    verdict = "passed" if check.holds else "FAILED"
    text = f"> **{title}: the check {verdict}.** {record['scope']} {record['found']}"
    display({"text/markdown": text, RECORD_MIME: record}, raw=True)
    if not check.holds:
        raise ClaimFailedError(f"The check of claim {name!r} ({title}) failed: {record['found']}")
