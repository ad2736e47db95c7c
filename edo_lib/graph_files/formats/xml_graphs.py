"""GraphML and GEXF, in any namespace. Entities are refused, and nothing is fetched."""

import re
from xml.parsers import expat

from edo_lib.graph_files.draft import MADE_UP_ID, Draft, RecordDraft, require_size
from edo_lib.graph_files.fields import fault, is_whole, is_zero, not_read, quote
from edo_lib.graph_files.options import Options

_NOT_READ = {"graph": "XGMML", "gxl": "GXL", "html": "a web page", "dynamicnetwork": "DyNetML"}


def read_xml(text: str, options: Options) -> Draft:
    document = _Document(text)
    return options.pick(document.graphs).checked()


class _Document:
    """The graphs of a document. A graph nested in a node is part of the graph around it."""

    def __init__(self, text: str) -> None:
        self.graphs: list[RecordDraft] = []
        self.tags = [""]
        self.nodes: list[str] = []
        self.keys: dict[str | None, str] = {}
        self.text: list[str] = []
        self.text_depth = self.data_depth = 0
        self.is_weight = False
        body = text.lstrip()
        self.skipped_lines = text.count("\n", 0, len(text) - len(body))
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.EntityDeclHandler = self._refuse_entity
        self.parser.EndDoctypeDeclHandler = lambda: self._refuse_references(body)
        try:
            self.parser.Parse(body, True)
        except expat.ExpatError as error:
            raise fault(
                error.lineno + self.skipped_lines,
                f"the XML is malformed or cut short ({expat.ErrorString(error.code)}).",
            ) from None

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.skipped_lines

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise fault(
            self.line, "XML entities are not expanded.", f"Replace {quote(name)} with its text."
        )

    def _refuse_references(self, body: str) -> None:
        """Under an external DTD, expat would silently drop an entity that it does not know."""
        if reference := re.search(r"&(?!(?:amp|lt|gt|quot|apos);)([\w.:-]++);", body):
            self._refuse_entity(reference[1])

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, parent, get = tag.rpartition(":")[2].lower(), self.tags[-1], attributes.get
        # What a data element holds is another program's, whatever its tags are called.
        self.tags.append("" if self.data_depth else tag)
        if len(self.tags) == 2 and tag in _NOT_READ:
            raise not_read(_NOT_READ[tag])
        if len(self.tags) == 2 and tag not in ("graphml", "gexf"):
            raise fault(self.line, f"this is XML, but {quote(tag)} is neither graphml nor gexf.")
        if self.data_depth and tag != "nodelabel":
            return
        if tag == "data":
            self.data_depth = len(self.tags)
        if tag == "key":
            self.keys[get("id")] = get("attr.name", "").lower()
        elif tag == "graph" and len(self.tags) == 3:
            directed = "directed" in (get("edgedefault"), get("defaultedgetype"))
            self.graphs.append(RecordDraft(parent, directed=directed))
        elif self.graphs:
            self._add(self.graphs[-1], tag, parent, attributes)

    def _add(self, graph: RecordDraft, tag: str, parent: str, attributes: dict[str, str]) -> None:
        get = attributes.get
        key = self.keys.get(get("key")) if tag == "data" else None
        if tag == "node" and parent in ("graph", "nodes"):
            graph.add_node(get("id"), get("label"), self.line)
            self.nodes.append(attributes["id"])
        elif tag == "edge" and parent in ("graph", "edges"):
            graph.add_edge(get("source"), get("target"), self.line, zero=is_zero(get("weight", "")))
            graph.directed |= get("directed") == "true" or get("type") == "directed"
            graph.weighted |= "weight" in attributes
        elif tag in ("nodes", "edges") and is_whole(count := get("count", "")):
            vertices, edges = (int(count), 0) if tag == "nodes" else (0, int(count))
            require_size(vertices=vertices, edges=edges, line=self.line)
        elif tag == "hyperedge":
            raise fault(self.line, "this is a hyperedge, and only plain graphs can be read.")
        elif (key == "weight" and parent == "edge" and graph.edges) or (
            (tag == "nodelabel" or (key in ("label", "name") and parent == "node"))
            and "edge" not in self.tags[-5:]
            and self.nodes
            and MADE_UP_ID.fullmatch(self.nodes[-1])
        ):
            self.text, self.text_depth, self.is_weight = [], len(self.tags), key == "weight"
            self.parser.CharacterDataHandler = self.text.append
        graph.weighted |= key == "weight"

    def _end(self, _: str) -> None:
        if len(self.tags) == self.text_depth:
            graph, text = self.graphs[-1], "".join(self.text).strip()
            if not self.is_weight:
                graph.vertices[self.nodes[-1]] = graph.vertices.get(self.nodes[-1]) or text
            elif is_zero(text):
                graph.zeros.add(len(graph.edges) - 1)
            self.text_depth, self.parser.CharacterDataHandler = 0, None
        if len(self.tags) == self.data_depth:
            self.data_depth = 0
        if self.tags.pop() == "node" and self.tags[-1] in ("graph", "nodes") and self.nodes:
            self.nodes.pop()
