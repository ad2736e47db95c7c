"""A chapter as a notebook that a reader takes away from the book."""

import os
from copy import deepcopy

import nbformat
from nbformat import NotebookNode

from edo_lib.builder.archive import ARCHIVE, local_inputs, repository_link
from edo_lib.builder.cache import NotebookRun
from edo_lib.builder.images import attach_image_files
from edo_lib.builder.links import without_links
from edo_lib.builder.parameters import parameters_source
from edo_lib.builder.plan import FILE_PARAMETER, Job
from edo_lib.builder.sources import Sources, code_cells, tags
from edo_lib.presentation.text import escape, listed

NOTE_ID = "what-this-notebook-needs"
NOTE = """\
**To run this notebook** you need Python 3.11 to 3.14 and the library `edo_lib`. The library comes
with the source of the book *{title}*: download `{archive}` from the book's page *Reproducing*,
and save it beside this notebook. Then run this in a new cell, and restart the kernel:

```text
%pip install ./{archive}
```"""


def runnable_notebook(job: Job) -> NotebookNode:
    """The source notebook, with this build's values as its defaults and its images attached."""
    notebook = deepcopy(job.notebook)
    for cell in notebook.cells:
        attach_image_files(cell, job.folder)
    for cell in code_cells(notebook):
        if "parameters" in tags(cell):
            cell.source = parameters_source(job.parameters, job.shown_values)
    return notebook


def downloadable_notebook(sources: Sources, job: Job, run: NotebookRun) -> NotebookNode:
    """A notebook that says what it needs, and has no links to the pages that it has left."""
    notebook = runnable_notebook(job)
    # Code has links too, in the captions and paragraphs that it computes.
    for cell in notebook.cells:
        cell.source = _without_local_links(cell.source, job)
    # The tag keeps the note off the page if the notebook is copied back into the book.
    note = nbformat.v4.new_markdown_cell(
        _requirements(sources, job, run), id=NOTE_ID, metadata={"tags": ["remove-cell"]}
    )
    notebook.cells = [note, *(cell for cell in notebook.cells if cell.get("id") != NOTE_ID)]
    if notebook.nbformat_minor < 5:  # older notebooks may not have cell ids
        del note["id"]
    return notebook


def executed_notebook(sources: Sources, job: Job, run: NotebookRun) -> NotebookNode:
    """The downloadable notebook with the outputs of the run."""
    notebook = downloadable_notebook(sources, job, run)
    for count, (cell, outputs) in enumerate(zip(code_cells(notebook), run.outputs, strict=True), 1):
        cell.execution_count = count
        cell.outputs = nbformat.from_dict(outputs)
        for output in cell.outputs:
            if "execution_count" in output:
                output.execution_count = count
            if text := output.get("data", {}).get("text/markdown"):
                output.data["text/markdown"] = _without_local_links(text, job)
    return notebook


def _without_local_links(text: str, job: Job) -> str:
    """A link leads to an anchor or a file. That tells it from `f[i](x)` in code or a formula."""
    return without_links(text, lambda path: not path or os.path.isfile(job.folder / path))


def _requirements(sources: Sources, job: Job, run: NotebookRun) -> str:
    title = escape(sources.read_yaml("_config.yml")["title"])
    parts = [NOTE.format(title=title, archive=ARCHIVE)]
    if link := repository_link(sources):
        parts.append(f"The source is also in {link}.")
    if names := [escape(name) for name in local_inputs(sources, job, run)]:
        parts.append(f"The notebook also reads {listed(names)}, which the archive holds.")
    if job.input_file:
        name = escape(job.shown_values[FILE_PARAMETER])
        parts.append(f"Its parameter `{FILE_PARAMETER}` must lead to the file {name}.")
    return "\n\n".join(parts)
