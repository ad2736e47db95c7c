"""From a path to a graph: bytes, then text, then the format, then that format's reader."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx

from edo_lib.errors import InputError, counted
from edo_lib.graph_files.adjacency_lists import read_adjacency_list, read_sif
from edo_lib.graph_files.comment_counts import KONECT
from edo_lib.graph_files.containers import read_bytes
from edo_lib.graph_files.detection import detect
from edo_lib.graph_files.dimacs import binary_as_text, read_dimacs
from edo_lib.graph_files.dot import read_dot
from edo_lib.graph_files.draft import Draft
from edo_lib.graph_files.edge_lists import read_edge_list, read_edge_rows
from edo_lib.graph_files.fields import quote, split_lines
from edo_lib.graph_files.gml import read_gml
from edo_lib.graph_files.graph6 import read_graph6
from edo_lib.graph_files.headings import named_ends
from edo_lib.graph_files.matrices import is_matrix, read_matrix
from edo_lib.graph_files.matrix_market import read_matrix_market
from edo_lib.graph_files.metis import read_metis
from edo_lib.graph_files.node_link import read_node_link
from edo_lib.graph_files.options import TABLE_FORMATS, Options, Question, Reading, option
from edo_lib.graph_files.pajek import read_pajek
from edo_lib.graph_files.table import parse_table
from edo_lib.graph_files.text import check_guess, decode
from edo_lib.graph_files.workbooks import sheet_as_text
from edo_lib.graph_files.xml_graphs import read_xml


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
    ``graph.graph["format"]`` names the format.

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
        Whether a listed pair of weight 0 is an edge. By default it is not.
    missing
        Whether a partner such as NA, or a name alone in its row, marks a vertex without edges.

    Raises
    ------
    InputError
        If the file is malformed, cut short, too large or ambiguous.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "friends.csv")
    ...     _ = path.write_text("Source,Target\\nAnn,Bo\\nBo,Ann\\n")
    ...     graph = read_graph(path)
    >>> print(graph.edges, graph.graph["notes"], sep="\\n")
    [('Ann', 'Bo')]
    Took line 1, 'Source,Target', for headings.
    Merged 1 repeated or reversed edge.
    """
    graph, format, notes = load_graph(**locals())
    # One string, since networkx's writers refuse a list.
    graph.graph.update(format=format, notes="\n".join(notes))
    return graph


def load_graph(path: str | os.PathLike[str], format: str | None = None, **given: Any) -> GraphFile:
    """Like `read_graph`, with the format and the notes beside the graph."""
    options = Options(format, **given)
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"path must be the path of a file, not {path!r}.")
    file = Path(os.path.expanduser(path))
    try:
        data, name = read_bytes(file)
        try:
            return _read(data, name, options)
        except Question as question:
            faults: list[str] = []
            choices = "; or ".join(islice(_choices(question, data, name, options, {}, faults), 6))
            hopeless = faults[0] if faults and question.readings[1:] else ""
            advice = f"Use {choices}." if choices else hopeless
            parts = str(question), advice, question.otherwise
            raise InputError(" ".join(filter(None, parts))) from None
    except InputError as error:
        known = "a table" if options.format in ("csv", "tsv") else options.format
        raise InputError(
            f"Cannot read {str(file)!r}{f' as {known}' * bool(known)}. {error}"
        ) from None


def _read_table(text: str, options: Options) -> Draft:
    table = parse_table(text, options)
    if options.format == "adjlist":
        return read_adjacency_list(table, options)
    side = [cells[0] for _, cells in table.rows[:5]]
    turned = len(side) < 4 and len(table.rows[0][1]) > 3 and named_ends(side)
    if options.format == "edgerows" or (turned and options.format == "csv" and side[0]):
        return read_edge_rows(table, options)
    listed = options.format == "edgelist" or KONECT.match(text)
    if options.format in ("matrix", "bipartite") or (not listed and is_matrix(table, options)):
        return read_matrix(table, options)
    return read_edge_list(table, options)


_READERS: dict[str, Callable[[str, Options], Draft]] = {
    **dict.fromkeys(("dimacs", "pace"), read_dimacs),
    **dict.fromkeys(TABLE_FORMATS, _read_table),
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
_TRIAL_BYTES = 200_000


def _read(data: bytes, name: str, options: Options) -> GraphFile:
    """Read the content, and enter in `options` the format that it turns out to have."""
    notes: list[str] = []
    if data.startswith(b"PK\x03\x04"):
        data = sheet_as_text(data, options, notes).encode()
        options.format, options.delimiter, options.encoding = options.format or "csv", ",", None
    elif options.sheet is not None:
        raise InputError("It is no workbook, so it has no sheets.")
    text, guess = decode(binary_as_text(data), options.encoding)
    detected, options.format = not options.format, options.format or detect(name, text, options)
    if options.weight is not None and options.format not in TABLE_FORMATS:
        raise InputError("It is no table, so it has no column of weights.")
    try:
        draft = _READERS[options.format](text, options)
    except InputError as error:
        if (
            detected
            and options.format in ("metis", "mtx")
            and "matrixmarket" not in text[:99].lower()
        ):
            rows = [words for _, words in split_lines(text, "#%")]
            if len(set(map(len, rows))) == 1 and len(set(rows[0][:2])) == 2:
                raise Question(
                    f"{error} It may be a plain edge list.", {"format": "edgelist"}
                ) from None
        raise
    if options.format in _ONE_GRAPH:
        options.pick([draft])
    graph = draft.finish(options.zeros)
    notes += check_guess(guess, graph) if guess else []
    if draft.format in _ENDS_UNSEEN and not text.rstrip(" \t").endswith("\n"):
        notes.append("The last line has no line end: check that it is not cut short.")
    return GraphFile(graph, draft.format, (*notes, *draft.notes))


def _choices(
    question: Question,
    data: bytes,
    name: str,
    options: Options,
    settled: Reading,
    faults: list[str],
    depth: int = 0,
) -> Iterator[str]:
    """Each reading that works, with its first edges; why the others fail goes to `faults`.

    A long file is tried on its first lines.
    """
    sample = data if len(data) <= _TRIAL_BYTES else data[: data.rfind(b"\n", 0, _TRIAL_BYTES) + 1]
    for reading in question.readings:
        chosen = settled | reading
        flags = " with ".join(option(*item) for item in chosen.items())
        try:
            graph = _read(sample, name, replace(options, **chosen)).graph
        except InputError as error:
            if len(sample) < len(data):
                yield flags
            elif isinstance(error, Question) and depth < 2 and "sheet" not in reading:
                yield from _choices(error, data, name, options, chosen, faults, depth + 1)
            else:
                faults.append(f"Neither reading works. {error}")
            continue
        if "format" in reading and not graph.size():
            continue
        edges = [f"{quote(str(u))}–{quote(str(v))}" for u, v in islice(graph.edges, 3)]
        size = f"{counted(len(graph), 'vertex', 'vertices')}, {counted(graph.size(), 'edge')}"
        shown = ", ".join(edges + ["…"] * (graph.size() > 3)) or "no edges"
        yield f"{flags} for {shown}" + f" ({size})" * (len(sample) == len(data))
