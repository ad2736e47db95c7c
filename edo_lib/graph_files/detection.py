"""Tell the format: by a signature in the content, else by the name, else by the shape."""

import re
from contextlib import suppress
from itertools import islice

from edo_lib.errors import InputError
from edo_lib.graph_files.comment_counts import KONECT
from edo_lib.graph_files.dot import SPACE
from edo_lib.graph_files.fields import is_whole, not_read, split_lines
from edo_lib.graph_files.graph6 import is_graph6
from edo_lib.graph_files.matrix_market import BANNER, read_matrix_market
from edo_lib.graph_files.metis import read_metis
from edo_lib.graph_files.options import Options

_HEAD = 200_000
_COMMENTS = r"(?:\s|[#%].*+)*+"
_SIGNATURES = {
    "gexf": r"\s*<(?s:.*?)(?<=<)(\w+:)?gexf\b",
    "graphml": r"\s*<(\?xml|!--|!doctype|(\w+:)?graphml\b|html\b|gxl\b|graph\s)",
    "pajek": _COMMENTS + r"\* *(vertices|network)\b",
    "dimacs": r"(?:\s|[c#%].*+)*+(p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d|(e[ \t]+\d+[ \t]+\d+\s+){3})",
    "gml": rf'(?:{_COMMENTS}\w++\s++(?:"[^"]*+"|[\d.]++))*+{_COMMENTS}graph{_COMMENTS}\[',
    "dot": rf'{SPACE}(strict\s+)?(di)?graph\b{SPACE}("[^"]*+"|[\w.]*+){SPACE}\{{',
    "json": SPACE + r'(\{\s*"|\[\s*[\[{"])',
}
_SUFFIXES = {
    "dimacs": "col clq mis dimacs",
    "pace": "gr",
    "metis": "graph metis",
    "mtx": "mtx mm",
    "adjlist": "adjlist",
    "sif": "sif",
    "dot": "dot gv",
    "json": "json cyjs",
    "gml": "gml",
    "graphml": "graphml graphmlz",
    "gexf": "gexf",
    "pajek": "net paj pajek",
    "graph6": "g6 graph6",
    "sparse6": "s6 sparse6",
}
# The formats that are not read, each with its extensions and its signature.
_NOT_READ = {
    "GDF": ("gdf", r"\s*nodedef>"),
    "UCINET DL": ("dl", r"\s*dl[\s,]+(n|nr|format)\s*="),
    "LEDA": ("gw lgr", _COMMENTS + r"LEDA\.GRAPH"),
    "NetDraw VNA": ("vna", r"\s*\*(node|tie) (data|properties)"),
    "Tulip TLP": ("tlp", r"\s*\(tlp\b"),
    "digraph6": ("d6", r"\s*(>>digraph6<<|&[?-~]++\s*(&|\Z))"),
    "TSPLIB": ("tsp hcp atsp", r"(?s:.{0,2000}?)\n(NODE_COORD|EDGE_DATA|EDGE_WEIGHT)_SECTION"),
    "SteinLib STP": ("stp", r"\s*(33D32945|SECTION (Comment|Graph))"),
    "Mermaid": ("mmd", r"\s*(graph|flowchart) (TD|TB|LR|RL|BT)\b"),
    "a list of lines for vertices and lines for edges, as in gSpan": (
        "",
        _COMMENTS + r"(t # \d+\nv \d|(t .*+\n)?(v \d.*+\n){2,}+e \d+ \d)",
    ),
    "a list of Prolog or ASP facts": ("", _COMMENTS + r"(\w++\([^()\n]*+\)\.\s*+){2}"),
    "a matrix as R prints it": ("", r"\s*\[,1\]"),
    "a mesh": ("obj off ply", r"(OFF|ply)\n(\d+ \d+ \d|format )"),
    "GFA": ("gfa", r"H\tVN:Z:"),
    "GAL": ("gal", "(?!)"),
    "a Python literal": ("", r"\s*(\[\(|\{('[^']*+'|\d++): ?[\[{(]|(tensor|array)\()"),
    "a list of pairs in brackets": ("", r"(\s*+[\[(][^\n()\[\]]*+[\])],?[ \t]*+\n){2}"),
    "RDF": ("ttl nt n3 rdf", r"\s*@prefix\b"),
    "a multiline adjacency list of networkx": (
        "",
        _COMMENTS + r"([^{\n]++(?<=\d)\n)++(\([^()]*+\)|[^ ,;|\t\n]++)[ ,;|\t]\{",
    ),
    "a table of vertices above a table of edges": (
        "",
        r"(.*+\n){0,9}?[^\w\n]*+(nodes?|vertices)( list)?[^\w\n]*+\n\s*+[^#%](.*+\n)+?"
        r"[^\w\n]*+(edges?|links|arcs|ties)( list)?[^\w\n]*+\n",
    ),
    "TGF": ("tgf", "(?!)"),
    "LGL": ("lgl", "(?!)"),
    "an hMETIS hypergraph": ("hgr hmetis", "(?!)"),
    "YAML": ("yaml yml", "(?!)"),
    "a Newick tree": ("nwk newick", "(?!)"),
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
    # In an archive, the member's own extension counts first.
    suffixes = [_PACKED.sub("", part).rpartition(".")[2] for part in name.lower().split("/")]
    suffix = suffixes[0] if suffixes[-1] in ("txt", name.rpartition("/")[2]) else suffixes[-1]
    for foreign, (extensions, signature) in _NOT_READ.items():
        if suffix in extensions.split() or re.match(signature, head, re.IGNORECASE):
            raise not_read(foreign)
    _refuse_sections(head)
    named = next((f for f, known in _SUFFIXES.items() if suffix in known.split()), None)
    if named == "sif" and all(len(words) == 2 for _, words in split_lines(head, comments="#")):
        return "csv"
    if named in ("adjlist", "sif"):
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


def _refuse_sections(head: str) -> None:
    """TGF and LGL look like edge lists with comments, but those lines give them their meaning."""
    above, *below = re.split(r"\n#[ \t]*\n", head)
    ids = [words[0] for _, words in split_lines(above, comments="#%")]
    ends = {end for _, words in split_lines("".join(below), comments="#%") for end in words[:2]}
    labels = {word for _, words in split_lines(above, comments="#%") for word in words[1:]}
    if (
        ends
        and ends <= set(ids)
        and len(set(ids)) == len(ids)
        and (not labels & set(ids) or labels == set(ids))
    ):
        raise not_read("TGF")
    groups = re.findall(r"^# (\S++)\n(?!#|\1\s)", head, re.MULTILINE)
    rows = [words for _, words in split_lines(head, comments="#")] if groups[1:] else []
    if (
        head.startswith("# ")
        and any(w[0] in groups for w in rows[:1000])
        and all(len(w) < 3 for w in rows)
    ):
        raise not_read("LGL")


def _contradicts(named: str, first: list[str]) -> bool:
    """Whether a first row is that of a table, and not how the named format begins."""
    if not first or first[0].lower() in ("c", "p", "e", "creator", "version", "graph"):
        return False
    if all(map(is_whole, first)):
        return len(first) > 1 and named != "metis" and (named != "mtx" or len(first) != 3)
    return first[0][0] not in "<*" and (len(first) > 1 or bool(re.search("[,;]", first[0])))
