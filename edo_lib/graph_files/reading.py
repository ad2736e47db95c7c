"""From a path to a graph: bytes, then text, then the format, then that format's reader."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx

from edo_lib.errors import InputError, warn
from edo_lib.graph_files.containers import read_bytes
from edo_lib.graph_files.detection import detect
from edo_lib.graph_files.draft import Caution, Draft
from edo_lib.graph_files.fields import fault, quote, split_lines
from edo_lib.graph_files.formats.dimacs import binary_as_text, read_dimacs
from edo_lib.graph_files.formats.dot import read_dot
from edo_lib.graph_files.formats.gml import read_gml
from edo_lib.graph_files.formats.graph6 import read_graph6
from edo_lib.graph_files.formats.matrix_market import read_matrix_market
from edo_lib.graph_files.formats.metis import read_metis
from edo_lib.graph_files.formats.node_link import read_node_link
from edo_lib.graph_files.formats.pajek import read_pajek
from edo_lib.graph_files.formats.sif import read_sif
from edo_lib.graph_files.formats.xml_graphs import read_xml
from edo_lib.graph_files.options import TABLE_FORMATS, Options
from edo_lib.graph_files.questions import Question, Reading, in_full
from edo_lib.graph_files.row_limit import require_few_rows
from edo_lib.graph_files.tables.reading import read_table
from edo_lib.graph_files.text import check_guess, decode
from edo_lib.graph_files.workbooks import Sheet, read_sheet


class GraphFile(NamedTuple):
    """A graph, the format it was read in, and what was merged, dropped or assumed on the way."""

    graph: nx.Graph
    format: str
    notes: tuple[str, ...]


def read_graph(
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    index: int | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    columns: Sequence[str | int] | None = None,
    comments: bool | None = None,
    sheet: str | int | None = None,
    weight: Sequence[str | int] | int | None = None,
    zeros: bool | None = None,
    missing: bool | None = None,
) -> nx.Graph:
    """Read a simple undirected graph from a file, which may be compressed.

    Direction, weights and repeats are dropped; self-loops and declared isolated vertices are kept.
    If every label is a plain integer, such as 7 but not 007, the vertices are ints in
    ascending order. Otherwise all are strings, in the file's order.
    ``graph.graph["notes"]`` says what was merged, dropped or assumed, one note a line, and
    ``graph.graph["format"]`` names the format. A note on a choice that may be wrong, such as
    keeping the rows with 0 in a further column, is a warning too.

    Parameters
    ----------
    path
        The file. It may be compressed with gzip, bzip2 or xz, or be in a zip archive.
    format
        One of those in the manual's page on graph files. Detected by default.
    index
        Which graph to read from a file of several, counting from 0.
    encoding
        The text encoding, for a file with no byte-order mark. By default UTF-8, else cp1252.
    header
        Whether the first row of a table holds headings.
    delimiter
        What separates the fields of a table: one character, "tab" or "space".
    columns
        The two columns that hold the ends of an edge: headings, or numbers counting from 0.
    comments
        Whether the rows of a table that begin with #, % or // are comments.
    sheet
        Which sheet of a workbook to read: its name, or its number counting from 0.
    weight
        The columns of an edge list that hold its ties. A row with 0 in all of them is no edge.
    zeros
        Whether a listed pair of weight 0 is an edge. By default it is not, where the file shows
        that the 0 is a weight.
    missing
        Whether a partner such as NA, or a name alone in its row, marks a vertex without edges.

    Raises
    ------
    InputError
        If the file is malformed, cut short, too large or ambiguous.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from edo_lib import read_graph
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "friends.csv")
    ...     _ = path.write_text("Source,Target\\nAnn,Bo\\nBo,Ann\\n")
    ...     graph = read_graph(path)
    ...
    >>> print(graph.edges, graph.graph["notes"], sep="\\n")
    [('Ann', 'Bo')]
    Took line 1, 'Source,Target', for headings.
    Merged 1 repeated or reversed edge.
    """
    graph, format, notes = load_graph(**locals())
    for note in notes:
        if isinstance(note, Caution):
            warn(f"In {os.fspath(path)!r}: {note}")
    # One string, since networkx's writers refuse a list.
    graph.graph.update(format=format, notes="\n".join(notes))
    return graph


def load_graph(path: str | os.PathLike[str], format: str | None = None, **given: Any) -> GraphFile:
    """Like `read_graph`, with the format and the notes beside the graph."""
    options = Options(format, **given)
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"path must be the path of a file, not {path!r}.")
    file = Path(os.path.expanduser(path))

    def graph_with(reading: Reading) -> nx.Graph:
        return _read(data, name, replace(Options(format, **given), **reading)).graph

    try:
        data, name = read_bytes(file)
        try:
            return _read(data, name, options)
        except Question as question:
            raise InputError(in_full(question, graph_with)) from None
    except InputError as error:
        known = "a table" if options.format in ("csv", "tsv") else options.format
        raise InputError(
            f"Cannot read {str(file)!r}{f' as {known}' * bool(known)}. {error}"
        ) from None


_READERS: dict[str, Callable[[str, Options], Draft]] = {
    **dict.fromkeys(("dimacs", "pace"), read_dimacs),
    **dict.fromkeys(TABLE_FORMATS, read_table),
    **dict.fromkeys(("graphml", "gexf"), read_xml),
    **dict.fromkeys(("graph6", "sparse6"), read_graph6),
    "dot": read_dot,
    "gml": read_gml,
    "json": read_node_link,
    "metis": read_metis,
    "mtx": read_matrix_market,
    "pajek": read_pajek,
    "sif": read_sif,
}
_ONE_GRAPH = ("dimacs", "pace", "metis", "mtx", "sif", "json", *TABLE_FORMATS)
# A cut inside the last number of these leaves a valid file, but their writers end every line.
_ENDS_UNSEEN = ("dimacs", "pace", "mtx", "pajek", "sparse6", "sif")


def _read(data: bytes, name: str, options: Options) -> GraphFile:
    """Read the content, and enter in `options` the format that it turns out to have."""
    if not data.startswith(b"PK\x03\x04"):
        if options.sheet is not None:
            raise InputError("It is no workbook, so it has no sheets. Leave out that option.")
        return _read_text(data, name, options)
    sheet = read_sheet(data, options)
    options.format, options.delimiter, options.encoding = options.format or "csv", ",", None
    file = _read_cells(sheet, name, options)
    return file._replace(notes=(f"Read only the sheet {quote(sheet.title)}.", *file.notes))


def _read_cells(sheet: Sheet, name: str, options: Options) -> GraphFile:
    """Formulas without a result do no harm if the graph is the same whatever they give."""
    if not sheet.uncomputed:
        return _read_text(sheet.as_csv(), name, options)
    with suppress(InputError):
        one, other = (_read_text(sheet.as_csv(x), name, options) for x in ("0", "987654321"))
        if nx.utils.graphs_equal(one.graph, other.graph):
            return one
    raise fault(
        sheet.uncomputed[0][0],
        "a formula has no stored result, or only the 0 that its writer stored for all of them.",
        "Open the workbook, recalculate it, and save it as CSV.",
    )


def _read_text(data: bytes, name: str, options: Options) -> GraphFile:
    text, guess = decode(binary_as_text(data), options.encoding)
    detected, options.format = not options.format, options.format or detect(name, text, options)
    if options.weight is not None and options.format not in TABLE_FORMATS:
        raise InputError("It is no table, so it has no column of weights. Leave out that option.")
    if options.format in ("sif", *TABLE_FORMATS):
        require_few_rows(text, options, _READERS[options.format])
    try:
        draft = _READERS[options.format](text, options)
    except InputError as error:
        if detected and options.format in ("metis", "mtx") and _has_even_rows(text):
            raise Question(str(error), {"format": "edgelist"}) from None
        raise
    if options.format in _ONE_GRAPH:
        options.pick([draft])
    graph = draft.finish(options.zeros)
    notes = check_guess(guess, graph) if guess else []
    if draft.format in _ENDS_UNSEEN and not text.rstrip(" \t").endswith("\n"):
        notes.append("The last line has no line end: check that it is not cut short.")
    return GraphFile(graph, draft.format, (*notes, *draft.notes))


def _has_even_rows(text: str) -> bool:
    """Whether a file that has failed as METIS or Matrix Market could be a plain edge list."""
    rows = [words for _, words in split_lines(text, "#%")]
    is_even = len(set(map(len, rows))) == 1
    return is_even and len(set(rows[0][:2])) == 2 and "matrixmarket" not in text[:99].lower()
