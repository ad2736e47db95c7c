"""Cytoscape's SIF: a vertex, a relation and its targets on each line."""

import re

from edo_lib.graph_files.draft import Draft, require_size
from edo_lib.graph_files.fields import Row, fault, option, quote
from edo_lib.graph_files.options import Options
from edo_lib.graph_files.questions import Question
from edo_lib.graph_files.tables.delimiters import split_rows
from edo_lib.graph_files.tables.headings import is_attribute, named_ends, plain

_FRACTION = re.compile(r"-?\d*\.\d+")
_KIND = re.compile(r"(.* )?(interaction|relation(ship)?|type|label)")


def read_sif(text: str, options: Options) -> Draft:
    """As in Cytoscape, names may contain spaces only if tabs separate them."""
    lines = [line.strip() for line in text.split("\n")]
    tabs = any("\t" in line for line in lines)
    lines = ["" if line.startswith("# ") else line for line in lines]
    rows = list(split_rows(lines, options.delimiter or ("\t" if tabs else " ")))
    draft = Draft("sif", notes=["Dropped the kinds and the direction of the relations."])
    if rows and (keeps_the_headings_of_a_table(rows) if options.header is None else options.header):
        line, _ = rows.pop(0)
        draft.notes.append(f"Took line {line:,} for headings, unlike {option('header', False)}.")
    for line, cells in rows:
        vertex, *rest = filter(None, cells)
        if len(rest) == 1:
            raise fault(line, "expected a vertex alone, or a vertex, a relation and its targets.")
        if rest[2:] and _FRACTION.fullmatch(rest[-1]):
            cause = f"Line {line:,}: SIF has no weights, but {quote(rest[-1])} looks like one."
            raise Question(cause, {"columns": "0,2"}, remedy="For SIF, delete the weights.")
        draft.add_vertices([vertex, *rest[1:]])
        draft.edges.extend((vertex, other) for other in rest[1:])
        require_size(edges=len(draft.edges), line=line)
    return draft


def keeps_the_headings_of_a_table(rows: list[Row]) -> bool:
    """SIF has none, but a table that is saved as SIF may head all three columns:
    g.sif: `source interaction target` `a pp b`
    """
    (_, first), *body = rows
    if not body or named_ends(first) not in ((0, 2), (2, 0)):
        return False
    heads_relations = is_attribute(first[1]) or _KIND.fullmatch(plain(first[1]))
    return bool(heads_relations) and all(set(first).isdisjoint(cells) for _, cells in body)
