"""Tell the format: by a signature in the content, else by the name, else by the shape."""

import re
from contextlib import suppress

from edo_lib.errors import InputError
from edo_lib.graph_files.draft import MAX_EDGES
from edo_lib.graph_files.fields import is_whole, not_read, split_lines
from edo_lib.graph_files.formats.dot import SPACE
from edo_lib.graph_files.formats.graph6 import is_graph6
from edo_lib.graph_files.formats.matrix_market import BANNER, read_matrix_market
from edo_lib.graph_files.formats.metis import read_metis
from edo_lib.graph_files.options import Options
from edo_lib.graph_files.tables.comment_counts import KONECT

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
    suffix = _suffix(name)
    is_said_to_be_a_table = options.columns or options.header is not None
    _refuse_unread(None if is_said_to_be_a_table else suffix, head)
    named = next((f for f, known in _SUFFIXES.items() if suffix in known.split()), None)
    if named == "adjlist" or (named == "sif" and not is_no_sif(head, options)):
        return named
    if named == "sif" or KONECT.match(head):
        return "csv"
    first = next(split_lines(text, comments="#%"), (0, []))[1]
    if len(first) == 1 and is_graph6(first[0]):
        return "graph6"
    if named and not begins_like_a_table(named, first):
        return named
    if suffix in ("edgelist", "csv", "tsv") or is_said_to_be_a_table:
        return "csv"
    return _by_its_counts(first, text, options)


def _suffix(name: str) -> str:
    """In an archive, the member's own extension counts first."""
    suffixes = [_PACKED.sub("", part).rpartition(".")[2] for part in name.lower().split("/")]
    return suffixes[0] if suffixes[-1] in ("txt", name.rpartition("/")[2]) else suffixes[-1]


def _refuse_unread(suffix: str | None, head: str) -> None:
    for foreign, (extensions, signature) in _NOT_READ.items():
        if suffix in extensions.split() or re.match(signature, head, re.IGNORECASE):
            raise not_read(foreign)
    if declares_ids_above_a_hash(head):
        raise not_read("TGF")
    if groups_neighbours_under_comments(head):
        raise not_read("LGL")


def _by_its_counts(first: list[str], text: str, options: Options) -> str:
    """Counts that match what follows them are as good as a signature."""
    if len(first) > 1 and all(map(is_whole, first)):
        lines = text.count("\n")
        # A failed attempt on a list past the limit would delay its refusal.
        is_short = lines < MAX_EDGES
        with suppress(InputError):
            if is_short and int(first[0]) <= lines and read_metis(text, options).edges:
                return "metis"
        with suppress(InputError):
            may_fit = is_short or first[2:] == [str(MAX_EDGES)]
            if may_fit and first[0] == first[1] and read_matrix_market(text, options).edges:
                return "mtx"
    return "csv"


def declares_ids_above_a_hash(head: str) -> bool:
    """TGF, which would pass for an edge list with a comment: `1 1` `2 2` `#` `1 2`"""
    above, *below = re.split(r"\n#[ \t]*\n", head)
    vertices = [words for _, words in split_lines(above, comments="#%")]
    ids = {words[0] for words in vertices}
    labels = {word for words in vertices for word in words[1:]}
    ends = {end for _, words in split_lines("".join(below), comments="#%") for end in words[:2]}
    are_labels = labels.isdisjoint(ids) or labels == ids
    return bool(ends) and ends <= ids and len(ids) == len(vertices) and are_labels


def groups_neighbours_under_comments(head: str) -> bool:
    """LGL, in which the comments name vertices: `# a` `b 1` `c 2` `# b` `c 1`"""
    groups = set(re.findall(r"^# (\S++)\n(?!#|\1\s)", head, re.MULTILINE))
    if len(groups) < 2 or not head.startswith("# "):
        return False
    rows = [words for _, words in split_lines(head, comments="#")]
    return any(words[0] in groups for words in rows[:1000]) and max(map(len, rows)) < 3


def is_no_sif(head: str, options: Options) -> bool:
    """Only pairs, or a wide table whose columns are named: g.sif: `a b` `b c`"""
    widths = {len(words) for _, words in split_lines(head, comments="#")}
    return widths <= {2} or (bool(options.columns) and len(widths) == 1 and min(widths) > 3)


def begins_like_a_table(named: str, first: list[str]) -> bool:
    """An edge list under the name of a format that begins otherwise: g.net: `1 2` `2 3`"""
    if not first or first[0].lower() in ("c", "p", "e", "creator", "version", "graph"):
        return False
    if all(map(is_whole, first)):
        return len(first) > 1 and named != "metis" and (named != "mtx" or len(first) != 3)
    return first[0][0] not in "<*" and (len(first) > 1 or bool(re.search("[,;]", first[0])))
