"""An executed notebook as a page, and as a download."""

import re
from collections.abc import Iterator
from copy import deepcopy

import nbformat
from nbformat import NotebookNode

from edo_lib.builder import claims
from edo_lib.builder.cache import NotebookRun, Output
from edo_lib.builder.exhibits import Exhibits, record_of
from edo_lib.builder.markup import (
    PRINT_ONLY,
    TITLE,
    box,
    directive,
    folded,
    paragraphs,
    with_download,
)
from edo_lib.builder.parameters import parameters_source
from edo_lib.builder.plan import Job
from edo_lib.builder.sources import code_cells, tags
from edo_lib.errors import BuildError

BLOCK_KINDS = "Lemma|Theorem|Corollary|Proposition|Proof|Algorithm|Definition|Exercise"
BLOCK_START = re.compile(rf"\n\n(?=\*\*(?:{BLOCK_KINDS})\b)")
BOLD_LEAD = re.compile(r"\*\*(?P<title>.+?)\.?\*\*(?P<body>.*)", re.DOTALL)


def runnable_notebook(job: Job) -> NotebookNode:
    """The source notebook, without outputs, with this build's values as its defaults."""
    notebook = deepcopy(job.notebook)
    for cell in code_cells(notebook):
        cell.outputs, cell.execution_count = [], None
        if "parameters" in tags(cell):
            cell.source = parameters_source(job.parameters, job.shown_values)
    return notebook


def chapter_page(job: Job, run: NotebookRun, exhibits: Exhibits) -> NotebookNode:
    """A notebook of Markdown cells alone, one for each cell of the source."""
    outputs = iter(run.outputs)
    texts = []
    for cell in runnable_notebook(job).cells:
        if cell.cell_type == "code":
            shown = _outputs(next(outputs), exhibits, print_only="print-only" in tags(cell))
            texts.append(_code_cell(cell, paragraphs(shown)))
        else:
            texts.append(_markdown_cell(job.stem, cell, exhibits))
    link = f"[Download this chapter as a notebook](path:/downloads/{job.stem}.ipynb)"
    titled = next((i for i, text in enumerate(texts) if TITLE.match(text.lstrip())), None)
    if titled is None:
        raise BuildError(f"{job.stem} needs a Markdown cell that begins with its title.")
    texts[titled] = with_download(texts[titled], link)
    cells = [nbformat.v4.new_markdown_cell(text, id=f"cell-{n}") for n, text in enumerate(texts)]
    page: NotebookNode = nbformat.v4.new_notebook(cells=cells)
    return page


def _markdown_cell(stem: str, cell: NotebookNode, exhibits: Exhibits) -> str:
    if cell.cell_type != "markdown":
        return ""
    text = exhibits.prose(cell.source)
    if "block" in tags(cell):
        return paragraphs(_titled(stem, part, is_note=False) for part in BLOCK_START.split(text))
    return _titled(stem, text, is_note=True) if "note" in tags(cell) else text


def _titled(stem: str, text: str, *, is_note: bool) -> str:
    """A box whose title is the text's bold lead, numbers and all."""
    lead = BOLD_LEAD.match(text.strip())
    if lead is None:
        raise BuildError(f"{stem}: a block or note must begin in bold, unlike {text[:40]!r}.")
    kind = "note" if is_note else re.split(r"\W", lead["title"])[0].lower()
    options = {"class": f"edo-block edo-{kind}"}
    return directive("admonition", lead["title"], lead["body"].lstrip(" "), options)


def _code_cell(cell: NotebookNode, outputs: str) -> str:
    hidden = "remove-input" in tags(cell) or not cell.source.strip()
    code = "" if hidden else directive("code-block", "ipython3", cell.source)
    if "solution" in tags(cell):
        return folded("Solution", "edo-solution", paragraphs([code, outputs]))
    if "parameters" in tags(cell):
        code = folded("Parameters of this run", "edo-parameters", code)
    elif code and "hide-input" in tags(cell):
        code = folded("Code", "edo-code", code)
    return paragraphs([code, outputs])


def _outputs(outputs: list[Output], exhibits: Exhibits, *, print_only: bool) -> Iterator[str]:
    printed = ""
    for output in outputs:
        if output.get("name") == "stdout":
            # The kernel cuts what a cell prints into pieces at arbitrary places.
            printed += output["text"]
        elif "data" in output:
            yield _plain_text(printed)
            yield _display(output, exhibits, print_only=print_only)
            printed = ""
    yield _plain_text(printed)


def _plain_text(text: str) -> str:
    options = {"class": "edo-output"}
    return directive("code-block", "text", text.rstrip(), options) if text.strip() else ""


def _display(output: Output, exhibits: Exhibits, *, print_only: bool) -> str:
    match record_of(output), output["data"]:
        case {"kind": "figure", "name": name}, _:
            figure = exhibits.figure(name)
            return box(PRINT_ONLY, figure) if print_only else figure
        case {"kind": "table", "name": name}, _:
            return exhibits.table(name)
        case {"kind": "claim", "name": name}, _:
            return claims.chapter_box(exhibits, name)
        case {"kind": "caption"}, _:
            return ""
        case _, {"text/markdown": text} | {"text/latex": text}:
            return exhibits.prose(text)
        case _, {"text/html": html}:
            raw = directive("raw", "html", html)
            return raw if "edo-explorer" in html else box("edo-scroll", raw)
        case _, {"image/png": png}:
            image = (
                f'<img src="data:image/png;base64,{png.strip()}" alt="The plot of the code above">'
            )
            return directive("raw", "html", image)
    return _plain_text(output["data"].get("text/plain", ""))
