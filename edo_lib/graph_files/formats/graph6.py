"""graph6 and sparse6: a graph a line. networkx decodes it once its size is known to be safe."""

import math
import re
from functools import reduce

import networkx as nx

from edo_lib.graph_files.draft import Draft, require_size
from edo_lib.graph_files.fields import fault, split_lines
from edo_lib.graph_files.options import Options

# An optional header, a colon for sparse6, the number of vertices in 6, 3 or 1 digits, the edges.
_LINE = re.compile(r"(?:>>(?:graph|sparse)6<<)?((:?)(?:~~([?-~]{6})|~([?-~]{3})|([?-}]))([?-~]*))")


def is_graph6(word: str) -> bool:
    match = _LINE.fullmatch(word)
    if match is None or match[2]:
        return match is not None
    padding = 6 * len(match[6]) - math.comb(_order(match), 2)
    return 0 <= padding < 6 and (ord(word[-1]) - 63) % 2**padding == 0


def read_graph6(text: str, options: Options) -> Draft:
    graphs = []
    for line, words in split_lines(text, comments="#%"):
        if len(words) > 1 or not is_graph6(words[0]):
            raise fault(line, "this is not a whole graph in graph6 or sparse6, as if cut short.")
        graphs.append((line, words[0]))
    line, word = options.pick(graphs)
    match = _LINE.fullmatch(word)
    assert match is not None
    n, body = _order(match), match[6]
    if match[2]:
        require_size(vertices=n, edges=6 * len(body) // (2 * n.bit_length() + 2), line=line)
        graph = nx.from_sparse6_bytes(match[1].encode())
    else:
        ones = sum(body.count(chr(63 + digit)) * digit.bit_count() for digit in range(64))
        require_size(vertices=n, edges=ones, line=line)
        graph = nx.from_graph6_bytes(match[1].encode())
    return Draft("sparse6" if match[2] else "graph6", dict.fromkeys(graph), list(graph.edges()))


def _order(match: re.Match[str]) -> int:
    return reduce(lambda n, digit: 64 * n + ord(digit) - 63, match[3] or match[4] or match[5], 0)
