"""What `edo solve` prints, as text or as JSON."""

import json
import re
from collections.abc import Iterator
from itertools import compress

import networkx as nx

from edo_lib.cli.surroundings import as_the_terminal_can
from edo_lib.errors import counted
from edo_lib.graph_files import GraphFile
from edo_lib.presentation.text import printable
from edo_lib.solver.request import Answer, Request

FORMAT_VERSION = 1
_PLAIN = re.compile(r"[\w.+-]+")


def shown(label: object) -> str:
    r"""A label for a terminal: quoted unless it is one plain word, with nothing invisible.

    >>> print(*map(shown, [7, "Zoë", "Smith, J.", 'a"b', "", "x\x1b[2J"]))
    7 Zoë "Smith, J." "a\"b" "" "x\x1b[2J"
    """
    text = str(label)
    if _PLAIN.fullmatch(text):
        return text
    return '"' + printable(text.replace("\\", "\\\\").replace('"', '\\"')) + '"'


def _counts(graph: nx.Graph) -> dict[str, int]:
    loops = nx.number_of_selfloops(graph)
    return {"vertices": len(graph), "edges": graph.number_of_edges() - loops, "self_loops": loops}


def describe_file(path: str, file: GraphFile) -> Iterator[str]:
    vertices, edges, loops = _counts(file.graph).values()
    sizes = [counted(vertices, "vertex", "vertices"), counted(edges, "edge")]
    if loops:
        sizes.append(counted(loops, "self-loop"))
    yield f"Read {printable(path)} as {file.format}: {', '.join(sizes)}."
    yield from (f"  {printable(note)}" for note in file.notes)


def _describe_k(request: Request, answer: Answer) -> str:
    if request.k is not None:
        return f"k = {answer.k:,}."
    proof = "proved minimum" if answer.first_is_minimum else "not proved minimum"
    slack = f", plus a slack of {request.slack:,}" if request.slack else ""
    if answer.k < answer.first_size + request.slack:
        slack += ", cut to the number of vertices"
    return (
        f"k = {answer.k:,}: no -k was given, so it is the size of the smallest cover found "
        f"({answer.first_size:,}, {proof}){slack}."
    )


def _verdict(answer: Answer) -> str:
    if answer.proved:
        return "D is proved optimal."
    ending = "The search was interrupted" if answer.interrupted else "Time ran out"
    return f"D is not proved optimal. {ending}; this is the best population so far."


def as_text(file: GraphFile, request: Request, answer: Answer) -> Iterator[str]:
    yield _describe_k(request, answer)
    method = f"the {request.algorithm}" if request.algorithm else "the default method"
    yield f"μ = {request.mu:,}, by {method} with seed {request.seed}."
    yield ""
    labels = [as_the_terminal_can(shown(v)) for v in file.graph]
    for number, cover in enumerate(answer.population, start=1):
        size = counted(int(cover.sum()), "vertex", "vertices")
        yield f"Cover {number} ({size}): {', '.join(compress(labels, cover.tolist()))}".rstrip()
    yield ""
    yield f"D = {answer.diversity:,}"
    yield f"Upper bound = {answer.upper_bound:,}"
    yield _verdict(answer)


def advice(request: Request, answer: Answer) -> Iterator[str]:
    """What to do if the covers repeat, and a k that is too small may be the cause."""
    mu, n = answer.population.shape
    different = len({cover.tobytes() for cover in answer.population})
    is_as_good_as_any_k = answer.k == n or answer.diversity == n * (mu * mu // 4)
    if different == mu or is_as_good_as_any_k or (request.algorithm and not answer.proved):
        return
    if different > 1:
        yield f"There are only {different:,} different covers among these {mu:,}."
    elif answer.proved:
        yield f"These are all the same: the graph has no other cover of size at most {answer.k:,}."
    else:
        yield f"These are all the same: no other cover of size at most {answer.k:,} was found."
    more = f"--slack {request.slack + 2}" if request.k is None else f"-k {min(answer.k + 2, n)}"
    yield f"Larger covers have more room to differ: try {more}."


def as_json(path: str, file: GraphFile, request: Request, answer: Answer, algorithm: str) -> str:
    labels = [str(v) for v in file.graph]
    return json.dumps(
        {
            "format_version": FORMAT_VERSION,
            "graph": {"file": path, "format": file.format, "notes": list(file.notes)}
            | _counts(file.graph),
            "k": answer.k,
            "k_given": request.k is not None,
            "smallest_cover": {"size": answer.first_size, "proved": answer.first_is_minimum},
            "mu": request.mu,
            "algorithm": algorithm,
            "seed": request.seed,
            "seconds": round(answer.seconds, 3),
            "interrupted": answer.interrupted,
            "diversity": answer.diversity,
            "upper_bound": answer.upper_bound,
            "proved": answer.proved,
            "population": [list(compress(labels, row.tolist())) for row in answer.population],
        }
    )
