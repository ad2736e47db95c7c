"""Graphviz DOT. pydot is not used: its time doubles with each level of braces."""

import re
from collections.abc import Iterator
from itertools import pairwise, product

from edo_lib.errors import InputError
from edo_lib.graph_files.draft import MADE_UP_ID, Draft, require_size
from edo_lib.graph_files.fields import fault, is_zero, quote
from edo_lib.graph_files.options import Options, option

SPACE = r"(?:\s|//.*+|\#.*+|/\*(?s:.*?)\*/)*+"
_STRING = r'"((?:[^"\\]|\\[\s\S])*+)"'
_TOKEN = re.compile(
    rf"{SPACE}(?:(?P<mark>--|->|[][{{}};,=:]|\Z)|(?P<strings>{_STRING}(?:\s*+\+\s*+{_STRING})*+)"
    r"|<(?P<html>(?:[^<>]|<[^<>]*+>)*+)>|(?P<word>-?[\w.\x80-\U0010ffff]++)|(?P<other>.))"
)
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_MAX_DEPTH = 100
_ZERO = (
    f"Kept edges of weight 0, which guides the layout. To drop them, use {option('zeros', False)}."
)


def read_dot(text: str, options: Options) -> Draft:
    parser, graphs = _Parser(text, drop_zeros=options.zeros is False), []
    while parser.kind:
        graphs.append(parser.graph())
    return options.pick(graphs)


def _tokens(text: str) -> Iterator[tuple[str, str, int]]:
    """The kind, text and end of each token. The kind is a mark, a keyword or "name"."""
    for token in _TOKEN.finditer(text):
        group = str(token.lastgroup)
        word = token[group]
        if group == "strings":
            word = "".join(re.findall(_STRING, word)).replace("\\\n", "").replace('\\"', '"')
        fixed = group in ("mark", "other") or (group == "word" and word.lower() in _KEYWORDS)
        yield word.lower() if fixed else "name", word, token.end()


class _Parser:
    def __init__(self, text: str, drop_zeros: bool) -> None:
        self.text, self.drop_zeros, self.tokens = text, drop_zeros, _tokens(text)
        self.kind, self.word, self.end = next(self.tokens)

    def take(self, *kinds: str) -> bool:
        if found := self.kind in kinds:
            self.kind, self.word, self.end = next(self.tokens)
        return found

    def need(self, *kinds: str) -> str:
        word = self.word
        if not self.take(*kinds):
            found = quote(word) if self.kind else "the end. Is the file cut short?"
            line = self.text.count("\n", 0, self.end) + 1
            raise fault(line, f"expected {' or '.join(map(repr, kinds))}, but found {found}")
        return word

    def graph(self) -> Draft:
        self.take("strict")
        self.draft = Draft("dot", directed=self.need("graph", "digraph").lower() == "digraph")
        self.subgraphs: dict[str, dict[str, None]] = {}
        self.take("name")
        self.block({}, 0)
        self.take(";")
        return self.draft

    def block(self, members: dict[str, None], depth: int) -> dict[str, None]:
        if depth > _MAX_DEPTH:
            raise InputError(f"Its subgraphs are nested more than the limit of {_MAX_DEPTH} deep.")
        self.need("{")
        while not self.take("}"):
            if self.take("graph", "node", "edge"):
                self.attributes()
            elif not self.take(";", ","):
                self.statement(members, depth)
        return members

    def statement(self, members: dict[str, None], depth: int) -> None:
        groups = [self.operand(members, depth)]
        while self.take("--", "->"):
            groups.append(self.operand(members, depth))
        attributes, draft = self.attributes(), self.draft
        draft.weighted |= "weight" in attributes
        zero = is_zero(attributes.get("weight", ""))
        if zero and not self.drop_zeros and _ZERO not in draft.notes:
            draft.notes.append(_ZERO)
        for tails, heads in pairwise(groups):
            require_size(edges=len(draft.edges) + len(tails) * len(heads))
            for u, v in product(tails, heads) if tails and heads else ():
                draft.join(u, v, zero=zero and self.drop_zeros)
        label = attributes.get("label", "\\N")
        if len(groups) == 1 == len(groups[0]) and "\\N" not in label:
            draft.vertices.update((v, label) for v in groups[0] if MADE_UP_ID.fullmatch(v))

    def operand(self, members: dict[str, None], depth: int) -> dict[str, None]:
        """The vertices of a subgraph or of a list of names; none for `name = value`."""
        if self.take("subgraph") or self.kind == "{":
            earlier = self.subgraphs.setdefault(self.need("name"), {}) if self.kind != "{" else {}
            group = self.block({}, depth + 1)
            members.update(group)
            earlier.update(group)
            return earlier
        group = {}
        while not group or (self.take(",") and self.kind == "name"):
            name = self.need("name")
            if self.take("="):
                self.need("name")
                break
            while self.take(":"):  # a port
                self.need("name")
            group[name] = members[name] = None
            self.draft.vertices.setdefault(name)
        return group

    def attributes(self) -> dict[str, str]:
        found = {}
        while self.take("["):
            while not self.take("]"):
                key = self.need("name")
                found[key] = self.need("name", *_KEYWORDS) if self.take("=") else ""
                self.take(",", ";")
        return found
