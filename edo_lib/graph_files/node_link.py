"""Node-link JSON, as networkx, D3, vis.js, graphology and Cytoscape.js write it."""

import json
from typing import Any

from edo_lib.errors import InputError
from edo_lib.graph_files.draft import MADE_UP_ID, Draft, RecordDraft, require_size
from edo_lib.graph_files.fields import fault, is_zero, not_read
from edo_lib.graph_files.options import Options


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
        raise InputError("The JSON is nested too deeply, or has a number too long.") from None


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
    kinds = [key for key in ("links", "edges") if isinstance(document, dict) and key in document]
    if not kinds or sum(bool(document[key]) for key in kinds) > 1:
        raise not_read("JSON without one list of 'links' or 'edges' beside its 'nodes'")
    links = _records(document[kinds[0]] or document[kinds[-1]], "source", "target")
    nodes = _records(document.get("nodes", []), "id")
    require_size(vertices=len(nodes), edges=len(links))
    pairs = [(_first(link, "source", "from"), _first(link, "target", "to")) for link in links]
    ends = {end for pair in pairs for end in pair}
    ids = [_first(node, "id", "key", "name", "label") for node in nodes]
    draft = RecordDraft("json", directed=document.get("directed") is True)
    places: list[str | None] = [str(place) for place in range(len(nodes))]
    numbered = all(type(link.get("source", link.get("from"))) in (int, dict) for link in links)
    has_ids = any("id" in node or "key" in node for node in nodes)
    # Without ids, a number is a place in the list, even if the names are numbers too.
    by_place = ends <= set(places) and (not ends <= set(ids) or (numbered and not has_ids))
    if by_place:
        draft.notes.append("Took the ends of the links for places in the list of nodes, from 0.")
    for node, own, place in zip(nodes, ids, places, strict=True):
        name = _first(node, "label", "name") if MADE_UP_ID.fullmatch(own or "") else None
        draft.add_node(place if by_place else own, name or own, None)
    for link, (u, v) in zip(links, pairs, strict=True):
        weight = _first(link, "weight", "value")
        draft.weighted |= weight is not None
        draft.add_edge(u, v, None, zero=is_zero(weight or ""))
    return draft.checked() if "nodes" in document else draft


def _records(items: Any, *keys: str) -> list[dict[str, Any]]:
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


def _first(record: dict[str, Any], *keys: str) -> str | None:
    value = next((record[key] for key in keys if record.get(key) is not None), None)
    if isinstance(value, dict):  # D3 puts the node itself in place of its id
        return _first(value, "id", "index", "name")
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = str(tuple(value) if isinstance(value, list) else value)
    return None if value is None else text.encode(errors="backslashreplace").decode()
