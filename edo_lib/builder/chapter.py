"""An executed notebook as a page."""

import re
from collections.abc import Iterable, Iterator
from html import escape

import nbformat
from nbformat import NotebookNode

from edo_lib.builder import claims
from edo_lib.builder.cache import NotebookRun, Output
from edo_lib.builder.downloads import runnable_notebook
from edo_lib.builder.exhibits import Exhibits, record_of
from edo_lib.builder.images import with_inline_images
from edo_lib.builder.markup import (
    PRINT_ONLY,
    TITLE,
    box,
    directive,
    folded,
    paragraphs,
    with_download,
)
from edo_lib.builder.plan import Job
from edo_lib.builder.sources import tags
from edo_lib.errors import BuildError

BLOCK_KINDS = "Lemma|Theorem|Corollary|Proposition|Proof|Algorithm|Definition|Exercise"
BLOCK_START = re.compile(rf"\n\n(?=\*\*(?:{BLOCK_KINDS})\b)")
BOLD_LEAD = re.compile(r"\*\*(?P<title>.+?)\.?\*\*(?P<body>.*)", re.DOTALL)
FOLD_NAME = re.compile(r"# (.+)")


def chapter_page(job: Job, run: NotebookRun, exhibits: Exhibits, offer: str) -> NotebookNode:
    """A notebook of Markdown cells alone. `offer` holds the links below the title."""
    texts = []
    for cells, outputs in _passages(runnable_notebook(job).cells, run):
        if cells[0].cell_type == "code":
            texts.append(_code_and_outputs(cells, outputs, exhibits))
        else:
            texts.append(_markdown_cell(job.stem, cells[0], exhibits))
        texts[-1] = _whole_cell(cells[-1], texts[-1], outputs)
    titled = next((i for i, text in enumerate(texts) if TITLE.match(text.lstrip())), None)
    if titled is None:
        raise BuildError(f"{job.stem} needs a Markdown cell that begins with its title.")
    texts[titled] = with_download(texts[titled], offer)
    cells = [nbformat.v4.new_markdown_cell(text, id=f"cell-{n}") for n, text in enumerate(texts)]
    page: NotebookNode = nbformat.v4.new_notebook(cells=cells)
    return page


def _passages(
    cells: list[NotebookNode], run: NotebookRun
) -> Iterator[tuple[list[NotebookNode], list[Output]]]:
    """The cells with their outputs. A folded cell that shows nothing joins a folded next one."""
    all_outputs = iter(run.outputs)
    joined = []
    for cell, following in zip(cells, [*cells[1:], None], strict=True):
        joined.append(cell)
        outputs = next(all_outputs) if cell.cell_type == "code" else []
        is_silent = all(output.get("name") == "stderr" for output in outputs)
        if not (is_silent and _may_join(cell) and following and _may_join(following)):
            yield joined, outputs
            joined = []


def _is_folded(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and bool({"hide-input", "parameters"} & {*tags(cell)})


def _may_join(cell: NotebookNode) -> bool:
    return _is_folded(cell) and {"remove-cell", "hide-cell"}.isdisjoint(tags(cell))


def _whole_cell(cell: NotebookNode, text: str, outputs: list[Output]) -> str:
    if "remove-cell" in tags(cell):
        return _claim_anchors(outputs)
    return folded("Hidden cell", "edo-hidden", text) if "hide-cell" in tags(cell) else text


def _claim_names(outputs: list[Output]) -> list[str]:
    records = filter(None, map(record_of, outputs))
    return [record["name"] for record in records if record["kind"] == "claim"]


def _claim_anchors(outputs: list[Output]) -> str:
    """What remains of removed outputs, since the Claims page links to every check."""
    return paragraphs(map(claims.anchor, _claim_names(outputs)))


def _markdown_cell(stem: str, cell: NotebookNode, exhibits: Exhibits) -> str:
    if cell.cell_type != "markdown":
        return ""
    text = exhibits.prose(with_inline_images(stem, cell))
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


def _code_and_outputs(cells: list[NotebookNode], outputs: list[Output], exhibits: Exhibits) -> str:
    first, last = cells[0], cells[-1]
    shows_outputs = "remove-output" not in tags(last)
    is_check = _is_folded(last) and shows_outputs and bool(_claim_names(outputs))
    parameters = _listing(cell for cell in cells if "parameters" in tags(cell))
    code = _listing(cell for cell in cells if "parameters" not in tags(cell))
    evidence = code if is_check else ""
    shown = paragraphs(_outputs(outputs, exhibits, evidence, print_only="print-only" in tags(last)))
    if not shows_outputs:
        shown = _claim_anchors(outputs)
    elif shown and "hide-output" in tags(last):
        shown = folded("Output", "edo-hidden", shown)
    if is_check:
        code = ""
    if "solution" in tags(last):
        return folded("Solution", "edo-solution", paragraphs([code, shown]))
    if parameters:
        code = _parameters_fold(parameters, code)
    elif code and _is_folded(last):
        name = FOLD_NAME.match(first.source)
        code = folded(f"Code: {escape(name[1])}" if name else "Code", "edo-code", code)
    return paragraphs([code, shown])


def _listing(cells: Iterable[NotebookNode]) -> str:
    source = paragraphs(cell.source.strip() for cell in cells if "remove-input" not in tags(cell))
    return source and directive("code-block", "ipython3", source)


def _parameters_fold(parameters: str, set_up: str) -> str:
    """Print has the parameters, and leaves out whatever is marked as code."""
    summary = "Parameters of this run"
    if set_up:
        summary += '<span class="edo-code">, and the set-up</span>'
        set_up = box("edo-code", set_up)
    return folded(summary, "edo-parameters", paragraphs([parameters, set_up]))


def _outputs(
    outputs: list[Output], exhibits: Exhibits, evidence: str, *, print_only: bool
) -> Iterator[str]:
    """`evidence` is the code that a claim among the outputs unfolds to."""
    printed = ""
    for output in outputs:
        if output.get("name") == "stdout":
            # The kernel cuts what a cell prints into pieces at arbitrary places.
            printed += output["text"]
        elif "data" in output:
            yield _plain_text(printed)
            yield _display(output, exhibits, evidence, print_only=print_only)
            printed = ""
    yield _plain_text(printed)


def _plain_text(text: str) -> str:
    options = {"class": "edo-output"}
    return directive("code-block", "text", text.rstrip(), options) if text.strip() else ""


def _display(output: Output, exhibits: Exhibits, evidence: str, *, print_only: bool) -> str:
    match record_of(output), output["data"]:
        case {"kind": "figure", "name": name}, _:
            figure = exhibits.figure(name)
            return box(PRINT_ONLY, figure) if print_only else figure
        case {"kind": "table", "name": name}, _:
            return exhibits.table(name)
        case {"kind": "claim", "name": name}, _:
            return claims.check_line(exhibits, name, evidence)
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
