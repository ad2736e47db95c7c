"""Graphviz DOT. pydot is not used: its time doubles with each level of braces."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, pairwise, product

from edo_lib.errors import InputError
from edo_lib.graph_files.draft import MADE_UP_ID, Draft, require_size
from edo_lib.graph_files.fields import fault, is_zero, option, quote
from edo_lib.graph_files.options import Options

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


@dataclass
class _Subgraph:
    """A name stands for one subgraph only within its parent, and a default holds further in."""

    members: dict[str, None] = field(default_factory=dict)
    children: dict[str, "_Subgraph"] = field(default_factory=dict)
    default_weight: str | None = None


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
            found = quote(word) if self.kind else "the end, as if the file were cut short"
            raise self.fault(f"expected {' or '.join(map(repr, kinds))}, but found {found}.")
        return word

    def fault(self, cause: str) -> InputError:
        return fault(self.text.count("\n", 0, self.end) + 1, cause)

    def graph(self) -> Draft:
        self.strict = self.take("strict")
        self.draft = Draft("dot", directed=self.need("graph", "digraph").lower() == "digraph")
        self.places: dict[tuple[str, str, str], int] = {}
        self.open: list[_Subgraph] = []
        self.take("name")
        self.block(_Subgraph())
        self.take(";")
        if self.draft.zeros and not self.drop_zeros:
            self.draft.zeros.clear()
            self.draft.notes.append(_ZERO)
        return self.draft

    def block(self, subgraph: _Subgraph) -> None:
        if len(self.open) > _MAX_DEPTH:
            raise self.fault(f"the subgraphs are nested more than the limit of {_MAX_DEPTH} deep.")
        self.open.append(subgraph)
        self.need("{")
        while not self.take("}"):
            if self.take("edge"):
                subgraph.default_weight = self.attributes().get("weight", subgraph.default_weight)
            elif self.take("graph", "node"):
                self.attributes()
            elif not self.take(";", ","):
                self.statement()
        self.open.pop()

    def statement(self) -> None:
        groups = [self.operand()]
        while self.take("--", "->"):
            groups.append(self.operand())
        attributes = self.attributes()
        for tails, heads in pairwise(groups):
            require_size(edges=len(self.draft.edges) + len(tails) * len(heads))
            for u, v in product(tails, heads) if tails and heads else ():
                self.join(u, v, attributes)
        label = attributes.get("label", "\\N")
        if len(groups) == 1 == len(groups[0]) and "\\N" not in label:
            self.draft.vertices.update((v, label) for v in groups[0] if MADE_UP_ID.fullmatch(v))

    def join(self, u: str, v: str, attributes: dict[str, str]) -> None:
        """In a strict graph, or with a key, a repeated edge is the first, and may reweigh it."""
        draft, weight = self.draft, attributes.get("weight")
        place = new = len(draft.edges)
        if self.strict or "key" in attributes:
            tail, head = (u, v) if draft.directed else sorted((u, v))
            key = "" if self.strict else attributes["key"]
            place = self.places.setdefault((tail, head, key), new)
        if place == new:
            draft.edges.append((u, v))
            defaults = (subgraph.default_weight for subgraph in reversed(self.open))
            weight = next((w for w in chain([weight], defaults) if w is not None), None)
        if weight is not None:
            draft.weighted = True
            (draft.zeros.add if is_zero(weight) else draft.zeros.discard)(place)

    def operand(self) -> dict[str, None]:
        """The vertices of a subgraph or of a list of names; none for `name = value`."""
        if self.take("subgraph") or self.kind == "{":
            subgraph = _Subgraph()
            if self.kind != "{":
                subgraph = self.open[-1].children.setdefault(self.need("name"), subgraph)
            self.block(subgraph)
            return subgraph.members
        group: dict[str, None] = {}
        while not group or (self.take(",") and self.kind == "name"):
            name = self.need("name")
            if self.take("="):
                self.need("name")
                break
            while self.take(":"):  # a port
                self.need("name")
            group[name] = None
            self.draft.vertices.setdefault(name)
        for subgraph in self.open[1:]:
            subgraph.members.update(group)
        return group

    def attributes(self) -> dict[str, str]:
        found = {}
        while self.take("["):
            while not self.take("]"):
                key = self.need("name")
                found[key] = self.need("name", *_KEYWORDS) if self.take("=") else ""
                self.take(",", ";")
        return found
