"""GML: nested lists of keys and values."""

import html
import re

from edo_lib.graph_files.draft import Draft, RecordDraft
from edo_lib.graph_files.fields import fault, is_zero, last_line, quote
from edo_lib.graph_files.options import Options

# A key with its value or its opening bracket, a closing bracket, a comment, or a mistake.
_ITEM = re.compile(
    r"""([^\W\d][\w.-]*+)(?:\s|\#.*+)*+(?:(\[)|"([^"]*+)"|([^\s\[\]"]++))|(\])|\#.*|(\S+)"""
)
_ENTITY = re.compile(r"&#?\w{1,10};")


def read_gml(text: str, options: Options) -> Draft:
    graphs: list[RecordDraft] = []
    # Each open list: its key, its line, and the plain values met in it so far.
    lists: list[tuple[str, int, dict[str, str]]] = [("", 1, {})]
    line, position = 1, 0
    for item in _ITEM.finditer(text):
        key, opening, string, word, closing, mistake = item.groups()
        if key and not opening:
            lists[-1][2][key.lower()] = word or string
            continue
        line += text.count("\n", position, item.start())
        position = item.start()
        if opening:
            lists.append((key.lower(), line, {}))
            if len(lists) == 2 and lists[1][0] == "graph":
                graphs.append(RecordDraft("gml"))
            elif lists[-1][0] in ("node", "edge") and lists[-2][0] in ("", "node", "edge"):
                raise fault(line, f"this {key} is not directly in a graph.", "Check the brackets.")
        elif closing and len(lists) > 1:
            kind, start, values = lists.pop()
            if len(lists) == 1 and kind == "graph":
                graphs[-1].directed = values.get("directed") == "1"
            elif kind == "labelgraphics":  # where yFiles keeps the name
                lists[-1][2].setdefault("text", values.get("text", ""))
            elif len(lists) == 2 and lists[1][0] == "graph":
                _add_record(graphs[-1], kind, values, start)
        elif closing or mistake:
            raise fault(line, f"expected a key and its value, but found {quote(item[0])}.")
    if len(lists) > 1:
        raise fault(
            last_line(text),
            f"the file ends inside the list opened on line {lists[-1][1]:,}. It looks cut short.",
        )
    return options.pick(graphs).checked()


def _add_record(graph: RecordDraft, kind: str, values: dict[str, str], line: int) -> None:
    if kind == "node":
        name = values.get("label") or values.get("name") or values.get("text", "")
        graph.add_node(values.get("id"), _ENTITY.sub(lambda m: html.unescape(m[0]), name), line)
    elif kind == "edge":
        weight = values.get("weight", values.get("value", ""))
        graph.add_edge(values.get("source"), values.get("target"), line, zero=is_zero(weight))
        graph.weighted |= bool(weight)
