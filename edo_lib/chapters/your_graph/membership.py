"""Which vertices are in which covers."""

from collections import Counter
from itertools import chain

import pandas as pd

from edo_lib.paper.diversity import Population
from edo_lib.paper.problem import CoverProblem

_NAMES_SHOWN = 40


def groups(problem: CoverProblem, population: Population) -> pd.DataFrame:
    holders, mu = Counter(chain.from_iterable(population)), len(population)
    members: dict[str, list[str]] = {"all": [], "some": [], "none": []}
    for v in problem.positions:
        members[{mu: "all", 0: "none"}.get(holders[v], "some")].append(str(v))
    return pd.DataFrame(
        {
            "in": group,
            "count": len(names),
            "vertices": ", ".join(names[:_NAMES_SHOWN] + ["…"] * (len(names) > _NAMES_SHOWN)),
        }
        for group, names in members.items()
    )


def by_vertex(problem: CoverProblem, population: Population) -> pd.DataFrame:
    """A 1 where the cover holds the vertex, with the vertices that add most to D first."""
    holders, mu = Counter(chain.from_iterable(population)), len(population)
    table = pd.DataFrame(
        {"vertex": str(v)}
        | {f"cover {i}": int(v in cover) for i, cover in enumerate(population, start=1)}
        | {"adds to D": holders[v] * (mu - holders[v])}
        for v in problem.positions
    )
    return table.sort_values("adds to D", ascending=False, kind="stable")
