"""From a path to a graph."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import networkx as nx

from edo_lib.errors import InputError
from edo_lib.graph_files.comment_counts import KONECT
from edo_lib.graph_files.detection import detect
from edo_lib.graph_files.dimacs import read_dimacs
from edo_lib.graph_files.draft import Draft
from edo_lib.graph_files.edge_lists import read_adjacency_list, read_edge_list
from edo_lib.graph_files.gml import read_gml
from edo_lib.graph_files.graph6 import read_graph6
from edo_lib.graph_files.matrices import is_matrix, read_matrix
from edo_lib.graph_files.matrix_market import read_matrix_market
from edo_lib.graph_files.metis import read_metis
from edo_lib.graph_files.options import TABLE_FORMATS, Options, option
from edo_lib.graph_files.pajek import read_pajek
from edo_lib.graph_files.table import parse_table
from edo_lib.graph_files.text import check_guess, read_text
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
) -> nx.Graph:
    """Read a simple undirected graph from a file, which may be compressed.

    Direction, weights and repeats are dropped; self-loops and declared isolated vertices are kept.
    If every label is a plain integer, such as 7 but not 007, the vertices are ints in
    ascending order. Otherwise all are strings, in the file's order.

    Parameters
    ----------
    path
        The file. It may be compressed with gzip, bzip2 or xz, or be alone in a zip archive.
    format
        dimacs, pace, metis, mtx, edgelist, adjlist, matrix, gml, graphml, gexf, pajek, graph6 or
        sparse6; csv and tsv stand for an edge list or a matrix. Detected by default.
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

    Raises
    ------
    InputError
        If the file is malformed, cut short, too large or ambiguous.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "friends.csv")
    ...     _ = path.write_text("Source,Target\\nAnn,Bo\\nBo,Cy\\n")
    ...     list(read_graph(path).edges)
    [('Ann', 'Bo'), ('Bo', 'Cy')]
    """
    return _load(path, Options(format, index, encoding, header, delimiter, columns, comments)).graph


def load_graph(
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    index: int | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    columns: Sequence[str | int] | None = None,
    comments: bool | None = None,
) -> GraphFile:
    """Like `read_graph`, and also give the format and notes on how the file was read.

    >>> path = getfixture("tmp_path") / "pair.col"
    >>> _ = path.write_text("p edge 2 2\\ne 1 2\\ne 2 1\\n")
    >>> load_graph(path)[1:]
    ('dimacs', ('Merged 1 repeated or reversed edge.',))
    """
    return _load(path, Options(format, index, encoding, header, delimiter, columns, comments))


def _read_table(text: str, options: Options) -> Draft:
    table = parse_table(text, options)
    if options.format == "adjlist":
        return read_adjacency_list(table, options)
    listed = options.format == "edgelist" or KONECT.match(text)
    if options.format == "matrix" or (not listed and is_matrix(table, options)):
        return read_matrix(table, options)
    return read_edge_list(table, options)


_READERS: dict[str, Callable[[str, Options], Draft]] = {
    **dict.fromkeys(("dimacs", "pace"), read_dimacs),
    **dict.fromkeys(TABLE_FORMATS, _read_table),
    **dict.fromkeys(("graphml", "gexf"), read_xml),
    **dict.fromkeys(("graph6", "sparse6"), read_graph6),
    "gml": read_gml,
    "metis": read_metis,
    "mtx": read_matrix_market,
    "pajek": read_pajek,
}
_ONE_GRAPH = ("dimacs", "pace", "metis", "mtx", *TABLE_FORMATS)
# A cut inside the last number of these leaves a valid file, but their writers end every line.
_ENDS_UNSEEN = ("dimacs", "pace", "mtx", "pajek", "sparse6")


def _load(path: str | os.PathLike[str], options: Options) -> GraphFile:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"path must be the path of a file, not {path!r}.")
    file = Path(os.path.expanduser(path))
    reading = hint = ""
    try:
        text, guess = read_text(file, options.encoding)
        if options.format is None:
            options.format = detect(file.name, text, options)
            if options.format in ("metis", "mtx") and "matrixmarket" not in text[:100].lower():
                hint = f" If it is a plain edge list, use {option('format', 'edgelist')}."
        reading = " as a table" if options.format in ("csv", "tsv") else f" as {options.format}"
        draft = _READERS[options.format](text, options)
        if options.format in _ONE_GRAPH:
            options.pick([draft])
        graph = draft.finish()
        notes = check_guess(guess, graph) if guess else []
    except InputError as error:
        raise InputError(f"Cannot read {str(file)!r}{reading}. {error}{hint}") from None
    if draft.format in _ENDS_UNSEEN and not text.rstrip(" \t").endswith("\n"):
        notes.append("The last line has no line end: check that it is not cut short.")
    return GraphFile(graph, draft.format, (*notes, *draft.notes))
