"""Node-link JSON, as networkx, D3, vis.js, graphology and Cytoscape.js write it."""

import json
from typing import Any

from edo_lib.errors import InputError
from edo_lib.graph_files.draft import MADE_UP_ID, Draft, RecordDraft, require_size
from edo_lib.graph_files.fields import fault, is_zero, not_read, quote
from edo_lib.graph_files.options import Options

Record = dict[str, Any]


def read_node_link(text: str, options: Options) -> Draft:
    try:
        return _read(json.loads(text))
    except json.JSONDecodeError as error:
        if error.colno == 1 and _is_complete(text[: error.pos]):
            raise not_read("JSON Lines") from None
        raise fault(error.lineno, f"the JSON is malformed or cut short ({error.msg}).") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise fault(None, "the JSON is nested too deeply, or has a number too long.") from None


def _is_complete(text: str) -> bool:
    try:
        json.loads(text)
    except json.JSONDecodeError:
        return False
    return True


def _read(document: Any) -> Draft:
    for wrapper in "elements", "graph":
        if isinstance(document, dict) and "nodes" not in document:
            document = document.get(wrapper, document)
    links, nodes = _links(document), _records(document.get("nodes", []), "id")
    require_size(vertices=len(nodes), edges=len(links))
    pairs = [_ends(link, number) for number, link in enumerate(links, start=1)]
    ids = [_first(node, "id", "key", "name", "label") for node in nodes]
    draft = RecordDraft("json", directed=document.get("directed") is True)
    by_place = _refer_by_place(links, nodes, {end for pair in pairs for end in pair}, ids)
    if by_place:
        draft.notes.append("Took the ends of the links for places in the list of nodes, from 0.")
    for place, (node, own) in enumerate(zip(nodes, ids, strict=True)):
        if own is None and not by_place:
            raise fault(None, f"node {place + 1:,} has no id.", "Name its key 'id'.")
        name = _first(node, "label", "name") if MADE_UP_ID.fullmatch(own or "") else None
        draft.add_node(str(place) if by_place else own, name or own, None)
    for link, (u, v) in zip(links, pairs, strict=True):
        weight = _first(link, "weight", "value")
        draft.weighted |= weight is not None
        draft.add_edge(u, v, None, zero=is_zero(weight or ""))
    return draft.checked() if "nodes" in document else draft


def _links(document: Any) -> list[Record]:
    kinds = [key for key in ("links", "edges") if isinstance(document, dict) and key in document]
    if not kinds or sum(bool(document[key]) for key in kinds) > 1:
        raise not_read("JSON without one list of 'links' or 'edges' beside its 'nodes'")
    return _records(document[kinds[0]] or document[kinds[-1]], "source", "target")


def _ends(link: Record, number: int) -> tuple[str, str]:
    source, target = _first(link, "source", "from"), _first(link, "target", "to")
    if source is None or target is None:
        keys = ", ".join(map(quote, list(link)[:10])) or "none"
        raise fault(
            None,
            f"edge {number:,} lacks a source or a target. Its keys are: {keys}.",
            "Give each edge the keys 'source' and 'target', or export the edges as CSV.",
        )
    return source, target


def _refer_by_place(
    links: list[Record], nodes: list[Record], ends: set[str], ids: list[str | None]
) -> bool:
    """Without ids, a number is a place in the list of nodes, even if the names are numbers too."""
    numbered = all(type(link.get("source", link.get("from"))) in (int, dict) for link in links)
    has_ids = any("id" in node or "key" in node for node in nodes)
    are_places = ends <= set(map(str, range(len(nodes))))
    return are_places and (not ends <= set(ids) or (numbered and not has_ids))


def _records(items: Any, *keys: str) -> list[Record]:
    """Each item as a flat object. A bare id, or a pair of ends, stands for the values of `keys`."""
    if isinstance(items, dict) and keys == ("id",):
        items = [(x if isinstance(x, dict) else {}) | {"id": key} for key, x in items.items()]
    if not isinstance(items, list):
        raise not_read("JSON whose nodes or links are no list")
    records = []
    for item in items:
        if not isinstance(item, dict):
            values = item if len(keys) > 1 and isinstance(item, list) else [item]
            item = dict(zip(keys, values, strict=True)) if len(values) == len(keys) else {}
        inner = item.get("data") or item.get("attributes")
        records.append(inner | item if isinstance(inner, dict) else item)
    return records


def _first(record: Record, *keys: str) -> str | None:
    value = next((record[key] for key in keys if record.get(key) is not None), None)
    if isinstance(value, dict):  # D3 puts the node itself in place of its id
        return _first(value, "id", "index", "name")
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = str(tuple(value) if isinstance(value, list) else value)
    return None if value is None else text.encode(errors="backslashreplace").decode()
