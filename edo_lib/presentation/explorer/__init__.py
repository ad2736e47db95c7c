"""An interactive widget in which the reader edits a pair of covers and sees their diversity.

The widget is self-contained HTML with `explorer.js` and `explorer.css`, so it needs no server.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from importlib.resources import files

from edo_lib.core.problems import CoverProblem
from edo_lib.exact.optimum import optimum
from edo_lib.paper.diversity import Individual, Population
from edo_lib.presentation.layout import Layout


@dataclass(frozen=True, repr=False)
class Explorer:
    """The widget, which a notebook displays as HTML.

    It begins with the pair `start`. `names` maps each cover that the reader can choose as a
    replacement to its name.
    """

    problem: CoverProblem
    start: Population
    layout: Layout
    names: Mapping[Individual, str]

    def _instance(self) -> dict[str, object]:
        """Return the data for the script.

        Vertices are given by their indices, because JSON cannot represent every label.
        """
        index = self.problem.index

        def indices(cover: Individual) -> list[int]:
            return sorted(index[v] for v in cover)

        return {
            "vertices": [{"label": str(v), "at": self.layout[v]} for v in index],
            "edges": [[index[u], index[v]] for u, v in self.problem.graph.edges()],
            "k": self.problem.k,
            "optimum": optimum(self.problem, mu=2),
            "start": list(map(indices, self.start)),
            "covers": [{"name": name, "vertices": indices(x)} for x, name in self.names.items()],
        }

    def _repr_html_(self) -> str:
        style = files(__name__).joinpath("explorer.css").read_text(encoding="utf-8")
        script = files(__name__).joinpath("explorer.js").read_text(encoding="utf-8")
        return (
            f'<div class="edo-explorer" role="group" aria-label="Trap explorer" '
            f'data-instance="{escape(json.dumps(self._instance()))}">'
            f"<noscript>The explorer needs JavaScript.</noscript>"
            f"<style>{style}</style><script>{script}</script></div>"
        )

    def __repr__(self) -> str:
        return "<the trap explorer, which needs a browser>"
