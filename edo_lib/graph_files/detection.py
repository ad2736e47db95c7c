"""Tell the format: by a signature in the content, else by the name, else by the shape."""

import re
from contextlib import suppress
from itertools import islice

from edo_lib.errors import InputError
from edo_lib.graph_files.comment_counts import KONECT
from edo_lib.graph_files.fields import is_whole, split_lines
from edo_lib.graph_files.graph6 import is_graph6
from edo_lib.graph_files.matrix_market import BANNER, read_matrix_market
from edo_lib.graph_files.metis import read_metis
from edo_lib.graph_files.options import Options

_HEAD = 200_000
_COMMENTS = r"(?:\s|[#%].*+)*+"
_SIGNATURES = {
    "gexf": r"\s*<(?s:.*?)(?<=<)(\w+:)?gexf\b",
    "graphml": r"\s*<(\?xml|!--|!doctype|(\w+:)?graphml\b|html\b)",
    "pajek": _COMMENTS + r"\* *(vertices|network)\b",
    "dimacs": r"(?:\s|[c#%].*+)*+(p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d|(e[ \t]+\d+[ \t]+\d+\s+){3})",
    "gml": rf'(?:{_COMMENTS}\w++\s++(?:"[^"]*+"|[\d.]++))*+{_COMMENTS}graph{_COMMENTS}\[',
}
_SUFFIXES = {
    "dimacs": "col clq mis dimacs",
    "pace": "gr",
    "metis": "graph metis",
    "mtx": "mtx mm",
    "adjlist": "adjlist",
    "gml": "gml",
    "graphml": "graphml graphmlz",
    "gexf": "gexf",
    "pajek": "net paj pajek",
    "graph6": "g6 graph6",
    "sparse6": "s6 sparse6",
}
_FOREIGN = {
    "JSON": r'\s*(\{\s*"|\[\s*[\[{"])',
    "DOT": r"(?:\s|//.*+)*+(strict\s+)?(di)?graph\b[^\n{]*\s*\{",
    "GDF": r"\s*nodedef>",
    "UCINET DL": r"\s*dl[\s,]+(n|nr|format)\s*=",
    "LEDA": _COMMENTS + r"LEDA\.GRAPH",
    "TGF": r"(\d++ .++\n)++#\n\d+ \d",
}
_PACKED = re.compile(r"(\.(gz|bz2|xz|zip))+$")


def detect(name: str, text: str, options: Options) -> str:
    """The format's name; `csv` stands for any table."""
    head = text[:_HEAD]
    if BANNER.search(head):
        return "mtx"
    for format, signature in _SIGNATURES.items():
        if re.match(signature, head, re.IGNORECASE):
            return format
    suffix = _PACKED.sub("", name.lower()).rpartition(".")[2]
    for foreign, signature in _FOREIGN.items():
        if re.match(signature, head, re.IGNORECASE) and (foreign != "TGF" or suffix == "tgf"):
            raise InputError(
                f"It is {foreign}, which cannot be read. Export an edge list or GraphML instead."
            )
    named = next((f for f, suffixes in _SUFFIXES.items() if suffix in suffixes.split()), None)
    if named == "adjlist":
        return named
    if KONECT.match(head):
        return "csv"
    rows = [words for _, words in islice(split_lines(head, comments="#%"), 2)]
    first = rows[0] if rows else []
    if len(first) == 1 and is_graph6(next(split_lines(text, comments="#%"))[1][0]):
        return "graph6"
    if named and not _contradicts(named, first):
        return named
    if suffix in ("edgelist", "csv", "tsv") or options.columns or options.header is not None:
        return "csv"
    # Counts that match what follows them are as good as a signature.
    if len(first) > 1 and all(map(is_whole, first)):
        with suppress(InputError):
            if int(first[0]) <= text.count("\n") and read_metis(text, options).edges:
                return "metis"
        with suppress(InputError):
            if first[0] == first[1] and read_matrix_market(text, options).edges:
                return "mtx"
    return "csv"


def _contradicts(named: str, first: list[str]) -> bool:
    """Whether a first row is that of a table, and not how the named format begins."""
    if not first or first[0].lower() in ("c", "p", "e", "creator", "version", "graph"):
        return False
    if all(map(is_whole, first)):
        return len(first) > 1 and named != "metis" and (named != "mtx" or len(first) != 3)
    return first[0][0] not in "<*" and (len(first) > 1 or bool(re.search("[,;]", first[0])))
