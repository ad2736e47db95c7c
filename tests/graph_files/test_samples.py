"""Every sample gives the counts in its table. Published files are not part of the project."""

import bz2
import csv
import gzip
import lzma
from pathlib import Path

import networkx as nx
import pytest

from edo_lib.graph_files import load_graph, read_graph

HERE = Path(__file__).parent
PUBLISHED = HERE.parents[2] / "shared" / "graphs" / "public.tsv"


def samples(table):
    if not table.exists():
        return [pytest.param(None, None, marks=pytest.mark.skip(reason="../shared is absent"))]
    rows = csv.DictReader(table.read_text("utf-8").splitlines(), delimiter="\t")
    return [pytest.param(table.with_suffix("") / r["file"], r, id=r["file"]) for r in rows]


every_sample = pytest.mark.parametrize(
    ("path", "row"), samples(HERE / "small.tsv") + samples(PUBLISHED)
)


@every_sample
def test_counts(path, row):
    graph = read_graph(path, index=0)
    loops = nx.number_of_selfloops(graph)
    assert type(graph) is nx.Graph
    assert [len(graph), graph.size() - loops, loops] == [int(row[c]) for c in ("n", "m", "loops")]


@every_sample
def test_the_content_alone_gives_the_format(path, row, load):
    named, nameless = load_graph(path, index=0), load("data", path.read_bytes(), index=0)
    assert nameless.format == named.format
    assert nx.utils.graphs_equal(nameless.graph, named.graph)
    assert nx.utils.graphs_equal(read_graph(path, named.format, index=0), named.graph)


SAVED_FORMS = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "marked UTF-8": lambda text: text.encode("utf-8-sig"),
    "marked UTF-16": lambda text: text.encode("utf-16"),
    "unmarked UTF-16": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "blank rows": lambda text: "\n" + text.replace("\n", "\n\n"),
    "trailing spaces": lambda text: text.replace("\n", " \n"),
    "no last line end": str.rstrip,
}


@pytest.mark.parametrize("form", SAVED_FORMS)
@pytest.mark.parametrize(("path", "row"), samples(HERE / "small.tsv"))
def test_a_saved_form_reads_like_the_clean_file(path, row, form, load):
    saved = load(path.name.upper(), SAVED_FORMS[form](path.read_text("utf-8-sig")))
    assert nx.utils.graphs_equal(saved.graph, read_graph(path))
